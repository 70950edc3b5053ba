"""Diagonal matrices."""

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import LEAST_CONSTANT, Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import numbers
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.multiplexed import (
    beyond_rounding,
    diagonal_phases,
    multiplexed_drift,
    multiplexed_rotation,
    phase_drift,
)
from cobble_bloqs.matrices.arrays import Entries, real_if_possible
from cobble_bloqs.matrices.centring import cheapest_split, midrange
from cobble_bloqs.matrices.limits import require_matrix_size
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_scalar
from cobble_bloqs.support.scalars import Count, Scalar, inexact, is_real, is_symbolic, magnitude
from cobble_bloqs.support.sizes import index_bits, largest

# The error is worked out to first order in the angles' drift, and before rounding.
_FIRST_ORDER_SLACK = 1.01


def _stored(values: Any) -> Entries | tuple[Scalar, ...]:
    if isinstance(values, Entries) or (isinstance(values, tuple) and is_symbolic(*values)):
        return values
    array = real_if_possible(
        np.array([*map(inexact, values)]) if isinstance(values, tuple) else values
    )
    return Entries(np.flatnonzero(array), array[array != 0])


@attrs.frozen(eq=False, repr=False, slots=False)
class Diagonal(Encoding):
    """diag(values) with α = max |values|, by a multiplexed rotation. It counts as one query.

    Args:
        length: How many values there are. Zeros fill them up to a power of two.
        values: The nonzero ones, or all of them if one is symbolic.
    """

    length: int
    values: Entries | tuple[Scalar, ...] = attrs.field(converter=_stored)

    @property
    def is_padded(self) -> bool:
        return self.length < 2**self.system_bitsize

    def _find_extent(self) -> Extent:
        return Extent.top_left((self.length, self.length), self.system_bitsize)

    @cached_property
    def _is_real(self) -> bool:
        if isinstance(self.values, Entries):
            return bool(np.isrealobj(self.values.values))
        return all(is_real(value) for value in self.values)

    def _dense(self) -> np.ndarray | None:
        if not isinstance(self.values, Entries):
            return None
        values = np.zeros(2**self.system_bitsize, self.values.values.dtype)
        values[self.values.positions] = self.values.values
        return values

    def _find_width(self) -> Count:
        return max(index_bits(self.length), 1)

    @property
    def construction(self) -> str:
        return "diagonal by rotations"

    def _find_ancillas(self) -> Count:
        return 1

    def _find_alpha(self) -> Scalar:
        if isinstance(self.values, Entries):
            return float(abs(self.values.values).max(initial=0))
        return largest(map(magnitude, self.values))

    def _tilts(self, values: np.ndarray) -> np.ndarray:
        cosines = (values if self._is_real else abs(values)) / (self.alpha or 1)
        return 2 * np.arccos(np.clip(cosines, -1, 1))

    def _find_epsilon(self) -> Scalar:
        """Smooth values need few rotations, because most of their angles are too small to make."""
        if (values := self._dense()) is None:
            return 0.0
        tilts, worst = self._tilts(values), 0.0
        for controlled in (False, True):
            errors = abs(np.sin(tilts / 2) * multiplexed_drift(tilts, controlled) / 2)
            if not self._is_real:
                errors += abs(np.cos(tilts / 2) * phase_drift(np.angle(values), controlled))
            worst = max(worst, errors.max())
        return beyond_rounding(worst * _FIRST_ORDER_SLACK) * self.alpha

    def _find_hermitian(self) -> bool:
        return self._is_real

    def _find_self_inverse(self) -> bool:
        return self._is_real

    def _own_queries(self) -> dict[str, Count]:
        return {"diagonal": 1}

    def _find_split(self) -> tuple[Scalar, Encoding]:
        return self._centred(2**self.system_bitsize)

    @cached_property
    def block_split(self) -> tuple[Scalar, Encoding]:
        """As `constant_split`, but with the constant off the padding."""
        return self._centred(self.length)

    def _centred(self, length: int) -> tuple[Scalar, Encoding]:
        values = self._dense()
        if (
            values is None
            or abs(centre := midrange(values[:length])) <= LEAST_CONSTANT * self.alpha
        ):
            return 0, self
        return cheapest_split(self, [(centre, Diagonal(length, values[:length] - centre))])

    def _describe(self, c: Builder) -> None:
        system, ancilla, values = c.registers["system"], c.registers["ancilla"][0], self._dense()
        size, angles = 2**self.system_bitsize, None if values is None else self._tilts(values)
        c.gate("z", ancilla)  # A reflection has a rotation's block, and is self-inverse.
        multiplexed_rotation(c, "ry", angles, size, system, ancilla)
        if not self._is_real:
            diagonal_phases(c, None if values is None else np.angle(values), size, system)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return sparse.diags_array(self._dense(), format="csr")

    def _text(self, operands: Sequence[str]) -> str:
        if self.length > 8:
            return f"diagonal({self.length} values)"
        values: Any = self.values if isinstance(self.values, tuple) else self._dense()
        return f"diagonal({numbers(list(values[: self.length]))})"


def diagonal(values: Iterable[Scalar]) -> Encoding:
    """The diagonal matrix with these values, filled up with zeros to a power of two.

    It takes up to one rotation a value, or two if they are complex.

    Args:
        values: A sequence of real, complex or symbolic values.

    Returns:
        An exact program with one ancilla, whose α is the largest modulus of a value.

    Example:
        >>> import cobble_bloqs as cb
        >>> D = cb.diagonal([1, -3, 2])
        >>> D.alpha, D.shape, D.to_matrix().diagonal().real.tolist()
        (3.0, (3, 3), [1.0, -3.0, 2.0, 0.0])
    """
    if not isinstance(values, Iterable) or isinstance(values, str | dict | set):
        raise CobbleError(f"diagonal takes a sequence of values, not {brief(values)}.")
    checked: Any = values
    if not (isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "biufc"):
        checked = tuple(as_scalar(value, "A value on the diagonal") for value in values)
    elif not np.isfinite(values).all():
        raise CobbleError("A value on the diagonal must be finite, not NaN or infinite.")
    require_matrix_size((len(checked),) * 2, len(checked))
    return Diagonal(len(checked), checked)

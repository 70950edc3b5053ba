"""Columns of given amplitudes."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import numbers
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.amplitudes import Tree, prepare_by_rotations, rotation_error
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.matrices.arrays import Entries, real_if_possible
from cobble_bloqs.matrices.limits import MAX_DIMENSION, require_within
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_positive, as_scalar
from cobble_bloqs.support.scalars import Count, Scalar, inexact, is_symbolic
from cobble_bloqs.support.sizes import index_bits

_LONGEST_PRINTED = 8


@attrs.frozen(eq=False, repr=False, slots=False)
class State(Column):
    """A vector, by up to one rotation an amplitude, or two if they are complex.

    Args:
        length: How many amplitudes there are. Zeros fill them up to a power of two.
        entries: The nonzero ones.
    """

    length: int
    entries: Entries

    @property
    def rows(self) -> Count:
        return self.length

    def _dense(self) -> np.ndarray:
        vector = np.zeros(self.length, self.entries.values.dtype)
        vector[self.entries.positions] = self.entries.values
        return vector

    @cached_property
    def tree(self) -> Tree:
        return Tree.of(self._dense())

    def _find_width(self) -> Count:
        return max(index_bits(self.length), 1)

    def _find_alpha(self) -> Scalar:
        """The largest entry comes out first, so that no square leaves the float range."""
        sizes = abs(self.entries.values)
        return float(sizes.max()) * float(np.linalg.norm(sizes / sizes.max()))

    def _find_epsilon(self) -> Scalar:
        return rotation_error(self.tree) * self.alpha

    def _find_hermitian(self) -> bool:
        return self.length == 1 and bool(np.isrealobj(self.entries.values))

    def prepare(self, c: Builder, system: Wires) -> None:
        prepare_by_rotations(c, self.tree, system)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        rows, size = self.entries.positions, 2**self.system_bitsize
        return sparse.csr_array((self.entries.values, (rows, 0 * rows)), (size, size))

    def _text(self, operands: Sequence[str]) -> str:
        if self.length > _LONGEST_PRINTED:
            return f"state({self.length} values)"
        return f"state({numbers(list(self._dense()))})"


def state(vector: Any, epsilon: float = 0) -> Encoding:
    """The column with these amplitudes, filled up with zeros to a power of two. α is its norm.

    Args:
        vector: Numbers, not all zero, in a sequence or an array of one column.
        epsilon: The error allowed in the vector itself, not in the unit vector. Lookups and a
            phase gradient then prepare it, where they take fewer T gates than rotations.
    """
    if is_symbolic(epsilon := as_positive(epsilon, "A state's epsilon", or_zero=True)):
        raise CobbleError(
            f"A state's epsilon sets its tables, so it cannot be symbolic: {epsilon}."
        )
    values = _amplitudes(vector)
    exact = State(len(values), Entries(np.flatnonzero(values), values[values != 0]))
    if not math.isfinite(exact.alpha):
        raise CobbleError("The vector's norm is outside the floating-point range. Rescale it.")
    return exact


def _amplitudes(vector: Any) -> np.ndarray:
    if sparse.issparse(vector) and vector.shape[1:] in ((), (1,)):
        require_within(vector.shape[0], MAX_DIMENSION, "amplitudes")
        vector = vector.toarray()
    if not isinstance(vector, Iterable) or isinstance(vector, str | bytes | dict | set):
        raise CobbleError(f"state takes a sequence of amplitudes, not {brief(vector)}.")
    if isinstance(vector, np.ndarray) or sparse.issparse(vector):
        array: Any = vector
        if not array.ndim or array.shape[1:] not in ((), (1,)):
            raise CobbleError(
                f"state takes one column, not the shape {array.shape}. For a matrix use encode()."
            )
        vector = np.asarray(array).ravel()
    if not (isinstance(vector, np.ndarray) and vector.dtype.kind in "biufc"):
        scalars = [as_scalar(value, "An amplitude") for value in vector]
        if is_symbolic(*scalars):
            raise CobbleError("Amplitudes must be numbers. For symbols, add up basis states.")
        vector = np.array([inexact(value) for value in scalars])
    require_within(len(vector), MAX_DIMENSION, "amplitudes")
    if not np.isfinite(vector).all():
        raise CobbleError("An amplitude must be finite, not NaN or infinite.")
    if not vector.any():
        raise CobbleError("A state needs an amplitude that is not zero.")
    return real_if_possible(vector)

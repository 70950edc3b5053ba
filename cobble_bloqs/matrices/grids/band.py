"""Shifts, and the banded matrices that are sums of them, at a cost linear in the qubits."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import number
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.arithmetic import add_constant
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.prepare import Prepare, weighting_error
from cobble_bloqs.matrices.grids.reflecting_hop import ReflectingHop
from cobble_bloqs.operators.identity import Identity, as_width
from cobble_bloqs.operators.sum import Sum, zero
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.checks import as_fixed_count, as_scalar
from cobble_bloqs.support.scalars import (
    Count,
    Scalar,
    argument,
    inexact,
    is_real,
    is_symbolic,
    is_zero,
    magnitude,
)
from cobble_bloqs.support.sizes import total


@attrs.frozen(eq=False, repr=False, slots=False)
class Band(Encoding):
    """`upper` at the entries [i, i + offset] and `lower` at [i + offset, i], by one adder.

    It counts as one query, under the name "shift".

    Args:
        cyclic: Whether indices wrap around.

    Registers:
        ancilla: With both bands, a qubit for the direction. If not cyclic, one for the overflow.
    """

    n: Count = attrs.field(converter=as_width)
    offset: int
    cyclic: bool
    upper: Scalar = 1
    lower: Scalar = 0

    def __attrs_post_init__(self) -> None:
        if not self.cyclic and not is_symbolic(self.n) and self.offset.bit_length() > self.n:
            raise CobbleError(
                f"The offset {self.offset} lies outside a matrix on {self.n} qubit(s)."
            )

    @property
    def _has_both(self) -> bool:
        return not is_zero(self.upper) and not is_zero(self.lower)

    @property
    def steps(self) -> int | None:
        """k, if this is shift(n, k)."""
        if self.cyclic and {self.upper, self.lower} == {0, 1}:
            return self.offset if self.upper else -self.offset
        return None

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        return int(self._has_both) + int(not self.cyclic)

    def _find_alpha(self) -> Scalar:
        return total([magnitude(self.upper), magnitude(self.lower)])

    def _find_epsilon(self) -> Scalar:
        values = self.upper, self.lower
        return weighting_error(tuple(map(magnitude, values)), values)

    @property
    def _is_mirrored(self) -> bool:
        return self.lower == self.upper.conjugate()

    def _find_hermitian(self) -> bool:
        halfway = self.cyclic and not is_symbolic(self.n) and not 2 * self.offset % 2**self.n
        return self._is_mirrored or bool(halfway and is_real(self.upper) and is_real(self.lower))

    def _find_self_inverse(self) -> bool:
        return self.is_hermitian()

    def _own_queries(self) -> dict[str, Count]:
        return {"shift": 1}

    def _describe(self, c: Builder) -> None:
        ancilla, size = c.registers["ancilla"], self.n + int(not self.cyclic)
        wires = ancilla[int(self._has_both) :] + c.registers["system"]
        if not self._has_both:
            c.rotate("gphase", argument(self.upper + self.lower))
            self._move(c, wires, size, down=is_zero(self.lower))
            return
        direction = ancilla[0]

        def mirror() -> None:
            # Subtracting from the complement of a number adds to the number.
            for i in c.repeat(size):
                c.gate("cx", direction, wires[i])

        shares = (1, 1) if self._is_mirrored else (magnitude(self.upper), magnitude(self.lower))
        with c.conjugated(lambda: c.add(Prepare(shares), (direction,))):
            first, second = argument(self.upper), argument(self.lower)
            c.rotate("gphase", first)
            c.rotate("p", None if first is None or second is None else second - first, direction)
            with c.conjugated(mirror):
                self._move(c, wires, size, down=True)
            if self._is_mirrored:
                c.gate("x", direction)  # The block is the same, and the circuit is self-inverse.

    def _move(self, c: Builder, wires: Wires, size: Count, down: bool) -> None:
        if not down:
            add_constant(c, wires, size, self.offset)
            return
        with c.inverted():
            add_constant(c, wires, size, self.offset)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        size = 2**self.n
        rows = np.arange(size if self.cyclic else size - self.offset)
        ones = sparse.csr_array(
            (rows * 0 + 1.0, (rows, (rows + self.offset % size) % size)), (size, size)
        )
        return inexact(self.upper) * ones + inexact(self.lower) * ones.T

    def _text(self, operands: Sequence[str]) -> str:
        if self.steps is not None:
            return f"shift({self.n}, {self.steps})"
        bands = {self.offset: self.upper, -self.offset: self.lower}
        shown = ", ".join(f"{k}: {number(v)}" for k, v in bands.items() if not is_zero(v))
        return f"{'circulant' if self.cyclic else 'toeplitz'}({self.n}, {{{shown}}})"


def band_terms(
    n: Count, bands: Mapping[int, Scalar], cyclic: bool
) -> list[tuple[Encoding, Scalar]]:
    """A term and its weight for each distance from the diagonal."""
    values: dict[int, Scalar] = {}
    for offset, value in bands.items():
        if cyclic and not is_symbolic(n) and offset.bit_length() >= n:
            offset = 2 ** (n - 1) - (2 ** (n - 1) - offset) % 2**n
        values[offset] = total([values.get(offset, 0), value])
    terms: list[tuple[Encoding, Scalar]] = []
    for k in sorted({abs(offset) for offset, value in values.items() if not is_zero(value)}):
        upper, lower = values.get(k, 0), values.get(-k, 0)
        if k == 0:
            terms.append((Identity(n), upper))
        elif is_zero(upper) or is_zero(lower) or upper == lower:
            band = Band(n, k, cyclic, int(not is_zero(upper)), int(not is_zero(lower)))
            terms.append((band, lower if is_zero(upper) else upper))
        else:
            terms.append((Band(n, k, cyclic, upper, lower), 1))
    return terms


def _banded(n: Any, bands: Any, cyclic: bool) -> Encoding:
    if not isinstance(bands, Mapping):
        raise CobbleError(f"Give the bands as a dict from offsets to values, not {brief(bands)}.")
    checked = {_offset(k): as_scalar(v, f"The value at offset {k}") for k, v in bands.items()}
    terms = band_terms(as_width(n), checked, cyclic)
    if len(terms) == 1 and terms[0][1] == 1:
        return terms[0][0]
    return Sum(*zip(*terms, strict=True)) if terms else zero(n)


def _offset(value: object) -> int:
    return as_fixed_count(value, "An offset", least=None)


def shift(n: Count, k: int = 1) -> Encoding:
    """The cyclic shift, with ones at the entries [i, i + k mod 2ⁿ]. It takes |j⟩ to |j − k⟩.

    Args:
        n: The number of qubits.
        k: The offset, of either sign.

    Returns:
        An exact program with α = 1 and no ancilla.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.shift(2).to_matrix().real.astype(int).tolist()
        [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0]]
    """
    return _banded(n, {_offset(k): 1}, cyclic=True)


def circulant(n: Count, bands: Mapping[int, Scalar]) -> Encoding:
    """A banded matrix that wraps round, with `bands[k]` at the entries [i, i + k mod 2ⁿ].

    Args:
        n: The number of qubits.
        bands: The value at each offset k. Offsets that are equal mod 2ⁿ are added first.

    Returns:
        An exact program whose α is the sum of the values' moduli. It has about log₂ b ancillas
        for b bands.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.circulant(2, {0: 2, 1: -1})
        >>> M.alpha, M.to_matrix().real.round().astype(int).tolist()
        (3.0, [[2, -1, 0, 0], [0, 2, -1, 0], [0, 0, 2, -1], [-1, 0, 0, 2]])
    """
    return _banded(n, bands, cyclic=True)


def toeplitz(n: Count, bands: Mapping[int, Scalar]) -> Encoding:
    """A banded matrix that does not wrap round, with `bands[k]` at the entries [i, i + k].

    Args:
        n: The number of qubits.
        bands: The value at each offset k, where |k| < 2ⁿ.

    Returns:
        An exact program whose α is the sum of the values' moduli. It has about 1 + log₂ b ancillas
        for b bands.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.toeplitz(2, {0: 2, 1: -1})
        >>> M.alpha, M.to_matrix().real.round().astype(int).tolist()
        (3.0, [[2, -1, 0, 0], [0, 2, -1, 0], [0, 0, 2, -1], [0, 0, 0, 2]])
    """
    return _banded(n, bands, cyclic=False)


def laplacian(n: Count, boundary: str = "periodic", dimensions: int = 1) -> Encoding:
    """The finite-difference matrix of −∇² on a grid of unit spacing.

    It is the sum over the axes of the matrix with 2 on its diagonal and −1 beside it.

    Args:
        n: The qubits of one axis, which has 2ⁿ points.
        boundary: "periodic", "dirichlet", or "neumann", which has 1 at both ends of the diagonal.
        dimensions: The number of axes, d.

    Returns:
        An exact program with α = 4d and 2 + ⌈log₂ d⌉ ancillas, or one more for "dirichlet".

    Example:
        >>> import cobble_bloqs as cb
        >>> L = cb.laplacian(2, "dirichlet")
        >>> L.alpha, L.to_matrix().real.round().astype(int).tolist()
        (4.0, [[2, -1, 0, 0], [-1, 2, -1, 0], [0, -1, 2, -1], [0, 0, -1, 2]])
    """
    kind = boundary.lower() if isinstance(boundary, str) else None
    if kind not in ("periodic", "dirichlet", "neumann"):
        raise CobbleError(
            f"boundary must be 'periodic', 'dirichlet' or 'neumann', not {boundary!r}."
        )
    axes = as_fixed_count(dimensions, "dimensions", least=1)
    hop = ReflectingHop(n) if kind == "neumann" else Band(n, 1, kind == "periodic", 1, 1)
    idle = Identity(n)
    hops = [Tensor([hop if i == axis else idle for i in range(axes)]) for axis in range(axes)]
    # Nested, the two halves have equal weight, and only the choice of axis needs rotations.
    return Sum([Identity(idle.n * axes), Sum(hops) if axes > 1 else hop], [2 * axes, -1])

"""Basis states."""

from collections.abc import Sequence

import attrs
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import basis_text, whole
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.matrices.grids.projector import basis_index
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.operators.identity import as_width
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic


@attrs.frozen(eq=False, repr=False, slots=False)
class BasisState(Column):
    """|k⟩ on n qubits."""

    n: Count = attrs.field(converter=as_width)
    k: int

    def __attrs_post_init__(self) -> None:
        if not is_symbolic(self.n) and self.k.bit_length() > self.n:
            raise CobbleError(f"The state {whole(self.k)} does not fit on {self.n} qubit(s).")

    @property
    def rows(self) -> Count:
        return 2**self.n

    def _find_width(self) -> Count:
        return self.n

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def prepare(self, c: Builder, system: Wires) -> None:
        for bit in range(self.k.bit_length()):
            if self.k >> bit & 1:
                c.gate("x", system[-1 - bit])

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return sparse.csr_array(([1.0], ([self.k], [0])), (self.rows, self.rows))

    def _text(self, operands: Sequence[str]) -> str:
        return f"basis_state({self.n}, {basis_text(self.k, self.n)})"


def basis_state(n: Count, k: int | str) -> Encoding:
    """A computational basis state, as the column |k⟩.

    Args:
        n: The number of qubits, which may be a symbol.
        k: An integer, or a string of n bits with the most significant first.

    Returns:
        An exact column with α = 1 and one ancilla, which flags any input other than |0⟩.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.basis_state(2, "10").to_matrix()[:, 0].real.astype(int).tolist()
        [0, 0, 1, 0]
    """
    return BasisState(n, basis_index(k, n))

"""The identity matrix."""

from collections.abc import Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, identity_matrix
from cobble_bloqs.core.paulis import PauliTerms
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.support.checks import as_count
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic


def as_width(value: object) -> Count:
    return as_count(value, "The number of qubits", least=1)


@attrs.frozen(eq=False, repr=False, slots=False)
class Identity(Encoding):
    """The identity matrix. It is exact, with α = 1 and no ancilla, query or gate.

    Args:
        n: The number of qubits.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.Identity(3).shape, cb.Identity(3).queries()
        ((8, 8), 0)
    """

    is_identity = True

    n: Count = attrs.field(default=1, converter=as_width)

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        return 0

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _find_paulis(self) -> PauliTerms | None:
        return None if is_symbolic(self.n) else {(0, 0): 1}

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return identity_matrix(2**self.n)

    def _describe(self, c: Builder) -> None:
        pass

    def apply(self, c: Builder, system: Wires, ancilla: Wires) -> None:
        pass

    def _text(self, operands: Sequence[str]) -> str:
        return "I" if self.n == 1 else f"I({self.n})"

"""The reflection about a column, by which the column's projector loses its constant."""

from collections.abc import Iterable, Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, identity_matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.support.scalars import Count, Scalar
from cobble_bloqs.support.sizes import times


@attrs.frozen(eq=False, repr=False, slots=False)
class Reflected(Encoding):
    """v·v† − (α²/2)·I for a column v of subnormalization α, which halves the α² of v·v†.

    Its circuit is U·R·U†, where U is that of v and R reflects about zero ancillas.
    """

    column: Encoding = attrs.field(converter=as_operand)

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        """The same matrix on a new column. The constant α²/2 moves with α, so add the change."""
        other = Reflected(*operands)
        return other if other.alpha == self.alpha else other + (other.alpha - self.alpha)

    def _find_extent(self) -> Extent:
        return Extent(self.column.extent.rows, self.column.extent.rows)

    def _find_ancillas(self) -> Count:
        return self.column.ancilla_bitsize

    def _find_alpha(self) -> Scalar:
        return times(0.5, self.column.alpha, self.column.alpha)

    def _find_epsilon(self) -> Scalar:
        return times(self.column.epsilon, 2 * self.column.alpha + self.column.epsilon)

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.column, 2)]

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        with c.conjugated(lambda: self.column.adjoint().apply(c, system, ancilla)):
            reflect(c, ancilla, self.ancilla_bitsize)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        (column,) = operands
        return column @ column.conj().T - self.alpha * identity_matrix(column.shape[0])

    def _text(self, operands: Sequence[str]) -> str:
        return f"Reflected({operands[0]})"

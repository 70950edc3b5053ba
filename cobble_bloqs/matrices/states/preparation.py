"""The circuit that prepares a column with certainty, where there is one."""

from collections.abc import Iterable, Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reshaped import Reshaped, shaped_like
from cobble_bloqs.operators.sharing.permuted import Permuted
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.operators.widened import Widened
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count, Scalar, is_zero


@attrs.frozen(eq=False, repr=False, slots=False)
class Preparation(Wrapper):
    """A column's circuit without its flag. Only column 0 of its matrix is stated."""

    column: Column = attrs.field(converter=as_operand)

    def _find_ancillas(self) -> Count:
        return 0

    def _find_extent(self) -> Extent:
        return Extent.whole(self.system_bitsize)

    def _find_strict_shape(self) -> bool:
        return False

    def _find_hermitian(self) -> bool:
        return False

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.column, 1)]

    def _describe(self, c: Builder) -> None:
        self.column.prepare(c, c.registers["system"])

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        raise CobbleError(f"{brief(self)} has no stated matrix. Ask for that of its column.")

    def _text(self, operands: Sequence[str]) -> str:
        return f"Preparation({operands[0]})"


@attrs.frozen(eq=False, repr=False, slots=False)
class UnitScaled(Wrapper):
    """M/α, by the circuit of M."""

    operand: Encoding = attrs.field(converter=as_operand)

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0 if is_zero(self.operand.epsilon) else self.operand.epsilon / self.operand.alpha

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0] / self.operand.alpha

    def _text(self, operands: Sequence[str]) -> str:
        return f"({operands[0]} / α)"


def unitary_preparation(column: Encoding) -> Encoding | None:
    """An encoding with no ancilla and α = 1 that takes |0…0⟩ to column/α, global phase included.

    Its epsilon is the error of that unit vector. It is None for a post-selected column. The state
    of an algorithm is its own, and keeps its ancillas.
    """
    if column.is_from_algorithm:
        return column
    unflagged: dict[Encoding, Encoding] = {}
    for node in bottom_up(column, _column_operands, itself):
        if isinstance(node, Column):
            unflagged[node] = Preparation(node)
            continue
        if not (parts := [unflagged[part] for part in _column_operands(node)]):
            return None
        operands = [*node.operands[: -len(parts)], *parts]
        if any(operand.ancilla_bitsize != 0 for operand in operands):
            return None
        if isinstance(node, Product | Reshaped):  # What they declare is not true of the unitary.
            unflagged[node] = Product(operands)
        elif isinstance(node, Widened):
            unflagged[node] = Tensor([Identity(node.extra), *operands])
        else:
            unflagged[node] = node.with_operands(operands)
    if is_zero(column.alpha):
        return None
    return unflagged[column] if column.alpha == 1 else UnitScaled(unflagged[column])


def from_zero(column: Encoding) -> Encoding:
    """A circuit that has column/α at zero. For a run that starts there, it needs no flag."""
    factors: list[Encoding] = []
    while (last := unitary_preparation(column)) is None:
        if not isinstance(column, Product | Reshaped) or not _column_operands(column):
            break
        *first, column = column.operands
        factors += first
    factors = [unpadded(each) for each in (*factors, last or column)]
    return Product(factors) if len(factors) > 1 else factors[0]


def unpadded(program: Encoding) -> Encoding:
    """The program as a full 2ⁿ × 2ⁿ matrix, whose padding counts as rows and columns."""
    if program.is_from_algorithm:
        return program
    return shaped_like(Identity(program.system_bitsize), program)


def _column_operands(node: Encoding) -> Sequence[Encoding]:
    """The operands that act on |0…0⟩, in an operator that post-selects nothing of its own."""
    if isinstance(node, Product) and node.power == 1:
        return node.factors[-1:]
    is_multiple = isinstance(node, Sum) and len(node.terms) == 1
    return (
        node.operands
        if is_multiple or isinstance(node, Tensor | Permuted | Reshaped | Widened)
        else ()
    )

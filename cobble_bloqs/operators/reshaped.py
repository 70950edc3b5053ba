"""A program with a stated shape."""

from collections.abc import Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import Axis, Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.support.scalars import Count


@attrs.frozen(eq=False, repr=False, slots=False)
class Reshaped(Wrapper):
    """M with the shape of a program for the same padded matrix, as b − b is still a column.

    Args:
        rows: The fields of an `Axis`, as are `columns`.
        strict: Whether operands that meet it must agree in shape.
    """

    operand: Encoding = attrs.field(converter=as_operand)
    rows: tuple[Count, ...] = attrs.field(converter=tuple)
    columns: tuple[Count, ...] = attrs.field(converter=tuple)
    strict: bool

    @property
    def is_padded(self) -> bool:
        return not self.extent.is_whole

    def _find_extent(self) -> Extent:
        return Extent(Axis(*self.rows), Axis(*self.columns))

    def _find_strict_shape(self) -> bool:
        return self.strict

    def _form(self, adjoint: bool) -> Form:
        return self.operand.forms[adjoint] if self.extent.is_square else super()._form(adjoint)

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(self.operand, 0, False)]

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _text(self, operands: Sequence[str]) -> str:
        return operands[0]


def shaped_like(model: Encoding, program: Encoding) -> Encoding:
    rows, columns, _ = model.extent
    if (rows, columns) == program.extent[:2] and model.has_strict_shape <= program.has_strict_shape:
        return program
    return Reshaped(program, rows, columns, model.has_strict_shape)

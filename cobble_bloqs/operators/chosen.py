"""A program that `cheapest` chose."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from cobble_bloqs.core.choice import Choice
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.reshaped import Reshaped, shaped_like
from cobble_bloqs.support.scalars import Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class Chosen(Reshaped):
    """Its operand, in the shape of its task. Within a larger program it is only that operand."""

    choice: Choice = attrs.field()

    @classmethod
    def like(cls, task: Encoding, circuit: Encoding, choice: Choice) -> Chosen:
        return cls(circuit, task.extent.rows, task.extent.columns, task.has_strict_shape, choice)

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        return shaped_like(self, operands[0])

    def adjoint(self) -> Encoding:
        choice = attrs.evolve(self.choice, task=self.choice.task.adjoint())
        return Chosen.like(choice.task, self.operand.adjoint(), choice)

    @property
    def construction(self) -> str | None:
        return self.operand.construction

    @property
    def label(self) -> str:
        return self.operand.label

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.operands

    def _find_split(self) -> tuple[Scalar, Encoding]:
        constant, rest = self.operand.constant_split
        return (0, self) if rest is self.operand else (constant, rest)

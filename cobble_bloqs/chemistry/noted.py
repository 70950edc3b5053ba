"""A Hamiltonian with what had to be taken for granted in reading it."""

from collections.abc import Iterable, Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.support.scalars import Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class WithAssumptions(Wrapper):
    """Its operand, which rewrites treat as a whole so that the assumptions stay with it."""

    operand: Encoding = attrs.field(converter=as_operand)

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.operands

    def _find_split(self) -> tuple[Scalar, Encoding]:
        constant, rest = self.operand.constant_split
        return constant, self.changed(operand=rest)


@attrs.frozen(eq=False, repr=False, slots=False)
class Noted(WithAssumptions):
    notes: tuple[str, ...]

    def _own_assumptions(self) -> Iterable[str]:
        return self.notes

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _text(self, operands: Sequence[str]) -> str:
        return operands[0]


def noted(program: Encoding, notes: tuple[str, ...]) -> Encoding:
    return Noted(program, notes) if notes else program

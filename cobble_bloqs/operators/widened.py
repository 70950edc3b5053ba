"""More padding, so that operands whose shapes agree have one width."""

from collections.abc import Sequence

import attrs
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form, compound_form
from cobble_bloqs.core.matrix_arithmetic import Matrix, kronecker
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import flag_nonzero
from cobble_bloqs.support.scalars import Count, is_symbolic


@attrs.frozen(eq=False, repr=False, slots=False)
class Widened(Wrapper):
    """|0⟩⟨0| ⊗ M on `extra` more qubits, with the shape of M.

    Registers:
        ancilla: A flag for the extra qubits, then those of M.
    """

    is_padded = True

    operand: Encoding = attrs.field(converter=as_operand)
    extra: int

    def _find_width(self) -> Count:
        return self.extra + self.operand.system_bitsize

    def _find_extent(self) -> Extent:
        rows, columns = (
            axis._replace(width=self.system_bitsize) for axis in self.operand.extent[:2]
        )
        return Extent(rows, columns)

    def _find_strict_shape(self) -> bool:
        return True

    def _find_ancillas(self) -> Count:
        return 1 + self.operand.ancilla_bitsize

    def _form(self, adjoint: bool) -> Form:
        return compound_form(f"widened by {self.extra}", [self.operand.forms[adjoint]])

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        flag_nonzero(c, system[: self.extra], self.extra, ancilla[0])
        self.operand.apply(c, system[self.extra :], ancilla[1:])

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        corner = sparse.csr_array(([1.0], ([0], [0])), (2**self.extra,) * 2)
        return kronecker([corner, operands[0]])

    def _text(self, operands: Sequence[str]) -> str:
        return operands[0]


def of_one_width(programs: Sequence[Encoding]) -> Sequence[Encoding]:
    """Each on as many qubits as the widest. Symbolic widths stay as they are."""
    widths = [program.system_bitsize for program in programs]
    if is_symbolic(*widths):
        return programs
    extras = [max(widths) - width for width in widths]
    return [Widened(p, extra) if extra else p for p, extra in zip(programs, extras, strict=True)]

"""The encodings whose kernels hold the solution of a linear system."""

from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.multiplexed import multiplexed_rotation
from cobble_bloqs.gates.primitives import ANGLE_ROUNDING
from cobble_bloqs.gates.projector import where_zero
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class Deflated(Encoding):
    """(I − b·b†)·M, where a unitary P prepares b. It is a part of a solver, not a program.

    Args:
        idle: The first wires, which P reads and does not prepare.

    Registers:
        ancilla: A flag for b, and the ancillas of M.
    """

    matrix: Encoding = attrs.field(converter=as_operand)
    preparation: Encoding = attrs.field(converter=as_operand)
    idle: int = 0

    def _find_ancillas(self) -> Count:
        return 1 + self.matrix.ancilla_bitsize

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0  # The solver bounds its operands' errors by the perturbed system.

    def _find_hermitian(self) -> bool:
        return False

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.matrix, 1), (self.preparation, 2)]

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        self.matrix.apply(c, system, ancilla[1:])
        with (
            c.conjugated(lambda: self.preparation.adjoint().apply(c, system, ancilla)),
            where_zero(c, system[self.idle :], self.system_bitsize - self.idle),
        ):
            c.gate("x", ancilla[0])

    def _text(self, operands: Sequence[str]) -> str:
        return f"Deflated({', '.join(operands)})"


@attrs.frozen(eq=False, repr=False, slots=False)
class Guessed(Encoding):
    """For the guess t that its first wires select, |0⟩ ↦ (|0⟩ + t·|1⟩)/√(1 + t²) on its last.

    Args:
        values: The guesses, or None where symbols leave them open.
        count: How many a formula charges for, if that is not all 2^bits.
    """

    bits: int
    values: tuple[float, ...] | None
    count: Count | None = attrs.field(default=None, kw_only=True)

    def _find_width(self) -> Count:
        return self.bits + 1

    def _find_ancillas(self) -> Count:
        return 0

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return False

    def _describe(self, c: Builder) -> None:
        system = c.registers["system"]
        if self.count is not None:
            for _ in c.repeat(self.count):
                c.rotate("ry", None, system[-1])
                with c.under(None):
                    c.gate("cx", system[0], system[-1])
            return
        # A large guess differs from a half turn by little, and that little is what counts.
        c.tolerance = ANGLE_ROUNDING
        angles = None if self.values is None else 2 * np.arctan(self.values)
        multiplexed_rotation(c, "ry", angles, 2**self.bits, system[:-1], system[-1])

    def _text(self, operands: Sequence[str]) -> str:
        return f"Guessed({2**self.bits})"

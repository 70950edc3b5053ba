"""Circuits that hold bra†·A·ket where all their qubits are zero, for a walk to run."""

from collections.abc import Iterable, Sequence

import attrs

from cobble_bloqs.algorithms.as_state import AlgorithmState
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.states.preparation import from_zero, unpadded
from cobble_bloqs.operators.product import Product
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import total


@attrs.frozen(eq=False, repr=False, slots=False)
class Sandwich(Encoding):
    """P†·A·P for the circuit P of an algorithm's state, whose ancillas A leaves alone."""

    matrix: Encoding = attrs.field(converter=as_operand)
    state: Encoding = attrs.field(converter=as_operand)

    def _find_ancillas(self) -> Count:
        return total([self.state.ancilla_bitsize, self.matrix.ancilla_bitsize])

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.matrix, 1), (self.state, 2)]

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        with c.conjugated(lambda: self.state.apply(c, system, ancilla)):
            self.matrix.apply(c, system, ancilla[self.state.ancilla_bitsize :])

    def _text(self, operands: Sequence[str]) -> str:
        return f"({operands[1]}† * {operands[0]} * {operands[1]})"


@attrs.frozen(eq=False, repr=False, slots=False)
class OpenOverlap(Encoding):
    """bra†·A·ket for a ket from an algorithm. The first `left_open` ancillas may hold anything, and
    the amplitude's magnitude is the norm of the part in which all other qubits are zero.

    To undo a bra that leaves guesses in its ancillas, those must hold the guesses first. So it is
    prepared once on a spare copy of the system.

    Registers:
        ancilla: The ket's, the spare system, the bra's, and the matrix's.
    """

    matrix: Encoding = attrs.field(converter=as_operand)
    bra: Encoding = attrs.field(converter=as_operand)
    ket: Encoding = attrs.field(converter=as_operand)

    @property
    def left_open(self) -> Count:
        return total([self.ket.ancilla_bitsize, self.system_bitsize * leaves_guesses(self.bra)])

    def _find_ancillas(self) -> Count:
        return total([self.left_open, self.bra.ancilla_bitsize, self.matrix.ancilla_bitsize])

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.matrix, 1), (self.bra, 1 + leaves_guesses(self.bra)), (self.ket, 1)]

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        checked = ancilla[self.left_open :]
        self.ket.apply(c, system, ancilla)
        self.matrix.apply(c, system, checked[self.bra.ancilla_bitsize :])
        if leaves_guesses(self.bra):
            self.bra.apply(c, ancilla[self.ket.ancilla_bitsize : self.left_open], checked)
        self.bra.adjoint().apply(c, system, checked)

    def _text(self, operands: Sequence[str]) -> str:
        return f"({operands[1]}† * {operands[0]} * {operands[2]})"


def leaves_guesses(state: Encoding) -> bool:
    """Whether some of its ancillas stay away from zero even when it succeeds."""
    return isinstance(state, AlgorithmState) and state.algorithm.ancilla_bitsize != 0


def between(bra: Encoding, matrix: Encoding, ket: Encoding) -> Encoding:
    """A circuit that holds bra†·matrix·ket over the product of their three α.

    If only one side is from an algorithm, that must be the ket.
    """
    if not ket.is_from_algorithm:
        return Product([from_zero(bra).adjoint(), unpadded(matrix), from_zero(ket)])
    return Sandwich(matrix, ket) if bra == ket else OpenOverlap(matrix, from_zero(bra), ket)

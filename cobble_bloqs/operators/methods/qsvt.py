"""The quantum singular value transformation."""

import math
from collections.abc import Callable, Sequence

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.multiplexed import multiplexed_rotation
from cobble_bloqs.gates.prepare import Prepare
from cobble_bloqs.gates.projector import reflect, where_zero
from cobble_bloqs.gates.unary_iteration import select
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.methods.transform import Transform
from cobble_bloqs.operators.sum import Sum, zero
from cobble_bloqs.polynomials.phases.qsp import solve_phases
from cobble_bloqs.polynomials.series import Part
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import index_bits, total


@attrs.frozen(eq=False, repr=False, slots=False)
class Qsvt(Transform):
    """The halves of a polynomial that have the given parities, from one run U, U†, U, …

    Each real part has its own phases, which an index register selects. Where both parities are
    present, the last query is made only for the parts of the higher degree.

    Registers:
        ancilla: The index, a qubit that takes the phases, and the operand's ancillas.

    References:
        Gilyén, Su, Low and Wiebe 2019.
    """

    parities: tuple[int, ...]
    solver: str

    @property
    def _parities(self) -> Sequence[int]:
        return self.parities

    @cached_property
    def _parts(self) -> list[Part]:
        """The polynomial's parts, ordered so that the first index qubit tells even from odd."""
        halves = sorted((self.series.parts(p) for p in self.parities), key=len, reverse=True)
        return [part for half in halves for part in half]

    @property
    def _operand_runs(self) -> Count:
        return self.series.degree if len(self.parities) == 2 else self._parts[0].degree

    @property
    def _is_chebyshev(self) -> bool:
        return len(self._parts) == 1 and self._parts[0].is_chebyshev

    @property
    def _phase_error(self) -> Scalar:
        return 0.0 if self._is_chebyshev else super()._phase_error

    def _find_alpha(self) -> Scalar:
        return total(part.weight for part in self._parts)

    def _find_ancillas(self) -> Count:
        if self._is_chebyshev and self._operand_runs in (0, 1):
            return self.operand.ancilla_bitsize * self._operand_runs
        # Tₙ leaves the phase qubit idle, but keeps it so that the count does not hang on α.
        return index_bits(len(self._parts)) + 1 + self.operand.ancilla_bitsize

    def _find_self_inverse(self) -> bool:
        linear = self._is_chebyshev and self._operand_runs in (0, 1)
        return linear and self.series.is_real and self.operand.is_self_inverse()

    def _describe(self, c: Builder) -> None:
        size, ancilla = self.operand.ancilla_bitsize, c.registers["ancilla"]
        if not self._is_chebyshev:
            self._describe_with_phases(c)
            return
        c.rotate("gphase", self._parts[0].angle)
        if self._operand_runs != 0:
            self._alternate(
                c, self._operand_runs, ancilla, lambda: reflect(c, ancilla[:size], size)
            )

    def _query(self, c: Builder, ancilla: Wires, inverted: bool) -> None:
        inverted = inverted and not self.operand.is_self_inverse()
        query = self.operand.adjoint() if inverted else self.operand
        query.apply(c, c.registers["system"], ancilla)

    def _is_odd(self, count: Count) -> int:
        """A formula that leaves it open is taken as odd, which is the dearer under a control."""
        if not is_symbolic(count):
            return count % 2
        return self.parities[0] if len(self.parities) == 1 else 1

    def _alternate(
        self, c: Builder, count: Count, ancilla: Wires, between: Callable[[], None]
    ) -> None:
        """U, U†, U, … Pairs cancel when nothing lies between, so at most one needs the control."""

        def step(inverted: bool) -> None:
            between()
            with c.under(None):
                self._query(c, ancilla, inverted)

        odd = self._is_odd(count)
        for control, times in ((c.control, odd), (None, 1 - odd)):
            for _ in c.repeat(times):
                with c.under(control):
                    self._query(c, ancilla, False)
        for _ in c.repeat((count + odd) / 2 - 1 if is_symbolic(count) else (count - 1) // 2):
            step(True)
            step(False)
        for _ in c.repeat(1 - odd):
            step(True)

    def _describe_with_phases(self, c: Builder) -> None:
        parts, degree, ancilla = self._parts, self._operand_runs, c.registers["ancilla"]
        bits = index_bits(len(parts))
        index, qubit, inner = ancilla[:bits], ancilla[bits], ancilla[bits + 1 :]
        phases = c.solved(lambda: self._reflection_phases)

        def open_registers() -> None:
            c.gate("h", qubit)
            if bits:
                c.add(Prepare(tuple(part.weight for part in parts)), index)

        def between() -> None:
            self._projector_phase(c, next(phases), index, qubit, inner)

        with c.conjugated(open_registers):
            for j in select(c, index, len(parts)):
                c.rotate("gphase", parts[j].angle)
            self._opening_phase(c, next(phases), index, qubit)
            if len(self.parities) == 1:
                self._alternate(c, degree, inner, between)
                return
            self._alternate(c, degree - 1, inner, between)
            between()
            with c.where(index[0], int(parts[0].degree != degree)):
                self._query(c, inner, inverted=bool(self._is_odd(degree - 1)))

    def _opening_phase(
        self, c: Builder, phases: np.ndarray | None, index: Wires, qubit: Wire
    ) -> None:
        """With the control off, this undoes in advance all the later rotations together."""
        count = 1 << index_bits(len(self._parts))
        if c.control is not None:
            if phases is not None:
                phases = np.concatenate([self._reflection_phases[1:].sum(axis=0), phases])
            index, count = (c.control,) + index, 2 * count
        with c.under(None):
            angles = None if phases is None else -2 * phases
            multiplexed_rotation(c, "rz", angles, count, index, qubit)

    def _projector_phase(
        self, c: Builder, phases: np.ndarray | None, index: Wires, qubit: Wire, inner: Wires
    ) -> None:
        """exp(iφ·(2Π − I) ⊗ Z), where Π projects on zero ancillas and the control being on."""
        size, count = self.operand.ancilla_bitsize, 1 << index_bits(len(self._parts))
        with where_zero(c, inner[:size], size):
            c.gate("x", qubit)
            with c.under(None):
                angles = None if phases is None else 2 * phases
                multiplexed_rotation(c, "rz", angles, count, index, qubit)
            c.gate("x", qubit)

    @cached_property
    def _reflection_phases(self) -> np.ndarray:
        """Row 0 opens the circuit and row k follows query k; there is a column for each part."""
        # First, so that a series too long to build refuses before its table is allocated.
        polynomials = [self.series.coefficients_of(part) for part in self._parts]
        table = np.zeros((self._operand_runs, 1 << index_bits(len(self._parts))))
        for column, part in enumerate(self._parts):
            phases = solve_phases(polynomials[column], self.solver, self._tolerance)
            # W(x) = i·e^{−iπZ/4}·R(x)·e^{−iπZ/4}, and both end phases act on zero ancillas.
            ends = phases[0] + phases[-1] + (part.degree - 1) % 4 * math.pi / 2
            table[0, column] = ends if part.degree else phases[0]
            table[1 : part.degree, column] = phases[-2:0:-1] - math.pi / 2
        return table


def qsvt(request: Request) -> Encoding:
    """The even and the odd half each by its own circuit, and then their sum."""
    series = request.series()
    halves: list[Encoding] = [
        Qsvt(request.operand, series, request.tolerance, (parity,), request.solver)
        for parity in (0, 1)
        if series.parts(parity)
    ]
    if not halves:
        return zero(request.operand.system_bitsize)
    return Sum(halves) if len(halves) == 2 else halves[0]


def shared_qsvt(request: Request) -> Encoding:
    """Both halves on the same queries."""
    series = request.series()
    if not all(half and half[0].degree != 0 for half in map(series.parts, (0, 1))):
        return qsvt(request)  # Only one half makes queries.
    return Qsvt(request.operand, series, request.tolerance, (0, 1), request.solver)

"""Any polynomial at its sup-norm, in two queries more than its degree."""

import math
from collections.abc import Iterator
from typing import Any

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.builder import Builder, Wire
from cobble_bloqs.gates.multiplexed import multiplexed_rotation
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.operators.methods.qsvt import qsvt
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.methods.transform import Transform
from cobble_bloqs.polynomials.phases.two_phase import two_phase_angles
from cobble_bloqs.polynomials.series import margin
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import times


@attrs.frozen(eq=False, repr=False, slots=False)
class TwoPhase(Transform):
    """The Laurent polynomial of p in the walk W = R·U, for a self-inverse U.

    One query between two controlled reflections applies W where the complement qubit is 0 and
    W† where it is 1. A controlled query at each end joins the even and the odd powers.

    A series with real Laurent coefficients in w = −iW is applied in w. That takes Clifford phases,
    and no Rz: four rotations a query in place of eight.

    Registers:
        ancilla: The complement qubit, the parity qubit, and the operand's ancillas.
    """

    @property
    def _operand_runs(self) -> Count:
        return self.series.degree + 2

    def _find_alpha(self) -> Scalar:
        return times(self.series.sup_norm, 1 + margin(self.series.degree, least=9.99e-4))

    def _find_ancillas(self) -> Count:
        return 2 + self.operand.ancilla_bitsize

    @cached_property
    def _angles(self) -> list[Any]:
        """The opening's angles, then a pair for each multiplexed rotation, in time order."""
        real = self.series.has_real_laurent
        solved = two_phase_angles(self._chebyshev / self.alpha, self._tolerance, real)
        if real:
            return [solved.opening[2], *-solved.layers[::-1, ::-2].reshape(-1, 2)]
        return [*solved.opening[::-1], *-solved.layers[::-1, ::-1].reshape(-1, 2)]

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        complement, parity, inner = ancilla[0], ancilla[1], ancilla[2:]
        angles, degree = c.solved(lambda: self._angles), self.series.degree
        real = self.series.has_real_laurent
        axes = ("ry",) if real else ("ry", "rz")

        def open_parity() -> None:
            c.gate("h", parity)
            if real:
                c.gate("s", parity)

        def join_parities() -> None:
            with c.where(parity):
                self.operand.apply(c, system, inner)

        def step(control: Wire | None) -> None:
            with c.where(complement, 1):
                reflect(c, inner, self.operand.ancilla_bitsize)
            with c.under(control):
                self.operand.apply(c, system, inner)
            with c.where(complement, 0):
                reflect(c, inner, self.operand.ancilla_bitsize)
            if real:
                c.rotate("rz", math.pi, complement)  # −i on W, and +i on W†
            _layer(c, angles, axes, complement, parity)

        with c.conjugated(open_parity):
            join_parities()
            c.gate("x", complement)
            for name in ("ry",) if real else ("rz", "ry", "rz"):
                c.rotate(name, next(angles), parity)
            if not real:
                c.rotate("gphase", next(angles))
            _layer(c, angles, axes, complement, parity)
            # With the control off, the queries cancel in pairs, so only an odd one needs it.
            # A formula takes the dearer case.
            odd = 1 if is_symbolic(degree) else degree % 2
            for control, count in ((c.control, odd), (None, degree - odd)):
                for _ in c.repeat(count):
                    step(control)
            join_parities()


def _layer(
    c: Builder, angles: Iterator[Any], axes: tuple[str, ...], complement: Wire, parity: Wire
) -> None:
    for index, target in ((parity, complement), (complement, parity)):
        for name in axes:
            multiplexed_rotation(c, name, next(angles), 2, (index,), target)


def two_phase(request: Request) -> Encoding:
    series = request.series()
    if series.degree == 0:
        return qsvt(request)
    return TwoPhase(request.operand, series, request.tolerance)

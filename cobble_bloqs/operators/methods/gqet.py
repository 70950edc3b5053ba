"""The generalized quantum eigenvalue transformation."""

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.operators.methods.qsvt import qsvt
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.methods.transform import Transform
from cobble_bloqs.polynomials.phases.gqsp import gqsp_angles
from cobble_bloqs.polynomials.series import margin
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar
from cobble_bloqs.support.sizes import times


@attrs.frozen(eq=False, repr=False, slots=False)
class Gqet(Transform):
    """Σ cⱼ·Wʲ for the walk W = R·U, whose block is Σ cⱼ·Tⱼ(M/α) when U is self-inverse.

    Registers:
        ancilla: A qubit that controls the walk, and the operand's ancillas.

    References:
        Sünderhauf 2023; Motlagh and Wiebe 2024.
    """

    def _find_alpha(self) -> Scalar:
        return times(self.series.circle_norm, 1 + margin(self.series.degree))

    def _find_ancillas(self) -> Count:
        return 1 + self.operand.ancilla_bitsize

    @cached_property
    def _angles(self) -> list[float]:
        """Rz and Ry angles in turn. Each Rz joins two that only a control keeps apart."""
        tilts, twists = gqsp_angles(self._chebyshev / self.alpha, self._tolerance)
        joined = -np.diff(twists[::-1], prepend=0, append=0)
        return [*np.column_stack([joined[:-1], tilts[::-1]]).ravel().tolist(), float(joined[-1])]

    def _describe(self, c: Builder) -> None:
        qubit, inner = c.registers["ancilla"][0], c.registers["ancilla"][1:]
        angles = c.solved(lambda: self._angles)

        def turn(name: str) -> None:
            angle = next(angles)
            if name == "ry" or not self.series.is_real:
                c.rotate(name, angle, qubit)

        c.gate("x", qubit)
        turn("rz")
        for _ in c.repeat(self.series.degree):
            turn("ry")
            with c.where(qubit, 0):
                self.operand.apply(c, c.registers["system"], inner)
                reflect(c, inner, self.operand.ancilla_bitsize)
            turn("rz")
        turn("ry")
        turn("rz")


def gqet(request: Request) -> Encoding:
    series = request.series()
    return qsvt(request) if series.degree == 0 else Gqet(request.operand, series, request.tolerance)

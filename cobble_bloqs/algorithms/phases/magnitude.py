"""Amplitude estimation, as phase estimation of two reflections."""

import math
from collections.abc import Iterable
from typing import Any

import attrs

from cobble_bloqs.algorithms.amplification import Span
from cobble_bloqs.algorithms.phases.phase_estimation import WIDEST, PhaseEstimation
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.polynomials.windows import Window
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class MagnitudeEstimation(PhaseEstimation):
    """`_scale` × the norm cos φ of the marked part of U|0⟩, where U is the circuit of `_walked`.

    With R the reflection about that part, U†·R·U holds cos 2φ at zero, and the walk queries that.
    Its phase turns twice as fast as φ, so it takes half the steps of an energy, at two calls each.

    References:
        Brassard, Høyer, Mosca and Tapp 2002.
    """

    _constant = 0.0
    _needs_hermitian_block = False

    def _marked(self, c: Builder) -> Span:
        """The wires that are zero in the marked part."""
        raise NotImplementedError

    def _reflected(self, c: Builder) -> Span:
        return self._all_but_the_outcome(c)

    def _query(self, c: Builder, inverted: bool) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        with c.conjugated(lambda: self._walked.apply(c, system, ancilla)):
            reflect(c, *self._marked(c))

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(walked, 2 * queries) for walked, queries in super()._uses()]

    # A phase that is off by d moves the norm by at most |sin(d/2)|.

    def _half_width(self, error: float, ceiling: float) -> float:
        return min(2 * math.asin(min(error, 1)), WIDEST)

    def _rms_window(self, error: float, ceiling: float) -> Window:
        """With a sine window of N levels, the mean of sin²(d/2) is sin²(π/(2N + 2))."""
        levels = 4 * max(math.ceil((math.pi / (2 * math.asin(min(error, 1))) - 1) / 4), 1)
        return Window(levels, levels.bit_length())

    def _window_bound(self, error: Scalar, miss: Scalar | None, ceiling: Scalar) -> Window:
        return super()._window_bound(2 * error, miss, ceiling)

    def decode(self, outcome: Any) -> float:
        turns = self._number(outcome) / 2**self.outcome_qubits
        return self._scale * abs(math.cos(math.pi * turns))

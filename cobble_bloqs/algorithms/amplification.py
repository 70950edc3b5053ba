"""Amplitude amplification: plain for a well-known amplitude, else to a fixed point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy

from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.projector import reflect, where_zero
from cobble_bloqs.polynomials.bounds import rounded
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# Wires, with how many they are.
Span = tuple[Wires, Count]


class Amplification(NamedTuple):
    """2·`rounds` + 1 calls of a circuit, and the least probability of its good part after them.

    Args:
        damping: What one rotated qubit scales the amplitude by, or None for a generic angle.
        width: w of Yoder, Low and Chuang (2014) for their phases, or None for plain reflections.
    """

    rounds: Count
    success: Scalar
    damping: float | None = 1.0
    width: float | None = None

    @property
    def calls(self) -> Count:
        return 2 * self.rounds + 1

    @property
    def damping_qubits(self) -> int:
        return int(self.damping != 1)

    def phases(self) -> Iterator[float]:
        """Two angles for each round: the phase of the good part, and then that of the start."""
        assert self.width is not None
        slope = math.tanh(self.width / self.calls)
        for j in range(1, self.rounds + 1):
            for k in (self.rounds + 1 - j, j):
                yield 2 * math.atan2(1, slope * math.tan(2 * math.pi * k / self.calls))

    def describe(
        self, c: Builder, call: Callable[[], None], good: Span, start: Span, damped: Wire = None
    ) -> None:
        """Amplify the part in which the `good` wires are zero.

        Args:
            start: All wires that `call` acts on.
            damped: The last of the good wires, where the plan has a damping qubit.
        """
        angles = c.solved(self.phases) if self.width is not None else None

        def damped_call() -> None:
            call()
            if self.damping_qubits:
                c.rotate("ry", self.damping and 2 * math.acos(self.damping), damped)

        def mark(span: Span) -> None:
            if angles is None:
                reflect(c, *span)
                return
            with where_zero(c, *span):
                c.rotate("gphase", next(angles))

        damped_call()
        for _ in c.repeat(self.rounds):
            mark(good)
            with c.inverted():
                damped_call()
            mark(start)
            damped_call()


def _rounds_for(calls: float) -> int:
    # A count that is whole but for rounding must not gain a round.
    return max(math.ceil((calls * (1 - 1e-12) - 1) / 2), 0)


def _least_success(low: float, high: float, calls: int, damping: float) -> float:
    angles = [calls * math.asin(damping * end) for end in (low, high)]
    return min(math.sin(angle) ** 2 for angle in angles) if angles[1] < math.pi else 0.0


def exact_amplification(amplitude: float, error: float = 0) -> Amplification:
    """Success is certain, but for an `error` in the amplitude."""
    amplitude = min(amplitude, 1.0)
    rounds = _rounds_for(math.pi / (2 * math.asin(amplitude)))
    damping = math.sin(math.pi / (4 * rounds + 2)) / amplitude
    damping = 1.0 if damping > 1 - 1e-12 else damping
    ends = max(amplitude - error, 0), min(amplitude + error, 1)
    return Amplification(
        rounds, _least_success(*ends, 2 * rounds + 1, damping) if error else 1.0, damping
    )


def near_certain(success: Scalar, failure: Scalar) -> tuple[Amplification, Scalar]:
    """The fewest calls that raise any chance from `success` up to within `failure` of certainty,
    and the chance to fail that they leave."""
    if success == 1:
        return Amplification(0, 1.0), 0.0
    if is_symbolic(success, failure):
        root = sympy.sqrt(success)
        rate = sympy.atanh(root) if is_symbolic(success) else rounded(math.atanh(root), up=False)
        rounds = sympy.log(4 / sympy.sympify(failure)) / (4 * rate) + sympy.S.Half
        return Amplification(rounds, 1 - failure, width=1.0), failure
    if 1 - success <= failure:
        return Amplification(0, success), 1 - success
    # This is atanh √success, without the cancellation.
    rate = math.asinh(math.sqrt(success / (1 - success)))
    rounds = _rounds_for(math.acosh(failure**-0.5) / rate)
    width = (2 * rounds + 1) * rate
    return Amplification(rounds, math.tanh(width) ** 2, width=width), math.cosh(width) ** -2


def fixed_point_width(confidence: float) -> float:
    """Calls × amplitude, for small amplitudes that are only known from below."""
    return math.acosh(1 / math.sqrt(1 - confidence))


def amplification_within(low: Scalar, high: float, confidence: float) -> Amplification:
    """The fewest calls that reach the confidence for any amplitude from `low` to `high`."""
    width = fixed_point_width(confidence)
    if is_symbolic(low):  # With numbers, damping may save a round.
        return Amplification(width / (2 * low) + sympy.S.Half, confidence, None, width)
    if low**2 >= confidence:
        return Amplification(0, min(low, 1.0) ** 2)
    high = min(high, 1.0)
    fixed = Amplification(_rounds_for(width / math.atanh(low)), confidence, width=width)
    rounds = _rounds_for(math.asin(math.sqrt(confidence)) / math.asin(low))
    # With the two ends equally far from certainty, the worse of them is best.
    balanced = min(2 * math.sin(math.pi / (4 * rounds + 2)) / (low + high), 1.0)
    # Damping takes a qubit and a rotation a call, so it must save a round to be worth it.
    for damping, most in ((1.0, fixed.rounds), (balanced, fixed.rounds - 1)):
        success = _least_success(low, high, 2 * rounds + 1, damping)
        if success >= confidence and rounds <= most:
            return Amplification(rounds, success, damping)
    return fixed

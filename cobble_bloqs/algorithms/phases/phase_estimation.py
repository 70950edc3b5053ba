"""Phase estimation on the walk of an operand, with any number of steps."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from typing import Any, ClassVar

import attrs
import numpy as np
import sympy

from cobble_bloqs.algorithms.algorithm import SIMULATION_SLACK, Algorithm, Run
from cobble_bloqs.algorithms.amplification import Span
from cobble_bloqs.algorithms.arguments import as_confidence, as_error, over
from cobble_bloqs.algorithms.phases.sampling import Sampling
from cobble_bloqs.algorithms.phases.window_states import prepare_window
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.arithmetic import add_constant
from cobble_bloqs.gates.builder import Builder, Wire
from cobble_bloqs.gates.fourier import inverse_fourier
from cobble_bloqs.gates.projector import reflect
from cobble_bloqs.polynomials.windows import (
    FINENESS,
    Window,
    confidence_window,
    least_steps,
    prolate_bound,
    prolate_constant,
    sine_window,
)
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero
from cobble_bloqs.support.sizes import ceil_log2, rounded_up

# A wider half-width, in radians, saves nothing: the window has its least levels by then.
WIDEST = 1.0
# Formulas bound the small parts of the circuit for this many read-out qubits, to stay short.
_MOST_BITS = 48
# Levels beyond the ideal window's, for the grid and the staircase: a share, and a few more.
_LEVEL_SHARE, _MORE_LEVELS = 1.015, 16
# With the sine window, the nearest grid point is within the error, and is read at least so often.
_SINE_HIT = 1 / 3
# Windows are worked out from the square of the error over α, which must not underflow.
_LEAST_ERROR = 1e-150


def as_confidence_or_none(value: object) -> float | None:
    return None if value is None else as_confidence(value)


@attrs.frozen(eq=False, repr=False, slots=False)
class PhaseEstimation(Algorithm):
    """An eigenvalue of `constant` + `scale` × the block of `_walked`, within `error`.

    Level k = 4j + 2b₁ + b₀ of a window gets k − N/2 steps of the walk: U† if b₀, then V = U†·R·U·R
    if b₁, and for bit i of j, V or V† 2ⁱ times. So no query but the first is controlled, and U need
    not be self-inverse.

    Args:
        window_digits: With a confidence, the most binary digits of the window's levels before their
            final zeros. Fewer take more steps, but fewer rotations and a narrower adder.

    Registers:
        outcome: The window, padded with zeros, and in the end the phase.

    References:
        Babbush et al. 2018; Berry et al. 2024.
    """

    error: Scalar = attrs.field(converter=as_error, kw_only=True)
    confidence: float | None = attrs.field(converter=as_confidence_or_none, kw_only=True)
    window_digits: int | None = attrs.field(default=None, kw_only=True)

    # Whether the walk is right only if the first operand's circuit holds a Hermitian block.
    _needs_hermitian_block: ClassVar[bool] = True

    @property
    def _walked(self) -> Encoding:
        raise NotImplementedError

    @property
    def _scale(self) -> Scalar:
        raise NotImplementedError

    @property
    def _constant(self) -> Scalar:
        raise NotImplementedError

    def _reflected(self, c: Builder) -> Span:
        size = self._walked.ancilla_bitsize
        return c.registers["ancilla"][:size], size

    def _all_but_the_outcome(self, c: Builder) -> Span:
        wires = c.registers["ancilla"] + c.registers["system"]
        return wires, self.ancilla_bitsize + self.system_bitsize

    def _start(self, c: Builder) -> None:
        """Prepare the system."""

    def _answer(self, matrices: Sequence[np.ndarray]) -> float:
        raise NotImplementedError

    @property
    def _ceiling(self) -> Scalar:
        """A bound on the eigenvalue less the constant, over `_scale`. It helps if negative."""
        return 0

    @property
    def _least_ratio(self) -> int:
        """Of α to epsilon, for a formula. Below it a window has its least levels."""
        return 10

    @cached_property
    def _sampling(self) -> Sampling:
        return Sampling(1, self.confidence and 1 - self.confidence)

    @cached_property
    def _window(self) -> Window:
        miss, ceiling = self._sampling.miss, self._ceiling
        error = over(self.error, self._scale) if not is_zero(self._scale) else 1.0
        if is_symbolic(error, miss, ceiling):
            return self._window_bound(error, miss, ceiling)
        if error < _LEAST_ERROR:
            raise CobbleError(
                f"epsilon is below {_LEAST_ERROR:g} of α, where floating point ends. Raise it."
            )
        if miss is None:
            return self._rms_window(error, ceiling)
        return confidence_window(self._half_width(error, ceiling), miss, self.window_digits)

    def _rms_window(self, error: float, ceiling: float) -> Window:
        return sine_window(error, max(-ceiling, 0))

    def _half_width(self, error: float, ceiling: float) -> float:
        """The least change of phase that moves the eigenvalue by `error`, all over `_scale`."""
        if ceiling + error < 0:
            return min(arc_between(ceiling, error), WIDEST)
        return min(2 * math.asin(min(error / 2, 1)), WIDEST)

    def _window_bound(self, error: Scalar, miss: Scalar | None, ceiling: Scalar) -> Window:
        steepness = 1 if is_zero(ceiling) else sympy.sqrt(1 - sympy.Min(ceiling + error, 0) ** 2)
        ratio = sympy.sympify(steepness) / error
        if miss is None:
            # Near the spectrum's edge, the window's far tails set the error.
            tails = 0 if is_zero(ceiling) else (sympy.pi / error) ** sympy.Rational(2, 3)
            levels = sympy.pi * ratio + tails + 4
            return Window(levels, ceil_log2(levels + 1))
        c = prolate_bound(-sympy.log(miss)) if is_symbolic(miss) else prolate_constant(miss)
        c = c * _LEVEL_SHARE if is_symbolic(c) else rounded_up(c * _LEVEL_SHARE)
        return Window(
            2 * c * ratio + _MORE_LEVELS, ceil_log2(math.ceil(math.pi * FINENESS) * ratio)
        )

    @property
    def _pairs(self) -> Count:
        """How often V runs for the bits of j."""
        levels = self._window.levels
        return levels / 4 - 1 if is_symbolic(levels) else levels // 4 - 1

    @property
    def outcome_qubits(self) -> Count:
        return self._window.bits

    @property
    def repetitions(self) -> Count:
        return self._sampling.runs

    @property
    def success_probability(self) -> Scalar:
        return _SINE_HIT if self.confidence is None else self.confidence

    @property
    def steps(self) -> Count:
        """The steps of the walk in one run."""
        return self._window.levels / 2

    def decode(self, outcome: Any) -> float:
        turns = self._number(outcome) / 2**self.outcome_qubits
        return self._constant + self._scale * math.cos(2 * math.pi * turns)

    def combine(self, values: Iterable[Any]) -> float:
        if not (values := list(values)):
            raise CobbleError("combine needs the value of at least one run.")
        # Runs that may land on excited states are planned so that the least of them is right.
        return float(min(values) if self.repetitions != 1 else np.median(values))

    def _find_ancillas(self) -> Count:
        return self._walked.ancilla_bitsize

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self._walked, 2 * self._pairs + 3)]

    def _check_arguments(self) -> None:
        _ = self._window

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        noisy = any(not is_zero(oracle.epsilon) for oracle in self.oracle_table.oracles())
        if noisy and self._needs_hermitian_block and not self.operands[0].is_self_inverse():
            yield f"The circuit of {brief(self.operands[0])} holds an exactly Hermitian block."
        if is_symbolic(self._window.levels):
            yield (
                f"The formulas for {brief(self)} are fitted bounds, for α/epsilon from "
                f"{self._least_ratio} to 10¹¹."
            )

    def _describe(self, c: Builder) -> None:
        outcome, window = c.registers["outcome"], self._window
        self._start(c)
        if is_symbolic(window.levels):
            self._count_at_most(c)
            return
        with c.part("window"):
            prepare_window(c, window, outcome)
        self._open(c)
        bits = self._pairs.bit_length()
        if bits:
            # Bits that stand for more steps than the top one has left make up its run.
            top, last_run = outcome[-2 - bits], self._pairs - 2 ** (bits - 1) + 1

            def shorten() -> None:
                with c.part("adder"), c.where(top):
                    add_constant(c, outcome[-1 - bits : -2], bits - 1, 2 ** (bits - 1) - last_run)

            with c.conjugated(shorten):
                for i in range(bits):
                    self._run(c, outcome[-3 - i], last_run if i == bits - 1 else 2**i)
        with c.part("Fourier transform"):
            inverse_fourier(c, outcome, window.bits)

    def _query(self, c: Builder, inverted: bool) -> None:
        query = self._walked.adjoint() if inverted else self._walked
        query.apply(c, c.registers["system"], c.registers["ancilla"])

    def _two_steps(self, c: Builder, condition: Wire | None = None) -> None:
        for inverted in (False, True):
            with nullcontext() if condition is None else c.where(condition):
                reflect(c, *self._reflected(c))
            with c.under(None):
                self._query(c, inverted)

    def _open(self, c: Builder) -> None:
        # The odd step comes first. Without it the eigenvalue's sign is lost.
        with c.where(c.registers["outcome"][-1]):
            self._query(c, inverted=True)
        self._two_steps(c, c.registers["outcome"][-2])

    def _run(self, c: Builder, bit: Wire, count: Count) -> None:
        """Vᶜᵒᵘⁿᵗ if the bit is set, and otherwise its inverse, which is R·Vᶜᵒᵘⁿᵗ·R."""

        def turn_round() -> None:
            with c.where(bit, 0):
                reflect(c, *self._reflected(c))

        with c.conjugated(turn_round):
            for _ in c.repeat(count):
                self._two_steps(c)

    def _count_at_most(self, c: Builder) -> None:
        """The walk as it is, and bounds on the window, the adders and the Fourier transform."""
        wires = c.registers["outcome"]
        self._open(c)
        self._run(c, wires, self._pairs)
        for _ in c.repeat(_MOST_BITS):
            self._run(c, wires, 0)
        with c.part("window and Fourier transform"):
            self._count_read_out(c)

    def _count_read_out(self, c: Builder) -> None:
        wires, bits, miss = c.registers["outcome"], self._window.bits, self._sampling.miss
        with c.work(bits + 4 if miss is None else bits - 10 + _longer_adder(miss)):
            for name in ("and", "unand"):
                c.each(name, wires, _MOST_BITS * (_MOST_BITS + 20) // 2)
        c.each("t", wires, 5 * _MOST_BITS)
        steps = (
            0
            if miss is None
            else 8 / sympy.sqrt(miss) + 2 * FINENESS
            if is_symbolic(miss)
            else math.ceil(2.02 * least_steps(miss))
        )
        for _ in c.repeat((bits + 1) ** 2 / 2 + 9 if miss is None else bits**2 / 2 + steps):
            c.rotate("rz", None, wires)

    def check(self, matrices: Sequence[np.ndarray], run: Run) -> None:
        chances = np.array(list(run.chances.values()))
        errors = np.array(list(map(self.decode, run.chances))) - self._answer(matrices)
        allowed = self.epsilon + SIMULATION_SLACK * self._scale
        if self.confidence is None and (rms := math.sqrt(chances @ errors**2)) > allowed:
            raise CobbleError(
                f"{brief(self)} has an RMS error of {rms:.3g}, past {self.epsilon:.3g}."
            )
        # The least of the runs is right if none is too low, and not all are too high.
        not_low, high = chances[errors >= -allowed].sum(), chances[errors > allowed].sum()
        hit = not_low**self.repetitions - high**self.repetitions
        if hit < self.success_probability - SIMULATION_SLACK:
            raise CobbleError(
                f"{brief(self)} is within epsilon with probability {hit:.6g}, below the stated "
                f"{self.success_probability:.6g}."
            )


def _longer_adder(miss: Scalar) -> int:
    """The work qubits that the levels of a smaller miss add. No prolate constant passes 16."""
    constant = 16 if is_symbolic(miss) else prolate_constant(miss)
    return max(math.ceil(math.log2(constant / 4)), 0)


def arc_between(low: float, rise: float) -> float:
    """arccos(low) − arccos(low + rise), in a form that does not cancel."""
    rise = min(rise, 1 - low)
    sines = math.sqrt((1 - low) * (1 + low)) + math.sqrt((1 - low - rise) * (1 + low + rise))
    return 2 * math.atan2(rise, sines)

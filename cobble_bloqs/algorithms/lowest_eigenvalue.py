"""The lowest eigenvalue."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.algorithms.arguments import (
    STATED_ROUNDING,
    as_overlap,
    further_constant,
    over,
    prepared_by,
)
from cobble_bloqs.algorithms.ground_space import (
    GroundSpace,
    cheap_ground_space,
    has_false_levels,
    keeps_false_levels_apart,
    overlap_despite,
    overlap_promise,
    sector_promises,
)
from cobble_bloqs.algorithms.phases.phase_estimation import WIDEST, PhaseEstimation
from cobble_bloqs.algorithms.phases.sampling import (
    Losses,
    Sampling,
    losses_for,
    most_losses,
    sampling_for,
    sampling_for_any_less,
)
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operands
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.spectrum import slack_of
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.polynomials.bounds import shortened
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_real
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero, readable
from cobble_bloqs.support.sizes import largest, times, total


def _as_real(value: object) -> Scalar | None:
    return None if value is None else as_real(value, "below")


@attrs.frozen(eq=False, repr=False, slots=False)
class Energy(PhaseEstimation):
    """The lowest eigenvalue of an operand plus `shift`, as the least of several samples.

    Args:
        parts: The operand and, unless its preparation is left out, the state.
    """

    parts: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    shift: Scalar
    overlap: Scalar = attrs.field(converter=as_overlap)
    below: Scalar | None = attrs.field(converter=_as_real)

    def with_constant_out(self) -> Any:
        constant, rest = further_constant(self._walked)
        parts = [rest, *self.parts[1:]]
        return self.changed(parts=parts, shift=self.shift + constant) if constant else self

    @property
    def _walked(self) -> Encoding:
        return self.parts[0]

    @property
    def _scale(self) -> Scalar:
        return self._walked.alpha

    @property
    def _constant(self) -> Scalar:
        return self.shift

    @cached_property
    def _preparations(self) -> list[Encoding]:
        return [prepared_by(column, "energy") for column in self.parts[1:]]

    @property
    def _state_error(self) -> Scalar:
        return total(preparation.epsilon for preparation in self._preparations)

    @property
    def _can_stray(self) -> bool:
        """Whether the operand's error can lead the state to levels that are not the matrix's."""
        return not keeps_false_levels_apart(self._walked)

    @cached_property
    def _overlap(self) -> Scalar:
        return overlap_despite(self.overlap, self._state_error)

    @cached_property
    def _losses(self) -> Losses:
        """An RMS error needs none: it is the same norm in which the operand moves the state."""
        if self.confidence is None or is_zero(self._walked.epsilon):
            return Losses()
        ratio = over(self._walked.epsilon, self.error)
        return losses_for(self._overlap, 1 - self.confidence, ratio, self._can_stray)

    @property
    def _least_ratio(self) -> int:
        """Rounding up a short window takes from its grace, and so adds to epsilon."""
        return super()._least_ratio if self._losses.turn == 0 else 1000

    @property
    def _reach(self) -> Scalar:
        """How far from the true energy the levels that we count on may lie."""
        return readable(self._walked.epsilon) / (self._losses.turn or 1)

    @property
    def _ceiling(self) -> Scalar:
        if self.below is None or is_zero(self._scale):
            return 0
        below = self.below - readable(self.shift)
        top = over(below + readable(self._walked.epsilon), self._scale)
        if not is_symbolic(top) and top < -1 - STATED_ROUNDING:
            raise CobbleError(
                f"below is {self.below:g}, but no eigenvalue lies under "
                f"{self.shift - self._scale:g}, the constant term less α. Raise below."
            )
        if self._has_most_losses:
            below += self.error  # With numbers the turn may be less, and the reach a grace more.
        ceiling = over(below + readable(self._reach), self._scale)
        return ceiling if is_symbolic(ceiling) else min(max(ceiling, -1), 0)

    def _half_width(self, error: float, ceiling: float) -> float:
        if not self._losses.turn:
            return super()._half_width(error, ceiling)
        # The grace needs one slope that holds for every step, and not only for the whole error.
        top = min(ceiling + error, 0)
        return min(error / math.sqrt((1 - top) * (1 + top) or 2 * error), WIDEST)

    @cached_property
    def _sampling(self) -> Sampling:
        if self.confidence is None:
            if self.overlap != 1:
                raise CobbleError("An RMS error needs overlap=1. Give a confidence.")
            return Sampling(1, None)
        turn, stray = self._losses
        plan = sampling_for_any_less if self._has_most_losses else sampling_for
        return plan(self._overlap, 1 - self.confidence, Losses(turn, stray + self._stray_state))

    @property
    def _stray_state(self) -> Scalar:
        """The state's amplitude on false levels. A column of given amplitudes keeps its zeros."""
        can_stray = has_false_levels(self._walked) and not isinstance(self.parts[-1], Column)
        return self._state_error if can_stray else 0

    @property
    def _has_most_losses(self) -> bool:
        """Whether symbols hide how much the operand's error costs."""
        hidden = is_symbolic(self._overlap, self.error, self._walked.epsilon)
        return hidden and self._losses.turn != 0

    def _find_epsilon(self) -> Scalar:
        error = self._walked.epsilon
        if self.confidence is None:  # A stray part of the state may lie anywhere in the spectrum.
            return total([self.error, error, times(2, self._scale, self._state_error)])
        turn, stray = self._losses
        if turn == 0:
            return self.error
        if is_symbolic(self._window.levels, error):
            # With numbers the stray is less than a formula's, and so its reach is more.
            far = 0 if stray == 0 else largest([error / stray, (error * self.error) ** 0.5])
            return total([self.error, largest([self._reach, far])])
        width = self._half_width(over(self.error, self._scale or self.error), self._ceiling)
        grace = 2 * math.sqrt(1 - self._sampling.miss) / (self._window.levels * width)
        return self.error + max(error, self._reach - grace * self.error, stray and error / stray)

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [*super()._uses(), *((preparation, 1) for preparation in self._preparations)]

    def _start(self, c: Builder) -> None:
        for preparation in self._preparations:
            own = c.registers["ancilla"][self._walked.ancilla_bitsize :]
            preparation.apply(c, c.registers["system"], own)

    def _find_ancillas(self) -> Count:
        return total(each.ancilla_bitsize for each in (self._walked, *self._preparations))

    def _state_tolerance(self) -> tuple[Scalar, bool]:
        if self.confidence is None:
            return over(self.error, 2 * self._scale or self.error), False
        # So much of the state on a false level would take all of the chance to fail.
        return (self.overlap * (1 - self.confidence)) ** 0.5, False

    @cached_property
    def promises(self) -> list[Promise]:
        if len(self.parts) == 1 and self.below is None:
            return []
        ground = cheap_ground_space(self._walked)
        promises = [self._promise_overlap(state, ground) for state in self.parts[1:]]
        promises += [each for s in self.parts[1:] for each in sector_promises(self._walked, s)]
        return promises if self.below is None else [*promises, self._promise_below(ground)]

    def _promise_overlap(self, state: Encoding, ground: GroundSpace | None) -> Promise:
        return overlap_promise(self._walked, state, self.overlap, ground)

    def _promise_below(self, ground: GroundSpace | None) -> Promise:
        statement = f"the lowest eigenvalue is at most {number(self.below)}"
        if ground is None or self.below is None or is_symbolic(self.below, self.shift):
            return Promise(statement)
        lowest = ground.energy + self.shift
        if lowest <= self.below + slack_of(self._walked) + STATED_ROUNDING * abs(lowest):
            return Promise(statement, is_true=True)
        return Promise(statement, correction=f"It is {lowest:.12g}. Raise below.")

    def _own_assumptions(self) -> Iterable[str]:
        if len(self.parts) == 1:
            start = (
                "the exact ground state"
                if self.overlap == 1
                else f"a state of squared overlap {number(self.overlap)} with the ground state"
            )
            yield f"The system starts in {start}, whose preparation is left out."
        yield from super()._own_assumptions()
        if self.confidence and is_symbolic(self._overlap) and not is_zero(self._stray_state):
            most = shortened(most_losses(self.overlap, 1 - self.confidence).stray, up=False)
            if most != 0:
                yield (
                    f"The formulas for {brief(self)} take its operands' errors to put an amplitude "
                    f"of at most {number(most)} on padding or on other numbers of electrons."
                )

    def trial_state(self, matrices: Sequence[np.ndarray]) -> np.ndarray | None:
        if len(self.parts) > 1:
            return None
        ground = GroundSpace.of(self._walked, matrices[0])
        if not ground.others.size:
            return ground.vectors[:, 0]
        weights = np.sqrt([self.overlap, 1 - self.overlap])
        return np.column_stack([ground.vectors[:, 0], ground.others[:, 0]]) @ weights

    def _answer(self, matrices: Sequence[np.ndarray]) -> float:
        return GroundSpace.of(self._walked, matrices[0]).energy + self.shift

    def _text(self, operands: Sequence[str]) -> str:
        shift = "" if is_zero(self.shift) else f" + {number(self.shift)}"
        start = "".join(f", state={text}" for text in operands[1:])
        overlap = "" if self.overlap == 1 else f", overlap={number(self.overlap)}"
        return f"energy({operands[0]}{shift}, {number(self.error)}{start}{overlap})"

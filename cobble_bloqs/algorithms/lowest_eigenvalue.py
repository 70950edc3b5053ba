"""The lowest eigenvalue."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import attrs
import numpy as np
import sympy
from scipy.optimize import brentq

from cobble_bloqs.algorithms.arguments import STATED_ROUNDING, as_overlap, over, prepared_by
from cobble_bloqs.algorithms.ground_space import (
    GroundSpace,
    cheap_ground_space,
    overlap_despite,
    overlap_promise,
    sector_promises,
)
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation, Sampling
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operands
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.spectrum import slack_of
from cobble_bloqs.polynomials.windows import LEAST_MISS, prolate_constant
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_real
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero, readable
from cobble_bloqs.support.sizes import rounded_up, times, total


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
    def _ceiling(self) -> Scalar:
        if self.below is None or is_zero(self._scale):
            return 0
        ceiling = over(
            self.below - readable(self.shift) + readable(self._walked.epsilon), self._scale
        )
        if not is_symbolic(ceiling) and ceiling < -1 - STATED_ROUNDING:
            raise CobbleError(
                f"below is {self.below:g}, but no eigenvalue lies under "
                f"{self.shift - self._scale:g}, the constant term less α. Raise below."
            )
        return ceiling if is_symbolic(ceiling) else min(max(ceiling, -1), 0)

    @cached_property
    def _sampling(self) -> Sampling:
        if self.confidence is None:
            if self.overlap != 1:
                raise CobbleError("An RMS error needs overlap=1. Give a confidence.")
            return Sampling(1, None)
        return _least_of_several(
            overlap_despite(self.overlap, self._state_error), 1 - self.confidence
        )

    @property
    def sensitivities(self) -> Sequence[Scalar]:
        # The state is prepared once, so nothing is spent on it.
        return [1, math.inf][: len(self.parts)]

    def _find_epsilon(self) -> Scalar:
        # A stray part of the state may lie anywhere in the spectrum.
        stray = times(2, self._scale, self._state_error) if self.confidence is None else 0
        return total([self.error, self._walked.epsilon, stray])

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [*super()._uses(), *((preparation, 1) for preparation in self._preparations)]

    def _start(self, c: Builder) -> None:
        for preparation in self._preparations:
            preparation.apply(c, c.registers["system"], c.registers["ancilla"])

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


@lru_cache(maxsize=256)
def _least_of_several(overlap: Scalar, failure: float) -> Sampling:
    """The runs n and the miss δ of least n × levels (Berry et al. 2024).

    The least sample fails with probability at most (1 − p(1 − δ/2))ⁿ + 1 − (1 − δ/2)ⁿ.
    """
    if overlap == 1:
        return Sampling(1, failure)
    if is_symbolic(overlap):
        # Four fifths of the failure for never meeting the ground state is close to the best split.
        factor = rounded_up(math.log(1.25 / failure) / (1 - failure / 5))
        runs = sympy.ceiling(factor / overlap)
        return Sampling(runs, 0.4 * failure / runs)

    def miss_for(runs: int) -> float:
        def excess(miss: float) -> float:
            never = math.exp(runs * math.log1p(-overlap * (1 - miss / 2)))
            return never - math.expm1(runs * math.log1p(-miss / 2)) - failure

        return (
            brentq(excess, LEAST_MISS, 1, xtol=1e-18, rtol=1e-9) * (1 - 1e-8)
            if excess(LEAST_MISS) < 0
            else 0
        )

    def cost(runs: int) -> float:
        return runs * prolate_constant(miss) if (miss := miss_for(runs)) else math.inf

    # Past the fewest runs, the share that is left for misses grows fast and then hardly at all.
    fewest = math.floor(math.log(failure) / math.log1p(-overlap)) + 1
    options = {
        fewest + math.floor(share / overlap) + more
        for share in np.geomspace(0.01, 1, 12)
        for more in (0, 1)
    }
    if cost(runs := min(sorted(options), key=cost)) == math.inf:
        raise CobbleError("So many runs cannot reach this confidence. Lower it, or raise overlap.")
    return Sampling(runs, miss_for(runs))

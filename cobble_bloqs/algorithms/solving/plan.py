"""The calls and filters of a linear solve, for the least total cost at a confidence.

A query of the reflection costs more than one of the projection, by a factor that depends on the
operand. So that asking for less costs no more on any operand, neither the reflection's queries nor
all of them together may rise. That is why an amplified plan has a number of runs that only the
confidence sets, and takes the shortest reflections that reach it.
"""

import bisect
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cobble_bloqs.algorithms.solving.guesses import Guesses, guesses_for, sampled_reach
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.filters import depth_for, filter_order, leak_of
from cobble_bloqs.polynomials.series import LARGEST_MARGIN, MARGINS, margin
from cobble_bloqs.support.scalars import Scalar

# An amplified run is asked for no more success. The projection's margin alone can take 2%.
MOST_SUCCESS = 0.95
# The leaks of an amplified reflection, which are bisected this many times.
_LEAST_LEAK, _MOST_LEAK, _BISECTIONS = 0.001, 0.2, 12
# One guess that needs more runs than this is no plan.
_MOST_RUNS = 256
# The reach that 0, 1 and 2 bits of guesses serve, and beyond those the spacing that sets the bits.
# Up to there, twice as many guesses save at most about 2% of the queries.
_REACHES, _SPACING = (0.22, 0.875, 3.47), 1.3
MOST_GUESS_BITS = 10


class SolvePlan(NamedTuple):
    """`calls` of a reflection, and then perhaps a projection.

    Args:
        depths: Of the filters of the one or two.
        alpha: The reflection's α. Above its margin it damps the amplitude, at no cost.
        success: A lower bound for one run.
        runs: Those that reach the confidence.
    """

    guesses: Guesses
    calls: int
    depths: tuple[Scalar, ...]
    alpha: float
    success: float
    runs: int


def amplified_runs(confidence: float) -> int:
    # A confidence of exactly so many runs must not gain one by rounding.
    return math.ceil(math.log1p(-confidence) / math.log1p(-MOST_SUCCESS) * (1 - 1e-9))


def success_for(confidence: float, runs: int) -> float:
    """What each run needs, and a little more so that rounding adds no run."""
    return -math.expm1(math.log1p(-confidence) / runs * (1 + 1e-9))


def default_guess_bits(reach: float, confidence: float) -> int:
    """The qubits that index the guesses of the solution's norm.

    A wider range never takes fewer. It is 0 where one guess needs no amplification.
    """
    reach = sampled_reach(reach)
    weight = guesses_for(0, reach).least[0] / (1 + LARGEST_MARGIN) ** 2
    if weight > success_for(confidence, amplified_runs(confidence)):
        return 0
    if reach <= _REACHES[-1]:
        return bisect.bisect_left(_REACHES, reach)
    return math.ceil(math.log2(2 * reach / _SPACING))


def solve_plan(
    reach: float, error: float, gap: float, confidence: float, bits: int, may_repeat: bool = True
) -> SolvePlan:
    """The plan for 2^bits guesses.

    Args:
        may_repeat: Whether a single call may take more runs than an amplified plan, where it can.
    """
    reach = sampled_reach(reach)
    plans = [
        plan
        for plan in ([] if bits else single_calls(reach, error, confidence))
        if 1 + margin(2 * filter_order(gap, plan.depths[0])) <= plan.alpha
    ]
    # In no more runs a single call is always the cheaper. In more, it competes by its reflections.
    if all(plan.runs > amplified_runs(confidence) for plan in plans):
        amplified = _amplified(reach, error, gap, confidence, bits)
        plans = plans + amplified if may_repeat else amplified or plans
    if not plans:
        raise CobbleError(
            f"The range of the solution's norm does not suit {2**bits} guess(es). Narrow norm, or "
            "leave guess_bits at None."
        )
    return min(plans, key=lambda plan: plan.runs * _reflection_order(plan, gap))


def _reflection_order(plan: SolvePlan, gap: float) -> int:
    """Half the queries of one run's reflections."""
    return plan.calls * filter_order(gap, plan.depths[0])


def single_calls(reach: float, error: float, confidence: float) -> Iterator[SolvePlan]:
    """For each margin and number of runs, the shortest reflection about one guess that will do."""
    guess = guesses_for(0, reach).choice(0)
    enough = min(1 / (1 + 2 * math.sqrt(guess.stray) / error), _MOST_LEAK)
    for alpha in (1 + each for each in MARGINS):
        for runs in range(1, _MOST_RUNS + 1):
            kept = alpha * math.sqrt(success_for(confidence, runs) / guess.least)
            if (leak := min((1 - kept) / (1 + kept), enough)) > 0:
                success = _least_good(guess, leak, alpha)
                yield SolvePlan(guess, 1, (depth_for(leak),), alpha, success, runs)
            if leak == enough:
                break


def _least_good(guesses: Guesses, leak: Any, alpha: float) -> Any:
    """The weight of the solution after one call."""
    return guesses.least * ((1 - leak) / (1 + leak) / alpha) ** 2


def _first_error(guesses: Guesses, leak: Any) -> Any:
    """The state's error after the reflections alone."""
    return 2 * leak / (1 - leak) * np.sqrt(guesses.stray)


def _success(guesses: Guesses, calls: Any, leak: Any, alpha: float) -> tuple[Any, Any]:
    """A lower bound after the calls and a projection, and the damping that gives the best.

    A good weight g beside a bad one b ends as g/(g + b) of sin²(calls·arcsin √(g + b)). That falls
    as b grows, so b is taken at its most.
    """
    good, whole = _least_good(guesses, leak, alpha), 1 + _first_error(guesses, leak) ** 2
    low, high, turn = good * whole, guesses.most / alpha**2 * whole, np.pi / calls
    # By the law of sines, this puts the two ends equally far from certainty.
    balanced = np.sin(turn) / np.sqrt(low + high + 2 * np.sqrt(low * high) * np.cos(turn))
    damping = np.where(calls == 1, 1, np.minimum(balanced, 1))
    angle = calls * np.arcsin(np.minimum(damping * np.sqrt(low), 1))
    return np.where(calls == 1, good, np.sin(angle) ** 2 / whole) / alpha**2, damping


@lru_cache(maxsize=256)
def _reflections(reach: float, bits: int, wanted: float, alpha: float) -> list[SolvePlan]:
    """For each spacing and number of calls, the shallowest that reaches the wanted success."""
    guesses = guesses_for(bits, reach)
    useful = guesses.least > wanted / 2 * guesses.most
    fewest = np.ceil((math.asin(math.sqrt(wanted)) / np.arcsin(np.sqrt(guesses.least)) - 1) / 2)
    # A leak can take a fifth of the amplitude, which more rounds make up for.
    rounds = fewest + np.arange(2 + fewest[useful].max(initial=0) // 4)[:, None]
    calls = 2 * rounds + 1

    def success_at(depths: np.ndarray) -> tuple[Any, Any]:
        return _success(guesses, calls, 1 / np.cosh(depths), alpha)

    depths, step = np.full(calls.shape, depth_for(_LEAST_LEAK)), depth_for(_LEAST_LEAK)
    step -= depth_for(_MOST_LEAK)
    for _ in range(_BISECTIONS):
        step /= 2
        depths = np.where(success_at(depths - step)[0] >= wanted, depths - step, depths)
    success, damping = success_at(depths)
    return [
        SolvePlan(
            guesses.choice(k),
            int(calls[j, k]),
            (float(depths[j, k]),),
            alpha / float(damping[j, k]),
            float(success[j, k]),
            0,
        )
        for j, k in np.argwhere(success >= wanted)
    ]


def _amplified(
    reach: float, error: float, gap: float, confidence: float, bits: int
) -> list[SolvePlan]:
    """The plan with the shortest reflections and then the shortest projection, if there is one."""
    # No filter is deeper than this, so its margin serves both.
    alpha = 1 + margin(2 * filter_order(gap, depth_for(min(error, _LEAST_LEAK))))
    runs = amplified_runs(confidence)
    plans = _reflections(reach, bits, success_for(confidence, runs), alpha)
    if not plans:
        return []

    def first_error(plan: SolvePlan) -> float:
        return float(_first_error(plan.guesses, leak_of(gap, filter_order(gap, plan.depths[0]))))

    plan = min(plans, key=lambda plan: (_reflection_order(plan, gap), first_error(plan)))
    last = [depth_for(error / first_error(plan))] if first_error(plan) > error else []
    return [plan._replace(depths=(*plan.depths, *last), runs=runs)]

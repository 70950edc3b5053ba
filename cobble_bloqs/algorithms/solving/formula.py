"""Plans with symbols, whose costs bound those of the plans with numbers.

Asking for less never takes more queries of the reflection, nor more in all. So the plan at the
narrowest gap and the widest range of norms bounds the others with as many guesses.
"""

import math
from functools import lru_cache

import sympy

from cobble_bloqs.algorithms.solving.guesses import Guesses, sampled_reach
from cobble_bloqs.algorithms.solving.plan import (
    SolvePlan,
    amplified_runs,
    default_guess_bits,
    single_calls,
    solve_plan,
    success_for,
)
from cobble_bloqs.polynomials.bounds import rounded, shortened
from cobble_bloqs.polynomials.series import LARGEST_MARGIN
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import rounded_up

# Formulas keep the plan of this error, and deepen a filter.
TYPICAL_ERROR = 1e-3
# Where the operands' errors are symbols, they are taken to move the solution by at most this.
MOST_INHERITED = 0.01
# Below this κ the rounding of short filters decides which plan is best.
LEAST_KAPPA = 10
# At this gap every filter has the largest margin, and at this error a leak costs no success.
_NARROW_GAP = _FINE_ERROR = 1e-12
# At another margin the guesses may lie otherwise, and leave this much more depth to the projection.
_OTHER_GUESSES = 0.1
# From `LEAST_KAPPA` on, rounding lengthens a filter by less than this factor.
_ROUNDING = 1.06
# A narrower range of norms may take one call and more runs.
LEAST_RATIO = 2
# The widest ratios of norms that take 4, 8 and 16 guesses.
_FOR_4, _FOR_8, WIDEST_RATIO = 1000, 30000, 10**9
# The reflections deepen slowly up to the first and the second ratio, and then steeply. Over the
# root of the ratio's logarithm, they are deepest at one of the last three.
_GENTLE_4, _GENTLE_16, _STEEP = 200, 10**8, (WIDEST_RATIO, 2.2e9, 1e11)
# No plan up to `WIDEST_RATIO` has more calls.
_MOST_CALLS = 7


def formula_for(
    reaches: tuple[float, float], error: Scalar, confidence: float, bits: int
) -> SolvePlan:
    """For a symbolic gap or error, and a reach that lies between two numbers."""
    typical, finest = (TYPICAL_ERROR, _FINE_ERROR) if is_symbolic(error) else (error, error)
    plan = solve_plan(reaches[1], typical, _NARROW_GAP, confidence, bits, may_repeat=False)
    depths, runs, deepened = list(plan.depths), plan.runs, -1
    if plan.calls > 1:
        depths[-1] += _OTHER_GUESSES
    # At a lower margin or reach, one deeper call may replace the plan, perhaps with more runs.
    for reach in map(sampled_reach, reaches):
        if bits and default_guess_bits(reach, confidence):
            continue
        for other in single_calls(reach, typical, confidence):
            cost = other.runs * other.depths[0] / _ROUNDING
            if other.runs <= plan.runs or cost <= plan.runs * plan.calls * plan.depths[0]:
                depths[0] = max(depths[0], other.depths[0] / plan.calls)
                runs = max(runs, other.runs)
        if any(other.runs <= runs for other in single_calls(reach, finest, confidence)):
            deepened = 0
    depths = [rounded_up(depth) for depth in depths]
    if is_symbolic(error):
        depths[deepened] += _finer(error) / (plan.calls if deepened == 0 else 1)
    is_kept = plan.calls == 1 and runs == plan.runs and len(depths) == 1
    success = plan.success if is_kept else min(plan.success, success_for(confidence, runs))
    return plan._replace(depths=tuple(depths), success=success, runs=runs)


def fitted_formula(ratio: Scalar, error: Scalar, confidence: float) -> SolvePlan:
    """For a symbolic ratio of the ends of the range of norms."""
    plans = {each: _plan_at(each, confidence) for each in (_GENTLE_4, _FOR_4, _GENTLE_16, *_STEEP)}
    depths = {each: plan.calls * plan.depths[0] / _MOST_CALLS for each, plan in plans.items()}
    slope = rounded((depths[_FOR_4] - depths[_GENTLE_4]) / _FOR_4, up=True)
    growth = rounded_up(max(depths[each] / math.sqrt(math.log(each)) for each in _STEEP))
    reflection = sympy.Piecewise(
        (rounded_up(depths[_GENTLE_4]) + slope * ratio, ratio <= _FOR_4),
        (rounded_up(depths[_GENTLE_16]), ratio <= _GENTLE_16),
        (growth * sympy.sqrt(sympy.log(ratio)), True),
    )
    last = max(plan.depths[-1] for plan in plans.values()) + _OTHER_GUESSES
    if is_symbolic(error):
        projection = rounded_up(last) + _finer(error)
    else:
        projection = rounded_up(last + max(_finer(error), 0))
    runs = amplified_runs(confidence)
    guesses, success = (
        Guesses(plans[WIDEST_RATIO].guesses.bits, 0, 0, 0, 0),
        success_for(confidence, runs),
    )
    return SolvePlan(
        guesses, _MOST_CALLS, (reflection, projection), 1 + LARGEST_MARGIN, success, runs
    )


def guess_count(ratio: Scalar) -> Count:
    """For a symbolic ratio. Their rotations are most of the cost of a cheap operand's query."""
    return sympy.Piecewise((4, ratio <= _FOR_4), (8, ratio <= _FOR_8), (16, True))


def formula_range(ratio: Scalar, inherited: Scalar, has_norm: bool) -> str:
    """Where the formulas hold, in words."""
    limits = [f"epsilon up to {TYPICAL_ERROR:g}", f"α/sigma_min from {LEAST_KAPPA}"]
    if has_norm:
        limits.append("a norm from ‖b‖/α to ‖b‖/sigma_min")
    if is_symbolic(ratio):
        limits.append(f"possible norms that span a factor from {LEAST_RATIO} to {WIDEST_RATIO:.0e}")
    if inherited != 0:
        limits.append(f"operands whose errors move the solution by up to {MOST_INHERITED:.0%}")
    return f"{', '.join(limits[:-1])} and {limits[-1]}"


@lru_cache(maxsize=64)
def _plan_at(ratio: float, confidence: float) -> SolvePlan:
    reach = math.log(ratio) / 2 - math.log1p(-MOST_INHERITED)
    bits = default_guess_bits(reach, confidence)
    return solve_plan(reach, TYPICAL_ERROR, _NARROW_GAP, confidence, bits, may_repeat=False)


def _finer(error: Scalar) -> Scalar:
    """The depth that an error takes beyond the typical one."""
    if is_symbolic(error):
        return shortened(sympy.log(TYPICAL_ERROR / error))
    return math.log(TYPICAL_ERROR / error)

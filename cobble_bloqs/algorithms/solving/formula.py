"""A plan with symbols, whose expected queries bound those of the plans with numbers."""

import math

import sympy

from cobble_bloqs.algorithms.solving.guesses import Guesses, sampled_reach
from cobble_bloqs.algorithms.solving.plan import (
    SolvePlan,
    amplified_runs,
    single_calls,
    solve_plan,
    success_for,
)
from cobble_bloqs.polynomials.bounds import shortened
from cobble_bloqs.polynomials.series import LARGEST_MARGIN
from cobble_bloqs.support.scalars import Scalar, is_symbolic
from cobble_bloqs.support.sizes import rounded_up

# Formulas keep the plan of this error, and deepen its last filter.
TYPICAL_ERROR = 1e-3
# Where the operands' errors are symbols, they are taken to move the solution by at most this.
MOST_INHERITED = 0.01
# At this gap every filter has the largest margin.
_NARROW_GAP = 1e-12
# At another margin the guesses may lie otherwise, and leave this much more depth to the projection.
_OTHER_GUESSES = 0.1


def formula_for(reach: float, error: Scalar, confidence: float, bits: int) -> SolvePlan:
    """For a symbolic gap or error."""
    typical = TYPICAL_ERROR if is_symbolic(error) else error
    plan = solve_plan(reach, typical, _NARROW_GAP, confidence, bits, may_repeat=False)
    *first, last = plan.depths
    if plan.calls > 1 or first:
        last += _OTHER_GUESSES
        plan = plan._replace(success=min(plan.success, success_for(confidence, plan.runs)))
    # At a lower margin, one deeper call may save a run.
    for other in [] if bits else single_calls(sampled_reach(reach), typical, confidence):
        if other.runs <= plan.runs:
            last = max(last, other.depths[0] - plan.calls * sum(first))
    last = rounded_up(last) + (_finer(error) if is_symbolic(error) else 0)
    return plan._replace(depths=(*map(rounded_up, first), last))


def fitted_formula(reach: Scalar, error: Scalar, confidence: float) -> SolvePlan:
    """For a symbolic range of norms. Its eight filters are fitted to the plans' queries in all.

    Its seven calls and 16 guesses make a query as dear as in any plan up to a ratio of 10⁹.
    """
    # With numbers, three calls serve up to a ratio of 1,000, and then five or more.
    more = sympy.Max(3.38, 0.995 * sympy.sqrt(2 * reach))
    depth = sympy.Piecewise((2.72, sympy.exp(2 * reach) <= 1000), (more, True))
    depth += (_finer(error) if is_symbolic(error) else max(_finer(error), 0)) / 8
    runs = amplified_runs(confidence)
    guesses, success = Guesses(4, 0, 0, 0, 0), success_for(confidence, runs)
    return SolvePlan(guesses, 7, (depth, depth), 1 + LARGEST_MARGIN, success, runs)


def _finer(error: Scalar) -> Scalar:
    """The depth that an error takes beyond the typical one."""
    if is_symbolic(error):
        return shortened(sympy.log(TYPICAL_ERROR / error))
    return math.log(TYPICAL_ERROR / error)

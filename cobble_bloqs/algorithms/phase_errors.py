"""The share of a state's error that goes to the solved phases of its filters."""

from cobble_bloqs.polynomials.phases.layers import default_tolerance, least_tolerance
from cobble_bloqs.polynomials.series import MAX_DEGREE
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# Of epsilon. It costs a filter under 0.1% more degree.
PHASE_SHARE = 0.005
# A filter runs up to about this many times over the amplitude that it leaves.
_MOST_CALLS = 10
# What `with_phase_error` may add, which formulas leave out.
PHASE_FLOOR = (
    "Where epsilon is too small for our phase solvers, numbers add up to 10⁻¹⁴·(degree + 1000) to "
    "it for each call of a filter."
)


def phase_tolerance(error: Scalar, degree: Count) -> float:
    """For filters whose errors may move a state by `error` × `PHASE_SHARE` in all."""
    if is_symbolic(error, degree):
        return 0.0
    wanted = min(error * PHASE_SHARE / (2 * _MOST_CALLS), default_tolerance(degree))
    # Past the degrees that can be built, our solver's floating point says nothing.
    return max(wanted, least_tolerance(degree)) if degree <= MAX_DEGREE else wanted


def with_phase_error(error: Scalar, phases: Scalar) -> Scalar:
    """`error`, or more where the phases cannot be solved well enough for their share."""
    if is_symbolic(error, phases) or phases <= error * PHASE_SHARE:
        return error
    return error * (1 - PHASE_SHARE) + phases

"""A function's polynomial, built or in closed form, and how it shares epsilon with the phases."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.phases.layers import default_tolerance, least_tolerance
from cobble_bloqs.polynomials.series import MAX_DEGREE, Series
from cobble_bloqs.support.scalars import Scalar

# Truncation gets at least this share of epsilon, and the phases the rest.
LEAST_SHARE = Fraction(9, 10)
# Gate counts are a multiple of the degree, and must stay within the range of floats.
LARGEST_DEGREE = 1e300


class Approximation(NamedTuple):
    """A polynomial, its own error, and the phase tolerance that the rest of epsilon allows."""

    series: Series
    error: Scalar
    tolerance: float | None = None


def budget(error: float, size: float, degree: float) -> tuple[float, float]:
    """Split an error into truncation and a phase tolerance, given bounds on α and the degree."""
    tolerance = max(_wanted_tolerance(error, size, degree), least_tolerance(degree))
    return max(error - tolerance * size, LEAST_SHARE * error), tolerance


def _wanted_tolerance(error: float, size: float, degree: float) -> float:
    return min(default_tolerance(int(degree)), error / (10 * size))


def require_in_range(degree: float) -> None:
    if not degree <= LARGEST_DEGREE:
        raise CobbleError(
            f"The degree is past {LARGEST_DEGREE:g}, where floating point ends. Shorten t, lower "
            "kappa or widen the gap."
        )


def at_any_degree(
    error: float,
    size: float,
    rough_degree: float,
    *,
    degree_for: Callable[[float], int],
    closed: Callable[[int, float], ClosedForm],
    built: Callable[[float], tuple[Series, float]],
) -> Approximation:
    """A polynomial that can be built up to MAX_DEGREE, and a closed form past it.

    Every closed form is longer than every built polynomial, so queries do not fall at the seam.

    Args:
        size: A bound on the result's α.
        degree_for: A degree that meets a truncation error.
        closed: The polynomial of such a degree and error.
        built: The polynomial for a truncation error, and the error that it has.
    """
    require_in_range(rough_degree)
    # The floor of our solvers would swamp epsilon here, and they are never run.
    tolerance = _wanted_tolerance(error, size, rough_degree)
    truncation = error - tolerance * size
    if (degree := degree_for(truncation)) <= MAX_DEGREE:
        allowed, solvable = budget(error, size, rough_degree)
        series, achieved = built(allowed)
        if series.degree <= MAX_DEGREE:
            return Approximation(series, achieved, solvable)
        degree = 2 * math.ceil(MAX_DEGREE / 2) + 1  # Odd suits every function.
    return Approximation(closed(degree, truncation), truncation, tolerance)

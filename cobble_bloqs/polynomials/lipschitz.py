"""How far f(H) moves when H moves, for a function that is known by its slope and its range."""

import math

# The ratio of neighbouring bands' frequencies that gives the least bound.
_BAND_RATIO = 3.6


def most_drift(slope: float, half_range: float, error: float, dimension: int) -> float:
    """A bound on ‖f(H′) − f(H)‖ for Hermitian matrices within `error` of each other.

    A slope alone bounds it only in the Frobenius norm, which costs the root of the dimension. At
    any dimension, split f into bands. What lies past a frequency ω is at most π·slope/2ω (Favard),
    and a band up to ω moves by at most ω·error times its size (Bernstein).
    """
    if not (moved := slope * error):
        return 0.0
    bands = math.ceil(math.log(max(2 * half_range / (math.pi * moved), 1), _BAND_RATIO))
    # The lowest band, the others, and what lies past ω = 1/error in both matrices.
    by_bands = math.pi * (2 + bands * (_BAND_RATIO + 1) / 2)
    return min(moved * math.sqrt(min(dimension, by_bands**2)), 2 * half_range)

"""The precisions that inputs come at. No error that is asked for moves them.

So a looser error chooses among the same circuits, and is never dearer.
"""

import math
from collections.abc import Callable

from cobble_bloqs.errors import CobbleError

# A bit halves an error only roughly, so with one rung a bit some circuits would be passed over.
RUNGS_A_BIT = 2
# No part errs by more than a quarter of its α, and a float holds no more than 50 bits of one.
COARSEST, FINEST = 2 * RUNGS_A_BIT, 50 * RUNGS_A_BIT
# It stands for no rounding at all.
EXACT = FINEST + 1


def precision(rung: int) -> float:
    """The error that a part may have, relative to its α."""
    return 0.0 if rung >= EXACT else 2 ** (-rung / RUNGS_A_BIT)


def moved(rung: int, by: int) -> int:
    return EXACT if rung >= EXACT else min(max(rung + by, COARSEST), EXACT)


def rung_for(added_by: Callable[[float], float], allowed: float, rung: int) -> int:
    """About the coarsest at which a part adds no more than is allowed, starting from a guess.

    Args:
        added_by: From the part's precision to what that adds to the error of the whole.
    """
    tried = set()
    while rung not in tried and rung < EXACT:
        tried.add(rung)
        try:
            ratio = added_by(precision(rung)) / allowed
        except CobbleError:  # It closes a gap, for one.
            ratio = math.inf
        if ratio <= 0:
            return COARSEST
        steps = RUNGS_A_BIT * math.log2(ratio) if math.isfinite(ratio) else 4 * RUNGS_A_BIT
        if -RUNGS_A_BIT < steps <= 0 or (steps <= 0 and rung + 1 in tried):
            break
        rung = moved(rung, math.ceil(steps))
    return rung


def fewest_bits(
    error_of: Callable[[int], float], allowed: float, guess: int, most: int
) -> int | None:
    """The fewest bits within the allowed error, if any. Round values need few at any error."""
    bits = min(max(guess, 1), most)
    while error_of(bits) > allowed:
        if (bits := bits + 1) > most:
            return None
    while bits > 1 and error_of(bits - 1) <= allowed:
        bits -= 1
    return bits


def rungs_in(ratio: float) -> int:
    """The steps that divide a precision by about this. No round ratio lies near a tie."""
    return math.floor(RUNGS_A_BIT * math.log2(min(max(ratio, 1e-300), 1e300)) + 0.77)

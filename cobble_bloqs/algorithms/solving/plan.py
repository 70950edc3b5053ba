"""The guesses, calls and filters of a linear solve, for the least expected queries.

All is scaled to α = ‖b‖ = 1. The norm ν of the solution lies within a factor e^reach of the middle
of its range. A guess t keeps the weight 4ν²t²/(ν² + t²)² of the solution, and lets ν²/(ν² + t²)
times 4η² of the rest through a filter that leaks η.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.bounds import shortened
from cobble_bloqs.polynomials.filters import depth_for
from cobble_bloqs.support.scalars import Scalar, is_symbolic
from cobble_bloqs.support.sizes import rounded_up

# The choices that are searched. Finer ones gain under 0.3%.
_GUESS_BITS = range(6)
_SPACINGS = np.linspace(0.5, 3, 26)
_CALLS = np.array([1, 3, 5, 7, 9])
_LEAKS = np.geomspace(0.005, 0.2, 24)
_NORMS = 201
# Each guess costs two rotations a query, so twice as many must save at least this.
_WORTH_MORE_GUESSES = 0.993
# Formulas keep the plan that is best at this error, and scale its last filter.
TYPICAL_ERROR = 1e-3
# The plan is chosen at this margin for any degree, so that it does not hang on κ.
_TYPICAL_MARGIN = 1e-3


class Guesses(NamedTuple):
    """2^bits guesses, `spacing` apart in ln t, and the worst of what they give over all ν.

    Args:
        least, most: The mean weight of the solution.
        stray: The mean of ν²/(ν² + t²), over that weight.
    """

    bits: int
    spacing: float
    least: float
    most: float
    stray: float

    def logarithms(self) -> np.ndarray:
        return self.spacing * (np.arange(2**self.bits) - (2**self.bits - 1) / 2)


class SolvePlan(NamedTuple):
    """`calls` of a reflection, and then perhaps a projection.

    Args:
        depths: Of the filters of the one or two.
        leak: The reflection's, or for a formula a bound on it.
    """

    guesses: Guesses
    calls: int
    depths: tuple[Scalar, ...]
    leak: float


def _guesses(bits: int, spacing: float, reach: float) -> Guesses:
    guesses = Guesses(bits, spacing, 0, 0, 0).logarithms()
    apart = np.linspace(-reach, reach, _NORMS)[:, None] - guesses
    ratios = np.exp(2 * apart)
    weights = (4 * ratios / (1 + ratios) ** 2).mean(axis=1)
    strays = (ratios / (1 + ratios)).mean(axis=1) / weights
    # One guess is worst at the ends. Otherwise the second derivatives bound what the grid misses.
    slack = (reach / (_NORMS - 1)) ** 2 * bool(bits)
    return Guesses(
        bits,
        spacing,
        weights.min() * (1 - 2 * slack),
        min(weights.max() * (1 + 2 * slack), 1),
        strays.max() * (1 + 10 * slack),
    )


def success_of(guesses: Guesses, calls: Any, leak: Any, room: float) -> Any:
    """A lower bound before any last projection, where `room` is the reflection's α."""
    kept = ((1 - leak) / (1 + leak) / room) ** 2
    bad_share = (2 * leak / (1 - leak)) ** 2 * guesses.stray
    good, most = guesses.least * kept, guesses.most * (1 / room**2 + kept * bad_share)
    low, high = (calls * np.arcsin(np.sqrt(np.minimum(w, 1))) for w in (good, most))
    amplified = np.minimum(np.sin(low) ** 2, np.sin(high) ** 2) * (high < np.pi) / (1 + bad_share)
    return np.where(calls == 1, good, amplified)


def first_error(guesses: Guesses, leak: Any) -> Any:
    """The state's error after the reflection alone."""
    return 2 * leak / (1 - leak) * math.sqrt(guesses.stray)


@lru_cache(maxsize=256)
def solve_plan(reach: float, error: float) -> SolvePlan:
    best, least_cost, room = None, math.inf, 1 + _TYPICAL_MARGIN
    for bits in _GUESS_BITS:
        for spacing in _SPACINGS if bits else [0.0]:
            # Guesses that span twice the range, or a third of it, are never the best.
            if bits and not 2 * reach / 3 <= spacing * 2**bits <= 4 * reach + 2:
                continue
            guesses = _guesses(bits, float(spacing), reach)
            enough = 1 / (1 + 2 * math.sqrt(guesses.stray) / error)
            leaks = np.append(_LEAKS[enough < _LEAKS], min(enough, _LEAKS[-1]))
            last = np.minimum(error / first_error(guesses, leaks), 1)
            last[-1] = 1
            success = success_of(guesses, _CALLS[:, None], leaks, room)
            success /= np.where(last < 1, room**2, 1)
            with np.errstate(divide="ignore"):
                costs = (_CALLS[:, None] * np.arccosh(1 / leaks) + np.arccosh(1 / last)) / success
            row, k = np.unravel_index(costs.argmin(), costs.shape)
            same_guesses = best is not None and best.guesses.bits == bits
            if costs[row, k] < least_cost * (1 if same_guesses else _WORTH_MORE_GUESSES):
                least_cost = costs[row, k]
                depths = [depth_for(leak) for leak in (leaks[k], last[k]) if leak < 1]
                best = SolvePlan(guesses, int(_CALLS[row]), tuple(depths), float(leaks[k]))
    if best is None:
        raise CobbleError("The range of the solution's norm is too wide. Give norm.")
    return best


def plan_for(reach: Scalar, error: Scalar) -> SolvePlan:
    if not is_symbolic(reach, error):
        return solve_plan(reach, error)
    finer = (
        shortened(sympy.log(TYPICAL_ERROR / error))
        if is_symbolic(error)
        else math.log(TYPICAL_ERROR / error)
    )
    if not is_symbolic(reach):
        plan = solve_plan(reach, TYPICAL_ERROR)
        *first, last = map(rounded_up, plan.depths)
        return plan._replace(depths=(*first, last + finer))
    # The best plan changes with κ, so this one is fitted to their expected queries over κ.
    depth = sympy.Max(18.9, 7.8 * sympy.sqrt(2 * reach)) + 1.25 * (
        finer if is_symbolic(finer) else max(finer, 0)
    )
    return SolvePlan(Guesses(4, 0, 0, 0, 0), 3, (depth / 4, depth / 4), 0)

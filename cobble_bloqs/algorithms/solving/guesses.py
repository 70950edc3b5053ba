"""Guesses of a solution's norm, and the worst that they give over its range.

All is scaled to α = ‖b‖ = 1. The norm ν of the solution lies within a factor e^reach of the middle
of its range. A guess t keeps the weight 4ν²t²/(ν² + t²)² of the solution, and lets ν²/(ν² + t²)
times 4η² of the rest through a filter that leaks η.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

# ln ν is sampled at multiples of this, so a narrower range has some of a wider one's samples.
_STEP = 1 / 64
# The outermost guess lies at a multiple of this, from so far inside the range to so far outside.
_END_STEP, _INSIDE, _OUTSIDE = 1 / 8, 1.5, 2.0
# Between guesses further apart than this in ln t, the weight falls to a seventh.
_WIDEST_SPACING = 4
# Further from a guess than this in ln ν, its weight is nothing, and exp might overflow.
_FAR = 40


class Guesses(NamedTuple):
    """2^bits guesses, `spacing` apart in ln t. Each other field is a number, or a row of choices.

    Args:
        least, most: The mean weight of the solution.
        stray: The most that the mean of ν²/(ν² + t²) is, over that weight.
    """

    bits: int
    spacing: Any
    least: Any
    most: Any
    stray: Any

    def logarithms(self) -> np.ndarray:
        return self.spacing * (np.arange(2**self.bits) - (2**self.bits - 1) / 2)

    def choice(self, k: int) -> "Guesses":
        return Guesses(self.bits, *(float(row[k]) for row in self[1:]))


def sampled_reach(reach: float) -> float:
    return math.ceil(reach / _STEP) * _STEP


@lru_cache(maxsize=256)
def guesses_for(bits: int, reach: float) -> Guesses:
    """Every spacing that is worth a try, for a `sampled_reach`."""
    first, last = (math.floor((reach + side) / _END_STEP) for side in (-_INSIDE, _OUTSIDE))
    ends = np.arange(max(first, 1), last + 1) * _END_STEP
    spacings = 2 * ends / (2**bits - 1) if bits else np.zeros(1)
    spacings = spacings[spacings <= _WIDEST_SPACING]
    # The weight is even, and a spacing further out it is no higher. So it is most within a spacing
    # of the middle, and least within one of the upper end, where the stray is most too.
    near = np.arange(0, min(reach, spacings.max(initial=0) + _STEP) + _STEP / 2, _STEP)
    norms = np.union1d(near, reach - near)
    found = np.array([_extremes(Guesses(bits, h, 0, 0, 0), norms) for h in spacings]).reshape(-1, 3)
    # One guess is worst at the ends. Otherwise the second derivatives bound what the samples miss.
    slack = (_STEP / 2) ** 2 * bool(bits)
    least, most, stray = (found * [1 - 2 * slack, 1 + 2 * slack, 1 + 10 * slack]).T
    return Guesses(bits, spacings, least, np.minimum(most, 1), stray)


def _extremes(guesses: Guesses, norms: np.ndarray) -> tuple[float, float, float]:
    ratios = np.exp(2 * np.clip(norms - guesses.logarithms()[:, None], -_FAR, _FAR))
    shares = ratios / (1 + ratios)
    weights = 4 * (shares / (1 + ratios)).sum(axis=0)
    strays = shares.sum(axis=0) / weights
    return weights.min() / len(ratios), weights.max() / len(ratios), strays.max()

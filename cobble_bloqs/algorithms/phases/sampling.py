"""How often to run phase estimation, and how often one run may miss, for a lowest eigenvalue.

An inexact operand H′, within δ of H, mixes close levels. But ‖(H′ − E₀)ψ‖ ≤ δ for the ground state
ψ of H, so an amplitude of at most δ/r lies on eigenvalues of H′ that are further than r from E₀.
We call that amplitude the *turn*, and count it as lost.

Not all of r need go into the error. The chance to read a phase within a half-width w of a point is
an even trigonometric polynomial in the true phase's distance t from it, of degree below the
window's N levels. By Bernstein's inequality it falls by at most (N·t/2)². So the window forgives
a *grace* of about 2/(N·w) times its error, and the operand adds only r less that grace, or δ.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy
from scipy.optimize import brentq

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.bounds import rounded
from cobble_bloqs.polynomials.windows import LEAST_MISS, prolate_bound, prolate_constant
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import rounded_up

# The most of the chance to fail that an operand's error may take. That costs 2% more steps.
_FAILURE_SHARE = 0.1
# With several runs, the most that it may take of the overlap's root. That costs 4% more runs.
_OVERLAP_SHARE = 0.02
# Fitted to `_least_of_several` for formulas, with L = ln(1/failure). Runs × overlap is at most
# L + 0.2 + 0.03·L, and runs × miss is at least 0.07·L, or 0.3, times the failure.
_SPARE_RUNS, _MISS_SHARE, _MOST_MISS_SHARE = (0.2, 0.03), 0.07, 0.3
# What false levels add to runs × overlap, as they take a share of the failure.
_STRAY_RUNS = 0.2


class Sampling(NamedTuple):
    """How often to run, and the chance that one run misses. That is None for an RMS error."""

    runs: Count
    miss: Scalar


class Losses(NamedTuple):
    """The amplitudes that an operand's error may cost.

    Args:
        turn: Of the ground state, on levels that are too far from its energy.
        stray: Of the starting state, on false levels below it: padding, or other electron numbers.
    """

    turn: Scalar = 0
    stray: Scalar = 0


def most_losses(overlap: Scalar, failure: float) -> Losses:
    """What we allow. A larger error of the operand goes into the algorithm's epsilon instead."""
    if overlap == 1:  # One run, for which a false level is one more way to miss.
        return Losses(math.sqrt(_FAILURE_SHARE * failure))
    root = overlap**0.5
    return Losses(
        _OVERLAP_SHARE * root, math.sqrt(_FAILURE_SHARE * failure / _runs_factor(failure)) * root
    )


def losses_for(overlap: Scalar, failure: float, ratio: Scalar, can_stray: bool) -> Losses:
    """For an operand whose error is `ratio` times the window's. They vanish with that ratio."""
    most = most_losses(overlap, failure)
    if is_symbolic(overlap, ratio):
        return Losses(most.turn, most.stray if can_stray else 0)
    turn = min(most.turn, ratio / (ratio + least_grace(overlap, failure)))
    # The error then grows by √ratio of itself, and the chance to fail by the ratio a run.
    return Losses(turn, min(most.stray, math.sqrt(ratio)) if can_stray else 0)


def least_grace(overlap: float, failure: float) -> float:
    """Before the window is known, a low guess of its grace. A high one would only cost epsilon."""
    miss = sampling_for(overlap, failure, Losses()).miss / 2
    return math.sqrt(1 - miss) / prolate_bound(-math.log(miss))


def _runs_factor(failure: float) -> float:
    """Runs × overlap. Four fifths of the failure for never meeting the ground state is close to
    the best split."""
    return rounded_up(math.log(1.25 / failure) / (1 - failure / 5))


def sampling_for(overlap: Scalar, failure: float, losses: Losses) -> Sampling:
    turn, stray = losses
    if overlap == 1:
        return Sampling(1, failure - turn**2)
    if not is_symbolic(overlap, turn, stray):
        return _least_of_several(overlap, failure, turn, stray)
    # A formula allows for the most losses, if there are any.
    kept = 1 if turn == 0 else (1 - _OVERLAP_SHARE) ** 2 * (1 - failure / 5)
    odds = -math.log(failure)
    factor = max(_runs_factor(failure), odds + _SPARE_RUNS[0] + _SPARE_RUNS[1] * odds)
    factor += 0 if stray == 0 else _STRAY_RUNS
    runs = sympy.ceiling(rounded_up(factor / kept) / overlap)
    return Sampling(runs, _least_misses(failure, stray) / runs)


def sampling_for_any_less(overlap: Scalar, failure: float, losses: Losses) -> Sampling:
    """For a formula. Lesser losses may take fewer runs, but longer ones."""
    runs, miss = sampling_for(overlap, failure, losses)
    if overlap == 1 or is_symbolic(miss):
        return Sampling(runs, miss)
    return Sampling(runs, min(miss, _least_misses(failure, losses.stray) / runs))


def _least_misses(failure: float, stray: Scalar) -> float:
    """A fitted lower bound on runs × miss."""
    share = min(-_MISS_SHARE * math.log(failure), _MOST_MISS_SHARE) / (1 if stray == 0 else 2)
    return rounded(share * failure, up=False)


@lru_cache(maxsize=256)
def _least_of_several(overlap: float, failure: float, turn: float, stray: float) -> Sampling:
    """The runs n and the miss m of least n × levels (Berry et al. 2024).

    The least sample fails if no run is low enough, or one is too low. For an exact operand that
    has a probability of at most (1 − p(1 − m/2))ⁿ + 1 − (1 − m/2)ⁿ.
    """

    def low_enough(miss: float) -> float:
        if not turn:
            return overlap * (1 - miss / 2)
        # The bound on an inexact operand is for both of the window's tails together.
        return (overlap**0.5 * (1 - turn**2) - (1 - overlap) ** 0.5 * turn) ** 2 * (1 - miss)

    def miss_for(runs: int) -> float:
        def excess(miss: float) -> float:
            never = math.exp(runs * math.log1p(-low_enough(miss)))
            too_low = min(miss / 2 + stray**2, 1 - LEAST_MISS)
            return never - math.expm1(runs * math.log1p(-too_low)) - failure

        if excess(LEAST_MISS) >= 0:
            return 0
        return brentq(excess, LEAST_MISS, 1, xtol=1e-18, rtol=1e-9) * (1 - 1e-8)

    def cost(runs: int) -> float:
        return runs * prolate_constant(miss) if (miss := miss_for(runs)) else math.inf

    # Past the fewest runs, the share that is left for misses grows fast and then hardly at all.
    fewest = math.floor(math.log(failure) / math.log1p(-low_enough(0))) + 1
    options = {
        fewest + math.floor(share / overlap) + more
        for share in np.geomspace(0.01, 1, 12)
        for more in (0, 1)
    }
    if cost(runs := min(sorted(options), key=cost)) == math.inf:
        raise CobbleError(
            "So many runs cannot reach this confidence. Lower it, raise overlap, or make the state "
            "more precise."
        )
    return Sampling(runs, miss_for(runs))

"""Window states for phase estimation: the fewest levels that meet a confidence or an RMS error."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from cobble_bloqs.support.scalars import Scalar
from cobble_bloqs.support.sizes import least_where

# Below this chance of a miss, floating point cannot tell whether a window meets it.
LEAST_MISS = 1e-10
# The read-out grid has up to this many cells in the half-width, and the staircase at least as many
# steps. Either then costs under 0.4% more levels.
FINENESS = 256
# Gauss–Legendre quadrature, which is exact to rounding for the prolate constants up to 16.
# A window is even, so the upper half of the nodes serves.
_NODES, _WEIGHTS = (each[24:] for each in np.polynomial.legendre.leggauss(48))


class Window(NamedTuple):
    """Amplitudes on `levels` levels, a multiple of 4, to be read out on `bits` qubits.

    Args:
        heights: Of the steps of a staircase, or None for the sine window.
    """

    levels: int
    bits: int
    heights: np.ndarray | None = None


@lru_cache(maxsize=4096)
def prolate_constant(miss: float) -> float:
    """Levels × half-width / 2 for the best window that misses with this probability."""
    root = np.sqrt(np.outer(_WEIGHTS, _WEIGHTS))
    offsets = np.array([_NODES[:, None] - _NODES, _NODES[:, None] + _NODES]) / np.pi

    def excess(c: float) -> float:
        hit = np.linalg.eigvalsh(root * c / np.pi * np.sinc(c * offsets).sum(axis=0))[-1]
        return math.log(max(1 - hit, 1e-16) / miss)

    return brentq(excess, 1e-9, 16, xtol=1e-9)


def prolate_bound(log_of_odds: Scalar) -> Scalar:
    """A fitted bound on `prolate_constant` from ln(1/miss), within 4% from 95% to 1 − 10⁻⁶."""
    return 0.55 * log_of_odds + 1


def least_steps(miss: float, wanted: int = FINENESS) -> float:
    """The steps' edges send about 1/steps² of the weight into the far tails."""
    return max(wanted, 4 / math.sqrt(miss))


@lru_cache(maxsize=256)
def confidence_window(width: float, miss: float, digits: int | None = None) -> Window:
    """The phase that is read is within `width` but for a chance of `miss`, on any grid offset.

    Args:
        digits: The most binary digits of the levels, before their final zeros.
    """
    c = prolate_constant(miss)
    bits = math.ceil(math.log2(math.pi / width * min(FINENESS, 4 + c / width)))
    width -= math.pi / 2**bits  # Half a cell of the grid.
    fewest = least_steps(miss) if digits is None else least_steps(miss, 2 ** (digits - 1))
    length = 2 ** max(0, math.floor(math.log2(2 * c / width / fewest)))
    stride = max(4 // length, 1)
    steps, jump = stride * math.ceil(2 * c / width / length / stride), stride
    while (found := _best_staircase(width, steps, length))[0] < 1 - miss:
        # The jumps grow only where they stay a small share of the steps.
        steps, jump = steps + jump, min(2 * jump, stride * (1 + steps // (4 * FINENESS * stride)))
    if digits is not None:
        steps += -steps % 2 ** max(steps.bit_length() - digits, 0)
        found = _best_staircase(width, steps, length)
        # The levels that rounding adds may pay for fewer steps.
        while (
            steps % 2 == 0
            and (fewer := _best_staircase(width, steps // 2, 2 * length))[0] >= 1 - miss
        ):
            steps, length, found = steps // 2, 2 * length, fewer
    return Window(steps * length, max(bits, (steps * length).bit_length()), found[1])


def _best_staircase(width: float, steps: int, length: int) -> tuple[float, np.ndarray]:
    """The best staircase window's chance of a phase within `width`, and its steps' heights."""
    x, weights = width * _NODES, 2 * _WEIGHTS
    scale = np.sqrt(weights * width / (2 * np.pi * length)) * np.sin(length * x / 2) / np.sin(x / 2)
    waves = scale[:, None] * np.cos(np.outer(length * x, np.arange(steps) - (steps - 1) / 2))
    values, vectors = np.linalg.eigh(waves @ waves.T)
    return values[-1], abs(vectors[:, -1] @ waves)


def sine_window(error: float, level: float = 0) -> Window:
    """cos of the phase that is read has at most this RMS error, where |cos| is at least `level`."""

    def meets(quarter: int) -> bool:
        levels = 4 * quarter
        step = math.pi / (levels + 1)
        # The exact mean squares at the spectrum's middle and at its edge, where far tails count.
        middle = math.sin(step) ** 2 * levels / (levels + 1)
        edge = 4 * math.sin(step / 2) ** 4 + math.sin(step) ** 2 / (levels + 1)
        return (1 - level) * (1 + level) * middle + level**2 * edge <= error**2

    levels = 4 * least_where(meets, 1, math.ceil(1 / error) + 2)
    return Window(levels, levels.bit_length())

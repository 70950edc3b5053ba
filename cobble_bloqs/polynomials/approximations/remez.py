"""The best odd polynomial of degree 2n + 1 for sign(x) on a ≤ |x| ≤ 1, by Remez exchange.

It is x·q(x²). With x² = a² + (1 − a²)·sin²φ, q is a sum of cosines of 2kφ for k ≤ n, so one cosine
transform gives its values at evenly spaced φ. The exchange needs no coefficient in x.

Its ripples use up every zero of its slope, so it is monotone across the gap.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander
from scipy import fft

_POINTS_PER_RIPPLE = 32
# The exchange ends once no ripple is higher than this many times the level, mostly in five rounds.
_LEVELLED, _MOST_ROUNDS = 1.001, 12
# Up to this n it is quick to sample the coefficients themselves, and a transform of any length.
_SHORT_ORDER = 50


class _Exchange(NamedTuple):
    """The polynomial whose errors alternate at the angles `reference`, and its sampled range."""

    reference: np.ndarray
    low: float
    high: float


@lru_cache(maxsize=1024)
def remez_range(a: float, n: int) -> tuple[float, float]:
    """The least and the largest value of `remez_series` that are sampled from a to 1."""
    if n > _SHORT_ORDER:
        return _exchange(a, n)[1:]
    angles = np.linspace(0, np.pi / 2, _POINTS_PER_RIPPLE * (n + 1))
    values = chebval(_points(a, angles), remez_series(a, n))
    return float(values.min()), float(values.max())


def remez_series(a: float, n: int) -> np.ndarray:
    # Values inside the gap, to interpolate, would magnify rounding by one over the error.
    powers = chebvander(_points(a, _exchange(a, n).reference), 2 * n + 1)[:, 1::2]
    system = np.column_stack([powers, (-1) ** np.arange(n + 2)])
    series = np.zeros(2 * n + 2)
    series[1::2] = np.linalg.solve(system, np.ones(n + 2))[:-1]
    return series


def _points(a: float, angles: np.ndarray) -> np.ndarray:
    return np.sqrt(a * a + (1 - a * a) * np.sin(angles) ** 2)


@lru_cache(maxsize=256)
def _exchange(a: float, n: int) -> _Exchange:
    cells = _POINTS_PER_RIPPLE * (n + 1)
    following = np.linspace(0, np.pi / 2, n + 2)
    if n > _SHORT_ORDER:
        cells = fft.next_fast_len(cells, real=True)
    angles = np.linspace(0, np.pi / 2, cells + 1)
    points = _points(a, angles)
    for _ in range(_MOST_ROUNDS):
        reference = following
        cosines, level = _levelled(a, reference)
        errors = points * fft.dct(cosines, type=1, n=cells + 1) - 1
        peaks = _peaks(errors)
        if abs(errors).max() <= abs(level) * _LEVELLED or len(peaks) != n + 2:
            break
        following = angles[peaks]
    return _Exchange(reference, 1 + float(errors.min()), 1 + float(errors.max()))


def _levelled(a: float, reference: np.ndarray) -> tuple[np.ndarray, float]:
    """q's cosines, halved but for the first, where x·q is 1 ∓ level in turn. Barycentric."""
    count = len(reference) - 1
    signs, points = (-1) ** np.arange(count + 1), _points(a, reference)
    apart = _apart(reference, reference)
    np.fill_diagonal(apart, 1)
    weights = 1 / apart.prod(axis=0)
    level = (weights / points).sum() / (signs * weights / points).sum()
    apart = _apart((np.arange(count) + 0.5) * np.pi / (2 * count), reference)
    apart[apart == 0] = 1e-30  # A node on the reference takes its value.
    sums = np.array([weights * (1 - signs * level) / points, weights]) @ np.reciprocal(apart).T
    return fft.dct(sums[0] / sums[1]) / (2 * count), float(level)


def _apart(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """4·(sin² − sin²), in a form that is precise at both ends. The 4 keeps products in range."""
    left = 4 * np.array([np.sin(rows) ** 2, -(np.cos(rows) ** 2)])
    return left.T @ np.array([np.cos(columns) ** 2, np.sin(columns) ** 2])


def _peaks(errors: np.ndarray) -> np.ndarray:
    """Where each run of one sign is furthest from zero."""
    starts = np.append(0, np.flatnonzero(np.diff(errors > 0)) + 1)
    sizes = abs(errors)
    tops = np.repeat(np.maximum.reduceat(sizes, starts), np.diff(starts, append=len(sizes)))
    found = np.flatnonzero(sizes == tops)
    return found[np.searchsorted(found, starts)]

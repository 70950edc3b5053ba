"""A multiple of sign(x), of degree 2n + 1, as the integral of a Dolph–Chebyshev window.

The window with edge b is Tₙ((1 + b² − 2x²)/(1 − b²)). Past b it is cos 2nφ, where
x² = b² + (1 − b²)·sin²φ, so the integral's extremes lie at known points.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import fft

from cobble_bloqs.polynomials.series import interpolate, nodes

# So many extremes are integrated to. The bound on the rest is then within 1% of their height.
_EXTREMES = 64
# Gauss–Legendre quadrature, exact to rounding on a ripple and on the peak for errors down to 1e-16.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
# A wider gap takes so few orders that moving the edge saves none.
_WIDEST_MOVED = 0.05
_ANGLES = np.linspace(0, np.pi / 2, 501)


@lru_cache(maxsize=1024)
def window_range(a: float, n: int) -> tuple[float, float, float]:
    """Bounds on `window_series` from a to 1, and a value that it reaches. It rises up to a."""
    b, count = _edge(a, n), min(n, _EXTREMES)
    angles = (np.arange(count) + 0.5) * np.pi / (2 * n)
    ends = np.concatenate([[0, a, b], np.sqrt(b * b + (1 - b * b) * np.sin(angles) ** 2)])
    ends = np.append(ends, 1) if count == n else ends
    halves = np.diff(ends) / 2
    values = np.cumsum(
        halves * (_window(ends[:-1, None] + np.outer(halves, 1 + _NODES), b, n) @ _WEIGHTS)
    )
    low, high = float(values.min()), float(values.max())
    if count == n:
        return low, high, high
    # With g = dx/dφ ≤ 1 − b, parts give the integral as g·sin(2nφ)/2n plus a centre. From one
    # extreme to a later one, that moves by at most the fall of g′ = b²/x³ − x > −1 over 4n².
    x, angle = float(ends[-1]), float(angles[-1])
    slope = (1 - b * b) * math.sin(2 * angle) / (2 * x)
    centre = float(values[-1]) + (-1) ** count * slope / (2 * n)
    reach = (1 - b) / (2 * n) + (b * b / x**3 - x + 1) / (2 * n) ** 2
    return min(low, centre - reach), max(high, centre + reach), high


def window_series(a: float, n: int) -> np.ndarray:
    window = _window(nodes(2 * fft.next_fast_len(n + 1, real=True)), _edge(a, n), n)
    even = np.append(interpolate(window)[: 2 * n + 1 : 2], 0)
    even[0] *= 2
    series = np.zeros(2 * n + 2)
    series[1::2] = -np.diff(even) / np.arange(2, 4 * n + 4, 4)
    return series


def _window(x: np.ndarray, b: float, n: int) -> np.ndarray:
    squares = (x - b) * (x + b) / (1 - b * b)
    roots, gap = np.sqrt(abs(squares)), squares < 0
    window = np.cos(2 * n * np.arctan2(roots, np.sqrt((1 - x) * (1 + x) / (1 - b * b))))
    window[gap] = np.cosh(2 * n * np.arcsinh(roots[gap]))
    return window


def _edge(a: float, n: int) -> float:
    """An edge beyond a, placed so that the error at a is as large as the ripples."""
    if a >= _WIDEST_MOVED:
        return a
    ends = np.cos(_ANGLES[1:])
    steps, heights = np.diff(ends, prepend=1), np.sin((_ANGLES[1:] + _ANGLES[:-1]) / 2)
    edge = a
    for _ in range(20):
        rate = 2 * n * math.atanh(edge)
        allowed = 0.95 * (1 / rate - np.exp(-rate * heights) @ steps)
        inner = np.interp(allowed, -np.cumsum(np.cosh(rate * heights) * steps), ends)
        edge = (edge + math.tanh(math.atanh(a) / max(inner, 0.05))) / 2
    return edge

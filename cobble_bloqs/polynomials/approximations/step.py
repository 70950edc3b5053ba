"""sign(x) on a ≤ |x| ≤ 1, by an odd polynomial that is monotone across the gap."""

import math

import numpy as np
import sympy
from numpy.polynomial.chebyshev import chebval, chebvander
from scipy import fft

from cobble_bloqs.polynomials.series import interpolate, nodes, sample
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# Up to this n, where the degree is 2n + 1, the best polynomial is found by Remez exchange.
MAX_REMEZ_ORDER = 400
_POINTS_PER_RIPPLE = 32
_BETWEEN_POINTS = 1.01
_ROUNDING_FLOOR = 2e-14
# Fitted to the integrated window, for errors up to the loosest.
_FIT, _LOOSEST_FITTED = 0.38, 0.3


def sign_order_bound(a: float, error: float) -> float:
    """An elementary upper bound on n, before rounding up."""
    return math.log1p(1 / error) / (2 * a)


def sign_order_fit(a: Scalar, error: Scalar) -> Scalar:
    """A close upper bound on the n of `sign_series` at long degrees, before rounding up."""
    if is_symbolic(a, error):
        # Adding 3 in place of the cap on the error, and a for artanh a, only raise it.
        digits = sympy.log(3 + 1 / sympy.sympify(error))
        return (digits - _FIT * sympy.log(1 + digits)) / (2 * a)
    digits = -math.log(min(error, _LOOSEST_FITTED))
    return (digits - _FIT * math.log1p(digits)) / (2 * math.atanh(a))


def sign_order_estimate(a: float, error: float) -> float:
    """About the least n, after the asymptotics of Eremenko and Yuditskii (2007)."""
    digits = math.log1p(1 / error)
    return (digits - math.log1p(digits) / 2) / (2 * math.atanh(a)) if a < 1 else 0


def line_suffices(a: float, error: float) -> bool:
    return (1 - a) / (1 + a) <= error


def sign_series(a: float, error: float) -> tuple[np.ndarray, float]:
    """The series of least degree that we can find within `error`, and its error.

    That is above `error` only where rounding allows no better.
    """
    if line_suffices(a, error):
        return np.array([0, 2 / (1 + a)]), (1 - a) / (1 + a)
    rate = 2 * math.atanh(a)
    target = max(error, _ROUNDING_FLOOR)
    n = math.ceil(sign_order_estimate(a, target))
    construct = _remez if n <= MAX_REMEZ_ORDER and target > 1e-11 else _integrated_window
    most = math.ceil(1.5 * sign_order_bound(a, target))
    # Each order gains a factor of about e^rate, so a few trials close the bracket.
    failing, passing, best = 0, most + 1, None
    while passing - failing > max(1, passing // 5000):
        series, achieved = _centred(construct(a, n), a)
        if achieved <= target or n >= most:
            passing, best = n, (series, achieved)
        else:
            failing = n
        gain = math.log(max(achieved, 1e-17) / target) / (rate + 0.5 / n)
        step = max(1, passing // 10000)
        n = min(max(n + math.ceil(gain), failing + step), passing - step)
    return best or _centred(construct(a, most), a)


def _ripple_points(a: float, count: int) -> np.ndarray:
    """Points from a to 1, as evenly spread among the ripples as Chebyshev points are."""
    return np.sqrt(a * a + (1 - a * a) * np.sin(np.linspace(0, np.pi / 2, count)) ** 2)


def _centred(series: np.ndarray, a: float) -> tuple[np.ndarray, float]:
    if len(series) <= 4 * MAX_REMEZ_ORDER:
        values = chebval(_ripple_points(a, _POINTS_PER_RIPPLE * len(series) // 2), series)
    else:
        count = fft.next_fast_len(_POINTS_PER_RIPPLE // 2 * len(series), real=True)
        inside = int(math.acos(a) / math.pi * count - 0.5)
        at_edge = series[1::2] @ _odd_chebyshev_values(a, len(series) // 2)
        values = np.append(sample(series, count)[:inside], [at_edge, series.sum()])
    low, high = values.min(), values.max()
    return series * (2 / (low + high)), float((high - low) / (high + low)) * _BETWEEN_POINTS


def _odd_chebyshev_values(x: float, count: int) -> np.ndarray:
    k = np.arange(count)
    return (-1.0) ** k * np.sin((2 * k + 1) * math.asin(x))


def _widened(a: float, n: int) -> float:
    """A window's edge beyond a, placed so that the error at a is as large as the ripples."""
    if a >= 0.05:
        return a
    angles = np.linspace(0, np.pi / 2, 2001)
    steps = np.diff(np.cos(angles))
    heights = np.sin((angles[1:] + angles[:-1]) / 2)
    edge = a
    for _ in range(20):
        rate = 2 * n * math.atanh(edge)
        allowed = 0.95 * (1 / rate - np.exp(-rate * heights) @ steps)
        inner = np.interp(allowed, -np.cumsum(np.cosh(rate * heights) * steps), np.cos(angles[1:]))
        edge = (edge + math.tanh(math.atanh(a) / max(inner, 0.05))) / 2
    return edge


def _integrated_window(a: float, n: int) -> np.ndarray:
    """The integral of the Dolph–Chebyshev window Tₙ((1 + a² − 2x²)/(1 − a²))."""
    a = _widened(a, n)
    x = nodes(2 * fft.next_fast_len(n + 1, real=True))
    squares = (x - a) * (x + a) / (1 - a * a)
    roots, gap = np.sqrt(abs(squares)), squares < 0
    window = np.cos(2 * n * np.arctan2(roots, np.sqrt((1 - x) * (1 + x) / (1 - a * a))))
    window[gap] = np.cosh(2 * n * np.arcsinh(roots[gap]))
    even = np.append(interpolate(window)[: 2 * n + 1 : 2], 0)
    even[0] *= 2
    series = np.zeros(2 * n + 2)
    series[1::2] = -np.diff(even) / np.arange(2, 4 * n + 4, 4)
    return series


def _remez(a: float, n: int) -> np.ndarray:
    points = _ripple_points(a, _POINTS_PER_RIPPLE * (n + 1) + 1)
    reference = points[::_POINTS_PER_RIPPLE]
    series = np.zeros(2 * n + 2)
    for _ in range(12):
        system = np.column_stack(
            [chebvander(reference, 2 * n + 1)[:, 1::2], (-1) ** np.arange(n + 2)]
        )
        *series[1::2], level = np.linalg.solve(system, np.ones(n + 2))
        errors = chebval(points, series) - 1
        if abs(errors).max() <= abs(level) * 1.001:
            return series
        lobes = np.split(np.arange(len(points)), np.flatnonzero(np.diff(errors > 0)) + 1)
        if len(lobes) != n + 2:
            break
        reference = points[[lobe[abs(errors[lobe]).argmax()] for lobe in lobes]]
    return min(series, _integrated_window(a, n), key=lambda each: _centred(each, a)[1])

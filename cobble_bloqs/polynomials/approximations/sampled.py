"""Any function, known only by its values. Errors are measured on a grid, not proved."""

import bisect
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander
from scipy import fft, linalg

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.norms import sup_norm
from cobble_bloqs.polynomials.series import MAX_DEGREE, nodes

Function = Callable[[np.ndarray], np.ndarray]
Interval = tuple[float, float]

MAX_FITTED_DEGREE = 2048
# Off its domain, a fitted polynomial stays within this factor of the function's largest value.
OFF_DOMAIN_BOUND = 2
_FIRST_GRID = 2**12
# With so many samples, a slope or a peak between two of them is at most this much higher.
_SAMPLES_A_DEGREE, _BETWEEN_SAMPLES = 16, 1.02
_MEND = "Raise epsilon, smooth the function, or give a domain that avoids its singular points."


def _points(count: int, interval: Interval = (-1, 1)) -> np.ndarray:
    """count + 1 Chebyshev points, with both ends, from the top down."""
    low, high = interval
    unit = np.sin(np.pi * np.arange(count, -count - 1, -2) / (2 * count))
    return np.clip((low + high) / 2 + (high - low) / 2 * unit, low, high)


def first_values(f: Function, domain: Sequence[Interval]) -> np.ndarray:
    return np.concatenate([f(_points(_FIRST_GRID, interval)) for interval in domain])


def largest_value(f: Function, domain: Sequence[Interval]) -> float:
    return float(abs(first_values(f, domain)).max())


def approximate(f: Function, domain: Sequence[Interval], error: float) -> np.ndarray:
    """A Chebyshev series on [−1, 1] that is within `error` of f on the domain."""
    size = largest_value(f, domain)
    if error < 1e-14 * size:
        raise CobbleError(f"epsilon is below the rounding error of the function's values. {_MEND}")
    for interval in domain:
        _refuse_jumps(f, interval, size, error)
    if list(domain) == [(-1, 1)]:
        return _truncated(f, error)
    return _fitted(f, domain, size, error)


def _refuse_jumps(f: Function, interval: Interval, size: float, error: float) -> None:
    """Follow the steepest cell down. Bernstein's inequality limits any polynomial's slope."""
    x = _points(_FIRST_GRID, interval)
    for _ in range(10):
        jumps = abs(np.diff(f(x)))
        k = int(jumps.argmax())
        angle = abs(math.acos(x[k]) - math.acos(x[k + 1])) + 1e-15
        if jumps[k] > 2 * error + MAX_DEGREE * (OFF_DOMAIN_BOUND * size + error) * angle:
            raise CobbleError(
                f"No polynomial of degree up to {MAX_DEGREE:,} approximates the function: it jumps "
                f"near {x[k]:.6g} × α. {_MEND}"
            )
        x = np.linspace(x[k], x[k + 1], 17)


def _without_small_parts(series: np.ndarray, error: float) -> np.ndarray:
    """Drop a real or imaginary half of one parity that is only rounding: each costs a circuit."""
    series = series.astype(complex)
    for part in (series.real[::2], series.real[1::2], series.imag[::2], series.imag[1::2]):
        if np.linalg.norm(part) <= min(error / 1000, 1e-14 * np.linalg.norm(series)):
            part[:] = 0
    return series if series.imag.any() else series.real.copy()


def _truncated(f: Function, error: float) -> np.ndarray:
    count = _FIRST_GRID
    while count <= 8 * MAX_DEGREE:
        values = f(_points(count))
        series = fft.dct(values, type=1) / count
        series[0] /= 2
        series = _without_small_parts(series[: min(count // 4, MAX_DEGREE) + 1], error)
        if (degree := _least_degree(f, values, series, error)) is not None:
            return series[: degree + 1]
        count *= 4
    raise CobbleError(f"No polynomial of degree up to {MAX_DEGREE:,} is within epsilon. {_MEND}")


def _least_degree(f: Function, values: np.ndarray, series: np.ndarray, error: float) -> int | None:
    count = len(values) - 1

    def meets(degree: int, closely: bool = False) -> bool:
        halved = series[: degree + 1] / 2
        halved[0] *= 2
        misses = abs(fft.dct(halved, type=1, n=count + 1) - values)
        if misses.max() > error * math.cos(math.pi * (degree + 2) / (2 * count)):
            return False
        return (
            not closely or _peak_miss(f, series[: degree + 1], int(misses.argmax()), count) <= error
        )

    top = len(series) - 1
    if not meets(top):
        return None
    degree = bisect.bisect_left(range(top), True, key=meets)
    # A cusp between grid points hides part of the error, so look closer before accepting.
    while degree <= top and not meets(degree, closely=True):
        degree += 1 + degree // 16
    return degree if degree <= top else None


def _peak_miss(f: Function, series: np.ndarray, cell: int, count: int) -> float:
    centre, reach, worst = math.pi * cell / count, math.pi / count, 0.0
    for _ in range(14):
        angles = np.linspace(centre - reach, centre + reach, 9)
        misses = abs(np.cos(np.outer(angles, np.arange(len(series)))) @ series - f(np.cos(angles)))
        centre, reach, worst = angles[misses.argmax()], reach / 4, max(worst, misses.max())
    return float(worst)


def _parity(f: Function, domain: Sequence[Interval], error: float) -> slice:
    """The coefficients that can be nonzero."""
    if np.allclose(domain, -np.array(domain)[::-1, ::-1], 0, 1e-15):
        x = np.concatenate([_points(256, interval) for interval in domain[::-1]])
        values = f(x)
        for parity, sign in enumerate((1, -1)):
            if abs(values - sign * values[::-1]).max() <= error / 100:
                return slice(parity, None, 2)
    return slice(None)


def _fitted(f: Function, domain: Sequence[Interval], size: float, error: float) -> np.ndarray:
    """Least squares on the domain, with a small penalty off it that keeps the values bounded."""
    if size <= error:
        return np.zeros(1)
    columns, top = _parity(f, domain, error), 32
    while top <= MAX_FITTED_DEGREE:
        if (series := _fit_up_to(f, domain, size, error, top, columns)) is not None:
            return series
        top *= 4
    raise CobbleError(
        f"No bounded polynomial of degree up to {MAX_FITTED_DEGREE:,}, the limit with a domain, is "
        f"within epsilon. {_MEND} Without a domain the limit is {MAX_DEGREE:,}."
    )


def _fit_up_to(
    f: Function, domain: Sequence[Interval], size: float, error: float, top: int, columns: slice
) -> np.ndarray | None:
    def grid(density: float) -> np.ndarray:
        # An interval holds ripples in proportion to its arc, and more crowd at its ends.
        shares = [0.25 + (math.acos(low) - math.acos(high)) / math.pi for low, high in domain]
        counts = [math.ceil(density * top * share) for share in shares]
        return np.concatenate(list(map(_points, counts, domain)))

    on, off, check = grid(2), nodes(2 * top), grid(12)
    off = off[~np.any([(low <= off) & (off <= high) for low, high in domain], axis=0)]
    design = chebvander(np.append(on, off), top)[:, columns]
    design[len(on) :] *= error / size / 4
    values, wanted = np.append(f(on), np.zeros(len(off))), f(check)
    # One factorization serves every lower degree too.
    projected, triangle = linalg.qr_multiply(design, np.array([values.real, values.imag]))
    projected = projected[0] + 1j * projected[1] if values.imag.any() else projected[0]

    def fit(terms: int) -> np.ndarray:
        series = np.zeros(top + 1, projected.dtype)
        series[columns][:terms] = linalg.solve_triangular(
            triangle[:terms, :terms], projected[:terms]
        )
        return series[: np.flatnonzero(series).max(initial=0) + 1]

    def meets(terms: int) -> bool:
        series = fit(terms)
        bounded = sup_norm(series) <= OFF_DOMAIN_BOUND * size + error
        return bounded and abs(chebval(check, series) - wanted).max() <= 0.98 * error

    if not meets(len(triangle)):
        return None
    return fit(bisect.bisect_left(range(len(triangle)), True, lo=1, key=meets))


def slope_and_half_range(
    f: Function, domain: Sequence[Interval], series: np.ndarray, reached: Sequence[Interval]
) -> tuple[float, float]:
    """As sampled, of the function that is f on the domain, follows the series wherever else the
    spectrum has `reached`, and is straight in between."""
    count = max(_FIRST_GRID, _SAMPLES_A_DEGREE * len(series))
    x = _points(count)[::-1]
    padded = np.pad(series, (0, count + 1 - len(series)))
    values = ((fft.dct(padded, type=1) + padded[0]) / 2)[::-1]
    inside, kept = (
        np.any([(low <= x) & (x <= high) for low, high in each], axis=0)
        for each in (domain, reached)
    )
    if inside.any():
        values = values + np.interp(x, x[inside], f(x[inside]) - values[inside])
    for low, _ in reached:  # An interval may lie between two samples.
        kept[max(np.searchsorted(x, low) - 1, 0) :][:2] = True
    kept = np.convolve(kept, np.ones(3), "same") > 0
    x, values = x[kept], values[kept]
    slope = (abs(np.diff(values)) / np.diff(x)).max() * _BETWEEN_SAMPLES
    return float(slope), math.hypot(np.ptp(values.real), np.ptp(values.imag)) / 2 * _BETWEEN_SAMPLES

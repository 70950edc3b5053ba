"""Weights that change in time, each as a number times a Chebyshev series."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import sympy
from numpy.polynomial import chebyshev
from scipy.fft import dct
from scipy.integrate import quad

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# It stands for the user's symbol of time, so that `subs` never meets that.
CLOCK = sympy.Symbol("_time", real=True)
# The bound's work grows as the degree. A smooth schedule is at round-off long before the last.
_DEGREES = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
# Times at which a schedule is sampled: 256 for each coefficient of the longest fit.
_SAMPLES = 2**14
# Beside a weight, what its sums and its fit may be off by in floats.
_ROUND_OFF = 1e-13
# Shapes and weights that agree in so many digits are the same but for round-off.
_DIGITS = 13


class Schedules(NamedTuple):
    """Every weight as a size times one of a few shapes.

    Args:
        shapes: A row of Chebyshev coefficients for each, in the time from 0 to t.
        error: The integral over that time of the norm of what the fits leave out.
    """

    sized: dict[Scalar, tuple[float, int]]
    shapes: np.ndarray
    error: float = 0.0

    @property
    def are_constant(self) -> bool:
        return self.shapes.shape[1] == 1

    def at(self, share: float) -> np.ndarray:
        """Each shape, once this share of the time has passed."""
        return chebyshev.chebval(2 * share - 1, self.shapes.T)


def as_function(weight: Scalar) -> Callable[[np.ndarray], np.ndarray]:
    if not is_symbolic(weight):
        return lambda times: np.full(np.shape(times), weight)
    function = sympy.lambdify(CLOCK, weight, ["scipy", "numpy"])
    return lambda times: np.broadcast_to(function(times), np.shape(times))


def integral(weight: Scalar, t: float) -> float:
    """From 0 to t, for a constant term, which needs no fit."""
    if not is_symbolic(weight):
        return weight.real * t
    function = as_function(weight)
    return quad(
        lambda time: float(function(time).real),
        0,
        t,
        epsabs=0,
        epsrel=_ROUND_OFF * 10,
        limit=_SAMPLES,
    )[0]


def schedules_for(copies: Mapping[Scalar, Count], t: Scalar, tolerance: float) -> Schedules:
    """The fits of least degree whose error is within the tolerance, or else the best.

    Args:
        copies: How many terms have each weight.
    """
    if not is_symbolic(*copies):
        sizes = {weight: float(f"{_real(weight, weight):.{_DIGITS + 1}g}") for weight in copies}
        return Schedules({w: (size, 0) for w, size in sizes.items()}, np.ones((1, 1)))
    if is_symbolic(t, *copies.values()):
        raise CobbleError("A schedule is fitted in numbers. Give those for t and the lattice.")
    angles = np.pi * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    # Many weights are multiples of one expression, which so is sampled once.
    split = {w: w.as_independent(CLOCK, as_Add=False) if is_symbolic(w) else (w, 1) for w in copies}
    fits = {shape: _fits(shape, t, angles) for _, shape in split.values()}
    loads = dict.fromkeys(fits, 0.0)
    for weight, (size, shape) in split.items():
        loads[shape] += abs(complex(size)) * copies[weight] * abs(t)
    errors = np.sum([loads[shape] * missed for shape, (_, missed) in fits.items()], axis=0)
    best = int(np.argmin(np.maximum(errors, tolerance)))
    sized, numbers = {}, dict[tuple[float, ...], int]()
    for weight, (size, shape) in split.items():
        series = _real(complex(size) * fits[shape][0][: _DEGREES[best] + 1], weight)
        scale = float(f"{series[np.round(abs(series), _DIGITS).argmax()]:.{_DIGITS + 1}g}")
        key = tuple(np.round(series / (scale or 1), _DIGITS + 1) + 0.0)
        sized[weight] = scale, numbers.setdefault(key, len(numbers))
    return Schedules(sized, np.array(list(numbers)), float(errors[best]))


def _fits(shape: Scalar, t: float, angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Its Chebyshev series, and the mean size of what each degree leaves out."""
    points = np.cos(angles)
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(as_function(shape)(t * (points + 1) / 2), complex)
    except (NameError, TypeError, ValueError) as error:
        raise CobbleError(f"NumPy cannot work out the schedule {_shown(shape)}.") from error
    if not np.isfinite(values).all():
        raise CobbleError(f"The schedule {_shown(shape)} is not finite from 0 to t.")
    series, missed = dct(values) / _SAMPLES, []
    series[0] /= 2
    for degree in _DEGREES:
        gaps = abs(values - chebyshev.chebval(points, series[: degree + 1]))
        is_exact = gaps.max() <= _ROUND_OFF * abs(values).max()
        # Between two samples a gap is taken as the larger of theirs.
        missed.append(0 if is_exact else np.maximum(gaps[1:], gaps[:-1]) @ -np.diff(points) / 2)
    return series, np.array(missed)


def _real(values: Scalar, weight: Scalar) -> Scalar:
    if np.max(abs(np.imag(values))) > _ROUND_OFF * np.max(abs(values)):
        raise CobbleError(f"A product formula needs real weights, unlike {_shown(weight)}.")
    return np.real(values)


def _shown(weight: Scalar) -> str:
    return brief(str(weight).replace(CLOCK.name, "time"))

"""sign(x) on a ≤ |x| ≤ 1, by an odd polynomial that is monotone across the gap."""

import math

import attrs
import numpy as np
import sympy

from cobble_bloqs.polynomials.approximations.integrated_window import window_range, window_series
from cobble_bloqs.polynomials.approximations.remez import remez_range, remez_series
from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.deferred import MEASURED_DEGREE, Deferred, measured
from cobble_bloqs.polynomials.series import NumericSeries, Series
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# Up to this n, where the degree is 2n + 1, the best polynomial is found by Remez exchange.
MAX_REMEZ_ORDER = 400
# Below this error, rounding hides the ripples that the exchange must level.
_FINEST_REMEZ = 1e-11
# Above this error, a longer window need not be the closer one.
_LOOSEST_WINDOW = 0.5
# An error is stated this much higher, for what lies between samples.
_ALLOWANCE = 1.01
# Rounding moves a series by less than this, and we aim at no error below twice as much.
_ROUNDING = 1e-14
# Fitted to the integrated window, for errors up to the loosest.
_FIT, _LOOSEST_FITTED = 0.38, 0.3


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


@attrs.frozen(slots=False)
class SignSeries(Deferred):
    """Of degree 2n + 1, by Remez exchange if it `is_best`, and scaled to ripple about 1."""

    a: float
    n: int
    is_best: bool

    @property
    def _range(self) -> tuple[float, float]:
        return remez_range(self.a, self.n) if self.is_best else window_range(self.a, self.n)[:2]

    @property
    def error(self) -> float:
        low, high = self._range
        return (high - low) / (high + low) * _ALLOWANCE

    def _find_outline(self) -> ClosedForm:
        degree, scale = 2 * self.n + 1, 2 / sum(self._range)
        if self.is_best:
            return ClosedForm(degree, 1 + self.error, (1,), scale * self._range[1])
        _, above, reached = window_range(self.a, self.n)
        return ClosedForm(degree, scale * above, (1,), scale * reached)

    def _find_chebyshev(self) -> np.ndarray:
        series = (remez_series if self.is_best else window_series)(self.a, self.n)
        return series * (2 / sum(self._range))


def sign_series(a: float, error: float) -> tuple[Series, float]:
    """The series of least degree that we can find within `error`, and its error.

    That is above `error` only by rounding.
    """
    if line_suffices(a, error):
        return NumericSeries(np.array([0, 2 / (1 + a)])), (1 - a) / (1 + a)
    error = max(error, 2 * _ROUNDING)
    is_best = sign_order_estimate(a, error) <= MAX_REMEZ_ORDER and error > _FINEST_REMEZ
    series = _shortest(a, error if is_best else min(error, _LOOSEST_WINDOW), is_best)
    stated = series.error + _ROUNDING
    return measured(series) if series.degree <= MEASURED_DEGREE else series, stated


def _shortest(a: float, error: float, is_best: bool) -> SignSeries:
    n = math.ceil(sign_order_estimate(a, error))
    failing, passing, before = 0, math.inf, None
    # Each order gains about the same factor, so a few secant steps close the bracket.
    gain = 2 * math.atanh(a) + 0.5 / n
    while passing - failing > 1:
        excess = math.log(max(SignSeries(a, n, is_best).error, 1e-17) / error)
        failing, passing = (n, passing) if excess > 0 else (failing, n)
        if before is not None and (slope := (before[1] - excess) / (n - before[0])) > 0:
            gain = slope
        before = n, excess
        n = int(min(max(n + math.ceil(excess / gain), failing + 1), passing - 1, 2 * n))
    return SignSeries(a, int(passing), is_best)

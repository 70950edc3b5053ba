"""exp(−iτx) by the Jacobi–Anger expansion: cⱼ = (2 − δⱼ₀)·(−i)ʲ·Jⱼ(τ)."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np
import sympy
from scipy import fft, special

from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.deferred import MEASURED_DEGREE, Deferred, measured
from cobble_bloqs.polynomials.norms import ROUND_UP
from cobble_bloqs.polynomials.series import Part, Series
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# Just above (9/8)^⅓, which the degree's second term tends to for small errors.
_AIRY = 1.041
# Below this r/τ, r − k·u cancels in floats, and two terms of its series are good to 1e-8.
_NEAR_TURNING_POINT = 1e-2
# Terms this far below the error are past floating point.
_DIED_OUT = 1e-18
# Covers the error of SciPy's `jv` at the turning point, up to order 10⁶.
_JV_ROUNDING = 1 + 1e-8
# Samples on the circle, over ∛τ. With so many, the norm's bound is about 1% of the error too high.
_SAMPLES = 256


def exponential_degree_bound(tau: Scalar, error: Scalar) -> Scalar:
    """An elementary upper bound on the degree for τ ≥ 0, before rounding up."""
    if is_symbolic(tau, error):
        digits = sympy.log(1 + 1 / error)
        return tau + _AIRY * sympy.cbrt(tau) * sympy.cbrt(digits) ** 2 + digits / 8
    digits = math.log1p(1 / error)
    return tau + _AIRY * (tau * digits**2) ** (1 / 3) + digits / 8


def exponential_degree(tau: Fraction, error: float) -> int:
    """A degree that meets `error` at any τ > 0, by Watson's bound on Jₖ(τ) for k > τ.

    With r = √(k² − τ²) and u = arsinh(r/τ), the terms from k on add up to at most
    2·exp(r − ku)/(√(2πr)·(1 − e⁻ᵘ)). τ is exact because k − τ can be below its rounding.
    """
    size = float(tau)

    def is_enough(k: int) -> bool:
        r = math.sqrt(k - tau) * math.sqrt(k + tau)
        s = r / size
        u = math.asinh(s)
        exponent = -r * s * s * (1 / 3 - 2 * s * s / 15) if s < _NEAR_TURNING_POINT else r - k * u
        return exponent <= math.log(error) + math.log(math.sqrt(math.pi * r / 2) * -math.expm1(-u))

    low, step = math.floor(tau), 1
    while not is_enough(low + step):
        low, step = low + step, 2 * step
    while step > 1:
        step //= 2
        if not is_enough(low + step):
            low += step
    return low


def bessel_values(tau: float, count: int, first: int = 0) -> np.ndarray:
    """Jₖ(τ) for `first` ≤ k < `count` by Miller's recurrence, for a count at which they die out.

    SciPy's `jv` loses digits at orders of 10⁵, and is slower. It only scales a run from `first`,
    which is ⌊τ⌋ unless it is 0.
    """
    turn = int(tau)
    ratios, ratio = [], 0.0
    for order in range(count - 1, turn, -1):
        ratio = tau / (2 * order - tau * ratio)
        ratios.append(ratio)
    lower = [ratio, 1.0]
    for order in range(turn, first, -1):
        lower.append(2 * order / tau * lower[-1] - lower[-2])
    values = np.concatenate([lower[:0:-1], np.cumprod(ratios[::-1])])
    if first:
        return values * (special.jv(first, tau) * _JV_ROUNDING)
    return values / (2 * values[::2].sum() - values[0])


def _count_for(tau: float, error: float) -> int:
    return math.ceil(exponential_degree_bound(tau, max(min(error, 1) * _DIED_OUT, 1e-308))) + 10


@attrs.frozen(slots=False)
class ExponentialSeries(Deferred):
    """The series up to the order `last`. Its outline needs that to be at least ⌊|τ|⌋."""

    tau: float
    last: int

    def _find_outline(self) -> ClosedForm:
        norms = _norm_bounds(abs(self.tau), self.last)
        return ClosedForm(self.last, norms.whole, (0, 1), norms.reached)

    def parts(self, parity: int) -> tuple[Part, ...]:
        half = _norm_bounds(abs(self.tau), self.last).halves[parity]
        return ClosedForm(self.last, half, (0, 1)).parts(parity)

    def _find_chebyshev(self) -> np.ndarray:
        values = _values_past(abs(self.tau), self.last)[: self.last + 1]
        values[1:] *= 2
        unit = -1j if self.tau >= 0 else 1j
        return values * np.resize([1, unit, -1, -unit], self.last + 1)


def _values_past(tau: float, last: int, first: int = 0) -> np.ndarray:
    """Past any order above τ they die out at least as fast as past τ."""
    return bessel_values(tau, _count_for(tau, 1) + max(last - int(tau), 0), first)


class _Norms(NamedTuple):
    """A value that the series reaches, and bounds on it and on its even and odd halves."""

    reached: float
    whole: float
    halves: tuple[float, ...]


@lru_cache(maxsize=1024)
def _norm_bounds(tau: float, last: int) -> _Norms:
    """From the few terms that the series leaves out, with R(φ) = Σ Jₖ·exp(ikφ) over those.

    At x = ±sin φ, the series has the modulus of exp(iτ·sin φ) − R(φ) − R(π − φ). Its halves are the
    real and imaginary parts, in which R(π − φ) can be conjugated, so that it turns with the rest.
    """
    tail = _values_past(tau, last, int(tau))[last + 1 - int(tau) :]
    size = 4 * fft.next_fast_len(math.ceil(_SAMPLES * tau ** (1 / 3) / 4), real=True)
    half, angles = math.pi / size, np.linspace(0, np.pi / 2, size // 4 + 1)
    sums = fft.rfft(tail, size)  # R's conjugate, but for the phase of its first term
    near, far = sums[: len(angles)].conj(), sums[::-1][: len(angles)] * (-1) ** (last + 1)
    phases = np.exp(1j * ((last + 1) * angles - tau * np.sin(angles)))
    # How far the phase and the two sums can move within a cell.
    turned = half * (last + 1 - tau * np.cos(angles + half))
    moved = 2 * half * (tail @ np.arange(len(tail)))

    def bound(left_out: np.ndarray, beside: np.ndarray | float = 0.0) -> float:
        cells = np.minimum(abs(1 - left_out * phases) + abs(left_out) * turned, 1 + abs(left_out))
        return float((cells + beside).max() + moved) * ROUND_UP

    reached = float((abs(1 - near * phases) - abs(far)).max()) / ROUND_UP
    return _Norms(reached, bound(near, abs(far)), (bound(near + far), bound(near - far)))


def exponential_series(tau: float, error: float) -> Series:
    """The series, cut where the sum of what is left out is at most `error`.

    A long one is not cut below ⌊|τ|⌋, where that sum is about 2/3.
    """
    first = int(abs(tau)) if abs(tau) > MEASURED_DEGREE else 0
    values = bessel_values(abs(tau), _count_for(abs(tau), error), first)
    left_out = 2 * np.cumsum(abs(values[:0:-1]))[::-1]
    series = ExponentialSeries(tau, first + int(np.argmax(left_out <= error)))
    return series if first else measured(series)

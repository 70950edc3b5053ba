"""The optimal polynomial for 1/x on a ≤ |x| ≤ 1 (Sünderhauf et al. 2025).

With r = (1 − a)/(1 + a), Lₙ = Tₙ + r·Tₙ₋₁ and y(x) = (2x² − 1 − a²)/(1 − a²), it is
p(x) = (1 − Lₙ(y(x))/Lₙ(y(0)))/x, of degree 2n − 1 and error (1 + a)·rⁿ/a.
"""

import math
from functools import lru_cache

import attrs
import numpy as np
import sympy
from scipy import fft

from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.deferred import Deferred
from cobble_bloqs.polynomials.series import interpolate, nodes
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# The peak is sought in cells of this half-width × degree, and each round divides those that may
# hold it. The last leaves it open by 1e-10.
_FIRST_CELLS, _DIVISIONS, _ROUNDS = 0.4, 32, 4


def reciprocal_order(a: Scalar, error: Scalar) -> Scalar:
    """The least n whose error is at most `error`, before rounding up."""
    if is_symbolic(a, error):
        # With 2a for 2·artanh(a), it stays finite at a = 1.
        return sympy.log(1 + (1 + 1 / a) / error) / (2 * a)
    if a >= 1:
        return 1
    return max((math.log1p(a) - math.log(a) - math.log(error)) / (2 * math.atanh(a)), 1)


def reciprocal_peak_bound(relative_error: Scalar) -> Scalar:
    """A fitted upper bound on a·‖p‖∞, where p has the error `relative_error`/a."""
    if is_symbolic(relative_error):
        return 0.452 * sympy.sqrt(sympy.log(800 + 6 / relative_error))
    return 0.452 * math.sqrt(math.log(800 + 6 / relative_error))


@lru_cache(maxsize=1024)
def reciprocal_peak(a: float, n: int) -> tuple[float, float]:
    """‖p‖∞ from below and from above, at any order.

    By Bernstein's inequality, p(sin ψ) keeps cos(degree·h) of its peak within h of it.
    """
    degree, reach = 2.0 * n - 1, math.asin(min(max(3 * a, 2 / n), 1))
    count = math.ceil(reach * degree / (2 * _FIRST_CELLS))
    centres, half = np.array([reach / 2]), reach / 2
    for divisions in (count, *[_DIVISIONS] * (_ROUNDS - 1)):
        half /= divisions
        centres = (centres[:, None] + half * np.arange(1 - divisions, divisions, 2)).ravel()
        values, kept = abs(_values(a, n, np.sin(centres))), math.cos(degree * half)
        centres = centres[values >= kept * values.max()]
    beyond = 1 / math.sin(reach) + (1 + a) * math.exp(-2 * math.atanh(a) * n) / a
    sampled = float(values.max())
    return sampled, max(sampled / kept, beyond if reach < math.pi / 2 else 0)


@attrs.frozen(slots=False)
class ReciprocalSeries(Deferred):
    """p/`alpha`, of degree 2n − 1."""

    a: float
    n: int
    alpha: float

    def _find_outline(self) -> ClosedForm:
        below, above = reciprocal_peak(self.a, self.n)
        return ClosedForm(2 * self.n - 1, above / self.alpha, (1,), below / self.alpha)

    def _find_chebyshev(self) -> np.ndarray:
        return reciprocal_series(self.a, self.n) / self.alpha


def reciprocal_series(a: float, n: int) -> np.ndarray:
    if a >= 1:
        return np.array([0.0, 1.0])
    series = interpolate(_values(a, n, nodes(2 * fft.next_fast_len(n, real=True))))[: 2 * n]
    series[::2] = 0
    return series


def _values(a: float, n: int, x: np.ndarray) -> np.ndarray:
    # y = −cos φ, where φ is imaginary inside the gap. This form of Lₙ does not cancel.
    half_sine = np.sqrt((abs(x) - a) / (1 - a * a) + 0j) * np.sqrt(abs(x) + a)
    half_cosine = np.sqrt((1 - x) * (1 + x) / (1 - a * a))
    angle = np.empty(len(x), complex)
    outside = abs(x) >= a
    angle[outside] = 2 * np.arctan2(half_sine[outside].real, half_cosine[outside])
    angle[~outside] = 2j * np.arcsinh(half_sine[~outside].imag)
    decay, slack = -2 * math.atanh(a) * n, 2 * a / (1 + a)

    def waves(order: float) -> tuple[np.ndarray, np.ndarray]:
        return np.exp(decay + 1j * order * angle), np.exp(decay - 1j * order * angle)

    (up, down), (lower_up, lower_down) = waves(n - 0.5), waves(n - 1.0)
    ratio = (2j * (up - down) * half_sine + slack * (lower_up + lower_down)) / (slack * (2 - slack))
    return (1 - ratio.real) / x

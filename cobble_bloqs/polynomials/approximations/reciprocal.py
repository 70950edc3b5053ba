"""The optimal polynomial for 1/x on a ≤ |x| ≤ 1 (Sünderhauf et al. 2025).

With r = (1 − a)/(1 + a), Lₙ = Tₙ + r·Tₙ₋₁ and y(x) = (2x² − 1 − a²)/(1 − a²), it is
p(x) = (1 − Lₙ(y(x))/Lₙ(y(0)))/x, of degree 2n − 1 and error (1 + a)·rⁿ/a.
"""

import math

import numpy as np
import sympy
from scipy import fft

from cobble_bloqs.polynomials.series import interpolate, nodes
from cobble_bloqs.support.scalars import Scalar, is_symbolic


def reciprocal_order(a: Scalar, error: Scalar) -> Scalar:
    """The least n whose error is at most `error`, before rounding up."""
    if is_symbolic(a, error):
        # With 2a for 2·artanh(a), it stays finite at a = 1.
        return sympy.log(1 + (1 + 1 / a) / error) / (2 * a)
    if a >= 1:
        return 1
    return max((math.log1p(a) - math.log(a) - math.log(error)) / (2 * math.atanh(a)), 1)


def reciprocal_peak_bound(relative_error: Scalar) -> Scalar:
    """An upper bound on a·‖p‖∞, where p has the error `relative_error`/a."""
    log = sympy.log if is_symbolic(relative_error) else math.log
    return (1 + log(1 + 1 / relative_error) / 4) ** 0.5


def reciprocal_series(a: float, n: int) -> np.ndarray:
    if a >= 1:
        return np.array([0.0, 1.0])
    x = nodes(2 * fft.next_fast_len(n, real=True))
    # y = −cos φ, where φ is imaginary inside the gap. This form of Lₙ does not cancel.
    half_sine = np.sqrt((x - a) * (x + a) / (1 - a * a) + 0j)
    half_cosine = np.sqrt((1 - x) * (1 + x) / (1 - a * a))
    angle = np.empty(len(x), complex)
    outside = abs(x) >= a
    angle[outside] = 2 * np.arctan2(half_sine[outside].real, half_cosine[outside])
    angle[~outside] = 2j * np.arcsinh(half_sine[~outside].imag)
    decay, slack = -2 * math.atanh(a) * n, 2 * a / (1 + a)

    def waves(order: float) -> tuple[np.ndarray, np.ndarray]:
        return np.exp(decay + 1j * order * angle), np.exp(decay - 1j * order * angle)

    (up, down), (lower_up, lower_down) = waves(n - 0.5), waves(n - 1)
    ratio = (2j * (up - down) * half_sine + slack * (lower_up + lower_down)) / (slack * (2 - slack))
    series = interpolate((1 - ratio.real) / x)[: 2 * n]
    series[::2] = 0
    return series

"""exp(−iτx) by the Jacobi–Anger expansion: cⱼ = (2 − δⱼ₀)·(−i)ʲ·Jⱼ(τ)."""

import math
from fractions import Fraction

import numpy as np
import sympy

from cobble_bloqs.support.scalars import Scalar, is_symbolic

# Just above (9/8)^⅓, which the degree's second term tends to for small errors.
_AIRY = 1.041
# Below this r/τ, r − k·u cancels in floats, and two terms of its series are good to 1e-8.
_NEAR_TURNING_POINT = 1e-2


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


def bessel_values(tau: float, count: int) -> np.ndarray:
    """J₀(τ) … J_{count−1}(τ) by Miller's recurrence, for a count at which they have died out.

    SciPy's `jv` loses digits at orders of 10⁵, and is slower.
    """
    turn = int(tau)
    ratios, ratio = [], 0.0
    for order in range(count - 1, turn, -1):
        ratio = tau / (2 * order - tau * ratio)
        ratios.append(ratio)
    lower = [ratio, 1.0]
    for order in range(turn, 0, -1):
        lower.append(2 * order / tau * lower[-1] - lower[-2])
    values = np.concatenate([lower[:0:-1], np.cumprod(ratios[::-1])])
    return values / (2 * values[::2].sum() - values[0])


def exponential_series(tau: float, error: float) -> np.ndarray:
    """The series, cut where the sum of what is left out is at most `error`."""
    count = math.ceil(1.1 * (exponential_degree_bound(abs(tau), min(error, 1) * 1e-18) - abs(tau)))
    values = bessel_values(abs(tau), int(abs(tau)) + 2 * count + 10)
    values[1:] *= 2
    left_out = np.cumsum(abs(values[:0:-1]))[::-1]
    degree = int(np.argmax(left_out <= error))
    unit = -1j if tau >= 0 else 1j
    return values[: degree + 1] * np.resize([1, unit, -1, -unit], degree + 1)

"""Polynomial arithmetic that does not round, because monomial coefficients cancel badly."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from cobble_bloqs.support.scalars import (
    Scalar,
    exact,
    inexact,
    is_symbolic,
    is_zero,
    magnitude,
    settle,
)

# Exact coefficients of 1, x, x², ... with no trailing zero. The zero polynomial is empty.
Monomials: TypeAlias = tuple[Scalar, ...]

# Exact work grows as the cube of the degree, so optional conversions stop here.
MAX_EXACT_DEGREE = 512


def trimmed(coefficients: Sequence[Scalar]) -> Monomials:
    """Exact coefficients without trailing zeros, and with symbolic ones expanded."""
    result = list(coefficients)
    if not set(map(type, result)) <= {int, Fraction}:
        result = [exact(settle(c.expand()) if is_symbolic(c) else c) for c in result]
    while result and is_zero(result[-1]):
        result.pop()
    return tuple(result)


def add(p: Monomials, q: Monomials) -> Monomials:
    shorter, longer = sorted((p, q), key=len)
    return trimmed(
        [a + b for a, b in zip(shorter, longer, strict=False)] + [*longer[len(shorter) :]]
    )


def multiply(p: Monomials, q: Monomials) -> Monomials:
    if len(q) == 1:
        return trimmed([a * q[0] for a in p])
    result: list[Scalar] = [0] * (len(p) + len(q))
    terms = [(j, b) for j, b in enumerate(q) if b != 0]
    for i, a in enumerate(p):
        if a != 0:
            for j, b in terms:
                result[i + j] = result[i + j] + a * b
    return trimmed(result)


def compose(outer: Monomials, inner: Monomials) -> Monomials:
    """outer(inner(x))."""
    if inner == (0, 1):
        return outer
    result: Monomials = ()
    for coefficient in reversed(outer):
        result = add(multiply(result, inner), (coefficient,))
    return result


def parities(p: Sequence[Scalar]) -> set[int]:
    return {j % 2 for j, c in enumerate(p) if not is_zero(c)}


def from_chebyshev(coefficients: Sequence[Scalar]) -> Monomials:
    result = np.zeros(len(coefficients) + 1, object)
    current, previous = np.zeros_like(result), np.zeros_like(result)
    current[0] = previous[1] = 1  # T₀, and T₋₁ = x
    for j, coefficient in enumerate(coefficients):
        if not is_zero(coefficient):
            weight = exact(coefficient)
            for k in range(j % 2, j + 1, 2):
                result[k] = result[k] + weight * current[k]
        current, previous = 2 * np.roll(current, 1) - previous, current
    return trimmed(list(result))


def without_noise(p: Monomials, chebyshev: Sequence[Scalar]) -> Monomials:
    """Zero the monomials that cancel but for the rounding of the Chebyshev coefficients."""
    if is_symbolic(*chebyshev):
        return p
    sizes = [Fraction(magnitude(c)) for c in chebyshev]
    # With these signs, all contributions to a monomial have one sign.
    gross = from_chebyshev([size * (-1) ** (j // 2) for j, size in enumerate(sizes)])
    harmless = sum(sizes) / 10**14
    limits = [min(abs(each) / 2**50, harmless) for each in gross]
    return tuple(0 if magnitude(a) <= limit else a for a, limit in zip(p, limits, strict=True))


def to_chebyshev(p: Monomials, scale: float) -> np.ndarray:
    """The Chebyshev coefficients of p(scale·x), each rounded once."""
    if is_symbolic(*p):
        raise TypeError("Only a polynomial of numbers has numeric Chebyshev coefficients.")
    real = _real_to_chebyshev([c.real for c in p], scale)
    if any(c.imag for c in p):
        return np.column_stack([real, _real_to_chebyshev([c.imag for c in p], scale)]).view(
            complex
        )[:, 0]
    return real


def _real_to_chebyshev(p: Sequence[Scalar], scale: float) -> np.ndarray:
    if len(p) > 1 and p[-1] and scale:
        top = abs(Fraction(p[-1]))
        bits = math.log2(top.numerator) - math.log2(top.denominator)
        # The last coefficient is past the float range already, so spare the long arithmetic.
        if bits + (len(p) - 1) * (math.log2(scale) - 1) > 1100:
            return np.full(len(p), math.inf)
    half = Fraction(scale) / 2
    weights = [Fraction(c) * half**j if c else Fraction(0) for j, c in enumerate(p)]
    denominator = math.lcm(*(w.denominator for w in weights))
    # Horner's rule in 2x = z + 1/z over the integers; entry k is the coefficient of zᵏ.
    laurent = np.zeros(len(p) + 2, object)
    for used, weight in enumerate(reversed(weights), 1):
        centre = 2 * laurent[1] + weight.numerator * (denominator // weight.denominator)
        laurent[1 : used + 1] = laurent[:used] + laurent[2 : used + 2]
        laurent[0] = centre
    laurent[1:] *= 2
    return np.array([_quotient(c, denominator) for c in laurent[: max(len(p), 1)]])


def _quotient(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return inexact(abs(numerator))

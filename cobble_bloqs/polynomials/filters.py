"""The Dolph–Chebyshev filter, at any degree. Its coefficients are built only for a circuit.

F(x) = cosh(d·arsinh √((a² − x²)/(1 − a²))) / cosh(d·artanh a) has even degree d and F(0) = 1. For
a ≤ |x| ≤ 1 it is within its leak, 1/cosh(d·artanh a). The Chebyshev form would cancel at small a.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import attrs
import numpy as np
import sympy
from scipy import fft

from cobble_bloqs.polynomials.bounds import count_above, shortened
from cobble_bloqs.polynomials.series import (
    LARGEST_MARGIN,
    Part,
    Series,
    check_degree,
    interpolate,
    margin,
    nodes,
)
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# At a = 1 the filter is 1 − x², which any a just below gives too.
_WIDEST = 1 - 1e-9
# Samples across a peak, and what its top may hide between two of them.
_SAMPLES, _BETWEEN_SAMPLES = 2001, 1 + 2e-5
# A formula must cover the leak beside a peak too.
ABOVE_PEAK = 1.01


def depth_for(leak: Scalar) -> Scalar:
    """d·artanh a for a leak, or for symbols a bound on that."""
    return shortened(sympy.log(2 / leak)) if is_symbolic(leak) else math.acosh(1 / min(leak, 1))


def filter_order(a: Scalar, depth: Scalar) -> Count:
    """Half the least degree of that depth, or for symbols a bound on that."""
    if is_symbolic(a, depth):
        return count_above(depth / (2 * a))
    return max(math.ceil(depth / (2 * math.atanh(min(a, _WIDEST)))), 1)


def filter_values(x: np.ndarray, a: float, order: int) -> np.ndarray:
    a = min(a, _WIDEST)
    squares, top = (a - x) * (a + x) / (1 - a * a), 2 * order * math.atanh(a)
    roots = np.sqrt(abs(squares))
    inside = 2 * order * np.arcsinh(np.where(squares > 0, roots, 0))
    outside = np.cos(2 * order * np.arctan2(roots, np.sqrt((1 - x) * (1 + x) / (1 - a * a))))
    peak = np.exp(inside - top) + np.exp(-inside - top)
    return np.where(squares > 0, peak, 2 * math.exp(-top) * outside) / (1 + math.exp(-2 * top))


def leak_of(a: float, order: int) -> float:
    fall = math.exp(-2 * order * math.atanh(min(a, _WIDEST)))
    return 2 * fall / (1 + fall * fall)


@attrs.frozen(slots=False)
class Filter(Series):
    """A real polynomial made of the filter of half-width `a` and degree 2·`order`."""

    a: Scalar
    order: Count

    is_real = True

    def _values(self, angles: np.ndarray) -> np.ndarray:
        """At the cosines of these angles."""
        raise NotImplementedError

    def _norm(self, parity: int) -> Scalar:
        raise NotImplementedError

    def _part(self, parity: int, degree: Count) -> Part:
        stretch = 1 + (LARGEST_MARGIN if is_symbolic(degree) else margin(degree))
        return Part(degree, parity, self._norm(parity) * stretch, 0.0)

    def coefficients_of(self, part: Part | None = None) -> np.ndarray:
        check_degree(self.degree, "Its costs are known, but its circuit cannot be built.")
        count = fft.next_fast_len(self.degree + 1, real=True)
        series = interpolate(self._values(np.pi * (np.arange(count) + 0.5) / count))
        if part is None:
            return series[: self.degree + 1]
        series[1 - part.parity :: 2] = 0
        return series[: part.degree + 1] / part.weight

    @property
    def circle_norm(self) -> Scalar:
        raise NotImplementedError

    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        """An algorithm bounds its operand's error by the spectrum, and not by the polynomial."""
        return 0.0


@attrs.frozen(slots=False)
class KernelFilter(Filter):
    """F, which projects on a kernel, or if it `reflects`, (2F − 1 + η)/(1 + η) for its leak η.

    Args:
        least_alpha: The least α that it is to have. Its margin may need more.
    """

    reflects: bool
    least_alpha: float = attrs.field(default=1.0, kw_only=True)

    @property
    def degree(self) -> Count:
        return 2 * self.order

    @property
    def sup_norm(self) -> Scalar:
        return 1.0

    def _norm(self, parity: int) -> Scalar:
        return 1.0

    def parts(self, parity: int) -> tuple[Part, ...]:
        part = self._part(0, self.degree)
        return () if parity else (attrs.evolve(part, weight=max(part.weight, self.least_alpha)),)

    def _values(self, angles: np.ndarray) -> np.ndarray:
        values = filter_values(nodes(len(angles)), self.a, self.order)
        leak = leak_of(self.a, self.order)
        return (2 * values - 1 + leak) / (1 + leak) if self.reflects else values


@attrs.frozen(slots=False)
class PeakFilter(Filter):
    """q(cos θ) = F(sin((θ − θ₀)/2)) + F(sin((θ + θ₀)/2)), which peaks at θ₀ = `centre`."""

    centre: Scalar

    @property
    def degree(self) -> Count:
        return self.order

    def _values(self, angles: np.ndarray) -> np.ndarray:
        sines = (np.sin((angles + side * self.centre) / 2) for side in (-1, 1))
        return np.add(*(filter_values(x, self.a, self.order) for x in sines))

    def least_within(self, reach: float) -> float:
        """A lower bound on q for angles this close to the centre."""
        return float(self._values(self.centre + np.linspace(-reach, reach, 33)).min())

    @cached_property
    def _norms(self) -> list[float]:
        """Of the even half, the odd half and the whole. Away from its peaks, q only leaks."""
        if is_symbolic(self.a, self.order, self.centre):
            return [share * ABOVE_PEAK for share in (0.5, 0.5, 1)]
        angles = self.centre + 2 * math.asin(min(self.a, 1)) * np.linspace(-1, 1, _SAMPLES)
        here, mirrored = self._values(angles), self._values(np.pi - angles)
        floor = 2 * leak_of(self.a, self.order)
        sides = (here + mirrored) / 2, (here - mirrored) / 2, here
        return [max(float(abs(side).max()) * _BETWEEN_SAMPLES, floor) for side in sides]

    @property
    def sup_norm(self) -> Scalar:
        return self._norms[2]

    def _norm(self, parity: int) -> Scalar:
        return self._norms[parity]

    def parts(self, parity: int) -> tuple[Part, ...]:
        lower = 0 if is_symbolic(self.degree) else (self.degree - parity) % 2
        return (self._part(parity, self.degree - lower),)

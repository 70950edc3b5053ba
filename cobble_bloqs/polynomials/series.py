"""What a circuit needs to know about a polynomial in M/α: its degree, parts and norms."""

import abc
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import attrs
import numpy as np
import sympy
from numpy.polynomial.chebyshev import chebval
from scipy import fft

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials import exact
from cobble_bloqs.polynomials.norms import ROUND_UP, circle_norm, sup_norm
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, inexact, is_symbolic, is_zero

MAX_DEGREE = 10**6
# Changing the scale of a Chebyshev series takes time quadratic in its degree.
MAX_RESCALED_DEGREE = 2**15
# Coefficients this far below the largest are rounding noise; phase tolerances cover them.
_NOISE = 1e-14


# For degrees up to 100, up to 10⁴, and beyond.
MARGINS = 5e-7, 1e-3, 1e-2
LARGEST_MARGIN = MARGINS[-1]


def margin(degree: Count, least: float = MARGINS[0]) -> Scalar:
    """How far α stays above a polynomial's norm, so that its phases can be solved."""
    if is_symbolic(degree):
        return LARGEST_MARGIN
    return least if degree <= 100 else MARGINS[1] if degree <= 10**4 else LARGEST_MARGIN


def check_degree(degree: float, mend: str) -> None:
    if not degree <= MAX_DEGREE:
        raise CobbleError(f"Degree {degree:,.0f} is past the limit of {MAX_DEGREE:,}. {mend}")


@attrs.frozen(eq=False)
class Part(Stored):
    """weight·e^{i·angle}·q(x), for a real q of one parity with sup-norm at most 1.

    `chebyshev` holds q. It and `angle` are None where symbols leave them open.
    """

    degree: Count
    parity: int
    weight: Scalar
    angle: float | None = None
    chebyshev: np.ndarray | None = None
    # q is T_degree itself, which needs no solved phase.
    is_chebyshev: bool = False


class Series(Stored, abc.ABC):
    """A polynomial on [−1, 1], as the polynomial methods see it."""

    degree: Count
    is_real: bool

    @property
    def has_real_laurent(self) -> bool:
        """Whether its Laurent coefficients in w = −iW are real, for x = (W + 1/W)/2.

        So it is where the even half is real and the odd half imaginary, as in exp(−iτx).
        """
        return False

    @abc.abstractmethod
    def parts(self, parity: int) -> tuple[Part, ...]:
        """The even or odd half as a sum of no, one or two real parts."""

    def coefficients_of(self, part: Part | None = None) -> np.ndarray:
        """The Chebyshev coefficients of the whole or of a part's q. Only a circuit needs them."""
        raise CobbleError("The polynomial has no coefficients. Put numbers in with subs().")

    @property
    @abc.abstractmethod
    def sup_norm(self) -> Scalar:
        """max |p(x)| over −1 ≤ x ≤ 1."""

    @property
    def sup_norm_from_below(self) -> float | None:
        """A value that |p| reaches, where one is known."""
        return None

    @property
    @abc.abstractmethod
    def circle_norm(self) -> Scalar:
        """max |Σ cⱼzʲ| over |z| = 1, for the Chebyshev coefficients cⱼ."""

    @abc.abstractmethod
    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        """Σ |cⱼ|·(Tⱼ(1 + error) − 1): the most that p moves when its argument moves by `error`."""


class NumericSeries(Series):
    """A polynomial given by its Chebyshev coefficients.

    Args:
        chebyshev: The coefficients.
        support: Which of them are nonzero before rounding, where that is known.
    """

    def __init__(self, chebyshev: np.ndarray, support: Sequence[bool] | None = None) -> None:
        if not np.isfinite(chebyshev).all():
            raise CobbleError(
                "The polynomial's values are past the floating-point range on [−α, α]. "
                "Divide its operand by α, or scale the coefficients down."
            )
        self._support = np.flatnonzero(chebyshev if support is None else support)
        self.degree = int(self._support.max(initial=0))
        self.is_real = not chebyshev.imag.any()
        self.chebyshev = (chebyshev.real if self.is_real else chebyshev)[: self.degree + 1]
        self._parts: dict[int, tuple[Part, ...]] = {}

    def parts(self, parity: int) -> tuple[Part, ...]:
        if parity not in self._parts:
            self._parts[parity] = self._find_parts(parity)
        return self._parts[parity]

    def coefficients_of(self, part: Part | None = None) -> np.ndarray:
        return self.chebyshev if part is None or part.chebyshev is None else part.chebyshev

    @cached_property
    def has_real_laurent(self) -> bool:
        return not (self.chebyshev[::2].imag.any() or self.chebyshev[1::2].real.any())

    def _find_parts(self, parity: int) -> tuple[Part, ...]:
        degree = int(self._support[self._support % 2 == parity].max(initial=-1))
        half = self.chebyshev[: degree + 1].copy()
        half[1 - parity :: 2] = 0
        if not half.any():
            return ()
        peak = half[abs(half).argmax()]
        aligned = half * (peak.conjugate() / abs(peak))
        if abs(aligned.imag).sum() <= _NOISE * abs(peak):
            return (_real_part(aligned.real, float(np.angle(peak))),)
        return _real_part(half.real, 0.0), _real_part(half.imag, math.pi / 2)

    @cached_property
    def sup_norm(self) -> float:
        return sup_norm(self.chebyshev)

    @property
    def sup_norm_from_below(self) -> float:
        """`sup_norm` without the rounding up that any polynomial but a single Tₙ gets."""
        return self.sup_norm / (ROUND_UP**2 if np.count_nonzero(self.chebyshev) > 1 else 1)

    @cached_property
    def circle_norm(self) -> float:
        return circle_norm(self.chebyshev)

    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        sizes = abs(self.chebyshev) * np.isin(np.arange(self.degree + 1) % 2, parities)
        if is_symbolic(error):
            # Σ|cⱼ|j² times the growth of the top term, which keeps the formula short.
            slope = float(sizes @ np.arange(len(sizes), dtype=float) ** 2)
            return slope * error * sympy.cosh(self.degree * sympy.sqrt(2 * error))
        if not error:
            return 0.0
        powers = np.flatnonzero(sizes)
        with np.errstate(over="ignore"):
            growth = 2 * np.sinh(powers * math.asinh(math.sqrt(error / 2))) ** 2
        return float(sizes[powers] @ growth)


def _real_part(chebyshev: np.ndarray, angle: float) -> Part:
    degree, top = len(chebyshev) - 1, float(chebyshev[-1])
    if abs(chebyshev[:-1]).sum() <= _NOISE * top:
        return Part(degree, degree % 2, top, angle, chebyshev / top, is_chebyshev=True)
    weight = sup_norm(chebyshev) * (1 + margin(degree))
    return Part(degree, degree % 2, weight, angle, chebyshev / weight)


@lru_cache(maxsize=256)
def numeric_series(coefficients: tuple[Scalar, ...], basis: str, alpha: float) -> NumericSeries:
    """The series of x ↦ p(αx), for p in the given basis."""
    if not math.isfinite(alpha):
        raise CobbleError("The α of a polynomial's operand is past the floating-point range.")
    if basis == "chebyshev":
        if abs(alpha - 1) <= 2**-51:
            return NumericSeries(np.array([inexact(c) for c in coefficients] or [0.0]))
        if len(coefficients) > exact.MAX_EXACT_DEGREE + 1:
            return _rescaled(np.array([inexact(c) for c in coefficients]), alpha)
    p = exact.from_chebyshev(coefficients) if basis == "chebyshev" else exact.trimmed(coefficients)
    support = [not is_zero(c) and (alpha > 0 or j == 0) for j, c in enumerate(p)]
    return NumericSeries(exact.to_chebyshev(p, alpha), support)


def _rescaled(chebyshev: np.ndarray, alpha: float) -> NumericSeries:
    if len(chebyshev) > MAX_RESCALED_DEGREE + 1:
        raise CobbleError(
            f"A Chebyshev series past degree {MAX_RESCALED_DEGREE:,} needs an operand with α = 1, "
            f"not {alpha:g}. Divide the operand by its subnormalization."
        )
    with np.errstate(all="ignore"):
        result = interpolate(chebval(alpha * nodes(len(chebyshev)), chebyshev))
    for parity in (0, 1):
        top = np.flatnonzero(chebyshev[parity::2]).max(initial=-1)
        result[parity + 2 * top + 2 :: 2] = 0
    return NumericSeries(result, list(chebyshev != 0))


def nodes(count: int) -> np.ndarray:
    """The Chebyshev nodes of the first kind, from near 1 down to near −1."""
    return np.sin(np.pi * np.arange(count - 1, -count, -2) / (2 * count))


def interpolate(values: np.ndarray) -> np.ndarray:
    """The Chebyshev coefficients of the polynomial with these values at `nodes`."""
    coefficients = fft.dct(values) / len(values)
    coefficients[0] /= 2
    return coefficients


def sample(chebyshev: np.ndarray, count: int) -> np.ndarray:
    """A series' values at `nodes(count)`, for a count above its degree."""
    halved: Any = chebyshev / 2
    halved[0] *= 2
    return fft.dct(halved, type=3, n=count)

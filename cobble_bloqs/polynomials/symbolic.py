"""Polynomials with symbolic coefficients or scale, whose norms evaluate once numbers go in."""

from collections.abc import Sequence
from typing import Any

import sympy

from cobble_bloqs.polynomials import exact
from cobble_bloqs.polynomials.critical_points import solved_maximum
from cobble_bloqs.polynomials.series import NumericSeries, Part, Series, margin, numeric_series
from cobble_bloqs.support.named_functions import NamedFunction
from cobble_bloqs.support.scalars import (
    Scalar,
    argument,
    is_real,
    is_symbolic,
    is_zero,
    magnitude,
    readable,
    settle,
    tidy,
)
from cobble_bloqs.support.sizes import power, times, total


class PolynomialNorm(NamedFunction):
    """A norm of x ↦ Σ aⱼ(αx)ʲ, with arguments α, a₀, a₁, ..."""

    is_nonnegative = True
    is_real = True

    @staticmethod
    def measure(series: NumericSeries) -> float:
        raise NotImplementedError

    @classmethod
    def eval(cls, *args: sympy.Expr) -> sympy.Expr | None:
        if any(arg.free_symbols for arg in args):
            return None
        return sympy.Float(cls.at(*args))

    @classmethod
    def at(cls, *args: Any) -> float:
        alpha, *coefficients = (settle(sympy.sympify(arg)) for arg in args)
        return cls.measure(numeric_series(tuple(coefficients), "monomial", float(alpha)))

    def _solved(self) -> sympy.Expr | None:
        alpha, *coefficients = self.args
        if not all(c.is_extended_real for c in coefficients):
            return None
        return solved_maximum([c * alpha**j for j, c in enumerate(coefficients)])

    def coefficient_sum(self) -> sympy.Expr:
        """An upper bound, but for the margin of a degree up to 100."""
        alpha, *coefficients = self.args
        return sympy.Add(*(abs(a) * alpha**j for j, a in enumerate(coefficients)))


class sup_norm(PolynomialNorm):
    """max |Σ aⱼ(αx)ʲ| over −1 ≤ x ≤ 1."""

    notation = r"\mathrm{supnorm}"
    meaning = "(α, a₀, a₁, …) is the largest size of a₀ + a₁x + … for x from −α to α."

    def closed_form(self) -> sympy.Expr | None:
        return self._solved()

    @staticmethod
    def measure(series: NumericSeries) -> float:
        return series.sup_norm


class circle_norm(PolynomialNorm):
    """max |Σ cⱼzʲ| over |z| = 1, for the Chebyshev coefficients cⱼ of Σ aⱼ(αx)ʲ."""

    notation = r"\mathrm{circlenorm}"
    meaning = (
        "(α, a₀, a₁, …) is the largest size on the unit circle of the power series that has the "
        "Chebyshev coefficients of a₀ + a₁αx + …."
    )

    @staticmethod
    def measure(series: NumericSeries) -> float:
        return series.circle_norm


class qsvt_norm(PolynomialNorm):
    """The subnormalization of Σ aⱼ(αx)ʲ by QSVT: its parts' sup-norms, with their margins."""

    notation = r"\mathrm{qsvtnorm}"
    meaning = "(α, a₀, a₁, …) is the subnormalization of a₀ + a₁x + … by QSVT, for x from −α to α."

    def closed_form(self) -> sympy.Expr | None:
        """It keeps the margin, which a single Chebyshev polynomial turns out not to need."""
        parities = {j % 2 for j, c in enumerate(self.args[1:]) if c != 0}
        if len(parities) > 1 or (largest := self._solved()) is None:
            return None
        return (1 + margin(len(self.args) - 2)) * largest

    @staticmethod
    def measure(series: NumericSeries) -> float:
        return sum(part.weight for parity in (0, 1) for part in series.parts(parity))

    def coefficient_sum(self) -> sympy.Expr:
        # Real and imaginary parts are built apart, so their sizes add.
        alpha, *coefficients = self.args
        sizes = [abs(sympy.re(a)) + abs(sympy.im(a)) for a in coefficients]
        stretch = 1 + margin(len(sizes) - 1, least=0)
        return stretch * sympy.Add(*(size * alpha**j for j, size in enumerate(sizes)))


class SymbolicSeries(Series):
    """x ↦ p(αx), where a symbolic coefficient is taken to be nonzero."""

    def __init__(self, p: exact.Monomials, alpha: Scalar) -> None:
        self._p, self._alpha = [tidy(c) for c in p], readable(alpha)
        self.degree = max(len(p) - 1, 0)
        self.is_real = all(is_real(c) for c in p)

    def parts(self, parity: int) -> tuple[Part, ...]:
        half = [c if j % 2 == parity else 0 for j, c in enumerate(self._p)]
        powers = [j for j, c in enumerate(half) if not is_zero(c)]
        if not powers:
            return ()
        degree, top = powers[-1], half[powers[-1]]
        if degree <= 1:
            weight = times(magnitude(top), power(self._alpha, degree))
            return (Part(degree, parity, weight, argument(top), is_chebyshev=True),)
        weight = settle(qsvt_norm(self._alpha, *half[: degree + 1]))
        if all(is_real(c) for c in half):
            return (Part(degree, parity, weight, 0.0),)
        count = 1 if all(is_real(half[j] / sympy.sympify(top)) for j in powers) else 2
        return (Part(degree, parity, weight / count),) * count

    @property
    def has_real_laurent(self) -> bool:
        return all(is_real(settle(c * sympy.I) if j % 2 else c) for j, c in enumerate(self._p))

    @property
    def sup_norm(self) -> Scalar:
        return sup_norm(self._alpha, *self._p)

    @property
    def circle_norm(self) -> Scalar:
        return circle_norm(self._alpha, *self._p)

    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        # Powers of x have no negative Chebyshev coefficient, so this is the larger bound.
        if is_zero(error):
            return 0.0
        return total(
            times(magnitude(c), power(self._alpha, j), power(1 + error, j) - 1)
            for j, c in enumerate(self._p)
            if j % 2 in parities
        )


def series_of(coefficients: Sequence[Scalar], basis: str, alpha: Scalar) -> Series:
    """The series of x ↦ p(αx), for p in the given basis."""
    if not is_symbolic(alpha, *coefficients):
        return numeric_series(tuple(coefficients), basis, alpha)
    p = exact.from_chebyshev(coefficients) if basis == "chebyshev" else exact.trimmed(coefficients)
    return SymbolicSeries(p, alpha)

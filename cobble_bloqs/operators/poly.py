"""Polynomials of a matrix."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.polynomial._polybase import ABCPolyBase
from numpy.polynomial.chebyshev import chebval

from cobble_bloqs.core.encoding import Encoding, lesser_split
from cobble_bloqs.core.matrix_arithmetic import Matrix, of_eigenvalues
from cobble_bloqs.core.notation import numbers
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.operators.methods import METHODS, check_method
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.polynomials import exact
from cobble_bloqs.polynomials.phases.layers import least_tolerance
from cobble_bloqs.polynomials.phases.qsp import check_solver
from cobble_bloqs.polynomials.series import NumericSeries, Series, check_degree, sample
from cobble_bloqs.polynomials.symbolic import series_of
from cobble_bloqs.support import scalars
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_scalar
from cobble_bloqs.support.scalars import Count, Scalar, is_real, is_zero, tidy

# The tolerance of a polynomial's phases, given its degree. "perfect" cannot be built: it serves to
# tell their share of an error from the rest.
PRECISIONS: dict[str, Callable[[int], float | None]] = {
    "default": lambda _: None,
    "tight": least_tolerance,
    "perfect": lambda _: 0.0,
}


def require_hermitian(what: str, operand: Encoding) -> None:
    if not operand.is_hermitian():
        raise CobbleError(
            f"{what} needs a Hermitian operand, and {brief(operand)} is not known to be one. "
            "Declare symbols real and commuting oracles with commutes_with, or declare the whole "
            "Hermitian with Product([M], hermitian=True)."
        )


@attrs.frozen(eq=False, repr=False, slots=False)
class PolynomialOperator(Wrapper):
    """An operator whose circuit applies `series` to its operand."""

    if TYPE_CHECKING:

        @property
        def operand(self) -> Encoding: ...

    @property
    def series(self) -> Series:
        raise NotImplementedError

    @property
    def methods(self) -> tuple[str, ...]:
        """The methods that are valid here."""
        raise NotImplementedError

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        (operand,) = operands
        return super().with_operands(
            [declared_hermitian(operand) if self.operand.is_hermitian() else operand]
        )

    def with_method(self, method: str) -> Encoding:
        return self.changed(method=method)

    @property
    def construction(self) -> str:
        return f"polynomial of degree {self.series.degree:,}"

    def _find_extent(self) -> Extent:
        """The operand's extent transposed, for an inverse. Other functions have square operands."""
        return self.operand.extent.transposed

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(self.operand, 0, adjoint) for adjoint in {False, not self.operand.is_hermitian()}]


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class Poly(PolynomialOperator):
    """A polynomial p(M) of a Hermitian matrix M. It is a polynomial in M itself, not in M/α.

    By the default method, for a real p, α is the largest modulus of p's even half plus that of its
    odd half, over [−α, α] of M. It adds at most one ancilla, or two if p has both halves.
    The error is what p makes of M's error, plus about 1e-10·α where phases are solved for.

    Args:
        M: The operand.
        coeffs: The coefficients from degree 0 up, or a NumPy polynomial object.
        basis: "monomial" or "chebyshev".
        method: "lcu", "horner", "qsvt", "shared-qsvt", "gqet" or "two-phase". The last two need a
            self-inverse circuit. `optimize` chooses among them.
        solver: The source of QSVT phases: "auto", "pyqsp" or "pennylane".
        _precision: For the library's own use: how tightly the phases are solved.

    Example:
        >>> import cobble_bloqs as cb
        >>> P = cb.Poly(cb.Basic("A", 1, alpha=2), [-1, 0, 1])  # A² − I
        >>> round(P.alpha, 2), P.queries(), P.ancilla_qubits()
        (3.0, 2, 2)
    """

    operand: Encoding = attrs.field(converter=as_operand, alias="M")
    coeffs: tuple[Scalar, ...]
    basis: str
    method: str
    solver: str
    precision: str = attrs.field(alias="_precision")

    def __init__(
        self,
        M: Encoding,
        coeffs: Any,
        *,
        basis: str = "monomial",
        method: str = "qsvt",
        solver: str = "auto",
        _precision: str = "default",
    ) -> None:
        if not isinstance(basis, str) or basis not in ("monomial", "chebyshev"):
            raise CobbleError(f"Unknown basis {basis!r}. Choose 'monomial' or 'chebyshev'.")
        if isinstance(coeffs, ABCPolyBase):
            coeffs, basis = _from_numpy(coeffs)
        self.__attrs_init__(M, _coefficients(coeffs), basis, method, solver, _precision)

    def __attrs_post_init__(self) -> None:
        self._check_operand()
        check_method(self.method, self.operand)
        check_solver(self.solver)
        if self.solver != "auto" and METHODS[self.method].needs_self_inverse:
            raise CobbleError(f"Only solver 'auto' gives the angles of method {self.method!r}.")
        super().__attrs_post_init__()

    def _check_operand(self) -> None:
        require_hermitian("Poly", self.operand)

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        if METHODS[self.method].needs_self_inverse and not operands[0].is_self_inverse():
            return self.with_method("shared-qsvt").with_operands(operands)
        return super().with_operands(operands)

    @property
    def methods(self) -> tuple[str, ...]:
        walks = self.operand.is_self_inverse() and self.solver == "auto"
        short = self.degree <= exact.MAX_EXACT_DEGREE
        return tuple(
            name
            for name, method in METHODS.items()
            if (walks or not method.needs_self_inverse) and (short or not method.needs_monomials)
        )

    def with_coefficients(self, coeffs: Sequence[Scalar]) -> Poly:
        return self.changed(coeffs=coeffs)

    @property
    def degree(self) -> int:
        return len(self.coeffs) - 1

    @cached_property
    def series(self) -> Series:
        return series_of(self.coeffs, self.basis, self.operand.alpha)

    @cached_property
    def monomials(self) -> exact.Monomials:
        if self.basis == "monomial":
            return exact.trimmed(self.coeffs)
        if self.degree > exact.MAX_EXACT_DEGREE:
            raise CobbleError(
                f"Method {self.method!r} needs monomials, which a Chebyshev series has only up to "
                f"degree {exact.MAX_EXACT_DEGREE}. Use 'qsvt'."
            )
        return exact.from_chebyshev(self.coeffs)

    @cached_property
    def _body(self) -> Encoding:
        def monomials() -> exact.Monomials:
            converted = self.basis == "chebyshev"
            return exact.without_noise(self.monomials, self.coeffs) if converted else self.monomials

        tolerance = PRECISIONS[self.precision](self.degree)
        request = Request(self.operand, lambda: self.series, monomials, self.solver, tolerance)
        return METHODS[self.method].build(request)

    @property
    def solves_phases(self) -> bool:
        """Whether our own solvers, which can be held to a tighter tolerance, give its angles."""
        return self.solver == "auto" and not METHODS[self.method].needs_monomials

    def _find_hermitian(self) -> bool:
        return all(is_real(coefficient) for coefficient in self.coeffs)

    def _find_split(self) -> tuple[Scalar, Encoding]:
        """The value at zero suits a sum of monomials, and the even half's middle the others."""
        series = self.series
        if not isinstance(series, NumericSeries) or not series.parts(0):
            return 0, self
        even = series.chebyshev[::2].real
        values = sample(even, 16 * len(even))
        splits = [
            (
                c,
                self.with_coefficients(
                    [scalars.exact(self.coeffs[0]) + -scalars.exact(c), *self.coeffs[1:]]
                ),
            )
            for c in (float(chebval(-1, even)), float(values.max() + values.min()) / 2)
        ]
        return lesser_split(self, min(splits, key=lambda split: split[1].alpha))

    def _values(self, points: np.ndarray) -> np.ndarray:
        series = self.series
        assert isinstance(series, NumericSeries)
        return chebval(points / (self.operand.alpha or 1), series.chebyshev)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return of_eigenvalues(operands[0], self._values)

    def _text(self, operands: Sequence[str]) -> str:
        basis = ', basis="chebyshev"' if self.basis == "chebyshev" else ""
        return f"{type(self).__name__}({operands[0]}, {numbers(self.coeffs)}{basis})"


def _coefficients(values: Any) -> tuple[Scalar, ...]:
    if not isinstance(values, Iterable) or isinstance(values, str | dict | set):
        raise CobbleError(f"Poly takes a sequence of coefficients, not {brief(values)}.")
    values = values.tolist() if isinstance(values, np.ndarray) and values.ndim else list(values)
    if not values:
        raise CobbleError("Poly needs at least one coefficient.")
    while len(values) > 1 and np.ndim(values[-1]) == 0 and is_zero(values[-1]):
        values.pop()
    check_degree(len(values) - 1, "Use a shorter polynomial.")
    return tuple([tidy(as_scalar(value, "A coefficient")) for value in values])


def _from_numpy(polynomial: Any) -> tuple[Sequence[Scalar], str]:
    if not isinstance(polynomial, Chebyshev | Polynomial):
        polynomial = polynomial.convert(kind=Chebyshev, domain=polynomial.domain)
    basis = "chebyshev" if isinstance(polynomial, Chebyshev) else "monomial"
    coefficients, mapping = _coefficients(polynomial.coef), polynomial.mapparms()
    if tuple(mapping) == (0, 1):
        return coefficients, basis
    p = exact.from_chebyshev(coefficients) if basis == "chebyshev" else exact.trimmed(coefficients)
    return exact.compose(p, exact.trimmed(_coefficients(mapping))) or (0,), "monomial"

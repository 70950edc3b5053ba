"""The base of the matrix functions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np
from numpy.polynomial.chebyshev import chebval

from cobble_bloqs.caching import cached_property
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.graphs import bottom_up, itself
from cobble_bloqs.operators import dense
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.methods import METHODS
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.operands import operand_of
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.polynomials.phases.layers import default_tolerance
from cobble_bloqs.polynomials.scalars import (
    Count,
    Scalar,
    as_positive,
    is_symbolic,
    is_zero,
    times,
    total,
)
from cobble_bloqs.polynomials.series import NumericSeries, Part, Series, margin

_METHODS = tuple(name for name, method in METHODS.items() if not method.needs_monomials)
# Values this small beside α are the zeros that padding adds.
ZERO_VALUE = 1e-12
# Truncation gets at least this share of epsilon, and the phases the rest.
LEAST_SHARE = Fraction(9, 10)


class Approximation(NamedTuple):
    """A polynomial, its own error, and the phase tolerance that the rest of epsilon allows."""

    series: Series
    error: Scalar
    tolerance: float | None = None


class ClosedForm(Series):
    """A polynomial known only by upper bounds on its degree and sup-norm.

    Args:
        parities: (1,) for an odd real polynomial; (0, 1) for cos + i·sin.
    """

    def __init__(self, degree: Count, norm: Scalar, parities: tuple[int, ...]) -> None:
        self.degree, self.is_real = degree, len(parities) == 1
        self._norm, self._parities = norm, parities

    def parts(self, parity: int) -> tuple[Part, ...]:
        weight = times(self._norm, 1 + margin(self.degree))
        return (Part(self.degree, parity, weight, 0.0),) * (parity in self._parities)

    @property
    def sup_norm(self) -> Scalar:
        return self._norm

    @property
    def circle_norm(self) -> Scalar:
        raise CobbleError("Method 'gqet' has no closed-form cost. Put numbers in with subs().")

    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        # No Chebyshev coefficient exceeds twice the sup-norm.
        growth = (1 + error + (error * (2 + error)) ** 0.5) ** self.degree
        return 2 * self._norm * self.degree**3 * error * growth


def _as_operand(value: object) -> Encoding:
    return operand_of("A matrix function", value)


def _as_error(value: object) -> Scalar:
    return as_positive(value, "epsilon")


@attrs.frozen(eq=False, repr=False, slots=False)
class MatrixFunction(PolynomialOperator):
    """f(M) within `error`. Its degree follows its operand's α, so it falls when that is optimized.

    Args:
        method: None for the method of least queries × α.
    """

    operand: Encoding = attrs.field(converter=_as_operand)
    error: Scalar = attrs.field(converter=_as_error)
    method: str | None = attrs.field(default=None, kw_only=True)

    def _approximate(self) -> Approximation:
        raise NotImplementedError

    def _function(self, values: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _promised(self, values: np.ndarray) -> np.ndarray:
        """Which eigenvalues or singular values lie where the user promised."""
        return np.ones(len(values), bool)

    def _inherited_error(self) -> Scalar:
        """How far the operand's error can move the result."""
        return self._series.drift(self.operand.epsilon / self.operand.alpha)

    def _budget(self, size: float, degree: float) -> tuple[float, float]:
        """Split `error` into truncation and a phase tolerance, given bounds on α and the degree."""
        floor = 1e-12 + 1e-15 * degree
        tolerance = max(min(default_tolerance(int(degree)), self.error / (10 * size)), floor)
        return max(self.error - tolerance * size, LEAST_SHARE * self.error), tolerance

    @cached_property
    def _approximation(self) -> Approximation:
        return self._approximate()

    @property
    def _series(self) -> Series:
        return self._approximation.series

    @property
    def _methods(self) -> tuple[str, ...]:
        series = self._series
        if series.is_real and not (series.parts(0) and series.parts(1)):
            return ("qsvt",)  # It meets the lower bound.
        valid = [
            m for m in _METHODS if self.operand._self_inverse or not METHODS[m].needs_self_inverse
        ]
        return tuple(valid) if isinstance(series, NumericSeries) else (valid[-1],)

    @property
    def _queried(self) -> Encoding:
        return self.operand

    @cached_property
    def _body(self) -> Encoding:
        tolerance = self._approximation.tolerance
        request = Request(self._queried, lambda: self._series, tolerance=tolerance)
        names = [self.method] if self.method in self._methods else self._methods
        bodies = [METHODS[name].build(request) for name in names]
        if len(bodies) == 1:
            return bodies[0]
        # Queries are in proportion to the operand's, which may be a symbol or none.
        return min(bodies, key=lambda body: _runs(body, self._queried) * body.alpha)

    def _with_method(self, method: str) -> Encoding:
        other = super()._with_method(method)
        vars(other)["_approximation"] = self._approximation
        return other

    def _find_epsilon(self) -> Scalar:
        _, own, tolerance = self._approximation
        if tolerance is not None:
            own = max(self.error, own + tolerance * self.alpha)
        exact = is_zero(self.operand.epsilon) or is_zero(self.operand.alpha)
        return own if exact else total([own, self._inherited_error()])

    def _find_self_inverse(self) -> bool:
        return False

    def _matrix(self, operands: Sequence[dense.Matrix]) -> dense.Matrix:
        return self._apply_function(operands[0], self._function)

    def _apply_function(self, matrix: dense.Matrix, function: dense.Function) -> np.ndarray:
        return dense.of_eigenvalues(matrix, function)

    def _stand_in_matrix(self, operand: dense.Matrix) -> np.ndarray:
        """A random stand-in cannot keep the promise, so off it the polynomial is the reference."""

        def function(values: np.ndarray) -> np.ndarray:
            series, kept = self._series, self._promised(values)
            assert isinstance(series, NumericSeries)
            result = chebval(values / (self.operand.alpha or 1), series.chebyshev).astype(complex)
            result[kept] = self._function(values[kept])
            return result

        return self._apply_function(operand, function)

    def _check_promise(self, operand: dense.Matrix) -> None:
        def check(values: np.ndarray) -> np.ndarray:
            broken = values[~self._promised(values)]
            if len(broken):
                raise CobbleError(
                    f"The promise of {brief(self)} is broken: its operand's spectrum holds "
                    f"{broken[0]:.6g}. Correct the bound that you gave."
                )
            return values

        self._apply_function(operand, check)


def _runs(body: Encoding, operand: Encoding) -> int:
    if body == operand:
        return 1
    return sum(count * _runs(used, operand) for used, count in body._uses())


def has_padding(program: Encoding) -> bool:
    return any(node._is_padded for node in bottom_up(program, lambda n: n.operands, itself))


def is_numeric(function: MatrixFunction, *parameters: Scalar) -> bool:
    return not is_symbolic(function.operand.alpha, function.error, *parameters)

"""The base of the matrix functions."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import ClassVar

import attrs
import numpy as np
from numpy.polynomial.chebyshev import chebval

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, SpectralFunction, dense, of_eigenvalues
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.run_counts import run_counts
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.approximation import Approximation
from cobble_bloqs.functions.operand_phases import with_phases
from cobble_bloqs.matrices.padding import has_padding, own_block
from cobble_bloqs.operators.methods import METHODS
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.deferred import Deferred
from cobble_bloqs.polynomials.series import Series
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Scalar, is_symbolic, is_zero, settle
from cobble_bloqs.support.sizes import largest, total

_METHODS = tuple(name for name, method in METHODS.items() if not method.needs_monomials)
# The phases of polynomials within the operand get at most this share, before the rest is split.
_OPERAND_SHARE = Fraction(1, 2)


def _as_error(value: object) -> Scalar:
    return as_positive(value, "epsilon")


@attrs.frozen(eq=False, repr=False, slots=False)
class MatrixFunction(PolynomialOperator):
    """f(M) within `error`. Its degree follows its operand's α, so it falls when that is optimized.

    Args:
        method: None for the method of least queries × α.
    """

    # What a closed form in numbers rests on and is not proved, with {} for the function.
    _UNPROVED: ClassVar[str | None] = None

    operand: Encoding = attrs.field(converter=as_operand)
    error: Scalar = attrs.field(converter=_as_error)
    method: str | None = attrs.field(default=None, kw_only=True)

    def _approximate(self, error: Scalar) -> Approximation:
        """A polynomial whose truncation and phases together are within `error`."""
        raise NotImplementedError

    def _function(self, values: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _promised(self, values: np.ndarray) -> np.ndarray:
        """Which eigenvalues or singular values lie where the user promised."""
        return np.ones(len(values), bool)

    def _inherited_error(self, error: Scalar) -> Scalar:
        """How far an error of the operand can move the result."""
        return self.series.drift(error / self.operand.alpha)

    def _own_assumptions(self) -> Iterable[str]:
        for promise in self.promises:
            yield from promise.sentences()
        if not isinstance(self.series, ClosedForm):
            return
        if (tolerance := self._approximation.tolerance) is None:
            yield (
                f"The formulas for {brief(self)} hold bounds that are fitted, not proved. Where "
                "epsilon is too small for our phase solvers, numbers add up to "
                "10⁻¹⁴·α·(degree + 1000) to it."
            )
            return
        if self._UNPROVED:
            yield self._UNPROVED.format(brief(self))
        yield (
            f"{brief(self)} is too long for our phase solvers. Its phases exist, and are taken to "
            f"be solved within {tolerance:.1e}·α."
        )

    @cached_property
    def _has_padding(self) -> bool:
        return has_padding(self.operand)

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        return self._sharing(super().with_operands(operands), "promises")

    def with_method(self, method: str) -> Encoding:
        _ = self._approximation
        shared = "promises", "_tightened", "_other_error", "_approximation"
        return self._sharing(super().with_method(method), *shared)

    def _sharing(self, other: Encoding, *names: str) -> Encoding:
        """Pass on what is costly to work out, and is the same for the other node."""
        vars(other).update({name: vars(self)[name] for name in names if name in vars(self)})
        return other

    @cached_property
    def _tightened(self) -> Encoding:
        """The operand as it is run. A function magnifies the error of its phases."""
        return with_phases(self.operand, "tight")

    @cached_property
    def _other_error(self) -> Scalar:
        """The operand's error but for its solved phases."""
        return with_phases(self.operand, "perfect").epsilon

    @cached_property
    def _operand_errors(self) -> tuple[Scalar, Scalar]:
        """What the operand's solved phases add to the result, and what its other errors add."""
        if is_zero(self.operand.epsilon) or is_zero(self.operand.alpha):
            return 0.0, 0.0
        whole = self._inherited_error(self._tightened.epsilon)
        if self._tightened.epsilon == self._other_error or whole == math.inf:
            return 0.0, whole
        other = 0.0 if is_zero(self._other_error) else self._inherited_error(self._other_error)
        return whole - other, other

    @cached_property
    def _reserve(self) -> Scalar:
        """The part of `error` that is set aside for the operand's phases."""
        if self._tightened is self.operand or self._tightened.epsilon == self._other_error:
            return 0
        most = self.error * _OPERAND_SHARE
        if not self._is_smooth or is_symbolic(most, self._operand_errors[0]):
            return most
        return min(self._operand_errors[0], most)

    @property
    def _is_smooth(self) -> bool:
        """Whether `_inherited_error` rests on the function, and not on its polynomial."""
        return False

    @cached_property
    def _approximation(self) -> Approximation:
        return self._approximate(self.error - self._reserve if self._reserve != 0 else self.error)

    @property
    def series(self) -> Series:
        return self._approximation.series

    @property
    def methods(self) -> tuple[str, ...]:
        # The α of "gqet" takes coefficients, and at such degrees is above that of "shared-qsvt".
        is_long = isinstance(self.series, Deferred)
        return tuple(name for name in self._valid_methods if name != "gqet" or not is_long)

    @property
    def _valid_methods(self) -> tuple[str, ...]:
        series = self.series
        if series.is_real and not (series.parts(0) and series.parts(1)):
            return ("qsvt",)  # It meets the lower bound.
        valid = [
            m
            for m in _METHODS
            if self.operand.is_self_inverse() or not METHODS[m].needs_self_inverse
        ]
        if not isinstance(series, ClosedForm):
            return tuple(valid)
        if self._approximation.tolerance is None:  # Formulas cannot be ranked.
            return (valid[-1],)
        return tuple(name for name in valid if name != "gqet")  # Its α takes coefficients.

    @property
    def _queried(self) -> Encoding:
        return self._tightened

    @cached_property
    def _body(self) -> Encoding:
        tolerance = self._approximation.tolerance
        request = Request(self._queried, lambda: self.series, tolerance=tolerance)
        names = [self.method] if self.method in self._valid_methods else self.methods
        bodies = [METHODS[name].build(request) for name in names]
        if len(bodies) == 1:
            return bodies[0]
        # Queries are in proportion to the operand's, which may be a symbol or none.
        return min(bodies, key=lambda body: run_counts(body).get(self._queried, 0) * body.alpha)

    def _find_epsilon(self) -> Scalar:
        _, own, tolerance = self._approximation
        phases, other = self._operand_errors
        used = total([own, phases, 0 if tolerance is None else tolerance * self.alpha])
        # Shares that were split off `error` may add up to a rounding more.
        fits = (
            used == self.error
            or not is_symbolic(used, self.error)
            and used <= self.error * (1 + 1e-12)
        )
        own = self.error if fits else largest([self.error, used])
        return own if is_zero(other) else total([own, other])

    def _find_overrun(self) -> float:
        own = self.epsilon / self.error
        return max(super()._find_overrun(), 1.0 if is_symbolic(settle(own)) else float(own))

    def _find_self_inverse(self) -> bool:
        return False

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        """The promise is of the operand's own block, so on its padding the polynomial stands."""
        matrix = dense(operands[0])
        block = own_block(self.operand, matrix)
        if block.rows.all() and block.columns.all():
            return self._apply_function(matrix, self._function)
        result = np.zeros_like(matrix)
        for part, function in ((block, self._function), (block.complement, self._or_polynomial)):
            if part.rows.any() and part.columns.any():
                result[np.ix_(*part.transposed)] = self._apply_function(part.of(matrix), function)
        return result

    def _apply_function(self, matrix: Matrix, function: SpectralFunction) -> np.ndarray:
        return of_eigenvalues(matrix, function)

    def _or_polynomial(self, values: np.ndarray) -> np.ndarray:
        """The function where the promise holds, and elsewhere what the circuit gives."""
        kept, result = self._promised(values), np.empty(len(values), complex)
        if not kept.all():
            scaled = values[~kept] / (self.operand.alpha or 1)
            result[~kept] = chebval(scaled, self.series.coefficients_of())
        result[kept] = self._function(values[kept])
        return result

    def stand_in_matrix(self, operand: Matrix) -> np.ndarray:
        """The matrix for a random stand-in of an oracle, which need not keep the promise."""
        return self._apply_function(operand, self._or_polynomial)

    def check_promise(self, operand: Matrix) -> None:
        def check(values: np.ndarray) -> np.ndarray:
            broken = values[~self._promised(values)]
            if len(broken):
                raise CobbleError(
                    f"The promise of {brief(self)} is broken: its operand's spectrum holds "
                    f"{broken[0]:.6g}. Correct the bound that you gave."
                )
            return values

        if self.promises:
            matrix = dense(operand)
            self._apply_function(own_block(self.operand, matrix).of(matrix), check)


def is_numeric(function: MatrixFunction, *parameters: Scalar) -> bool:
    return not is_symbolic(function.operand.alpha, function.error, *parameters)

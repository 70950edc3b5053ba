"""The inverse and the sign: odd functions of an operand whose spectrum avoids zero."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import ClassVar

import attrs
import numpy as np
import sympy

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, SpectralFunction, of_singular_values
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import operand_of
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.function import (
    LEAST_SHARE,
    Approximation,
    ClosedForm,
    MatrixFunction,
    budget,
    is_numeric,
)
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.matrices.padding import ZERO_VALUE
from cobble_bloqs.matrices.spectrum import (
    TO_CHECK,
    TO_FIND,
    Found,
    least_singular_value,
)
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.polynomials.approximations import reciprocal, step
from cobble_bloqs.polynomials.series import NumericSeries, check_degree
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Scalar, is_symbolic, readable, settle
from cobble_bloqs.support.sizes import total

# A bound that is too high by this share, as one worked out in floats may be, changes no error.
_GAP_ROUNDING = 1e-9


def _as_gap(value: object) -> Scalar:
    return as_positive(value, "The gap (sigma_min)")


@attrs.frozen(eq=False, repr=False, slots=False)
class Gapped(MatrixFunction):
    """An odd function of an operand with no singular value below `gap`, but for its padding."""

    # The bound as the user knows it, and how to lower it.
    _BOUND: ClassVar[str] = "gap"
    _LOWER: ClassVar[str] = "Lower gap."

    gap: Scalar = attrs.field(converter=_as_gap)

    @cached_property
    def _encoded_gap(self) -> Scalar:
        """The gap of the matrix that the circuit holds, which the operand's error narrows."""
        gap = total([self.gap, -self.operand.epsilon])
        if not is_symbolic(gap) and gap <= 0:
            raise CobbleError(
                f"The error {self.operand.epsilon:.3g} of {brief(self.operand)} closes the gap of "
                f"{self.gap:.3g}. Make the operand more precise."
            )
        return gap

    @cached_property
    def _relative_gap(self) -> Scalar:
        gap, alpha = self._encoded_gap, self.operand.alpha
        if is_symbolic(gap, alpha):
            return settle(sympy.sympify(readable(gap)) / readable(alpha))
        return min(gap / alpha, 1.0) if alpha else 1.0

    @property
    def _is_numeric(self) -> bool:
        return is_numeric(self, self._encoded_gap)

    def _least_degree(self) -> float:
        raise NotImplementedError

    def _check_degree(self, degree: float | None = None) -> None:
        if self._is_numeric:
            mend = "Lower kappa (widen the gap), or raise epsilon."
            check_degree(self._least_degree() if degree is None else degree, mend)

    def _check_arguments(self) -> None:
        gap, alpha = self.gap, self.operand.alpha
        if not is_symbolic(gap, alpha) and gap > alpha * (1 + 1e-12):
            raise CobbleError(
                f"{self._BOUND} is {gap:g}, but {brief(self.operand)} has α = {alpha:g} and so no "
                f"singular value above that. {self._LOWER}"
            )
        self._check_degree()

    def _find_promise(self) -> Promise:
        found = None if is_symbolic(self.gap) else least_singular_value(self.operand, TO_CHECK)
        return self._judged(found)

    def _judged(self, found: Found | None) -> Promise:
        statement = f"no singular value of {brief(self.operand)} is below {number(self.gap)}"
        if found is None or found.values[0] + found.slack >= self.gap * (1 - _GAP_ROUNDING):
            return Promise(statement, found is not None and found.is_complete)
        if (least := float(found.values[0])) <= found.slack:
            mend = "It is singular, as far as floating point can tell. Shift it by a constant."
        elif found.is_complete:
            mend = f"The least is {least:.6g}. {self._advice(least)}"
        else:
            mend = f"One is {least:.6g}, and others may be lower. Lower {self._BOUND}."
        return Promise(statement, correction=f"{mend} As it is, the stated epsilon does not hold.")

    def _advice(self, least: float) -> str:
        return f"Give {self._BOUND}={rounded(least, up=False)}."

    @property
    def _is_smooth(self) -> bool:
        # An error lifts padding's zeros into the gap, where only the polynomial's own slope holds.
        return not self._has_padding

    def _lipschitz_error(self, error: Scalar) -> Scalar:
        raise NotImplementedError

    def _inherited_error(self, error: Scalar) -> Scalar:
        return self._lipschitz_error(error) if self._is_smooth else super()._inherited_error(error)

    def _is_zero(self, values: np.ndarray) -> np.ndarray:
        return abs(values) <= min(ZERO_VALUE * self.operand.alpha, self.gap / 2)

    def _promised(self, values: np.ndarray) -> np.ndarray:
        return (abs(values) >= self.gap * (1 - _GAP_ROUNDING)) | (
            self._is_zero(values) & self._has_padding
        )

    def _find_hermitian(self) -> bool:
        return self.operand._hermitian


@attrs.frozen(eq=False, repr=False, slots=False)
class Inverse(Gapped):
    """M⁻¹, as 1/x of the singular values of M†."""

    _BOUND: ClassVar[str] = "sigma_min"
    _LOWER: ClassVar[str] = (
        "Lower sigma_min. If you gave kappa, which is α/sigma_min, raise it to 1 or more."
    )

    @property
    def _queried(self) -> Encoding:
        return self._tightened if self.operand._hermitian else self._tightened.adjoint()

    def _advice(self, least: float) -> str:
        return (
            f"Give sigma_min={rounded(least, up=False)} or "
            f"kappa={rounded(self.operand.alpha / least, up=True)}, or neither to have it found. "
            "kappa is α/sigma_min, which is more than the condition number wherever α is above "
            "the norm."
        )

    def _least_degree(self) -> float:
        return (
            2 * reciprocal.reciprocal_order(self._relative_gap, self.error * self.operand.alpha) - 1
        )

    def _approximate(self, error: Scalar) -> Approximation:
        a, gap = self._relative_gap, self._encoded_gap
        size = reciprocal.reciprocal_peak_bound(error * gap) / gap
        if not self._is_numeric:
            relative = readable(self.operand.alpha) * error * LEAST_SHARE
            degree = 2 * sympy.ceiling(reciprocal.reciprocal_order(a, relative)) - 1
            return Approximation(ClosedForm(degree, size, (1,)), error)
        self._check_degree()
        alpha = self.operand.alpha or gap
        error, tolerance = budget(error, 1.1 * size, self._least_degree())
        order = math.ceil(reciprocal.reciprocal_order(a, error * alpha))
        self._check_degree(2 * order - 1)
        series = NumericSeries(reciprocal.reciprocal_series(a, order) / alpha)
        return Approximation(series, error, tolerance)

    def _lipschitz_error(self, error: Scalar) -> Scalar:
        return error / (self.gap * self._encoded_gap)

    def _function(self, values: np.ndarray) -> np.ndarray:
        zero = self._is_zero(values)
        if zero.any() and not self._has_padding:
            raise CobbleError(f"{brief(self.operand)} is singular, so it has no inverse.")
        return np.where(zero, 0, 1 / np.where(zero, 1, values))

    def _apply_function(self, matrix: Matrix, function: SpectralFunction) -> np.ndarray:
        return of_singular_values(matrix.conj().T, function, odd=True)

    def _text(self, operands: Sequence[str]) -> str:
        return f"inverse({operands[0]}, {number(self.error)}, sigma_min={number(self.gap)})"


@attrs.frozen(eq=False, repr=False, slots=False)
class Sign(Gapped):
    """sign(H)."""

    def _least_degree(self) -> float:
        return 2 * step.sign_order_estimate(self._relative_gap, self.error)

    def _approximate(self, error: Scalar) -> Approximation:
        a = self._relative_gap
        if not self._is_numeric:
            degree = 2 * sympy.ceiling(step.sign_order_bound(a, error)) + 1
            return Approximation(ClosedForm(degree, 1 + error, (1,)), error)
        self._check_degree()
        error, tolerance = budget(error, 1.1 * (1 + error), self._least_degree())
        series, error = step.sign_series(a, error)
        self._check_degree(len(series) - 1)
        return Approximation(NumericSeries(series), error, tolerance)

    def _lipschitz_error(self, error: Scalar) -> Scalar:
        """R.-C. Li's bound (1995) on how far a polar factor moves."""
        return 2 * error / (self.gap + self._encoded_gap)

    def _function(self, values: np.ndarray) -> np.ndarray:
        return np.where(self._is_zero(values), 0, np.sign(values))

    def _text(self, operands: Sequence[str]) -> str:
        return f"sign({operands[0]}, {number(self.error)}, gap={number(self.gap)})"


def found_bound(operand: Encoding) -> Found:
    """The least singular value, for a caller that was given no bound on it."""
    found = least_singular_value(operand, TO_FIND)
    if found is None or not found.is_complete:
        raise CobbleError(
            f"The least singular value of {brief(operand)} is out of reach: that takes a closed "
            f"form, or at most {2**TO_FIND.qubits:,} rows with no symbol and no opaque oracle. "
            "Give kappa or sigma_min."
        )
    if found.values[0] <= 2 * found.slack:
        raise CobbleError(
            f"{brief(operand)} is singular, as far as its error and floating point can tell, so it "
            "has no inverse. Shift it by a constant."
        )
    return found


def inverse(
    A: Encoding, epsilon: Scalar, *, kappa: Scalar = None, sigma_min: Scalar = None
) -> Encoding:
    """A⁻¹, within `epsilon` in the spectral norm. A need not be Hermitian.

    Args:
        A: The operand. Of a padded matrix, the original block is inverted.
        epsilon: The error of truncation and phases. The error of A comes on top.
        kappa: Promises that no singular value lies below α/kappa, with α as it is now.
        sigma_min: Promises that no singular value lies below it. With neither this nor `kappa`
            it is worked out, where the spectrum is within reach.

    Warns:
        PromiseWarning: The promise is known to be false.
    """
    operand = operand_of("inverse", A)
    if kappa is not None and sigma_min is not None:
        raise CobbleError("inverse takes at most one of kappa and sigma_min.")
    if kappa is not None:
        kappa = as_positive(kappa, "kappa")
        if (kappa - 1).is_negative if is_symbolic(kappa) else kappa < 1:
            raise CobbleError(f"kappa must be at least 1; got {kappa}. It is α over sigma_min.")
        sigma_min = readable(operand.subnormalization()) / readable(kappa)
    if sigma_min is not None:
        return checked(Inverse(operand, epsilon, sigma_min))
    found = found_bound(operand)
    function = Inverse(operand, epsilon, min(float(found.values[0]) - found.slack, operand.alpha))
    vars(function)["_promise"] = function._judged(found)
    return checked(function)


def sign(H: Encoding, epsilon: Scalar, *, gap: Scalar) -> Encoding:
    """sign(H), within `epsilon` in the spectral norm.

    Args:
        H: A Hermitian operand. Of a padded matrix, the padding stays zero.
        epsilon: The error of truncation and phases. The error of H comes on top.
        gap: Promises that no eigenvalue lies within it of zero.
    """
    require_hermitian("sign", operand_of("sign", H))
    return checked(Sign(H, epsilon, gap))

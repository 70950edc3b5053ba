"""The base of odd functions of an operand whose spectrum avoids zero."""

from typing import ClassVar

import attrs
import numpy as np
import sympy

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.function import MatrixFunction, is_numeric
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.matrices.padding import ZERO_VALUE
from cobble_bloqs.matrices.spectrum import TO_CHECK, TO_FIND, Found, least_singular_value
from cobble_bloqs.polynomials.series import check_degree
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

    @cached_property
    def promise(self) -> Promise:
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
        return self.operand.is_hermitian()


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

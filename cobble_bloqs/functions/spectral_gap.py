"""The base of odd functions of an operand whose spectrum avoids zero."""

import math
from typing import ClassVar

import attrs
import numpy as np
import sympy

from cobble_bloqs.functions.approximation import require_in_range
from cobble_bloqs.functions.function import MatrixFunction, is_numeric
from cobble_bloqs.functions.least_singular_value import (
    GAP_ROUNDING,
    gap_promise,
    narrowed_gap,
    require_within_alpha,
)
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.matrices.padding import ZERO_VALUE
from cobble_bloqs.matrices.spectrum import TO_CHECK, least_singular_value
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Scalar, is_symbolic, readable, settle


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
        return narrowed_gap(self.operand, self.gap)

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

    def _check_arguments(self) -> None:
        require_within_alpha(self.operand, self.gap, self._BOUND, self._LOWER)
        if self._is_numeric:
            require_in_range(self._least_degree() if self._relative_gap else math.inf)

    @cached_property
    def promises(self) -> list[Promise]:
        found = None if is_symbolic(self.gap) else least_singular_value(self.operand, TO_CHECK)
        return [gap_promise(self.operand, self.gap, found, self._BOUND)]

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
        return (abs(values) >= self.gap * (1 - GAP_ROUNDING)) | (
            self._is_zero(values) & self._has_padding
        )

    def _find_hermitian(self) -> bool:
        return self.operand.is_hermitian()

"""The sign."""

import math
from collections.abc import Sequence
from typing import ClassVar

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import operand_of, require_unfitted
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.functions.approximation import LEAST_SHARE, Approximation, at_any_degree
from cobble_bloqs.functions.spectral_gap import Gapped
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.polynomials.approximations import step
from cobble_bloqs.polynomials.bounds import count_above, shortened
from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.support.scalars import Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class Sign(Gapped):
    """sign(H)."""

    _UNPROVED: ClassVar[str] = "The degree of {} is fitted to shorter polynomials, not proved."

    def _least_degree(self) -> float:
        return 2 * step.sign_order_estimate(self._relative_gap, self.error)

    def _approximate(self, error: Scalar) -> Approximation:
        a = self._relative_gap
        if not self._is_numeric:
            degree = 2 * count_above(step.sign_order_fit(a, error * LEAST_SHARE)) + 1
            return Approximation(ClosedForm(degree, shortened(1 + error), (1,)), error)

        def degree_for(cut: float) -> int:
            if step.line_suffices(a, cut):
                return 1
            return 2 * math.ceil(step.sign_order_fit(a, cut)) + 1

        return at_any_degree(
            error,
            1.1 * (1 + error),
            self._least_degree(),
            degree_for=degree_for,
            closed=lambda degree, cut: ClosedForm(degree, 1 + cut, (1,), max(1 - cut, 0)),
            built=lambda cut: step.sign_series(a, cut),
        )

    def _lipschitz_error(self, error: Scalar) -> Scalar:
        """R.-C. Li's bound (1995) on how far a polar factor moves."""
        return 2 * error / (self.gap + self._encoded_gap)

    def _function(self, values: np.ndarray) -> np.ndarray:
        return np.where(self._is_zero(values), 0, np.sign(values))

    def _text(self, operands: Sequence[str]) -> str:
        return f"sign({operands[0]}, {number(self.error)}, gap={number(self.gap)})"


def sign(H: Encoding, epsilon: Scalar, *, gap: Scalar) -> Encoding:
    """The matrix with each eigenvalue of H replaced by its sign, within `epsilon`.

    The error is in the spectral norm, and α is about 1. It adds one ancilla to those of H.

    Args:
        H: A Hermitian operand. Of a padded matrix, the padding stays zero.
        epsilon: The error of truncation and phases. The error of H comes on top.
        gap: Promises that no eigenvalue lies within it of zero.

    Returns:
        A program for sign(H).

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.sign(cb.diagonal([2, -1]), epsilon=1e-4, gap=1)
        >>> M.to_matrix().diagonal().real.round(2).tolist()
        [1.0, -1.0]
    """
    require_unfitted("sign", H)
    require_hermitian("sign", operand_of("sign", H))
    return checked(Sign(H, epsilon, gap))

"""The inverse."""

import math
from collections.abc import Sequence
from typing import ClassVar

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, SpectralFunction, of_singular_values
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import operand_of, require_unfitted
from cobble_bloqs.core.substitution import Aside, checked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.approximation import LEAST_SHARE, Approximation, at_any_degree
from cobble_bloqs.functions.least_singular_value import (
    LOWER_SIGMA_MIN,
    bound_source,
    gap_promise,
    singular_value_bound,
)
from cobble_bloqs.functions.spectral_gap import Gapped
from cobble_bloqs.polynomials.approximations import reciprocal
from cobble_bloqs.polynomials.bounds import count_above, shortened
from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.deferred import MEASURED_DEGREE, measured
from cobble_bloqs.polynomials.series import Series
from cobble_bloqs.support.scalars import Scalar, readable


@attrs.frozen(eq=False, repr=False, slots=False)
class Inverse(Gapped):
    """M⁻¹, as 1/x of the singular values of M†."""

    _BOUND: ClassVar[str] = "sigma_min"
    _LOWER: ClassVar[str] = LOWER_SIGMA_MIN

    bound_from: Aside = attrs.field(default=Aside(), kw_only=True)

    @property
    def _queried(self) -> Encoding:
        return self._tightened if self.operand.is_hermitian() else self._tightened.adjoint()

    def _least_degree(self) -> float:
        return (
            2 * reciprocal.reciprocal_order(self._relative_gap, self.error * self.operand.alpha) - 1
        )

    def _approximate(self, error: Scalar) -> Approximation:
        a, gap = self._relative_gap, self._encoded_gap
        size = reciprocal.reciprocal_peak_bound(error * readable(gap)) / readable(gap)
        if not self._is_numeric:
            relative = readable(self.operand.alpha) * error * LEAST_SHARE
            degree = 2 * count_above(reciprocal.reciprocal_order(a, relative)) - 1
            return Approximation(ClosedForm(degree, shortened(size), (1,)), error)
        alpha = self.operand.alpha or gap

        def order(cut: float) -> int:
            return math.ceil(reciprocal.reciprocal_order(a, cut * alpha))

        def closed(degree: int, _: float) -> ClosedForm:
            return reciprocal.ReciprocalSeries(a, (degree + 1) // 2, alpha).outline

        def built(cut: float) -> tuple[Series, float]:
            series = reciprocal.ReciprocalSeries(a, order(cut), alpha)
            return measured(series) if 2 * series.n <= MEASURED_DEGREE else series, cut

        return at_any_degree(
            error,
            1.1 * size,
            self._least_degree(),
            degree_for=lambda cut: 2 * order(cut) - 1,
            closed=closed,
            built=built,
        )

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


def inverse(
    A: Encoding, epsilon: Scalar, *, kappa: Scalar = None, sigma_min: Scalar = None
) -> Encoding:
    """The inverse of a matrix: A⁻¹, within `epsilon` in the spectral norm.

    A need not be Hermitian. α is a small multiple of 1/sigma_min, which grows slowly as `epsilon`
    falls. It adds one ancilla to those of A.

    Args:
        A: The operand. Of a padded matrix, the original block is inverted.
        epsilon: The error of truncation and phases. The error of A comes on top.
        kappa: Promises that no singular value lies below α/kappa, with the α that A has now.
        sigma_min: Promises that no singular value lies below it. With neither this nor `kappa`
            it is worked out, where the spectrum is within reach.

    Returns:
        A program for A⁻¹.

    Warns:
        PromiseWarning: The promise is known to be false.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.inverse(cb.diagonal([1, 0.25]), epsilon=1e-4, kappa=4)
        >>> M.to_matrix().diagonal().real.round(2).tolist()
        [1.0, 4.0]
    """
    require_unfitted("inverse", A)
    operand = operand_of("inverse", A)
    bound, found = singular_value_bound("inverse", operand, kappa, sigma_min)
    function = Inverse(operand, epsilon, bound, bound_from=bound_source(operand, kappa, sigma_min))
    if found is not None:
        vars(function)["promises"] = [gap_promise(operand, bound, found)]
    return checked(function)

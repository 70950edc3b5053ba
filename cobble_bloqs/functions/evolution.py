"""Time evolution."""

from __future__ import annotations

from collections.abc import Sequence

import attrs
import numpy as np
import sympy

from cobble_bloqs.caching import cached_property
from cobble_bloqs.functions.function import Approximation, ClosedForm, MatrixFunction, is_numeric
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.operators import dense
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.notation import number
from cobble_bloqs.operators.operands import operand_of
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.polynomials.approximations.exponential import (
    exponential_degree_bound,
    exponential_series,
)
from cobble_bloqs.polynomials.scalars import (
    Scalar,
    as_real,
    is_real,
    is_symbolic,
    is_zero,
    magnitude,
    times,
    total,
)
from cobble_bloqs.polynomials.series import NumericSeries, check_degree

_MEND = "Shorten t, or write the evolution as a power of shorter ones."


def _as_t(value: object) -> Scalar:
    return as_real(value, "t")


def _as_shift(value: object) -> Scalar:
    return as_real(value, "A constant term")


@attrs.frozen(eq=False, repr=False, slots=False)
class Evolution(MatrixFunction):
    """exp(−i·(H + shift)·t), where the constant `shift` is only a phase."""

    t: Scalar = attrs.field(converter=_as_t)
    shift: Scalar = attrs.field(default=0.0, converter=_as_shift)

    def _with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        constant, rest = operands[0]._split_constant()
        if not is_real(constant):
            constant, rest = 0, operands[0]
        shift = total([self.shift, as_real(constant, "A constant term")])
        return Evolution(declared_hermitian(rest), self.error, self.t, shift, method=self.method)

    @cached_property
    def _tau(self) -> Scalar:
        return times(magnitude(self.t), self.operand.alpha)

    def _check_degree(self) -> None:
        if is_numeric(self, self.t):
            # The degree is just above τ, unless epsilon allows a constant.
            check_degree(self._tau, _MEND)

    def _approximate(self) -> Approximation:
        if not is_numeric(self, self.t):
            degree = sympy.ceiling(exponential_degree_bound(self._tau, self.error))
            return Approximation(ClosedForm(degree, 1 + self.error, (0, 1)), self.error)
        self._check_degree()
        error, tolerance = self._budget(2.1 * (1 + self.error), self._tau)
        series = NumericSeries(exponential_series(np.sign(self.t) * self._tau, error))
        check_degree(series.degree, _MEND)
        return Approximation(series, error, tolerance)

    def _inherited_error(self) -> Scalar:
        # Unless the block is Hermitian, the cosine and the sine can each move by |t|·ε.
        return times(
            1 if self.operand._self_inverse else 2, magnitude(self.t), self.operand.epsilon
        )

    def _find_hermitian(self) -> bool:
        return False

    def _describe(self, c: Builder) -> None:
        if not is_zero(self.shift):
            c.rotate("gphase", None if is_symbolic(self.shift, self.t) else -self.shift * self.t)
        super()._describe(c)

    def _function(self, values: np.ndarray) -> np.ndarray:
        return np.exp(-1j * self.t * values)

    def _apply_function(self, matrix: dense.Matrix, function: dense.Function) -> np.ndarray:
        return np.exp(-1j * self.shift * self.t) * super()._apply_function(matrix, function)

    def _text(self, operands: Sequence[str]) -> str:
        shift = "" if is_zero(self.shift) else f" + {number(self.shift)}"
        return f"evolve({operands[0]}{shift}, {number(self.t)}, {number(self.error)})"


def evolve(H: Encoding, t: Scalar, epsilon: Scalar) -> Encoding:
    """exp(−iHt), within `epsilon` in the spectral norm. A constant term of H adds nothing to α.

    Args:
        H: A Hermitian operand. One with a self-inverse circuit costs about half as much.
        t: The time, of either sign.
        epsilon: The error of truncation and phases. The error of H comes on top.
    """
    require_hermitian("evolve", operand_of("evolve", H))
    evolution = Evolution(H, epsilon, t)._with_operands([H])
    assert isinstance(evolution, Evolution)
    evolution._check_degree()
    return evolution

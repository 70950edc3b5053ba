"""Time evolution."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, SpectralFunction
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import operand_of, require_unfitted
from cobble_bloqs.core.substitution import Aside, checked
from cobble_bloqs.functions.approximation import Approximation, at_any_degree, require_in_range
from cobble_bloqs.functions.function import MatrixFunction, is_numeric
from cobble_bloqs.gates.arithmetic import where_below
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import is_idle
from cobble_bloqs.polynomials.approximations.exponential import (
    exponential_degree,
    exponential_degree_bound,
    exponential_series,
)
from cobble_bloqs.polynomials.bounds import count_above, shortened
from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.series import MAX_DEGREE
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_real
from cobble_bloqs.support.scalars import Scalar, inexact, is_real, is_symbolic, is_zero, magnitude
from cobble_bloqs.support.sizes import times, total


def _as_t(value: object) -> Scalar:
    return as_real(value, "t")


def _as_shift(value: object) -> Scalar:
    return as_real(value, "A constant term")


@attrs.frozen(eq=False, repr=False, slots=False)
class Evolution(MatrixFunction):
    """exp(−i·(H + shift + block_shift·P)·t), where the constants are only phases.

    P projects on the first `block_rows` states, which hold a padded H, and so commutes with it.
    """

    t: Scalar = attrs.field(converter=_as_t)
    shift: Scalar = attrs.field(default=0.0, converter=_as_shift)
    block_shift: Scalar = attrs.field(default=0.0, converter=_as_shift, kw_only=True)
    block_rows: int = attrs.field(default=0, kw_only=True)
    # The operand as the user wrote it, with its constant, until it is rewritten.
    written: Aside = attrs.field(default=Aside(), kw_only=True)

    def with_operands(self, operands: Sequence[Encoding]) -> Encoding:
        operand, block = (
            operands[0],
            {"block_shift": self.block_shift, "block_rows": self.block_rows},
        )
        if not self.block_rows:
            operand, block = _block_split(operand) or (operand, block)
        constant, rest = operand.split_constant()
        if not is_real(constant):
            constant, rest = 0, operand
        shift = total([self.shift, as_real(constant, "A constant term")])
        rest = declared_hermitian(rest)
        return Evolution(rest, self.error, self.t, shift, method=self.method, **block)

    def after_subs(self) -> Any:
        """Build it again, because numbers in place of symbols may uncover a constant term."""
        return self.with_operands(self.operands).changed(written=self.written)

    @cached_property
    def _tau(self) -> Scalar:
        return times(magnitude(self.t), self.operand.alpha)

    def _check_arguments(self) -> None:
        if is_numeric(self, self.t):
            require_in_range(abs(self.t) * self.operand.alpha)

    def _approximate(self, error: Scalar) -> Approximation:
        if not is_numeric(self, self.t):
            degree = count_above(exponential_degree_bound(self._tau, error))
            return Approximation(ClosedForm(degree, shortened(1 + error), (0, 1)), error)

        def degree_for(cut: float) -> int:
            if self._tau < MAX_DEGREE / 2:  # No error in floats doubles a τ of this size.
                return 0
            return exponential_degree(abs(Fraction(self.t)) * Fraction(self.operand.alpha), cut)

        tau = -self._tau if self.t < 0 else self._tau
        return at_any_degree(
            error,
            2.1 * (1 + error),
            self._tau,
            degree_for=degree_for,
            closed=lambda degree, cut: ClosedForm(degree, 1 + cut, (0, 1), max(1 - cut, 0)),
            built=lambda cut: (exponential_series(tau, cut), cut),
        )

    @property
    def _is_smooth(self) -> bool:
        return True

    def _inherited_error(self, error: Scalar) -> Scalar:
        # Unless the block is Hermitian, the cosine and the sine can each move by |t|·ε.
        return times(1 if self.operand.is_self_inverse() else 2, magnitude(self.t), error)

    def _find_hermitian(self) -> bool:
        return False

    def _describe(self, c: Builder) -> None:
        def turn(shift: Scalar) -> None:
            if not is_zero(shift):
                c.rotate("gphase", None if is_symbolic(shift, self.t) else -shift * self.t)

        turn(self.shift)
        if self.block_rows:
            with where_below(c, c.registers["system"], self.system_bitsize, self.block_rows):
                turn(self.block_shift)
        super()._describe(c)

    def _function(self, values: np.ndarray) -> np.ndarray:
        return np.exp(-1j * self.t * values)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self._apply_function(operands[0], self._function)

    def _apply_function(self, matrix: Matrix, function: SpectralFunction) -> np.ndarray:
        shifts = self.shift + self.block_shift * (np.arange(matrix.shape[0]) < self.block_rows)
        return np.exp(-1j * shifts * self.t)[:, None] * super()._apply_function(matrix, function)

    def _text(self, operands: Sequence[str]) -> str:
        shift = "".join(f" + {number(c)}" for c in (self.block_shift, self.shift) if not is_zero(c))
        return f"evolve({operands[0]}{shift}, {number(self.t)}, {number(self.error)})"


def _block_split(operand: Encoding) -> tuple[Encoding, dict[str, Any]] | None:
    """A multiple of a padded matrix, plus a constant, without the constant of its own block."""
    pairs = list(operand.pairs()) if isinstance(operand, Sum) else [(1, operand)]
    (weight, core), *others = [(w, term) for w, term in pairs if not is_idle(term)] or pairs
    if others or not isinstance(core, Diagonal | GeneralMatrix) or not core.is_padded:
        return None
    if not core.is_hermitian() or not is_real(weight) or core.shape[0] != core.shape[1]:
        return None
    constant, rest = core.block_split
    if rest is core:
        return None
    if isinstance(operand, Sum):
        rest = operand.with_operands([rest if term is core else term for term in operand.terms])
    return rest, {"block_shift": inexact(weight) * constant, "block_rows": core.shape[0]}


def evolve(H: Encoding, t: Scalar, epsilon: Scalar) -> Encoding:
    """Time evolution under a Hamiltonian: exp(−iHt), within `epsilon` in the spectral norm.

    α is between about 1 and 2. Except at very short times, it is near 1 if the circuit of H is
    self-inverse. It adds up to two ancillas to those of H. A constant term of H adds nothing to α.

    Args:
        H: A Hermitian operand. One with a self-inverse circuit costs about half as much.
        t: The time, of either sign.
        epsilon: The error of truncation and phases. The error of H, times |t|, comes on top.

    Returns:
        A program. For long times it makes about |t|·a calls to H, where a is the α of H without
        its constant.

    Example:
        >>> import cobble_bloqs as cb
        >>> U = cb.evolve(cb.PauliSum({"X": 0.6, "Z": 0.8}), t=1, epsilon=1e-6)
        >>> round(float(U.to_matrix()[0, 0].real), 3), U.verify() <= 1e-6  # cos(1)
        (0.54, True)
    """
    require_hermitian("evolve", operand_of("evolve", H))
    require_unfitted("evolve", H)
    return checked(Evolution(H, epsilon, t).with_operands([H]).changed(written=Aside(H)))

"""An expectation value."""

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.amplification import Span
from cobble_bloqs.algorithms.arguments import (
    as_column,
    further_constant,
    over,
    prepared_by,
    without_constant,
)
from cobble_bloqs.algorithms.as_state import as_state
from cobble_bloqs.algorithms.between import between
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operand, require_unfitted
from cobble_bloqs.core.substitution import Aside, checked
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.states.preparation import unitary_preparation
from cobble_bloqs.operators.product import product_error
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Scalar, is_zero, readable
from cobble_bloqs.support.sizes import times, total


@attrs.frozen(eq=False, repr=False, slots=False)
class Expectation(PhaseEstimation):
    """v†·O·v, as the one eigenvalue of P†·O·P on a zero system, where P prepares v.

    Args:
        shift: A constant term that was taken out of O.
    """

    observable: Encoding = attrs.field(converter=as_operand)
    column: Encoding = attrs.field(converter=as_operand)
    shift: Scalar

    @cached_property
    def _walked(self) -> Encoding:
        if not is_zero(self.shift):  # A constant is known only beside a unitary preparation.
            prepared_by(self.column, "expectation")
        return between(self.column, self.observable, self.column)

    @property
    def _scale(self) -> Scalar:
        return times(self.observable.alpha, self.column.alpha, self.column.alpha)

    @property
    def _constant(self) -> Scalar:
        return readable(self.shift) * readable(self.column.alpha) ** 2

    def _reflected(self, c: Builder) -> Span:
        return self._all_but_the_outcome(c)

    def _state_tolerance(self) -> tuple[Scalar, bool]:
        return over(self.error, 2 * self._scale or self.error), True

    def with_constant_out(self) -> Any:
        constant, rest = further_constant(self.observable)
        if not constant or unitary_preparation(self.column) is None:
            return self
        return self.changed(observable=rest, shift=self.shift + constant)

    def _find_epsilon(self) -> Scalar:
        return total([self.error, product_error([self.column, self.observable, self.column])])

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        noisy = [o.name for o in self.column.oracle_table.oracles() if not is_zero(o.epsilon)]
        if noisy and not is_zero(self.shift) and not self.column.is_from_algorithm:
            yield (
                f"The constant {number(self.shift)} is added without a circuit, which takes the "
                f"true matrix of {', '.join(noisy)} to be α times a unitary, as its circuit's is."
            )

    def _answer(self, matrices: Sequence[np.ndarray]) -> float:
        vector = matrices[1][:, 0]
        return float((vector.conj() @ matrices[0] @ vector).real) + self._constant

    def _text(self, operands: Sequence[str]) -> str:
        shift = "" if is_zero(self.shift) else f" + {number(self.shift)}"
        return f"expectation({operands[0]}{shift}, {operands[1]}, {number(self.error)})"


def expectation(
    O: Encoding,  # noqa: E741
    state: Any,
    epsilon: Scalar,
    *,
    confidence: float | None = 0.95,
) -> Algorithm:
    """Estimate the expectation value v†·O·v of an observable O in the state v.

    Args:
        O: A Hermitian operand.
        state: A column, which is not normalized first, or an algorithm that leaves a state. Each
            query prepares it twice.
        epsilon: The absolute error. The operands' errors come on top.
        confidence: The least probability of being within `epsilon`, or None for an RMS error.

    Returns:
        An algorithm for a number. Its queries grow as 1/epsilon.

    Example:
        >>> import cobble_bloqs as cb
        >>> algorithm = cb.expectation(cb.Basic("Z"), [0.8, 0.6], 0.05)
        >>> chances = algorithm.verify()
        >>> round(algorithm.decode(max(chances, key=chances.get)), 1)
        0.3
    """
    column = as_state(state, "expectation", as_column)
    require_unfitted("expectation", O)
    shift, rest = without_constant("expectation", O)
    column = fitted_to("expectation", O, column)
    if unitary_preparation(column) is None:
        shift, rest = 0.0, O
    task = Expectation(rest, column, shift, error=epsilon, confidence=confidence, written=Aside(O))
    return checked(task.amplifying_states())

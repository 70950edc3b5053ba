"""The state along a column."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
import sympy

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.amplification import (
    Amplification,
    amplification_within,
    exact_amplification,
    fixed_point_width,
)
from cobble_bloqs.algorithms.arguments import (
    STATED_ROUNDING,
    as_column,
    as_norm,
    over,
    range_promise,
    shown_range,
)
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.spectrum import TO_CHECK, matrix_within, slack_of
from cobble_bloqs.polynomials.bounds import rounded
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero, settle


def _rounds(calls: Scalar) -> Count:
    """A bound on the rounds that make at least so many calls."""
    rounds = settle(calls / 2 + sympy.S.Half)
    return rounds if is_symbolic(rounds) else math.floor(rounds)


@attrs.frozen(eq=False, repr=False, slots=False)
class Normalized(StateAlgorithm):
    """v/‖v‖, by amplifying the circuit of v.

    Registers:
        outcome: The ancillas of v, and a qubit that lowers the amplitude where that is needed.
    """

    column: Encoding = attrs.field(converter=as_operand)
    norm: tuple[Scalar, Scalar] = attrs.field(converter=as_norm)

    @cached_property
    def _plan(self) -> Amplification:
        (low, high), alpha, error = self.norm, self.column.alpha, self.column.epsilon
        if not is_symbolic(low, alpha, error) and not error < low <= alpha * (1 + STATED_ROUNDING):
            raise CobbleError(
                f"norm is {low:g}, but it must lie above the error {error:g} of "
                f"{brief(self.column)} and at most at its α, {alpha:g}."
            )
        low, high, error = (over(x, alpha) for x in (low, high, error))
        if is_symbolic(low, high, error):
            return self._formula(low, error)
        if low == high:
            plan = exact_amplification(low, error)
            if plan.success >= self.confidence:
                return plan
        return amplification_within(low - error, high + error, self.confidence)

    @property
    def _most_epsilon(self) -> float:
        """Up to here, amplifying a known norm as if it were exact reaches the confidence."""
        return rounded(math.sqrt(1 - self.confidence) / math.pi, up=False)

    @property
    def _is_taken_as_exact(self) -> bool:
        share = settle(self.epsilon)
        return self.norm[0] == self.norm[1] and (is_symbolic(share) or share <= self._most_epsilon)

    def _formula(self, low: Scalar, error: Scalar) -> Amplification:
        """Any plan with numbers reaches the confidence in one run."""
        if self._is_taken_as_exact:
            success = 1 if is_zero(error) else self.confidence
            return Amplification(_rounds(sympy.pi / (2 * low)), success, None)
        # The range's ends may meet, and at a low confidence certain success is the dearer.
        width = rounded(max(fixed_point_width(self.confidence), math.pi / 2), up=True)
        return Amplification(_rounds(width / (low - error)), self.confidence, None, width)

    def _own_assumptions(self) -> Iterable[str]:
        yield from super()._own_assumptions()
        if self._is_taken_as_exact and is_symbolic(settle(self.epsilon)):
            yield (
                f"The formulas for {brief(self)} take the column's error to be at most "
                f"{self._most_epsilon:g} of its norm."
            )

    @property
    def outcome_qubits(self) -> Count:
        return self.column.ancilla_bitsize + self._plan.damping_qubits

    @property
    def success_probability(self) -> Scalar:
        return self._plan.success

    def _find_ancillas(self) -> Count:
        return 0

    def _find_epsilon(self) -> Scalar:
        return over(self.column.epsilon, self.norm[0])

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.column, self._plan.calls)]

    @cached_property
    def promises(self) -> list[Promise]:
        vector = matrix_within(self.column, TO_CHECK)
        found = None if vector is None else float(np.linalg.norm(vector))
        quantity = f"the norm of {brief(self.column)}"
        return [
            range_promise("norm", quantity, self.norm, found, slack_of(self.column) if found else 0)
        ]

    def _describe(self, c: Builder) -> None:
        outcome, system = c.registers["outcome"], c.registers["system"]
        self._amplify(c, self._plan, lambda: self.column.apply(c, system, outcome))

    def _target(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        return matrices[0][:, :1] / np.linalg.norm(matrices[0])

    def _text(self, operands: Sequence[str]) -> str:
        return f"prepare({operands[0]}, norm={shown_range(*self.norm)})"


def prepare(v: Any, *, norm: Any, confidence: float = 0.95) -> Algorithm:
    """Prepare the unit vector v/‖v‖ of a column v, by amplitude amplification.

    Args:
        v: A column, such as `A @ state(b)`.
        norm: Promises ‖v‖, with which success is certain, or that it lies in (low, high).
        confidence: The least probability of success.

    Returns:
        An algorithm for a state, which others can take as theirs.

    Example:
        >>> import cobble_bloqs as cb
        >>> v = cb.diagonal([0.6, 0.8]) @ cb.state([1, 1])
        >>> abs(cb.simulate(cb.prepare(v, norm=(0.5, 1))).state).round(2).tolist()
        [0.6, 0.8]
    """
    return checked(Normalized(as_column(v, "prepare"), norm, confidence=confidence))

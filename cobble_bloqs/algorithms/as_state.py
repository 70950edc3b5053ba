"""An algorithm as the state of another."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.amplification import Amplification, near_certain
from cobble_bloqs.algorithms.arguments import as_start
from cobble_bloqs.core.arguments import OPERAND_CONVERTERS
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.shapes.extents import Axis, Extent
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero, readable
from cobble_bloqs.support.sizes import total

# As a task is written, a state's failure adds at most this share to its error. Three calls of a
# state of 95% then serve most tasks. `cheapest` sets the failure anew.
_FAILURE_SHARE = 0.1


def _as_state_algorithm(value: object) -> StateAlgorithm:
    if not isinstance(value, StateAlgorithm):
        raise CobbleError(
            f"{brief(value)} gives a number, and no state. Take solve, prepare or ground_state."
        )
    return value


OPERAND_CONVERTERS.append(_as_state_algorithm)


@attrs.frozen(eq=False, repr=False, slots=False)
class AlgorithmState(Encoding):
    """The unit vector that an algorithm leaves, amplified until it nearly always succeeds.

    It stands where a column does, but is no block encoding: its phase is unknown, and its ancillas
    do not end at zero. So only algorithms take it, and they give it ancillas of its own.

    Args:
        failure: The most chance to fail that is left.
        is_traced: Whether only the system's density matrix matters. `epsilon` is then a trace
            distance, to which a failure adds itself. Otherwise it is the distance from a product
            with some state of the ancillas, to which a failure adds its root.

    Registers:
        ancilla: The algorithm's outcome, and then its ancillas.
    """

    algorithm: StateAlgorithm = attrs.field(converter=_as_state_algorithm)
    failure: Scalar = 1.0
    is_traced: bool = False

    is_from_algorithm = is_padded = True

    def within(self, tolerance: Scalar, is_traced: bool) -> AlgorithmState:
        """For a task to which an error of `tolerance` in this state adds as much as its own."""
        added = _FAILURE_SHARE * total([tolerance, self.algorithm.epsilon])
        return self.changed(failure=added if is_traced else added**2, is_traced=is_traced)

    @cached_property
    def _amplified(self) -> tuple[Amplification, Scalar]:
        return near_certain(self.algorithm.success_probability, self.failure)

    @property
    def _calls(self) -> Count:
        return self._amplified[0].calls

    def _find_extent(self) -> Extent:
        return Extent(self.algorithm.rows, Axis(1, self.system_bitsize))

    def _find_strict_shape(self) -> bool:
        return True

    def _find_hermitian(self) -> bool:
        return False

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_ancillas(self) -> Count:
        return total([self.algorithm.outcome_qubits, self.algorithm.ancilla_bitsize])

    def _find_epsilon(self) -> Scalar:
        error, failure = self.algorithm.epsilon, self._amplified[1]
        if self.is_traced:
            return total([error, failure])
        if is_zero(error) and is_zero(failure):
            return 0.0
        # For an angle t between two unit vectors, their distance squared is within sin²t + sin⁴t.
        lost = readable(error) ** 2 + failure if is_symbolic(error) else error**2 + failure
        return (lost + lost**2) ** 0.5 if is_symbolic(lost) else math.sqrt(lost + lost**2)

    def _uses(self) -> Iterable[tuple[Any, Count]]:
        return [(self.algorithm, self._calls)]

    def _own_assumptions(self) -> Iterable[str]:
        return self.algorithm.assumptions_as_state()

    def _describe(self, c: Builder) -> None:
        ancilla, read = c.registers["ancilla"], self.algorithm.outcome_qubits
        wires = ancilla + c.registers["system"]
        start = wires, self.ancilla_bitsize + self.system_bitsize
        self._amplified[0].describe(
            c, lambda: c.add(self.algorithm, wires), (ancilla[:read], read), start
        )

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _text(self, operands: Sequence[str]) -> str:
        return operands[0]

    @property
    def label(self) -> str:
        return f"amplified {self.algorithm.label}"


def as_state(
    value: Any, what: str, as_column: Callable[[Any, str], Encoding] = as_start
) -> Encoding:
    """An algorithm, or what `as_column` takes. The task says how far to amplify it."""
    if isinstance(value, AlgorithmState):
        return value
    return AlgorithmState(value) if isinstance(value, Algorithm) else as_column(value, what)

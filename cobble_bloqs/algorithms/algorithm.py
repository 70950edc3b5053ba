"""The base of the algorithms."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self

import attrs
import numpy as np
import sympy
from qualtran import DecomposeTypeError

from cobble_bloqs.algorithms.amplification import Amplification
from cobble_bloqs.algorithms.arguments import as_confidence
from cobble_bloqs.algorithms.fitting import padding_promises
from cobble_bloqs.core.choice import Choice
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, dense
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.core.shapes.extents import Axis
from cobble_bloqs.core.substitution import Aside
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import total


@attrs.frozen(eq=False, repr=False, slots=False)
class Algorithm(Node):
    """What `energy`, `solve` and the other tasks return: a circuit that gives a number or a state.

    It starts from all zeros and holds no measurement. Its promise about the outcome holds for the
    worst valid input, with exact gates.

    Attributes:
        epsilon: What was asked for, and what the operands add. For a state, synthesis comes on top.
        repetitions: The runs that reach the confidence.
        success_probability: A lower bound: of one run for a state, and of the combined runs for a
            number.
        outcome_qubits: How many of the circuit's first qubits are read.

    Registers:
        outcome: The qubits that are read, the most significant first.
        ancilla: Qubits that are not read, and need not end at zero.
        system: The qubits of the operands.

    Example:
        >>> import cobble_bloqs as cb
        >>> algorithm = cb.expectation(cb.Basic("Z"), [0.8, 0.6], 0.05)
        >>> algorithm.epsilon, algorithm.repetitions
        (0.05, 1)
    """

    # The first operand as the user wrote it, with its constant. `verify` takes its matrix.
    written: Aside = attrs.field(default=Aside(), kw_only=True)
    choice: Choice | None = attrs.field(default=None, kw_only=True)

    # What a subclass states, beside the hooks of a node.

    @property
    def outcome_qubits(self) -> Count:
        """How many of the circuit's first qubits are read."""
        raise NotImplementedError

    @property
    def repetitions(self) -> Count:
        """The runs that reach the confidence."""
        raise NotImplementedError

    @property
    def success_probability(self) -> Scalar:
        """A lower bound: of one run for a state, and of the combined runs for a number."""
        raise NotImplementedError

    def decode(self, outcome: Any) -> Any:
        """What the measured outcome of one run means.

        Args:
            outcome: The qubits that were read, as an integer or as their bits in order.

        Returns:
            The number that it stands for or, for a state, whether the run succeeded.
        """
        raise NotImplementedError

    def combine(self, values: Iterable[Any]) -> Any:
        """One answer from several runs.

        Args:
            values: What `decode` or `sample` gave for `repetitions` runs.

        Returns:
            One number or, for a state, whether any run succeeded.
        """
        raise NotImplementedError

    @property
    def amplification(self) -> Scalar:
        """What an error in the circuit's unitary is multiplied by in its result."""
        return 1.0

    def trial_state(self, matrices: Sequence[np.ndarray]) -> np.ndarray | None:
        """For `verify`, the system's state at the start, if the circuit leaves that out."""
        return None

    def check(self, matrices: Sequence[np.ndarray], run: Run) -> None:
        """Raise unless a simulated run keeps the promise, given the operands' matrices."""
        raise NotImplementedError

    def _state_tolerance(self) -> tuple[Scalar, bool]:
        """If it takes an algorithm as a state: the arguments of that one's `within`."""
        raise NotImplementedError

    # What follows from that.

    def amplifying_states(self) -> Self:
        """With each state that comes from an algorithm amplified as far as this one needs."""
        operands: Sequence[Any] = self.operands
        if not any(each.is_from_algorithm for each in operands):
            return self
        needs = self._state_tolerance()
        return self.with_operands(
            [o.within(*needs) if o.is_from_algorithm else o for o in operands]
        )

    def after_subs(self) -> Any:
        return self.with_constant_out().amplifying_states()

    def total_queries(self) -> Count:
        """How often the oracles are called for one answer.

        Returns:
            The queries of one run × `repetitions`.
        """
        return self.queries() * self.repetitions

    def expected_queries(self) -> Scalar:
        """How often the oracles are called on average, if the runs stop at a success.

        Returns:
            For a state, the queries of one run over `success_probability`, which bounds the mean
            up to the first success. For a number, `total_queries()`.
        """
        return self.total_queries()

    def optimize(
        self,
        level: int = 2,
        objective: str = "queries",
        epsilon: float = 0,
        max_qubits: int | None = None,
    ) -> Self:
        """The algorithm on optimized operands, for the least queries or T gates in all.

        Args:
            level: 1 for the paper's rewrites, 2 for all of ours.
            objective: "queries" or "t".
            epsilon: What may be added to the algorithm's own `epsilon`.
            max_qubits: The most logical qubits that the whole algorithm may take.

        Returns:
            An algorithm for the same answer.
        """
        from cobble_bloqs.choosing.optimizing import optimize

        asked = Settings(level=level, objective=objective, epsilon=epsilon, max_qubits=max_qubits)
        return optimize(self, asked)

    def verify(self) -> dict[int, float]:
        """Simulate the circuit, and check its promise against the operands' matrices.

        Returns:
            The chance of each outcome that occurs, by the integer that `decode` takes.

        Raises:
            CobbleError: A promise is broken, the user's or the algorithm's.
        """
        from cobble_bloqs.circuits.outcomes import verify_algorithm

        return verify_algorithm(self)

    def sample(self, shots: int, *, seed: int | np.random.Generator | None = None) -> np.ndarray:
        """Simulate the circuit once, and draw the decoded outcomes of several runs.

        Args:
            shots: How many runs. `combine` takes `repetitions` of them for one answer.
            seed: The same seed gives the same draws. With None they differ from call to call.

        Returns:
            A number for each run or, for a state, whether it succeeded.

        Example:
            >>> import cobble_bloqs as cb
            >>> algorithm = cb.expectation(cb.Basic("Z"), [0.8, 0.6], 0.05)
            >>> round(algorithm.combine(algorithm.sample(9, seed=0)), 1)
            0.3
        """
        from cobble_bloqs.circuits.running.simulate import sample

        return sample(self, shots, seed)

    def with_operands(self, operands: Sequence[Encoding]) -> Any:
        other: Any = super().with_operands(operands)
        other = other if self.choice is None else other.changed(choice=None)
        if "promises" in vars(self):  # The matrices are the same, and checking them is costly.
            vars(other)["promises"] = self.promises
        return other

    @property
    def register_sizes(self) -> dict[str, Count]:
        return {
            "outcome": self.outcome_qubits,
            "ancilla": self.ancilla_bitsize,
            "system": self.system_bitsize,
        }

    def reading_notes(self) -> list[str]:
        return [f"Start from all zeros, and read the first {self.outcome_qubits} qubit(s)."]

    def _require_numbers(self) -> None:
        if self.symbols:
            raise DecomposeTypeError(f"Cannot decompose {self}: put numbers in with subs().")

    def _check_arguments(self) -> None:
        _ = self.repetitions  # Planning refuses what cannot be done.

    def _own_assumptions(self) -> Iterable[str]:
        for promise in (*self.promises, *self._padding_promises()):
            yield from promise.sentences()

    def _padding_promises(self) -> Iterable[Promise]:
        matrix, *columns = self.operands
        return [each for column in columns for each in padding_promises(matrix, column)]

    def _number(self, outcome: Any) -> int:
        size = self.outcome_qubits
        if is_symbolic(size):
            raise CobbleError("Cannot decode an outcome. Put numbers in with subs().")
        if isinstance(outcome, Iterable):
            bits = [str(int(bit)) if not isinstance(bit, str) else bit for bit in outcome]
            if len(bits) == size and set(bits) <= {"0", "1"}:
                return int("".join(["0", *bits]), 2)
        elif isinstance(outcome, numbers.Integral) and 0 <= int(outcome) < 2**size:
            return int(outcome)
        raise CobbleError(f"An outcome is {size} bits, or their integer, unlike {brief(outcome)}.")


@attrs.frozen(eq=False)
class Run:
    """A simulated run.

    Args:
        chances: Of each outcome.
        success: The system's state where the outcome is zero, unnormalized: a row for each state of
            the qubits that are not read.
    """

    chances: dict[int, float]
    success: np.ndarray


# What simulation in floating point, with solved phases, may be off by.
SIMULATION_SLACK = 1e-7


@attrs.frozen(eq=False, repr=False, slots=False)
class StateAlgorithm(Algorithm):
    """It leaves a state on the system if the outcome is zero. Its error is √(1 − fidelity)."""

    confidence: float = attrs.field(converter=as_confidence, kw_only=True)

    def _target(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        """Orthonormal columns that span the wanted states."""
        raise NotImplementedError

    @property
    def rows(self) -> Axis:
        """Of the state."""
        return self.operands[0].extent.rows

    def _result(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        """The one among the wanted states that it aims at."""
        return self._target(matrices)[:, 0]

    def matrix_from(self, operands: Sequence[Matrix], rounded: bool = False) -> np.ndarray:
        """That state in column 0 of a square of zeros, for a task that takes it."""
        square = np.zeros((2**self.system_bitsize,) * 2, complex)
        square[:, 0] = self._result([dense(each) for each in operands])
        return square

    def assumptions_as_state(self) -> Iterable[str]:
        """What a task that takes its state rests on, beyond its own assumptions."""
        return ()

    def _amplify(self, c: Builder, plan: Amplification, call: Callable[[], None]) -> None:
        """Amplify a circuit on all registers. A damping qubit ends the outcome."""
        outcome, size = c.registers["outcome"], self.outcome_qubits
        wires = outcome + c.registers["ancilla"] + c.registers["system"]
        start = wires, total(self.register_sizes.values())
        plan.describe(c, call, (outcome, size), start, outcome[-1] if plan.damping_qubits else None)

    @property
    def repetitions(self) -> Count:
        chance = self.success_probability
        if is_symbolic(chance):
            return sympy.ceiling(math.log1p(-self.confidence) / sympy.log(1 - chance))
        if chance >= self.confidence:
            return 1
        return math.ceil(math.log1p(-self.confidence) / math.log1p(-chance))

    @property
    def amplification(self) -> Scalar:
        return self.success_probability**-0.5

    def expected_queries(self) -> Scalar:
        return self.queries() / self.success_probability

    def decode(self, outcome: Any) -> bool:
        return self._number(outcome) == 0

    def combine(self, values: Iterable[Any]) -> bool:
        return any(values)

    def check(self, matrices: Sequence[np.ndarray], run: Run) -> None:
        chance = run.chances.get(0, 0.0)
        if chance < self.success_probability - SIMULATION_SLACK:
            raise CobbleError(
                f"{brief(self)} succeeds with probability {chance:.6g}, below the stated "
                f"{self.success_probability:.6g}."
            )
        target = self._target(matrices)
        stray = run.success - run.success @ target.conj() @ target.T
        if (error := np.linalg.norm(stray) / math.sqrt(chance)) > self.epsilon + SIMULATION_SLACK:
            raise CobbleError(f"{brief(self)} errs by {error:.3g}, past {self.epsilon:.3g}.")

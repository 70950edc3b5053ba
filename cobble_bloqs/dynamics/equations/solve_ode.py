"""The state along the solution of du/dt = −Au + b."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from scipy.linalg import expm

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.arguments import (
    as_error,
    as_norm,
    as_range,
    as_start,
    range_promise,
    shown_range,
)
from cobble_bloqs.algorithms.fitting import fitted_to, padding_promises
from cobble_bloqs.algorithms.prepare import Normalized
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operands
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.dynamics.equations.decay import Decay, decay_of, generator_matrix, generator_text
from cobble_bloqs.dynamics.equations.generator import (
    Generator,
    as_time,
    damping_promise,
    generator_of,
    require_numbers,
)
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.grids.projector import projector
from cobble_bloqs.matrices.padding import ZERO_VALUE
from cobble_bloqs.matrices.spectrum import TO_CHECK, matrix_within, slack_of
from cobble_bloqs.matrices.states.basis_state import basis_state
from cobble_bloqs.matrices.states.preparation import from_zero, unpadded
from cobble_bloqs.matrices.states.state import state
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product, declared_hermitian
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar

# So that the error, scaled there and back in floats, stays within what was asked.
_ROUNDING = 1e-12


@attrs.frozen(eq=False, repr=False, slots=False)
class OdeSolver(StateAlgorithm):
    """`prepare` of a decay applied to the start.

    With a source, (u₀, t·b) decays under [[A, −1/t], [0, 0]], and has u(t) in its first half.

    Args:
        parts: As for `Decay`.
        columns: u₀ and, if there is one, the source b.

    Registers:
        outcome: That of `prepare` and, with a source, the qubit of the two halves.
    """

    parts: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    columns: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    shift: float
    t: float
    error: float
    norm: tuple[Scalar, Scalar] = attrs.field(converter=as_norm)

    construction = "amplified decay"

    @property
    def _is_driven(self) -> bool:
        return len(self.columns) > 1

    @cached_property
    def _prepared(self) -> Normalized:
        allowed, start = self.error * self.norm[0] * (1 - _ROUNDING), self.columns[0]
        if self._is_driven:
            halves = [Tensor([basis_state(1, k), each]) for k, each in enumerate(self.columns)]
            start = Sum(list(map(unpadded, halves)), [1, self.t])
            program = self._driven(allowed / start.alpha)
        else:
            program = decay_of(Generator(self.parts, self.shift), self.t, allowed / start.alpha)
        # It starts from zero, so the start needs no flag.
        circuit = from_zero(start)
        column = Sum([Product([unpadded(program), circuit])], [start.alpha / circuit.alpha])
        return Normalized(column, self.norm, confidence=self.confidence)

    def _driven(self, error: float) -> Encoding:
        """Adding 1/2t makes the Hermitian part positive, and √e makes up for that."""
        rest, *others = map(unpadded, self.parts)
        same, first, half = Identity(self.system_bitsize), projector(1, [0]), 1 / (2 * self.t)
        damping = DirectSum([rest, Sum([same], [-self.shift])], pad=True)
        hermitian = Sum([damping, Tensor([Basic("X"), same])], [1, -half])
        turning = [Tensor([Basic("Y"), same]), *(Tensor([first, H]) for H in others)]
        parts = map(declared_hermitian, [hermitian, Sum(turning, [-half, *[1] * len(others)])])
        whole = Decay(list(parts), self.shift + half, self.t, error / math.exp(0.5))
        return Sum([Product([Tensor([first, same]), whole])], [math.exp(0.5)])

    @property
    def outcome_qubits(self) -> Count:
        return self._prepared.outcome_qubits + int(self._is_driven)

    @property
    def success_probability(self) -> Scalar:
        return self._prepared.success_probability

    def _find_ancillas(self) -> Count:
        return 0

    def _find_epsilon(self) -> Scalar:
        return max(self._prepared.epsilon, self.error)

    def _uses(self) -> Iterable[tuple[Any, Count]]:
        return [(self._prepared, 1)]

    def _describe(self, c: Builder) -> None:
        c.add(self._prepared, c.registers["outcome"] + c.registers["system"])

    @cached_property
    def promises(self) -> list[Promise]:
        found = _found_norm(self.parts, self.columns, self.shift, self.t)
        slack = found and self.t * sum(map(slack_of, self.parts)) * self.columns[0].alpha
        return [
            damping_promise(self.parts[0], self.shift),
            range_promise("norm", "‖u(t)‖", self.norm, found, slack or 0),
        ]

    def _padding_promises(self) -> Iterable[Promise]:
        return [each for column in self.columns for each in padding_promises(self.parts[0], column)]

    def _target(self, matrices: Sequence[np.ndarray]) -> np.ndarray:
        solution = _solution(matrices, len(self.parts), self.shift, self.t)
        return solution[:, None] / np.linalg.norm(solution)

    def _text(self, operands: Sequence[str]) -> str:
        start, *sources = operands[len(self.parts) :]
        generator = generator_text(operands[: len(self.parts)], self.shift)
        options = (
            "".join(f", source={each}" for each in sources) + f", norm={shown_range(*self.norm)}"
        )
        return f"solve_ode({generator}, {start}, {number(self.t)}, {number(self.error)}{options})"


def _solution(matrices: Sequence[Any], parts: int, shift: float, t: float) -> np.ndarray:
    generator, (start, *sources) = generator_matrix(matrices[:parts], shift), matrices[parts:]
    # One more entry, which stays 1, feeds the source in.
    flow = np.pad(-generator.astype(complex), (0, 1))
    flow[:-1, -1] = sources[0][:, 0] if sources else 0
    return (expm(t * flow) @ np.append(start[:, 0], 1))[:-1]


def _found_norm(
    parts: Sequence[Encoding], columns: Sequence[Encoding], shift: float, t: float
) -> float | None:
    matrices = [matrix_within(each, TO_CHECK) for each in (*parts, *columns)]
    if any(matrix is None for matrix in matrices):
        return None
    return float(np.linalg.norm(_solution(matrices, len(parts), shift, t)))


def _is_zeros(vector: Any) -> bool:
    """No state has these amplitudes, but a start or a source may."""
    return isinstance(vector, list | tuple | np.ndarray) and len(vector) > 0 and not np.any(vector)


def solve_ode(
    A: Any,
    u0: Any,
    t: float,
    epsilon: float,
    *,
    source: Any = None,
    norm: Any = None,
    confidence: float = 0.95,
) -> Algorithm:
    """Solve the differential equation du/dt = −Au + source: prepare the state u(t)/‖u(t)‖.

    Args:
        A: As for `decay`, with the same promise. Its error, and the columns', come on top.
        u0: u(0), as a column or a vector of numbers. With a source it may be zero.
        t: The time.
        epsilon: The error of the state, as √(1 − fidelity).
        source: A constant column or vector.
        norm: Promises ‖u(t)‖, or that it lies in (low, high). Up to 10 qubits it is worked out.
        confidence: The least probability of success.

    Returns:
        An algorithm for a state, which others can take as theirs.

    Example:
        >>> import cobble_bloqs as cb
        >>> solver = cb.solve_ode(cb.laplacian(2, "dirichlet"), [1, 0, 0, 0], t=1, epsilon=1e-3)
        >>> abs(cb.simulate(solver).state).round(2)
        array([0.72, 0.62, 0.29, 0.09])
    """
    require_numbers("solve_ode", t := as_time(t), error := as_error(epsilon))
    parts, shift = generator_of("solve_ode", A)
    given = [u0] if source is None or _is_zeros(source) or not t else [u0, source]
    if given[1:] and _is_zeros(u0):
        given[0] = 0 * state(np.eye(len(u0), 1))
    columns = [fitted_to("solve_ode", parts[0], as_start(each, "solve_ode")) for each in given]
    if norm is None and (norm := _found_norm(parts, columns, shift, t)) is None:
        raise CobbleError("‖u(t)‖ is out of our reach. Give it, or a range around it, as norm.")
    low, high = as_range(norm, "norm")
    require_numbers("solve_ode", low, high, *(column.alpha for column in columns))
    if low <= ZERO_VALUE * columns[0].alpha:
        raise CobbleError(f"A norm of {low:.3g} is too small beside u0 for floating point.")
    return checked(OdeSolver(parts, columns, shift, t, error, norm, confidence=confidence))

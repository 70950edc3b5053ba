"""Simulation that does not list every value of a phase gradient or of a uniform number.

A right adder gives the same phase whatever value the gradient holds, so each basis state tries one
at random. A right comparison gives the same answer all through an interval between thresholds, so
one end of it carries the weight of all. Every gate that reads either register is run.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, TypeAlias, cast

import numpy as np

from cobble_bloqs.circuits.layout import circuit_size
from cobble_bloqs.circuits.sparse_state import BRANCHING, SparseState, require_few_amplitudes
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.bloq import CircuitBloq, InverseCircuit
from cobble_bloqs.gates.catalyst import PhaseGradient
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import Gate, matrix_of
from cobble_bloqs.gates.tables.alias import UniformNumber
from cobble_bloqs.support.graphs import bottom_up

End: TypeAlias = Literal["lowest", "highest"]

# Gates times amplitudes. Up to here, listing every value takes a second or two at most.
_PLAIN_UP_TO = 2**28
# Far above the rounding of millions of gates, and below the tolerance of `verify`.
_ROUNDING = 1e-9


def is_folded(part: CircuitBloq) -> bool:
    inner = part.subbloq if isinstance(part, InverseCircuit) else part
    return isinstance(inner, PhaseGradient | UniformNumber)


def open_qubits(program: Node) -> int:
    """The qubits besides the system whose values a plain run may have to list."""
    return sum(program.register_sizes.values()) - program.system_bitsize + program.gradient_bits


def _has_uniform_number(program: CircuitBloq) -> bool:
    return any(isinstance(part, UniformNumber) for part in bottom_up(program, lambda b: b.callees))


def _is_worth_folding(program: Node, amplitudes: int) -> bool:
    """For a run that starts with this many amplitudes."""
    if circuit_size(program) * amplitudes << open_qubits(program) <= _PLAIN_UP_TO:
        return False
    return program.gradient_bits != 0 or _has_uniform_number(program)


def ends_to_run(program: Node, amplitudes: int) -> list[End | None]:
    """Which ends of the uniform numbers' range to simulate, or [None] for the plain run.

    A threshold that is off by one shows at one of the ends.
    """
    if not _is_worth_folding(program, amplitudes):
        return [None]
    return ["lowest", "highest"] if _has_uniform_number(program) else ["lowest"]


def require_agreement(program: Node, gap: float) -> None:
    if gap > _ROUNDING:
        raise CobbleError(
            f"The circuit of {brief(program)} differs by {gap:.3g} between values of its uniform "
            "numbers or its phase gradient that must act alike. A comparison, an adder or a "
            "reflection is wrong."
        )


def _prepared_angles(part: CircuitBloq) -> np.ndarray:
    """The θ of each wire, where the part's own gates take it to (|0⟩ + exp(iθ)|1⟩)/√2."""
    wires = np.tile([1 + 0j, 0], (sum(part.register_sizes.values()), 1))
    for gate, (wire,) in expand(part):
        wires[wire] = matrix_of(cast(Gate, gate)) @ wires[wire]
    if abs(wires[:, 0] - np.sqrt(0.5)).max() > _ROUNDING:
        raise CobbleError(f"The circuit of {part} does not give all values the same weight.")
    return np.angle(wires[:, 1])


@lru_cache(maxsize=4)
def _stand_in(number: UniformNumber, end: End) -> tuple[np.ndarray, np.ndarray]:
    """Values, and on them a map that swaps |0⟩ with Σ √(share)|end of an interval⟩.

    Like the Hadamards it is its own inverse, so zero is still the state to reflect about.
    """
    if abs(_prepared_angles(number)).max() > _ROUNDING:
        raise CobbleError(f"The circuit of {number} does not give all values the same phase.")
    edges = number.edges
    ends = edges[:-1] if end == "lowest" else edges[1:] - 1
    values = np.union1d(ends, [0, *1 << np.arange(number.bits)])
    require_few_amplitudes(len(values) ** 2)
    normal = np.zeros(len(values))
    normal[np.searchsorted(values, ends)] = np.sqrt(np.diff(edges) / edges[-1])
    # This is the first entry less 1, without the cancellation.
    normal[0] = -(normal[1:] @ normal[1:]) / (1 + normal[0])
    mirrors = normal[:, None] / (np.linalg.norm(normal) or 1)
    if end == "lowest":
        # A second mirror, square to the first and to |0⟩, spreads all else onto the values with one
        # bit set. Without them a reflection about zero could leave out a wire unseen. They enlarge
        # the state, so only one run has them.
        seeded = np.random.default_rng(0).normal(size=len(values))
        columns = np.column_stack([np.eye(len(values), 1), normal, seeded])
        mirrors = np.hstack([mirrors, np.linalg.qr(columns)[0][:, 2:]])
    return values, np.eye(len(values)) - 2 * mirrors @ mirrors.T


class FoldedState(SparseState):
    """A state whose gradient is kept at zero, but for runs of classical gates that use it.

    Between those runs the gradient must be as it was prepared. Where it is not, the drawn values
    give differing phases, and the result is wrong.
    """

    def __init__(self, width: int, vectors: np.ndarray, end: End) -> None:
        super().__init__(width, vectors)
        self._end, self._random = end, np.random.default_rng([0, end == "highest"])
        self._gradient: dict[int, float] = {}
        self._drawn = False

    def _put_away(self) -> None:
        if self._drawn:
            self.fold(self._gradient)
            self._drawn = False

    def apply(self, gate: Gate, qubits: Sequence[int]) -> None:
        uses_gradient = not self._gradient.keys().isdisjoint(qubits)
        if uses_gradient and gate.name in BRANCHING:
            raise CobbleError(
                f"The gate {gate.name} on the phase gradient does not leave it whole."
            )
        if uses_gradient and not self._drawn:
            self.draw(self._gradient, self._random)
            self._drawn = True
        super().apply(gate, qubits)

    def apply_matrix(self, matrix: np.ndarray, qubits: Sequence[int]) -> None:
        self._put_away()
        super().apply_matrix(matrix, qubits)

    def apply_part(self, part: CircuitBloq, qubits: Sequence[int]) -> None:
        """Apply a part for which `is_folded` holds."""
        self._put_away()
        if isinstance(part, UniformNumber):
            values, matrix = _stand_in(part, self._end)
            self.apply_among(matrix, qubits, values)
        elif isinstance(part, PhaseGradient):
            self._gradient.update(zip(qubits, _prepared_angles(part), strict=True))
        else:
            for qubit in qubits:
                del self._gradient[qubit]

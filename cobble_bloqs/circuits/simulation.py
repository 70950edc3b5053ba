"""The top-left block of a program's circuit, by sparse simulation."""

from collections.abc import Iterator, Mapping
from functools import cache

import cirq
import numpy as np
from scipy.linalg import block_diag

from cobble_bloqs.circuits.cirq_export import is_cirq_gate
from cobble_bloqs.circuits.folding import (
    End,
    FoldedState,
    ends_to_run,
    is_folded,
    require_agreement,
)
from cobble_bloqs.circuits.layout import circuit_size, placed_gates
from cobble_bloqs.circuits.sparse_state import SparseState, TooLargeError
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.bloq import Call
from cobble_bloqs.gates.lowering.circuits import cirq_unitary

MAX_SIMULATED_GATES = 4 * 10**6
# In `SparseState.work_done`: a minute or two.
MAX_WORK = 3 * 10**11
_LARGEST_WHOLE_GATE = 10


def _has_small_unitary(call: Call) -> bool:
    gate = call.oracle.circuit
    small = is_cirq_gate(call) and cirq.num_qubits(gate) <= _LARGEST_WHOLE_GATE
    return small and cirq.has_unitary(gate)


def require_few_gates(program: Node) -> None:
    if circuit_size(program) > MAX_SIMULATED_GATES:
        raise TooLargeError(
            f"The circuit is too large to simulate: it has over {MAX_SIMULATED_GATES:,} gates. "
            "Optimize it, or verify its parts."
        )


def apply_block(
    program: Encoding,
    vectors: np.ndarray,
    stand_ins: Mapping[str, np.ndarray],
    work: int = MAX_WORK,
) -> np.ndarray:
    """The circuit's top-left block times the vectors, given the unitaries of opaque oracles."""
    return simulated(program, vectors, stand_ins, work).projected()


def quick_block(
    program: Encoding,
    vectors: np.ndarray,
    stand_ins: Mapping[str, np.ndarray],
    work: int = MAX_WORK,
) -> np.ndarray:
    """`apply_block`, folded where listing every value would be slow."""
    blocks = [state.projected() for state in quick_runs(program, vectors, stand_ins, work)]
    require_agreement(program, float(np.linalg.norm(blocks[0] - blocks[-1], axis=0).max()))
    return blocks[0]


def quick_runs(
    program: Node, vectors: np.ndarray, stand_ins: Mapping[str, np.ndarray], work: int = MAX_WORK
) -> Iterator[SparseState]:
    """The plain run if that is quick, and otherwise folded ones, which must agree."""
    require_few_gates(program)
    for end in ends_to_run(program, vectors.size):
        yield simulated(program, vectors, stand_ins, work, end)


def simulated(
    program: Node,
    vectors: np.ndarray,
    stand_ins: Mapping[str, np.ndarray],
    work: int = MAX_WORK,
    end: End | None = None,
) -> SparseState:
    """The circuit applied to the vectors on its system, with all other qubits zero.

    Args:
        end: Folds the run, with this end of each interval standing for it.
    """
    require_few_gates(program)
    state = new_state(program.logical_qubits, vectors, end)
    for _ in gate_by_gate(program, state, stand_ins):
        if state.work_done > work:
            raise TooLargeError(
                "The circuit is too large to simulate in a few minutes. Verify its parts, or a "
                "smaller instance."
            )
    return state


def new_state(width: int, vectors: np.ndarray, end: End | None) -> SparseState:
    return SparseState(width, vectors) if end is None else FoldedState(width, vectors, end)


def gate_by_gate(
    program: Node, state: SparseState, stand_ins: Mapping[str, np.ndarray]
) -> Iterator[None]:
    """Apply the circuit to the state, and pause after each gate."""

    @cache
    def unitary_of(call: Call) -> np.ndarray:
        if call.oracle.name in stand_ins:
            unitary = stand_ins[call.oracle.name]
        elif _has_small_unitary(call):
            gate = call.oracle.circuit
            unitary = cirq_unitary(gate.on(*cirq.LineQid.for_gate(gate)))
        else:
            raise CobbleError(
                f"The oracle {call.oracle.name} is opaque, so it has no matrix. "
                "Give it a circuit that decomposes into gates."
            )
        unitary = unitary.conj().T if call.inverted else unitary
        return block_diag(np.eye(len(unitary)), unitary) if call.controlled else unitary

    keep, folds = cache(_has_small_unitary), isinstance(state, FoldedState)
    for gate, qubits in placed_gates(program, keep, lambda part: folds and is_folded(part)):
        if not isinstance(gate, Call):
            state.apply(gate, qubits)
        elif isinstance(state, FoldedState) and is_folded(gate.oracle):
            state.apply_part(gate.oracle, qubits)
        else:
            state.apply_matrix(unitary_of(gate), qubits)
        yield

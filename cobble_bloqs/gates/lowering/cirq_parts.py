"""What a Cirq operation is made of, and whether its decomposition can be trusted."""

from typing import Any

import cirq
import numpy as np
from qualtran.cirq_interop import BloqAsCirqGate

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.lowering.synthesis import MAX_SYNTHESIZED_QUBITS

# Cirq takes seconds to run an arithmetic gate on a state of so many qubits.
MOST_TRIED_QUBITS = 18


def cirq_unitary(operation: cirq.Operation) -> np.ndarray:
    """`cirq.unitary` is wrong where a control value is a bool. Applying the operation is right."""
    return cirq.Circuit(operation).unitary(qubit_order=operation.qubits)


def _core(thing: Any) -> Any:
    """A gate or an operation without its tags and controls."""
    if isinstance(thing, cirq.Operation):
        thing = thing.untagged
        if isinstance(thing, cirq.ControlledOperation):
            return _core(thing.sub_operation)
        thing = thing.gate or thing
    return _core(thing.sub_gate) if isinstance(thing, cirq.ControlledGate) else thing


def _has_matrix(core: Any) -> bool:
    return hasattr(core, "_unitary_") or hasattr(core, "_apply_unitary_")


def is_composite(thing: Any) -> bool:
    """Whether a gate or an operation, under any controls, has no matrix but that of its parts."""
    if isinstance(core := _core(thing), BloqAsCirqGate):
        return True
    return not _has_matrix(core) and not isinstance(core, cirq.PauliStringPhasorGate)


def is_slow_to_test(gate: cirq.Gate) -> bool:
    """Whether Cirq may write out all its parts, or run it, to say that it is unitary."""
    return is_composite(gate) or cirq.num_qubits(gate) > MOST_TRIED_QUBITS


def require_testable(operation: cirq.Operation) -> None:
    """Refuse an operation without a decomposition that Cirq would try on a huge state."""
    core = _core(operation)
    is_tried = _has_matrix(core) and not hasattr(core, "_has_unitary_")
    if is_tried and cirq.num_qubits(core) > MOST_TRIED_QUBITS:
        raise CobbleError(
            f"A {type(core).__name__} has no decomposition, and is past the limit of "
            f"{MOST_TRIED_QUBITS} qubits for that. State its costs with Basic(..., gates=...)."
        )


def cirq_parts(operation: cirq.Operation) -> list[cirq.Operation] | None:
    """Cirq's decomposition, unless it borrows qubits or loses a phase, as some do."""
    composite, width = is_composite(operation), len(operation.qubits)
    if isinstance(operation.gate, cirq.MatrixGate) or (width < 2 and not composite):
        return None
    parts = cirq.decompose_once(operation, None)
    if parts is None or not {q for part in parts for q in part.qubits} <= set(operation.qubits):
        return None
    if not composite and width <= MAX_SYNTHESIZED_QUBITS and cirq.has_unitary(operation):
        actual = cirq.Circuit(parts).unitary(qubit_order=operation.qubits)
        wanted = cirq_unitary(operation)
        phase = np.vdot(actual, wanted) / len(wanted)
        if not np.allclose(phase * actual, wanted, 0, 1e-12):
            return None
        parts.append(cirq.global_phase_operation(phase))
    return parts

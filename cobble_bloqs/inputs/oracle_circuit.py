"""Another library's circuit, for `Basic(circuit=...)`."""

from typing import Any

import cirq

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.inputs.encode import encode
from cobble_bloqs.support.libraries import is_from

_CIRQ_CIRCUITS = cirq.AbstractCircuit, cirq.Moment, cirq.Operation, cirq.PauliSumExponential


def encoded_circuit(name: str, circuit: Any) -> Encoding:
    """What `encode` makes of it, if that is a circuit and no matrix or sum."""
    is_circuit = (
        isinstance(circuit, _CIRQ_CIRCUITS)
        or is_from(circuit, "qiskit", "QuantumCircuit", "Operation")
        or is_from(circuit, "pennylane", "Operator")
    )
    if not is_circuit:
        raise CobbleError(
            f"The circuit of {name} must be a Bloq or a Cirq gate, or a circuit of Cirq, Qiskit or "
            f"PennyLane, not {type(circuit).__name__}. For a matrix use cirq.MatrixGate."
        )
    program = encode(circuit)
    if (program.ancilla_bitsize, program.alpha) != (0, 1):
        raise CobbleError(f"The circuit of {name} must be a unitary's gates: {brief(circuit)}.")
    return program

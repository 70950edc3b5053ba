"""Other libraries' states, in the qubit order that `encode` gives their operators."""

import importlib
from typing import Any

import cirq
import numpy as np
from scipy import sparse

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.limits import MAX_DIMENSION, require_within
from cobble_bloqs.support.libraries import is_from, wire_order, wire_places


def plain_vector(obj: Any) -> Any:
    """The amplitudes of a library's state. Anything else comes back as it is."""
    if is_from(obj, "qiskit", "StabilizerState"):
        _require_few(obj.num_qubits)
        obj = importlib.import_module("qiskit.quantum_info").Statevector(obj.clifford.to_circuit())
    if is_from(obj, "qiskit", "Statevector"):
        return (obj.reverse_qargs() if set(obj.dims()) == {2} else obj).data
    if is_from(obj, "pennylane", "StatePrepBase"):
        return _from_pennylane(obj)
    if isinstance(obj, cirq.ProductState):
        _require_few(len(obj.qubits))
        return obj.state_vector()
    if isinstance(obj, cirq.StateVectorTrialResult):
        order = [obj.qubit_map[qubit] for qubit in sorted(obj.qubit_map)]
        return obj.final_state_vector.reshape(cirq.qid_shape(obj)).transpose(order).ravel()
    if isinstance(obj, cirq.QuantumState) and (vector := obj.state_vector()) is not None:
        return vector
    if isinstance(obj, cirq.QuantumState) or is_from(obj, "qiskit", "DensityMatrix"):
        raise CobbleError("A density matrix is no vector. If it is pure, give its state vector.")
    if isinstance(obj, cirq.AbstractCircuit) or is_from(obj, "qiskit", "QuantumCircuit"):
        raise CobbleError("For the state of a circuit, write encode(circuit) @ basis_state(n, 0).")
    return obj


def _from_pennylane(preparation: Any) -> np.ndarray:
    places, width = wire_places(preparation.wires)
    if any(place != wire for wire, place in places.items()) and width > 1:
        raise CobbleError(
            f"The wires of this {preparation.name} have names, which no program keeps, so they "
            "cannot be matched with an operator's. Number the wires of both with qml.map_wires."
        )
    _require_few(width)
    vector = preparation.state_vector(wire_order(places, width))
    vector = np.ravel(vector.toarray() if sparse.issparse(vector) else vector)
    if len(vector) != 2**width:
        raise CobbleError(f"The {preparation.name} is not one state on qubits.")
    return vector


def _require_few(qubits: int) -> None:
    require_within(qubits, MAX_DIMENSION.bit_length() - 1, "qubits in a state vector")

"""Cirq's gates, circuits and Pauli operators as programs. Qubits are taken in sorted order."""

from typing import Any

import cirq

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.lowering.circuits import CircuitGate
from cobble_bloqs.inputs.libraries.declared import Declared
from cobble_bloqs.inputs.libraries.unitaries import unitary_oracle
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.identity import Identity

CIRQ_TYPES = (cirq.Gate, cirq.Operation, cirq.AbstractCircuit, cirq.PauliSum)


def from_cirq(obj: Any, facts: Declared) -> Encoding:
    if isinstance(obj, cirq.BaseDensePauliString):
        label = "".join("IXYZ"[k] for k in obj.pauli_mask)
        return facts.match(PauliSum({label: obj.coefficient}))
    if isinstance(obj, cirq.PauliSum | cirq.PauliString):
        strings = list(obj) if isinstance(obj, cirq.PauliSum) else [obj]
        qubits = sorted(obj.qubits) or [None]
        terms = [("".join(str(s.get(q, "I")) for q in qubits), s.coefficient) for s in strings]
        return facts.match(PauliSum(terms or {"I": 0}))
    if isinstance(obj, cirq.Operation):
        in_order = obj.gate is not None and list(obj.qubits) == sorted(obj.qubits)
        obj = obj.gate if in_order else cirq.Circuit(obj)
    if not cirq.has_unitary(obj) or not cirq.num_qubits(obj):
        raise CobbleError(
            f"Only a unitary on one or more qubits can be encoded, unlike {brief(repr(obj))}. "
            "Remove measurements and noise, and resolve parameters."
        )
    if isinstance(obj, cirq.IdentityGate):
        return facts.match(Identity(cirq.num_qubits(obj)))
    return unitary_oracle(
        CircuitGate(obj.freeze()) if isinstance(obj, cirq.AbstractCircuit) else obj, facts
    )

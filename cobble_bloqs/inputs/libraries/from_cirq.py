"""Cirq's gates, circuits and Pauli operators as programs. Qubits are taken in sorted order."""

from typing import Any

import attrs
import cirq

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.lowering.circuits import CircuitGate, gates_of
from cobble_bloqs.gates.lowering.cirq_parts import is_slow_to_test
from cobble_bloqs.gates.lowering.netlist import Netlist
from cobble_bloqs.gates.lowering.parts import require_narrow
from cobble_bloqs.inputs.circuits.measurements import NOT_FINAL, left_out
from cobble_bloqs.inputs.libraries.declared import Declared
from cobble_bloqs.inputs.libraries.unitaries import unitary_oracle
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.identity import Identity

CIRQ_TYPES = (
    cirq.Gate,
    cirq.Operation,
    cirq.Moment,
    cirq.AbstractCircuit,
    cirq.PauliSum,
    cirq.PauliSumExponential,
)
# Cirq prints and compares a nested circuit by writing it out, at about a second for so many gates.
MOST_KEPT_GATES = 2000


def from_cirq(obj: Any, facts: Declared) -> Encoding:
    if isinstance(obj, cirq.BaseDensePauliString):
        label = "".join("IXYZ"[k] for k in obj.pauli_mask)
        return facts.match(PauliSum({label: obj.coefficient}))
    if isinstance(obj, cirq.PauliSum | cirq.PauliString):
        strings = list(obj) if isinstance(obj, cirq.PauliSum) else [obj]
        qubits = sorted(obj.qubits) or [None]
        terms = [("".join(str(s.get(q, "I")) for q in qubits), s.coefficient) for s in strings]
        return facts.match(PauliSum(terms or {"I": 0}))
    if isinstance(obj, cirq.PauliSumExponential):
        # Cirq gives the factor of a constant term no phase.
        obj = [
            op if op.qubits else cirq.global_phase_operation(1j ** (2 * op.exponent_pos))
            for op in obj
        ]
    notes: list[str] = []
    if isinstance(obj, cirq.Operation) and obj.gate and list(obj.qubits) == sorted(obj.qubits):
        obj = obj.gate
    if not isinstance(obj, cirq.Gate):
        circuit, notes = _before_measurements(obj)
        obj = CircuitGate(circuit)
    if not isinstance(obj, cirq.IdentityGate):
        require_narrow(obj)
    if set(cirq.qid_shape(obj)) != {2}:
        raise CobbleError("Only a unitary on one or more qubits can be encoded, and no qudits.")
    if isinstance(obj, cirq.IdentityGate):
        return facts.match(Identity(cirq.num_qubits(obj)))
    return unitary_oracle(_stored_form(obj, notes), facts)


def _stored_form(gate: cirq.Gate, notes: list[str]) -> cirq.Gate | Netlist:
    """The gate itself where it can serve as an oracle's circuit, and otherwise its gates."""
    is_plain = not notes and _is_hashable(gate) and _keeps_its_qubits(gate)
    netlist = None if is_plain and not is_slow_to_test(gate) else gates_of(gate)
    if netlist is None:
        if notes or not cirq.has_unitary(gate):
            raise CobbleError(
                f"Only a unitary can be encoded, unlike {brief(repr(gate))}. Remove noise, and "
                "resolve parameters."
            )
        return gate
    if is_plain and not netlist.has_parts and len(netlist.gates) <= MOST_KEPT_GATES:
        return gate
    return attrs.evolve(netlist, notes=tuple(notes))


def _is_hashable(gate: cirq.Gate) -> bool:
    try:
        hash(gate)
    except TypeError:
        return False
    return True


def _keeps_its_qubits(gate: cirq.Gate) -> bool:
    """A Pauli string drops those that it leaves alone, even under a control."""
    return not isinstance(getattr(gate, "sub_gate", None), cirq.BaseDensePauliString)


def _before_measurements(obj: Any) -> tuple[cirq.FrozenCircuit, list[str]]:
    circuit = obj.freeze() if isinstance(obj, cirq.AbstractCircuit) else cirq.FrozenCircuit(obj)
    if not cirq.is_measurement(circuit):
        return circuit, []
    measured: set[cirq.Qid] = set()
    kept, ends, pending = [], [], list(circuit.all_operations())[::-1]
    while pending:
        operation: Any = pending.pop().untagged
        if isinstance(gate := operation.gate, cirq.MeasurementGate):
            measured.update(operation.qubits)
            # Cirq's own matrix flips the qubits whose results are inverted.
            flips = zip(operation.qubits, gate.full_invert_mask(), strict=True)
            ends += [cirq.X(qubit) if flip else cirq.identity_each(qubit) for qubit, flip in flips]
        elif not measured.isdisjoint(operation.qubits):
            raise CobbleError(NOT_FINAL)
        elif _measures_once(operation):
            pending += list(operation.mapped_circuit().all_operations())[::-1]
        else:
            kept.append(operation)
    return cirq.FrozenCircuit(kept, ends), left_out(sorted(measured), kept)


def _measures_once(operation: Any) -> bool:
    is_once = isinstance(operation, cirq.CircuitOperation) and operation.repetitions == 1
    return is_once and not operation.repeat_until and cirq.is_measurement(operation)

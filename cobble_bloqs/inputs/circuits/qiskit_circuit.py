"""Qiskit's circuits as gate lists. Not by way of OpenQASM, which would lose the global phase."""

import importlib
from collections.abc import Sequence
from typing import Any

import attrs
import cirq
import numpy as np

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.lowering.gate_list import (
    Controls,
    Entry,
    GateList,
    inverse,
    netlist_of,
    reduced,
    rewired,
)
from cobble_bloqs.gates.lowering.netlist import Netlist
from cobble_bloqs.gates.lowering.parts import MOST_WRITTEN_OUT, TOO_NESTED, Parts, require_narrow
from cobble_bloqs.gates.lowering.synthesis import MAX_SYNTHESIZED_QUBITS
from cobble_bloqs.inputs.circuits.cirq_gates import entries_of
from cobble_bloqs.inputs.circuits.measurements import measurement, unitary_part
from cobble_bloqs.inputs.circuits.qiskit_evolution import TROTTERIZED, one_step, step_error
from cobble_bloqs.inputs.circuits.standard_gates import STANDARD_GATES
from cobble_bloqs.matrices.limits import require_within
from cobble_bloqs.support.libraries import is_from

# Qiskit's synthesis of a Clifford grows as the fourth power of this, and takes seconds here.
MOST_CLIFFORD_QUBITS = 150
_LAID_OUT = "it was transpiled, and its qubits are the device's: the layout is not undone."


def read_qiskit(obj: Any) -> GateList | Netlist:
    """A circuit, or one operation on its qubits in order."""
    is_circuit, reader = is_from(obj, "qiskit", "QuantumCircuit"), _QiskitReader()
    if not obj.num_qubits or (is_circuit and obj.parameters):
        raise CobbleError("A QuantumCircuit needs qubits, and a value for each parameter.")
    try:
        entries = reader.circuit(obj) if is_circuit else reader.alone(obj)
    except RecursionError:
        raise CobbleError(TOO_NESTED) from None
    except TypeError as error:
        raise CobbleError(f"A gate needs a number for each parameter: {error}") from error
    return unitary_part(obj.num_qubits, entries, [_LAID_OUT] if is_circuit and obj.layout else [])


class _QiskitReader:
    def __init__(self) -> None:
        self._parts = Parts()
        self._qiskit = importlib.import_module("qiskit")

    def alone(self, gate: Any) -> list[Entry]:
        """Only a circuit says which gates are standard ones."""
        circuit = self._qiskit.QuantumCircuit(gate.num_qubits, gate.num_clbits)
        circuit.append(gate, circuit.qubits, circuit.clbits, copy=False)
        return self.circuit(circuit)

    def circuit(self, circuit: Any) -> list[Entry]:
        places = {qubit: k for k, qubit in enumerate(circuit.qubits)}
        entries: list[Entry] = []
        if circuit.global_phase:
            entries.append(("gphase", reduced(float(circuit.global_phase)), (), ()))
        for step in circuit.data:
            wires = [places[qubit] for qubit in step.qubits]
            if step.is_standard_gate() and (known := STANDARD_GATES.get(step.name)):
                entries += known.entries([float(angle) for angle in step.params], wires)
            else:
                entries += self._placed(step.operation, wires)
        return entries

    def _placed(self, gate: Any, wires: Sequence[int]) -> list[Entry]:
        key = self._parts.key(gate, self._qiskit.circuit.Operation)
        entries = self._parts.opened(key, lambda: self._opened(gate))
        if gate.num_clbits:  # Its measurements must stay in sight.
            require_within(len(entries), MOST_WRITTEN_OUT, "gates in a subcircuit that measures")
        elif not self._parts.writes_out(key, len(entries)):
            whole = self._parts.opened(("whole", key), lambda: netlist_of(len(wires), entries))
            return [(whole, 1, tuple(wires), ())]
        return rewired(entries, dict(enumerate(wires)))

    def _opened(self, gate: Any) -> list[Entry]:
        """An operation's entries, on the wires 0, 1, …."""
        width = gate.num_qubits
        if is_from(gate, "qiskit", "Measure"):
            return [measurement(0)]
        if is_from(gate, "qiskit", "Barrier", "Delay"):
            return []
        if _is_multi_controlled_x(gate):
            return [("x", 0.0, (width - 1,), _controls(gate))]
        if is_from(gate, "qiskit", "PermutationGate"):
            return _swaps(gate.pattern)
        if is_from(gate, "qiskit", "AnnotatedOperation") and not gate.num_clbits:
            return self._annotated(gate)
        if is_from(gate, "qiskit", "PauliEvolutionGate"):
            return self._evolution(gate)
        if is_from(gate, "qiskit", "Clifford"):
            require_within(width, MOST_CLIFFORD_QUBITS, "qubits in a tableau (give its circuit)")
            return self.circuit(gate.to_circuit())
        if is_from(gate, "qiskit", "UnitaryGate"):  # Qiskit's own synthesis rounds, by up to 1e-5.
            return _synthesized(gate)
        require_narrow(gate)
        if (definition := getattr(gate, "definition", None)) is not None:
            return self.circuit(definition)
        if hasattr(gate, "__array__"):
            return _synthesized(gate)
        raise CobbleError(
            f"The circuit's {gate.name!r} is not made of unitary gates. Remove resets and control "
            "flow, and transpile the rest."
        )

    def _annotated(self, gate: Any) -> list[Entry]:
        if not gate.modifiers:
            return self.alone(gate.base_op)
        *earlier, last = gate.modifiers
        entries = self._annotated(inner := type(gate)(gate.base_op, earlier))
        if is_from(last, "qiskit", "InverseModifier"):
            return inverse(entries)
        wires = tuple(range(gate.num_qubits - inner.num_qubits, gate.num_qubits))
        if is_from(last, "qiskit", "ControlModifier"):
            if len(entries) > 1:
                return [(netlist_of(len(wires), entries), 1, wires, _controls(last))]
            moved = rewired(entries, dict(enumerate(wires)))
            return [(name, angle, on, _controls(last) + own) for name, angle, on, own in moved]
        if not is_from(last, "qiskit", "PowerModifier"):
            raise CobbleError(f"An annotated gate has the unknown modifier {last!r}.")
        part = netlist_of(len(wires), entries)
        if last.power % 1 == 0:
            return [(part, int(last.power), wires, ())] if last.power else []
        # Qiskit multiplies out every gate for the matrix of a root.
        size = sum(attrs.astuple(part.resources.gates))
        require_within(size, MOST_WRITTEN_OUT, "gates under a fractional power")
        return _synthesized(gate)

    def _evolution(self, gate: Any) -> list[Entry]:
        """The product formula that Qiskit builds, with its distance from the exact evolution."""
        step, steps = one_step(gate)
        entries = self.circuit(definition := step.definition)
        error = step_error(step, definition)
        if not error and len(entries) * steps <= MOST_WRITTEN_OUT:
            return entries * steps
        notes = [TROTTERIZED.format(type(gate.synthesis).__name__)] if error else []
        part = netlist_of(gate.num_qubits, entries, error, notes)
        return [(part, steps, tuple(range(gate.num_qubits)), ())]


def _is_multi_controlled_x(gate: Any) -> bool:
    is_x = is_from(getattr(gate, "base_gate", None), "qiskit", "XGate")
    return is_x and gate.num_qubits == gate.num_ctrl_qubits + 1


def _controls(holder: Any) -> Controls:
    return tuple((k, holder.ctrl_state >> k & 1) for k in range(holder.num_ctrl_qubits))


def _swaps(pattern: Any) -> list[Entry]:
    """Wire k gets the qubit that was on wire pattern[k]."""
    entries: list[Entry] = []
    wanted = [int(wire) for wire in pattern]
    for start in range(len(wanted)):
        wire = start
        while wanted[wire] not in (start, wire):
            entries.append(("swap", 0.0, (wire, source := wanted[wire]), ()))
            wanted[wire], wire = wire, source
        wanted[wire] = wire
    return entries


def _synthesized(gate: Any) -> list[Entry]:
    require_within(gate.num_qubits, MAX_SYNTHESIZED_QUBITS, "qubits in a gate given by its matrix")
    matrix = np.asarray(gate.to_matrix(), complex)
    if not cirq.is_unitary(matrix):
        raise CobbleError(f"The matrix of the circuit's {gate.name!r} is not unitary.")
    entries = entries_of(cirq.MatrixGate(matrix))
    return rewired(entries, dict(enumerate(reversed(range(gate.num_qubits)))))

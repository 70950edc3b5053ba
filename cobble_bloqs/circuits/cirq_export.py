"""Export to Cirq."""

import cmath
import math
from functools import cache
from typing import Any

import attrs
import cirq
from qualtran import Bloq

from cobble_bloqs.circuits.layout import placed_gates
from cobble_bloqs.core.node import Node
from cobble_bloqs.gates.bloq import Call
from cobble_bloqs.gates.lowering.circuits import CIRQ_GATES, CircuitGate
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.stored import Stored


@attrs.frozen
class OpaqueGate(Stored, cirq.Gate):
    """A query to an oracle that has no circuit, and so no unitary."""

    name: str
    width: int
    inverted: bool = False

    def _num_qubits_(self) -> int:
        return self.width

    def __pow__(self, exponent: Any) -> Any:
        if exponent not in (1, -1):
            return NotImplemented
        return attrs.evolve(self, inverted=self.inverted != (exponent == -1))

    def __str__(self) -> str:
        return self.name + "†" * self.inverted

    def _circuit_diagram_info_(self, args: object) -> list[str]:
        return [str(self)] * self.width


def is_cirq_gate(call: Call) -> bool:
    """Whether the oracle came as a Cirq gate, which the export then keeps whole."""
    return isinstance(call.oracle.circuit, cirq.Gate) and not isinstance(
        call.oracle.circuit, Bloq | CircuitGate
    )


def _exports_whole(call: Call) -> bool:
    return is_cirq_gate(call) and (
        not call.inverted or cirq.inverse(call.oracle.circuit, None) is not None
    )


def _primitive(gate: Gate) -> cirq.Gate:
    angle = gate.angle or 0.0
    match gate.name:
        case "ry":
            return cirq.ry(angle)
        case "rz":
            return cirq.rz(angle)
        case "p":
            return cirq.Z ** (angle / math.pi)
        case "gphase":
            return cirq.GlobalPhaseGate(cmath.exp(1j * angle))
        case "and" | "unand":
            return cirq.CCX
    return CIRQ_GATES[gate.name]


def _query(call: Call) -> cirq.Gate:
    oracle = call.oracle
    width = oracle.system_bitsize + oracle.ancilla_bitsize
    gate = oracle.circuit if _exports_whole(call) else OpaqueGate(oracle.name, width)
    gate = cirq.inverse(gate) if call.inverted else gate
    return cirq.ControlledGate(gate) if call.controlled else gate


def to_cirq(program: Node) -> cirq.Circuit:
    gates = list(placed_gates(program, cache(_exports_whole)))
    qubits = cirq.LineQubit.range(program.logical_qubits)
    query, primitive = cache(_query), cache(_primitive)
    idle = set(range(len(qubits))).difference(*(wires for _, wires in gates))
    operations = [cirq.I(qubits[wire]) for wire in sorted(idle)]
    for gate, wires in gates:
        exported = query(gate) if isinstance(gate, Call) else primitive(gate)
        operations.append(exported.on(*[qubits[wire] for wire in wires]))
    return cirq.Circuit(operations)

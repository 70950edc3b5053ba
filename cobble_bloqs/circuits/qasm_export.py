"""Export to OpenQASM 2.0, which has no global phase."""

import json
import math
import re
from collections.abc import Sequence

from cobble_bloqs.circuits.layout import placed_gates
from cobble_bloqs.circuits.one_qubit_runs import H, as_h_x_rz, as_one_gate
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.bloq import Call
from cobble_bloqs.gates.primitives import ANGLE_ROUNDING, Gate, eighth_turns

_Recipe = list[tuple[Gate, tuple[int, ...]]]


def _recipe(text: str) -> _Recipe:
    return [(Gate(name), tuple(map(int, wires))) for name, wires in map(str.split, text.split(","))]


# Gates that qelib1.inc lacks, on the wires 0, 1 and 2.
_STANDARD = {
    "swap": _recipe("cx 01, cx 10, cx 01"),
    "cswap": _recipe("cx 21, ccx 012, cx 21"),
    "and": _recipe("ccx 012"),
    "unand": _recipe("ccx 012"),
}
# On a clean target, an And takes four T gates where a Toffoli takes seven.
_AND = _recipe("h 2, t 2, cx 12, tdg 2, cx 02, t 2, cx 12, tdg 2, h 2, sdg 2")
_NAM = _STANDARD | {
    "and": _AND,
    "unand": [(gate.adjoint(), wires) for gate, wires in reversed(_AND)],
    "cy": _recipe("sdg 1, cx 01, s 1"),
    "ccx": _recipe(
        "h 2, cx 12, tdg 2, cx 02, t 2, cx 12, tdg 2, cx 02, t 1, t 2, h 2, "
        "cx 01, t 0, tdg 1, cx 01"
    ),
}


def _real(value: float) -> str:
    eighths = eighth_turns(value, ANGLE_ROUNDING)
    if eighths is not None and 0 < abs(value) < 2 * math.pi:
        top, bottom = (round(value * 4 / math.pi) / 4).as_integer_ratio()
        return f"{top}*pi/{bottom}".removesuffix("/1").replace("1*", "", abs(top) == 1)
    mantissa, e, exponent = repr(float(value)).partition("e")
    return f"{mantissa}{'' if '.' in mantissa else '.0'}{e}{exponent}"


class _Writer:
    """Writes gates of qelib1.inc, holding back one-qubit gates until they can be merged."""

    recipes = _STANDARD

    def __init__(self, qubits: int) -> None:
        self.lines: list[str] = []
        self._names = [f"q[{i}]" for i in range(qubits)]
        self._runs: list[list[Gate]] = [[] for _ in range(qubits)]

    def add(self, gate: Gate, qubits: Sequence[int]) -> None:
        if len(qubits) == 1:
            self._runs[qubits[0]].append(gate)
        elif gate.name in self.recipes:
            for part, wires in self.recipes[gate.name]:
                self.add(part, [qubits[wire] for wire in wires])
        elif qubits:
            self._entangle(gate.name, qubits)

    def _entangle(self, name: str, qubits: Sequence[int]) -> None:
        self.call(name, qubits)

    def call(self, name: str, qubits: Sequence[int]) -> None:
        for qubit in qubits:
            self.flush(qubit)
        self._write(name, (), qubits)

    def _write(self, name: str, angles: Sequence[float], qubits: Sequence[int]) -> None:
        arguments = f"({','.join(map(_real, angles))})" if angles else ""
        self.lines.append(f"{name}{arguments} {','.join([self._names[q] for q in qubits])};")

    def flush(self, qubit: int) -> None:
        if run := self._runs[qubit]:
            if merged := as_one_gate(tuple(run)):
                self._write(*merged, [qubit])
            run.clear()


class _NamWriter(_Writer):
    """Writes h, x, cx and rz. A run's last rz passes a control, to merge with the next run."""

    recipes = _NAM

    def _entangle(self, name: str, qubits: Sequence[int]) -> None:
        control, target = qubits
        waiting = self._take_last_rz(control)
        after = [H, *self._take_last_rz(target)] if name == "cz" else []
        self._runs[target] += after[:1]
        self.call("cx", qubits)
        self._runs[control], self._runs[target] = waiting, after

    def _take_last_rz(self, qubit: int) -> list[Gate]:
        run = self._runs[qubit] = [*as_h_x_rz(tuple(self._runs[qubit]))]
        return [run.pop()] if run and run[-1].name == "rz" else []

    def flush(self, qubit: int) -> None:
        if run := self._runs[qubit]:
            for name, angle in as_h_x_rz(tuple(run)):
                self._write(name, [angle] if angle else [], [qubit])
            run.clear()


class _OpaqueGates:
    """Distinct, valid identifiers for the queries to opaque oracles, with their declarations."""

    def __init__(self) -> None:
        self.declarations: list[str] = []
        self._identifiers: dict[Call, str] = {}
        self._taken: set[str] = set()

    def identifier(self, call: Call, width: int) -> str:
        if call not in self._identifiers:
            stem = re.sub("[^A-Za-z0-9]+", "_", call.oracle.name)
            name = base = f"{'c' * call.controlled}oracle_{stem}{'_dg' * call.inverted}"
            while name in self._taken:
                name = f"{base}_{len(self._taken)}" if name == base else f"{name}_"
            self._identifiers[call] = name
            self._taken.add(name)
            what = "adjoint of " * call.inverted + json.dumps(call.oracle.name)
            self.declarations += [
                f"// {what} on {'a control, ' * call.controlled}its ancillas and its system",
                f"opaque {name} {','.join(f'a{i}' for i in range(width))};",
            ]
        return self._identifiers[call]


def to_qasm(program: Node, gateset: str | None = None) -> str:
    if gateset not in (None, "nam"):
        raise CobbleError(f"Unknown gate set {gateset!r}. Choose 'nam', or none for qelib1.inc.")
    gates = placed_gates(program, lambda _: False)
    count, opaque = program.logical_qubits, _OpaqueGates()
    writer = (_NamWriter if gateset else _Writer)(count)
    for gate, qubits in gates:
        if isinstance(gate, Call):
            writer.call(opaque.identifier(gate, len(qubits)), qubits)
        else:
            writer.add(gate, qubits)
    for qubit in range(count):
        writer.flush(qubit)
    header = [
        "OPENQASM 2.0;",
        'include "qelib1.inc";',
        f"// The last {program.system_bitsize} qubit(s) are the system, most significant first.",
        *(f"// {line}" for line in program.reading_notes()),
        *opaque.declarations,
        f"qreg q[{count}];",
    ]
    return "\n".join([*header, *writer.lines, ""])

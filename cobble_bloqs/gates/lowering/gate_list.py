"""A circuit from another tool, as plain gates with any number of controls."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TypeAlias

import attrs
import cirq

from cobble_bloqs.gates.builder import Builder, Recorder, Step
from cobble_bloqs.gates.lowering.netlist import Netlist, repeated
from cobble_bloqs.gates.primitives import ROTATIONS, Gate
from cobble_bloqs.stored import Stored

# Wires, each with the value that it must hold.
Controls: TypeAlias = tuple[tuple[int, int], ...]
# A name, an angle, the wires and the controls. The name is a primitive's, or one in `_TURNED`.
# Outside a `GateList`, the first two may also be a `Netlist` and how often it runs.
Entry: TypeAlias = tuple[Any, Any, tuple[int, ...], Controls]

CIRQ_GATES: dict[str, cirq.Gate] = {
    "x": cirq.X,
    "y": cirq.Y,
    "z": cirq.Z,
    "h": cirq.H,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
    "cx": cirq.CNOT,
    "cy": cirq.Y.controlled(),
    "cz": cirq.CZ,
    "swap": cirq.SWAP,
    "ccx": cirq.CCX,
    "cswap": cirq.CSWAP,
}
# Rotations about X and Y: the one about Z, and the gates that take their axis there.
_TURNED = {"rx": ("rz", ["h"]), "px": ("p", ["h"]), "py": ("p", ["sdg", "h"])}
_POWERS = {"x": cirq.XPowGate, "y": cirq.YPowGate, "z": cirq.ZPowGate, "p": cirq.ZPowGate}


@attrs.frozen(cache_hash=True)
class GateList(Stored, cirq.Gate):
    """The entries in order, on `width` qubits of which the first is the most significant."""

    width: int
    entries: tuple[Entry, ...]

    def __str__(self) -> str:
        return f"GateList({len(self.entries)} gates on {self.width} qubits)"

    def _num_qubits_(self) -> int:
        return self.width

    def _has_unitary_(self) -> bool:
        return True

    def _decompose_(self, qubits: Sequence[cirq.Qid]) -> Iterator[cirq.Operation]:
        for name, angle, wires, controls in self.entries:
            operation = _cirq_gate(name, angle).on(*(qubits[wire] for wire in wires))
            flags, values = [qubits[wire] for wire, _ in controls], [v for _, v in controls]
            yield cirq.ControlledOperation(flags, operation, values) if flags else operation


def netlist_of(
    width: int, entries: Sequence[Entry], moved: float = 0, notes: Iterable[str] = ()
) -> Netlist:
    """The gates. `moved` and `notes` are added to those of the parts."""
    c, notes = Recorder({"system": width}), list(notes)
    for name, angle, wires, controls in entries:
        if isinstance(name, str):
            _add(c, name, angle, wires, controls)
            continue
        moved += name.moved and name.moved * abs(angle)
        notes += name.notes
        with _where(c, controls):
            c.add(repeated(name, angle), wires)
    # Under a control each global phase would be a rotation, so they are made one.
    phase = math.fsum(step.operation.angle for step in c.steps if _is_phase(step))
    c.steps = [step for step in c.steps if not _is_phase(step)]
    c.rotate("gphase", math.remainder(phase, math.tau))
    return Netlist.of(width, [(gate, wires) for gate, wires, _ in c.steps], c.moved + moved, notes)


def _is_phase(step: Step) -> bool:
    return not step.wires and type(step.operation) is Gate


def inverse(entries: Sequence[Entry]) -> list[Entry]:
    return [
        (Gate(name).adjoint().name if isinstance(name, str) else name, -angle, wires, controls)
        for name, angle, wires, controls in entries[::-1]
    ]


def rewired(entries: Iterable[Entry], places: Mapping[int, int]) -> list[Entry]:
    return [
        (name, angle, tuple([places[w] for w in on]), tuple([(places[w], v) for w, v in controls]))
        for name, angle, on, controls in entries
    ]


def reduced(angle: float) -> float:
    """The same rotation within ±2π. The sine reduces exactly, where a remainder would not."""
    if abs(angle) <= math.tau:
        return angle
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


def _cirq_gate(name: str, angle: float) -> cirq.Gate:
    if name in CIRQ_GATES:
        return CIRQ_GATES[name]
    if name == "gphase":
        return cirq.GlobalPhaseGate(complex(math.cos(angle), math.sin(angle)))
    return _POWERS[name[-1]](exponent=angle / math.pi, global_shift=-0.5 if name[0] == "r" else 0)


def _turn(c: Builder, names: list[str], wire: int) -> None:
    for name in names:
        c.gate(name, wire)


@contextmanager
def _where(c: Builder, controls: Controls) -> Iterator[None]:
    with ExitStack() as stack:
        for wire, value in controls:
            stack.enter_context(c.where(wire, value))
        yield


def _add(c: Builder, name: str, angle: float, wires: tuple[int, ...], controls: Controls) -> None:
    with ExitStack() as stack:
        if name in _TURNED:
            name, turns = _TURNED[name]
            stack.enter_context(c.conjugated(partial(_turn, c, turns, wires[0])))
        if name == "p" and abs(angle) == math.pi:
            name = "z"
        if controls and f"c{name}" in CIRQ_GATES:
            # A gate's own control needs no work qubit.
            (wire, value), controls = controls[-1], controls[:-1]
            stack.enter_context(c.negated(wire, not value))
            name, wires = f"c{name}", (wire, *wires)
        if controls:
            stack.enter_context(_where(c, controls))
        if name in ROTATIONS:
            c.rotate(name, angle, *wires)
        else:
            c.gate(name, *wires)

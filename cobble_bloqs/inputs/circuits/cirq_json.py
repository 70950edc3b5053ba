"""Cirq's JSON as a gate list or a Pauli sum, on its qubits in sorted order."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import cirq
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.lowering.gate_list import Controls, Entry, inverse, rewired
from cobble_bloqs.inputs.circuits.cirq_gates import entries_of
from cobble_bloqs.inputs.circuits.cirq_objects import Item, built, qubit, refusal
from cobble_bloqs.inputs.circuits.limits import require_gates, require_qubits
from cobble_bloqs.inputs.circuits.measurements import measurement
from cobble_bloqs.inputs.libraries.pauli_terms import Placed, placed_sum
from cobble_bloqs.inputs.reading.json_text import JsonText, Route
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum

# What only holds other operations, with the field that they are in.
_HOLDERS = {
    "Circuit": "moments",
    "FrozenCircuit": "moments",
    "Moment": "operations",
    "TaggedOperation": "sub_operation",
    "_ContextualSerialization": "object_dag",
}
_STRINGS = ("PauliString", "SingleQubitPauliStringGateOperation")
_LETTERS = {cirq.I: "I", cirq.X: "X", cirq.Y: "Y", cirq.Z: "Z"}


class _Piece(NamedTuple):
    """Entries, and the wires that they span, idle ones too."""

    wires: Sequence[int]
    entries: list[Entry]


def read_cirq_json(source: Source) -> tuple[int, list[Entry]] | Encoding:
    text, reader = JsonText(source), _CirqJsonReader()
    try:
        with np.errstate(all="raise", under="ignore"):
            return reader.whole(Item(text.value, ()))
    except CobbleError as error:
        raise source.error(str(error), text.line_of(reader.route)) from error
    except Exception as error:  # Cirq's constructors raise all kinds.
        cause = f"the field {error} is missing" if type(error) is KeyError else brief(repr(error))
        raise source.error(
            f"This is not as Cirq writes it: {cause}.", text.line_of(reader.route)
        ) from error


class _CirqJsonReader:
    """Numbers the qubits as it meets them, and counts each entry before it is made."""

    def __init__(self) -> None:
        self.route: Route = ()
        self._numbers: dict[cirq.Qid, int] = {}
        self._shared: dict[object, _Piece] = {}
        self._gates: dict[str, _Piece] = {}
        self._made = 0

    def whole(self, item: Item) -> tuple[int, list[Entry]] | Encoding:
        if item.kind == "PauliSum":
            pairs = (term.members() for term in item.fields()["items"].members())
            return self._sum([(self._letters(string), built(value)) for string, value in pairs])
        if item.kind in _STRINGS:
            return self._sum([self._string(item)])
        if item.kind.endswith("DensePauliString"):
            dense = built(item)
            return PauliSum({"".join("IXYZ"[k] for k in dense.pauli_mask): dense.coefficient})
        if not item.kind and any(
            "Circuit" in m.kind and m.kind in _HOLDERS for m in item.members()
        ):
            raise CobbleError("It holds a list of circuits. Save each in a file of its own.")
        if not item.kind or item.kind in (*_HOLDERS, "VAL", "PauliStringPhasor"):
            piece = self._operation(item)
        else:
            piece = self._operation(item) if "Operation" in item.kind else self._gate(item)
        if not piece.wires:
            raise CobbleError("The circuit has no qubits.")
        require_qubits(len(piece.wires))
        order = self._sorted(piece.wires) if self._numbers else piece.wires
        places = {wire: k for k, wire in enumerate(order)}
        return len(order), rewired(piece.entries, places)

    def _sorted(self, wires: Iterable[int]) -> list[int]:
        return sorted(wires, key=list(self._numbers).__getitem__)

    def _wire(self, item: Item) -> int:
        return self._numbers.setdefault(qubit(item), len(self._numbers))

    def _wires(self, item: Item) -> list[int]:
        return _distinct([self._wire(member) for member in item.members()])

    def _count(self, entries: int) -> None:
        self._made += entries
        require_gates(self._made)

    def _letters(self, item: Item) -> dict[int, str]:
        self.route = item.route
        pairs = [(self._wire(q), built(pauli)) for q, pauli in map(Item.members, item.members())]
        _distinct([wire for wire, _ in pairs])
        if any(pauli not in _LETTERS for _, pauli in pairs):
            raise CobbleError("A Pauli string has a gate other than X, Y and Z.")
        return {wire: _LETTERS[pauli] for wire, pauli in pairs}

    def _string(self, item: Item) -> tuple[dict[int, str], Any]:
        fields = item.fields()
        if item.kind == "PauliString":
            return self._letters(fields["qubit_pauli_map"]), built(fields["coefficient"])
        return {self._wire(fields["qubit"]): _LETTERS[built(fields["pauli"])]}, 1

    def _sum(self, terms: list[tuple[dict[int, str], Any]]) -> Encoding:
        places = {wire: k for k, wire in enumerate(self._sorted(self._numbers.values()))}
        placed: list[Placed] = [({places[w]: p for w, p in term.items()}, c) for term, c in terms]
        return placed_sum(placed, len(places))

    def _operation(self, item: Item) -> _Piece:
        self.route = item.route
        if isinstance(item.value, list):
            pieces = [self._operation(member) for member in item.members()]
            wires = sorted({wire for piece in pieces for wire in piece.wires})
            return _Piece(wires, [entry for piece in pieces for entry in piece.entries])
        kind, fields = item.kind, item.fields()
        if kind in _HOLDERS:
            return self._operation(fields[_HOLDERS[kind]])
        if kind == "GateOperation":
            return self._placed(self._gate(fields["gate"]), self._wires(fields["qubits"]))
        if kind == "GlobalPhaseOperation":
            return _Piece([], entries_of(cirq.GlobalPhaseGate(built(fields["coefficient"]))))
        if kind in ("VAL", "_SerializedContext"):
            piece = self._operation(fields["val" if kind == "VAL" else "obj"])
            self._shared[fields["key"].value] = piece
            return piece if kind == "VAL" else _Piece([], [])
        if kind in ("REF", "_SerializedKey"):
            if (shared := self._shared.get(fields["key"].value)) is None:
                raise CobbleError("It refers to a circuit that is not defined above.")
            self._count(_size(shared.entries) + len(shared.wires))
            return shared
        if kind == "CircuitOperation":
            return self._repeated(fields)
        if kind == "ControlledOperation":
            inner = self._operation(fields["sub_operation"])
            return self._controlled(inner, self._wires(fields["controls"]), fields)
        if kind in (*_STRINGS, "PauliStringPhasor"):
            letters, coefficient = self._string(fields.get("pauli_string", item))
            gate: cirq.Gate = cirq.DensePauliString(letters.values(), coefficient=coefficient)
            idle = []
            if kind == "PauliStringPhasor":
                powers = {name: built(fields[name]) for name in ("exponent_neg", "exponent_pos")}
                gate = cirq.PauliStringPhasorGate(gate, **powers)  # type: ignore[arg-type]
                idle = self._wires(fields["qubits"]) if "qubits" in fields else []
            piece = self._placed(_Piece(range(len(letters)), entries_of(gate)), list(letters))
            return _Piece(sorted({*letters, *idle}), piece.entries)
        raise refusal(kind)

    def _placed(self, gate: _Piece, wires: Sequence[int]) -> _Piece:
        if len(wires) != len(gate.wires):
            raise CobbleError(f"A gate on {len(gate.wires)} qubit(s) is given {len(wires)}.")
        self._count(_size(gate.entries))
        return _Piece(wires, rewired(gate.entries, dict(zip(gate.wires, wires, strict=True))))

    def _repeated(self, fields: dict[str, Item]) -> _Piece:
        inner, times = self._operation(fields["circuit"]), built(fields["repetitions"])
        self.route = fields["repetitions"].route
        if type(times) is not int or ("repeat_until" in fields and fields["repeat_until"].value):
            raise CobbleError("A subcircuit must be repeated a fixed whole number of times.")
        pairs = map(Item.members, fields["qubit_map"].members())
        renamed = {self._wire(old): self._wire(new) for old, new in pairs}
        places = {wire: renamed.get(wire, wire) for wire in inner.wires}
        self._count(_size(inner.entries) * max(abs(times) - 1, 0))
        once = rewired(inverse(inner.entries) if times < 0 else inner.entries, places)
        return _Piece(_distinct(list(places.values())), once * abs(times) if once else [])

    def _controlled(self, inner: _Piece, flags: Sequence[int], fields: dict[str, Item]) -> _Piece:
        wires, entries = _distinct([*flags, *inner.wires]), []
        for controls in _conditions(fields["control_values"], flags):
            self._count(_size(inner.entries) + len(inner.entries) * len(controls))
            entries += [(name, a, on, controls + own) for name, a, on, own in inner.entries]
        return _Piece(wires, entries)

    def _gate(self, item: Item) -> _Piece:
        """A gate on its own wires, which are in the order of its qubits."""
        if (key := repr(item.value)) not in self._gates:
            self._gates[key] = self._new_gate(item)
        return self._gates[key]

    def _new_gate(self, item: Item) -> _Piece:
        self.route, fields = item.route, item.fields()
        if item.kind == "ControlledGate":
            inner, shape = self._gate(fields["sub_gate"]), fields["control_qid_shape"].value
            if set(shape) - {2}:
                raise CobbleError("A control is a qudit, and only qubits are read.")
            first = len(inner.wires)
            return self._controlled(inner, range(first, first + len(shape)), fields)
        if item.kind == "_InverseCompositeGate":
            inner = self._gate(fields["original"])
            self._count(_size(inner.entries))
            return _Piece(inner.wires, inverse(inner.entries))
        if item.kind == "ParallelGate":
            inner, copies = self._gate(fields["sub_gate"]), built(fields["num_copies"])
            require_qubits(copies)
            placed = [self._placed(inner, [k]) for k in range(copies)]
            return _Piece(range(copies), [entry for piece in placed for entry in piece.entries])
        if item.kind == "MeasurementGate" and "qid_shape" not in fields:
            require_qubits(width := built(fields["num_qubits"]))
            # Cirq's own matrix flips the qubits whose results are inverted.
            flips = zip(range(width), built(fields["invert_mask"]), strict=False)
            entries: list[Entry] = [("x", 0.0, (k,), ()) for k, flip in flips if flip]
            return _Piece(range(width), [*entries, *map(measurement, range(width))])
        if not isinstance(gate := built(item), cirq.Gate):
            raise refusal(item.kind)
        return _Piece(range(cirq.num_qubits(gate)), entries_of(gate))


def _conditions(item: Item, flags: Sequence[int]) -> list[Controls]:
    """The settings of the controls that turn a gate on, of which no two hold at once."""
    if item.kind not in ("", "ProductOfSums", "SumOfProducts"):
        raise refusal(item.kind)
    rows = built(item.fields()["data"] if item.kind else item)
    sets = [set(row) if isinstance(row, list) else {row} for row in rows]
    if not all(values and values <= {0, 1} for values in sets):
        raise CobbleError("A control's value must be 0 or 1.")
    if item.kind == "SumOfProducts":
        products = sorted({tuple(map(int, row)) for row in rows})
        return [tuple(zip(flags, product, strict=True)) for product in products]
    pairs = zip(flags, sets, strict=True)
    return [tuple((wire, int(min(values))) for wire, values in pairs if len(values) == 1)]


def _size(entries: list[Entry]) -> int:
    """Each control past the first becomes a gate too."""
    return sum(max(1, len(entry[3])) for entry in entries)


def _distinct(wires: list[int]) -> list[int]:
    if len(set(wires)) < len(wires):
        raise CobbleError("An operation has one qubit twice.")
    return wires

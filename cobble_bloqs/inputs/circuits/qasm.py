"""OpenQASM 2.0 as a gate list, with the registers in the order of their declarations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.lowering.gate_list import Entry
from cobble_bloqs.inputs.circuits.limits import MAX_NESTING, require_gates, require_qubits
from cobble_bloqs.inputs.circuits.measurements import NOT_FINAL, measurement
from cobble_bloqs.inputs.circuits.qasm_text import Formula, Tokens, evaluate
from cobble_bloqs.inputs.circuits.standard_gates import STANDARD_GATES, StandardGate
from cobble_bloqs.inputs.reading.source import Source, quoted

_VERSION_3 = "This is OpenQASM 3, and only 2.0 is read. Export it as 2.0, as qiskit.qasm2 does."
_REFUSED = {
    "reset": "A reset is not unitary. Export the circuit without it.",
    "if": "An `if` depends on a measurement, which is not unitary. Use a controlled gate.",
    "opaque": "An opaque gate has no matrix. Define it with `gate`.",
} | dict.fromkeys(("qubit", "bit"), _VERSION_3)
# So much arithmetic, or so many qubits, take as long to pass on as a gate, and count as one.
_STEPS_PER_GATE = 16


class _Call(NamedTuple):
    gate: StandardGate | _Definition
    formulas: list[Formula]
    places: list[int]


class _Definition(NamedTuple):
    """A `gate`. Its size is the number of calls that it expands to, at all depths."""

    angles: int
    qubits: int
    body: list[_Call]
    size: int
    depth: int


def read_qasm(source: Source) -> tuple[int, list[Entry]]:
    """The number of qubits, and the gates and measurements."""
    reader = _QasmReader(source.text)
    while reader.tokens.word:
        try:
            reader.statement()
        except CobbleError as error:
            raise source.error(str(error), source.line_at(reader.start)) from error
    if not reader.width:
        raise source.error("The circuit has no qubits. Declare them with qreg.")
    return reader.width, reader.entries


class _QasmReader:
    def __init__(self, text: str) -> None:
        self.tokens = Tokens(text)
        self.entries: list[Entry] = []
        self.width = self.start = self._size = 0
        self._gates: dict[str, StandardGate | _Definition] = dict(STANDARD_GATES)
        self._registers: dict[str, range] = {}
        self._bits: dict[str, range] = {}
        self._measured: set[int] = set()

    def _keyword(self) -> str:
        self.start = self.tokens.offset
        word = self.tokens.name()
        if word in _REFUSED and word not in self._gates:
            raise CobbleError(_REFUSED[word])
        return word

    def statement(self) -> None:
        tokens = self.tokens
        if tokens.skip(";"):
            return
        word = self._keyword()
        if word == "gate":
            self._define()
            return
        if word.upper() == "OPENQASM":
            self._version()
        elif word == "include":
            self._include()
        elif word == "qreg":
            self._declare(tokens.name(), tokens.index())
        elif word == "creg":
            name = tokens.name()
            self._bits[name] = range(tokens.index())
        elif word == "measure" and word not in self._gates:
            self._measure()
        elif word == "barrier":
            if tokens.word != ";":
                tokens.listed(self._operand)
        else:
            self._apply(word)
        tokens.expect(";")

    def _version(self) -> None:
        if self.tokens.word.partition(".")[0] == "3":
            raise CobbleError(_VERSION_3)
        if self.tokens.word not in ("2", "2.0"):
            raise self.tokens.unexpected("the version 2.0")
        if self._registers:
            raise CobbleError("A second program begins here. Keep one in a file.")
        self.tokens.take()

    def _include(self) -> None:
        name = self.tokens.take()
        if name == '"stdgates.inc"':
            raise CobbleError(_VERSION_3)
        if name != '"qelib1.inc"':
            raise CobbleError(
                f'Only "qelib1.inc" can be included, not {quoted(name)}: no other file is opened. '
                "Put its gate definitions in place of this line."
            )

    def _declare(self, name: str, size: int) -> None:
        if name in self._registers:
            raise CobbleError(f"The register {quoted(name)} is declared twice.")
        require_qubits(self.width + size)
        self._registers[name] = range(self.width, self.width + size)
        self.width += size

    def _operand(self) -> int | range:
        return self._member(self._registers, "qreg", "qubit")

    def _member(self, registers: Mapping[str, range], kind: str, unit: str) -> int | range:
        name = self.tokens.name()
        if (register := registers.get(name)) is None:
            raise CobbleError(f"No {kind} declares {quoted(name)}.")
        if self.tokens.word != "[":
            return register
        if (index := self.tokens.index()) >= len(register):
            raise CobbleError(f"{quoted(name)} has {len(register)} {unit}(s), so no index {index}.")
        return register[index]

    def _measure(self) -> None:
        qubits = self._operand()
        self.tokens.expect("-")
        self.tokens.expect(">")
        self._member(self._bits, "creg for the measurement", "bit")
        wires = set(qubits if isinstance(qubits, range) else [qubits]) - self._measured
        self._measured |= wires
        self.entries += map(measurement, wires)

    def _head(
        self, name: str, parameters: Mapping[str, int]
    ) -> tuple[StandardGate | _Definition, list[Formula]]:
        if (gate := self._gates.get(name)) is None:
            raise CobbleError(f"The gate {quoted(name)} is not in qelib1.inc, nor defined above.")
        formulas = self.tokens.bracketed(lambda: self.tokens.formula(parameters))
        if len(formulas) != gate.angles:
            raise CobbleError(f"{quoted(name)} takes {gate.angles} angle(s), not {len(formulas)}.")
        return gate, formulas

    def _apply(self, name: str) -> None:
        gate, formulas = self._head(name, {})
        angles = [evaluate(formula, ()) for formula in formulas]
        operands = self.tokens.listed(self._operand)
        sizes = {len(operand) for operand in operands if isinstance(operand, range)}
        if len(sizes) > 1:
            raise CobbleError(f"{quoted(name)} is applied to registers of different sizes.")
        copies = sizes.pop() if sizes else 1
        self._size += copies * gate.size
        require_gates(self._size)
        for k in range(copies):
            wires = [operand[k] if isinstance(operand, range) else operand for operand in operands]
            _require_wires(name, gate, wires)
            if not self._measured.isdisjoint(wires):
                raise CobbleError(NOT_FINAL)
            self._expand(gate, angles, wires)

    def _expand(
        self, gate: StandardGate | _Definition, angles: Sequence[float], wires: Sequence[int]
    ) -> None:
        if isinstance(gate, StandardGate):
            self.entries += gate.entries(angles, wires)
            return
        for inner, formulas, places in gate.body:
            self._expand(inner, [evaluate(f, angles) for f in formulas], [wires[k] for k in places])

    def _define(self) -> None:
        tokens = self.tokens
        name = tokens.name()
        # Writers define whichever gates their own qelib1.inc lacks, so the file's word counts.
        if isinstance(self._gates.get(name), _Definition):
            raise CobbleError(f"The gate {quoted(name)} is defined twice.")
        parameters = _positions(tokens.bracketed(tokens.name))
        qubits = _positions(tokens.listed(tokens.name))

        def place() -> int:
            if tokens.word not in qubits:
                raise tokens.unexpected(f"a qubit of the gate {quoted(name)}")
            return qubits[tokens.take()]

        tokens.expect("{")
        body: list[_Call] = []
        while not tokens.skip("}"):
            if (word := self._keyword()) == "barrier":
                tokens.listed(place)
            else:
                body.append(call := _Call(*self._head(word, parameters), tokens.listed(place)))
                _require_wires(word, call.gate, call.places)
            tokens.expect(";")
        depth = 1 + max((c.gate.depth for c in body if isinstance(c.gate, _Definition)), default=0)
        if depth > MAX_NESTING:
            raise CobbleError(f"Gate definitions are nested past the limit of {MAX_NESTING}.")
        size = 1 + len(qubits) // _STEPS_PER_GATE
        size += sum(c.gate.size + sum(map(len, c.formulas)) // _STEPS_PER_GATE for c in body)
        self._gates[name] = _Definition(len(parameters), len(qubits), body, size, depth)


def _positions(names: list[str]) -> dict[str, int]:
    positions = {name: k for k, name in enumerate(names)}
    if len(positions) < len(names):
        raise CobbleError("Two arguments of the gate have one name.")
    return positions


def _require_wires(name: str, gate: StandardGate | _Definition, wires: list[int]) -> None:
    if len(wires) != gate.qubits:
        raise CobbleError(f"{quoted(name)} acts on {gate.qubits} qubit(s), not {len(wires)}.")
    if len(set(wires)) < len(wires):
        raise CobbleError(f"{quoted(name)} is given one qubit twice.")

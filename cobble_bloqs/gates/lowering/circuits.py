"""Other people's bloqs and Cirq gates, lowered to our primitives so that we can control them."""

import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any, TypeAlias

import attrs
import cirq
import numpy as np
from qualtran import (
    Bloq,
    CompositeBloq,
    CtrlSpec,
    DecomposeNotImplementedError,
    DecomposeTypeError,
    LeftDangle,
    RightDangle,
    Side,
)
from qualtran.bloqs import basic_gates as basic
from qualtran.bloqs.bookkeeping import Allocate, Cast, Free, Join, Partition, Split
from qualtran.bloqs.mcmt import And
from qualtran.cirq_interop import BloqAsCirqGate, CirqGateAsBloqBase

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.bloq import CircuitBloq, ControlledCircuit
from cobble_bloqs.gates.builder import Recorder
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.lowering.cirq_parts import (
    cirq_parts,
    cirq_unitary,
    is_composite,
    require_testable,
)
from cobble_bloqs.gates.lowering.costs import MOST_STEPS, is_too_long
from cobble_bloqs.gates.lowering.gate_list import CIRQ_GATES, GateList, netlist_of
from cobble_bloqs.gates.lowering.netlist import Netlist, Placed, repeated
from cobble_bloqs.gates.lowering.parts import TOO_NESTED, Parts, require_narrow
from cobble_bloqs.gates.lowering.registers import by_role, wires_by_name
from cobble_bloqs.gates.lowering.synthesis import MAX_SYNTHESIZED_QUBITS, add_unitary
from cobble_bloqs.gates.primitives import FIXED_BLOQS, Gate
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.graphs import bottom_up
from cobble_bloqs.support.scalars import is_symbolic, settle

_BLOQ_NAMES = {bloq: name for name, bloq in FIXED_BLOQS.items() if not isinstance(bloq, And)}
_ROTATION_NAMES = {basic.Ry: "ry", basic.Rz: "rz"}
# What is told apart by its fields.
_KEYED = (cirq.Gate, cirq.CircuitOperation, cirq.ops.control_values.AbstractControlValues)
# Records a part on its own wires, and returns those of its outputs if they can differ.
_Fill: TypeAlias = Callable[["_Lowering", list[int]], list[int] | None]


class NoCircuitError(CobbleError):
    """Some part of a bloq has neither a decomposition nor a small unitary."""


@attrs.frozen
class CircuitGate(Stored, cirq.Gate):
    """A Cirq circuit as one gate on its qubits in sorted order."""

    circuit: cirq.FrozenCircuit

    def _qid_shape_(self) -> tuple[int, ...]:
        return self.circuit.qid_shape()

    def _decompose_(self, qubits: Sequence[cirq.Qid]) -> list[cirq.Operation]:
        places = dict(zip(sorted(self.circuit.all_qubits()), qubits, strict=True))
        return [
            op.with_qubits(*(places[q] for q in op.qubits)) for op in self.circuit.all_operations()
        ]


def primitive_name(gate: object) -> str | None:
    if isinstance(gate, Bloq):
        return None if isinstance(gate, CompositeBloq) else _BLOQ_NAMES.get(gate)
    return next((name for name, known in CIRQ_GATES.items() if gate == known), None)


def width_of(circuit: Any) -> Any:
    return circuit.signature.n_qubits() if isinstance(circuit, Bloq) else cirq.num_qubits(circuit)


def lower(circuit: Bloq | cirq.Gate, has_ancillas: bool = False) -> Netlist:
    """The gates. With ancillas, a bloq's registers lie in the order of `by_role`."""
    if isinstance(circuit, Netlist):
        return circuit
    if isinstance(circuit, GateList):
        return netlist_of(circuit.width, circuit.entries)
    width = width_of(circuit)
    if is_symbolic(width) or width > MOST_STEPS:
        raise NoCircuitError(f"{circuit} has a symbolic size, or too many qubits to list.")
    lowering = _Lowering(int(width), Parts())
    try:
        if isinstance(circuit, Bloq):
            wires = _wires_by_role(circuit) if has_ancillas else list(range(width))
            lowering.add_bloq_in_place(circuit, wires)
        else:
            lowering.add_gate(circuit, list(range(width)))
    except RecursionError:
        # A bloq still has its call graph. Cirq would only start the same work again.
        kind = NoCircuitError if isinstance(circuit, Bloq) else CobbleError
        raise kind(TOO_NESTED) from None
    return lowering.netlist


def gates_of(circuit: Bloq | cirq.Gate, has_ancillas: bool = False) -> Netlist | None:
    """As `lower`, or None if some part has no circuit."""
    try:
        return lower(circuit, has_ancillas)
    except NoCircuitError:
        return None


def _wires_by_role(bloq: Bloq) -> list[int]:
    wires = wires_by_name(itertools.chain(*by_role(bloq)))
    return [wire for register in bloq.signature for wire in wires[register.name]]


class _Lowering:
    """Records gates on wires that are numbered afresh at each allocation."""

    def __init__(self, width: int, parts: Parts) -> None:
        self.c = Recorder({})
        self._width = self._allocated = width
        self._parts = parts
        self._bloqs: dict[Bloq, None] = {}
        # Where the outputs are, if it is a part of another.
        self._ends = list(range(width))

    def _allocate(self, count: int) -> list[int]:
        self._allocated += count
        return list(range(self._allocated - count, self._allocated))

    @cached_property
    def netlist(self) -> Netlist:
        gates = [(step.operation, step.wires) for step in self.c.steps]
        gates += _swaps_back(self._ends, list(range(self._width)))
        return Netlist.of(self._width, gates, self.c.moved, bloqs=self._bloqs)

    def add_bloq_in_place(self, bloq: Bloq, wires: list[int]) -> None:
        for gate, pair in _swaps_back(self._add_bloq(bloq, wires), wires):
            self.c.emit(gate, pair)

    def _part(self, key: Hashable, width: int, fill: _Fill) -> "_Lowering":
        def open_it() -> _Lowering:
            part = _Lowering(width, self._parts)
            if (ends := fill(part, list(range(width)))) is not None:
                part._ends = ends
            return part

        return self._parts.opened(key, open_it)

    def _add_part(self, key: Hashable, fill: _Fill, wires: list[int], times: int = 1) -> list[int]:
        """Run what `fill` records, or for negative `times` its adjoint, and return its outputs."""
        part = self._part(key, len(wires), fill)
        steps = part.c.steps
        self.c.moved += part.c.moved and part.c.moved * abs(times)
        self._bloqs |= part._bloqs
        is_unitary = not isinstance(key, Bloq) or _is_thru(key)
        if is_unitary and not self._parts.writes_out(key, max(len(steps), 1), times):
            self.c.emit(repeated(part.netlist, times), tuple(wires))
            return wires
        if times < 0:
            steps = [step._replace(operation=step.operation.adjoint()) for step in steps[::-1]]
        for _ in range(abs(times)):
            places = wires + self._allocate(part._allocated - len(wires))
            for operation, local, _ in steps:
                self.c.emit(operation, tuple([places[i] for i in local]))
            wires = [places[end] for end in part._ends]
        return wires

    def _add_bloq(self, bloq: Bloq, wires: list[int]) -> list[int]:
        """Apply a bloq to the wires of its left registers; return those of its right ones."""
        if isinstance(bloq, Split | Join | Partition | Cast):
            return wires
        if isinstance(bloq, Allocate | basic.ZeroState):
            return self._allocate(int(bloq.signature.n_qubits()))
        if isinstance(bloq, Free | basic.ZeroEffect):
            return []
        if isinstance(bloq, And):
            return self._add_and(bloq, wires)
        if isinstance(bloq, CircuitBloq):
            return self._add_part(bloq, lambda part, own: part._add_ours(bloq, own), wires)
        if isinstance(bloq, basic.Power) and not is_symbolic(bloq.power):
            once = bloq.bloq
            return self._add_part(
                ("power", once), lambda part, own: part._add_bloq(once, own), wires, int(bloq.power)
            )
        if self._add_primitive(bloq, wires):
            return wires
        return self._add_part(bloq, lambda part, own: part._add_decomposition(bloq, own), wires)

    def _add_and(self, bloq: And, wires: list[int]) -> list[int]:
        wires = wires if bloq.uncompute else wires + self._allocate(1)
        with self.c.negated(wires[0], not bloq.cv1), self.c.negated(wires[1], not bloq.cv2):
            self.c.gate("unand" if bloq.uncompute else "and", *wires)
        return wires[:2] if bloq.uncompute else wires

    def _add_ours(self, bloq: CircuitBloq, wires: list[int]) -> None:
        try:
            for part in bottom_up(bloq, lambda parent: parent.callees):
                part._require_decomposition()
                part._require_numbers()
            if is_symbolic(size := sum(attrs.astuple(bloq.resources.gates))):
                raise DecomposeTypeError(f"{bloq} has a symbolic size.")
            if not self._parts.affords(size):
                self.c.emit(bloq, tuple(wires))
                return
            wires = wires + self._allocate(bloq.resources.work_qubits)
            for gate, local in expand(bloq):
                self.c.emit(gate, tuple(wires[i] for i in local))
        except DecomposeTypeError as error:
            raise NoCircuitError(str(error)) from error

    def _add_primitive(self, bloq: Any, wires: list[int]) -> bool:
        if name := primitive_name(bloq):
            self.c.gate(name, *wires)
        elif type(bloq) in _ROTATION_NAMES:
            self.c.rotate(_ROTATION_NAMES[type(bloq)], _number(bloq.angle), *wires)
        elif isinstance(bloq, basic.GlobalPhase):
            self.c.rotate("gphase", math.pi * _number(bloq.exponent))
        elif isinstance(bloq, basic.ZPowGate):
            self.c.rotate("p", math.pi * _number(bloq.exponent), *wires)
        elif isinstance(bloq, basic.Rx):
            with self.c.conjugated(lambda: self.c.gate("h", *wires)):
                self.c.rotate("rz", _number(bloq.angle), *wires)
        elif isinstance(bloq, CirqGateAsBloqBase):
            self.add_gate(bloq.cirq_gate, wires)
        else:
            return isinstance(bloq, basic.Identity)
        return True

    def _add_decomposition(self, bloq: Bloq, wires: list[int]) -> list[int]:
        if not isinstance(bloq, CompositeBloq) and is_too_long(bloq):
            raise NoCircuitError(f"{bloq} is too long to decompose.")
        try:
            cbloq = bloq if isinstance(bloq, CompositeBloq) else bloq.decompose_bloq()
        except (DecomposeTypeError, DecomposeNotImplementedError):
            self._add_matrix(bloq, _unitary_of_leaf(bloq), wires)
            return wires
        except Exception as error:  # Some bloqs have a sound call graph and a broken circuit.
            raise NoCircuitError(f"{bloq} fails to decompose: {error}") from error
        connections = cbloq.connections
        onward = {connection.left: connection.right for connection in connections}
        arriving: dict[Any, list[int]] = {}

        def send(registers: Any, ports: list[Any], sent: list[int]) -> None:
            remaining = iter(sent)
            for port, size in _in_order(registers, ports):
                arriving[onward[port]] = list(itertools.islice(remaining, size))

        def receive(registers: Any, ports: list[Any]) -> list[int]:
            return [wire for port, _ in _in_order(registers, ports) for wire in arriving[port]]

        send(cbloq.signature.lefts(), [p for p in onward if p.binst is LeftDangle], wires)
        for binst, before, after in cbloq.iter_bloqnections():
            signature = binst.bloq.signature
            inputs = receive(signature.lefts(), [c.right for c in before])
            send(signature.rights(), [c.left for c in after], self._add_bloq(binst.bloq, inputs))
        return receive(cbloq.signature.rights(), [p for p in arriving if p.binst is RightDangle])

    def add_gate(self, gate: cirq.Gate, wires: list[int]) -> None:
        qubits = cirq.LineQubit.range(len(wires))
        self._add_operations([gate.on(*qubits)], qubits, wires)

    def _add_operations(
        self, operations: Iterable[cirq.Operation], qubits: Iterable[cirq.Qid], wires: list[int]
    ) -> None:
        places = dict(zip(qubits, wires, strict=True))
        for operation in operations:
            self._add_operation(operation.untagged, [places[qubit] for qubit in operation.qubits])

    def _add_operation(self, operation: cirq.Operation, wires: list[int]) -> None:
        """Apply an operation whose qubits stand, in order, for the wires."""
        gate = operation.gate
        bloq = gate.bloq if isinstance(gate, BloqAsCirqGate) else gate
        if isinstance(bloq, Bloq) and _is_thru(bloq):
            self._bloqs[bloq] = None
            self.add_bloq_in_place(bloq, wires)
        elif name := primitive_name(gate):
            self.c.gate(name, *wires)
        elif isinstance(operation, cirq.CircuitOperation):
            self._add_subcircuit(operation, wires)
        elif isinstance(operation, cirq.ControlledOperation) and is_composite(operation):
            self._add_controlled(operation, wires)
        else:
            key = self._parts.key(gate or operation, _KEYED)
            self._add_part(key, lambda part, own: part._open(operation, own), wires)

    def _open(self, operation: cirq.Operation, wires: list[int]) -> None:
        require_narrow(gate := operation.gate)
        if (parts := cirq_parts(operation)) is not None:
            self._add_operations(parts, operation.qubits, wires)
        else:
            require_testable(operation)
            known = len(wires) <= MAX_SYNTHESIZED_QUBITS and cirq.has_unitary(operation)
            self._add_matrix(gate, cirq_unitary(operation) if known else None, wires)

    def _add_subcircuit(self, operation: cirq.CircuitOperation, wires: list[int]) -> None:
        circuit, values = operation.circuit, operation.param_resolver
        if not isinstance(times := operation.repetitions, Integral) or operation.repeat_until:
            raise NoCircuitError("A subcircuit is not repeated a fixed number of times.")

        def fill(part: _Lowering, own: list[int]) -> None:
            inner = cirq.resolve_parameters(circuit, values, recursive=False) if values else circuit
            # The operation's qubits are the images of these, in this order.
            qubits = cirq.QubitOrder.DEFAULT.order_for(circuit.all_qubits())
            part._add_operations(inner.all_operations(), qubits, own)

        self._add_part((self._parts.key(circuit, ()), values), fill, wires, int(times))

    def _add_controlled(self, operation: cirq.ControlledOperation, wires: list[int]) -> None:
        """Cirq would write out every gate, with the controls on each."""
        inner = operation.sub_operation.untagged
        key = "controlled", self._parts.key(inner.gate or inner, _KEYED)
        part = self._part(key, len(inner.qubits), lambda part, own: part._add_operation(inner, own))
        self.c.moved += part.c.moved
        self._bloqs |= part._bloqs
        for values in operation.control_values.expand():
            spec = CtrlSpec(cvs=[int(value) for value in values])
            self._add_bloq(ControlledCircuit(part.netlist, spec), wires)

    def _add_matrix(self, source: object, unitary: np.ndarray | None, wires: list[int]) -> None:
        if unitary is None:
            raise NoCircuitError(
                f"{source} has no decomposition, and no unitary on at most "
                f"{MAX_SYNTHESIZED_QUBITS} qubits."
            )
        add_unitary(self.c, unitary, tuple(wires))


def _swaps_back(ends: list[int], wires: list[int]) -> list[Placed]:
    """Qualtran may swap by relabelling; here each qubit must end where it began."""
    swaps: list[Placed] = []
    for position, wire in enumerate(wires):
        if (current := ends[position]) != wire:
            swaps.append((Gate("swap"), (current, wire)))
            ends = [{current: wire, wire: current}.get(end, end) for end in ends]
    return swaps


def _is_thru(bloq: Bloq) -> bool:
    return all(register.side == Side.THRU for register in bloq.signature)


def _number(value: Any) -> float:
    if is_symbolic(settle(value)):
        raise NoCircuitError(f"The angle {value} is symbolic.")
    return float(value)


def _unitary_of_leaf(bloq: Bloq) -> np.ndarray | None:
    width = bloq.signature.n_qubits()
    if is_symbolic(width) or width > MAX_SYNTHESIZED_QUBITS or not _is_thru(bloq):
        return None
    try:
        matrix = np.atleast_2d(np.asarray(bloq.tensor_contract(), complex))
    except (NotImplementedError, TypeError, ValueError):
        return None
    return matrix if cirq.is_unitary(matrix) else None


def _in_order(registers: Any, ports: list[Any]) -> list[tuple[Any, int]]:
    """The ends of connections in the order of their registers, each with its number of qubits."""
    by_place = {(port.reg.name, port.idx): port for port in ports}
    return [(by_place[r.name, i], int(r.bitsize)) for r in registers for i in r.all_idxs()]

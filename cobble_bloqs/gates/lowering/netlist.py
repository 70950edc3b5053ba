"""A list of primitives and whole parts, which knows which of them a control may skip."""

from __future__ import annotations

import hashlib
import heapq
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import attrs
from qualtran import Bloq

from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.builder import Builder, Operation, Wires
from cobble_bloqs.gates.primitives import ROTATIONS, Gate
from cobble_bloqs.stored import reduction
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count

Placed = tuple[Operation, tuple[int, ...]]
Marked = tuple[Operation, tuple[int, ...], bool]
# No two unitaries are further apart.
FURTHEST = 2.0


def _with_gates(stored: list[Marked]) -> list[Marked]:
    return [(Gate(*step[0]), *step[1:]) if type(step[0]) is tuple else step for step in stored]


@attrs.frozen(eq=False, repr=False, slots=False)
class Netlist(CircuitBloq):
    """Gates on `width` wires and then `work` more, each marked if it needs the control.

    Args:
        moved: A bound on its distance from the unitary that was given, as where angles were moved
            onto special ones.
        notes: What it leaves out of that, or changes, in sentences.
        bloqs: Those that a Cirq circuit held, whose assumptions still apply.
    """

    width: int
    work: int
    gates: list[Marked] = attrs.field(converter=_with_gates)
    moved: float
    notes: tuple[str, ...] = ()
    bloqs: tuple[Bloq, ...] = ()

    @classmethod
    def of(
        cls,
        width: int,
        gates: list[Placed],
        moved: float,
        notes: Iterable[str] = (),
        bloqs: Iterable[Bloq] = (),
    ) -> Netlist:
        """From gates whose work wires, those from `width` up, are never reused."""
        paired = _conjugate_pairs(gates)
        last_use = {wire: i for i, (_, wires) in enumerate(gates) for wire in wires}
        places = {wire: wire for wire in range(width)}
        free: list[int] = []
        work, placed = 0, []
        for i, (gate, wires) in enumerate(gates):
            for wire in wires:
                if wire not in places:
                    places[wire] = heapq.heappop(free) if free else width + work
                    work = max(work, places[wire] - width + 1)
            placed.append((gate, tuple(places[wire] for wire in wires), i not in paired))
            for wire in wires:
                if wire >= width and last_use[wire] == i:
                    heapq.heappush(free, places[wire])
        moved = min(moved, FURTHEST)
        return cls(width, work, placed, moved, tuple(dict.fromkeys(notes)), tuple(bloqs))

    @property
    def has_parts(self) -> bool:
        return any(type(gate) is not Gate for gate, _, _ in self.gates)

    @property
    def register_sizes(self) -> dict[str, Count]:
        return {"wires": self.width}

    def _describe(self, c: Builder) -> None:
        self.describe(c, c.registers["wires"])

    def describe(self, c: Builder, wires: Wires) -> None:
        with c.work(self.work) as work:
            wires = wires + work
            for gate, local, needs_control in self.gates:
                with c.under(c.control if needs_control else None):
                    if type(gate) is not Gate:
                        c.add(gate, tuple(wires[i] for i in local))
                    elif gate.name in ROTATIONS:
                        c.rotate(gate.name, gate.angle, *(wires[i] for i in local))
                    else:
                        c.gate(gate.name, *(wires[i] for i in local))

    def _fields(self) -> tuple[Any, ...]:
        return attrs.astuple(self, recurse=False)

    @cached_property
    def _digest(self) -> str:
        return hashlib.sha256(repr(self._fields()).encode()).hexdigest()

    def __repr__(self) -> str:
        return f"Netlist({self._digest})"

    __str__ = __repr__

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Netlist) or self._fields() != other._fields():
            return False
        # With one list for both, a part that runs twice at each level is compared only once.
        vars(other)["gates"] = self.gates
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        plain = [(tuple(g) if type(g) is Gate else g, *rest) for g, *rest in self.gates]
        return reduction([(Netlist, attrs.asdict(self, recurse=False) | {"gates": plain}, ())])


@attrs.frozen(slots=False)
class RepeatedCircuit(CircuitBloq):
    """A bloq, so many times in a row."""

    subbloq: CircuitBloq
    times: int

    @property
    def register_sizes(self) -> dict[str, Count]:
        return self.subbloq.register_sizes

    def _describe(self, c: Builder) -> None:
        for _ in c.repeat(self.times):
            c.add(self.subbloq, sum((c.registers[name] for name in self.register_sizes), ()))


def repeated(part: CircuitBloq, times: int) -> CircuitBloq:
    """A negative number of times runs the adjoint."""
    whole = part if abs(times) == 1 else RepeatedCircuit(part, abs(times))
    return whole.adjoint() if times < 0 else whole


def _conjugate_pairs(gates: list[Placed]) -> set[int]:
    """Gates that nest like brackets with their inverses, and so cancel when the rest are off."""
    stack: list[int] = []
    open_at: dict[Placed, list[int]] = defaultdict(list)
    paired = set()
    for i, (gate, wires) in enumerate(gates):
        # An And† followed by an And is no bracket: the target is not known to be clean between.
        openings = [] if gate == Gate("and") else open_at[gate.adjoint(), wires]
        if not openings:
            stack.append(i)
            open_at[gate, wires].append(i)
            continue
        partner = openings[-1]
        paired |= {partner, i}
        while stack and stack[-1] >= partner:
            open_at[gates[stack.pop()]].pop()
    return paired

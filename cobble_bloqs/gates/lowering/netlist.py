"""A flat list of primitives that knows which of them a control may skip."""

from __future__ import annotations

import heapq
from collections import defaultdict

import attrs

from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.primitives import ROTATIONS, Gate

Placed = tuple[Gate, tuple[int, ...]]


@attrs.frozen(eq=False)
class Netlist:
    """Gates on a circuit's own wires and then `work` more, each marked if it needs the control."""

    work: int
    gates: list[tuple[Gate, tuple[int, ...], bool]]
    # How far angles were moved onto special ones, which bounds the change of the unitary.
    moved: float

    @classmethod
    def of(cls, width: int, gates: list[Placed], moved: float) -> Netlist:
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
        return cls(work, placed, moved)

    def describe(self, c: Builder, wires: Wires) -> None:
        with c.work(self.work) as work:
            wires = wires + work
            for gate, local, needs_control in self.gates:
                with c.under(c.control if needs_control else None):
                    if gate.name in ROTATIONS:
                        c.rotate(gate.name, gate.angle, *(wires[i] for i in local))
                    else:
                        c.gate(gate.name, *(wires[i] for i in local))


def _conjugate_pairs(gates: list[Placed]) -> set[int]:
    """Gates that nest like brackets with their inverses, and so cancel when the rest are off."""
    stack: list[int] = []
    open_at: dict[Placed, list[int]] = defaultdict(list)
    paired = set()
    for i, (gate, wires) in enumerate(gates):
        # An And† followed by an And is no bracket: the target is not known to be clean between.
        openings = [] if gate.name == "and" else open_at[gate.adjoint(), wires]
        if not openings:
            stack.append(i)
            open_at[gate, wires].append(i)
            continue
        partner = openings[-1]
        paired |= {partner, i}
        while stack and stack[-1] >= partner:
            open_at[gates[stack.pop()]].pop()
    return paired

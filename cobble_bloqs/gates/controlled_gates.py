"""Each primitive under one control, in primitives."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from cobble_bloqs.gates.primitives import PHASE_ANGLES, ROTATIONS, Gate, eighth_turns

if TYPE_CHECKING:
    from cobble_bloqs.gates.builder import Builder, Wire, Wires

_PRIMITIVE = {"x": "cx", "y": "cy", "z": "cz", "cx": "ccx", "swap": "cswap"}
# Gates whose first wire is already a control, with what they do under it.
_HAS_CONTROL = {"ccx": "cx", "cswap": "swap"}


def add_controlled(c: Builder, name: str, wires: Wires, angle: float | None = None) -> None:
    """Apply a gate under `c.control`."""
    control = c.control
    if name in _HAS_CONTROL:
        with c.where(wires[0]):
            c.gate(_HAS_CONTROL[name], *wires[1:])
        return
    if name in ("and", "unand"):
        with c.where(wires[0]):
            c.emit(Gate(name), (c.control, *wires[1:]))
        return
    with c.under(None):
        if name in _PRIMITIVE:
            c.gate(_PRIMITIVE[name], control, *wires)
        elif name in PHASE_ANGLES:
            _controlled_phase(c, control, wires[0], PHASE_ANGLES[name])
        elif name in ROTATIONS:
            _controlled_rotation(c, control, name, wires, angle)
        elif name == "h":
            with c.conjugated(lambda: c.rotate("ry", -math.pi / 4, *wires)):
                c.gate("cz", control, *wires)
        else:
            with c.conjugated(lambda: c.gate({"cz": "h", "cy": "sdg"}[name], wires[1])):
                c.gate("ccx", control, *wires)


def _controlled_rotation(
    c: Builder, control: Wire, name: str, wires: Wires, angle: float | None
) -> None:
    if name == "gphase":
        c.rotate("p", angle, control)
    elif name == "p":
        _controlled_phase(c, control, wires[0], angle)
    else:
        for sign in (1, -1):
            c.rotate(name, None if angle is None else sign * angle / 2, *wires)
            c.gate("cx", control, *wires)


def _controlled_phase(c: Builder, control: Wire, wire: Wire, angle: float | None) -> None:
    eighths = eighth_turns(angle, c.tolerance)
    if angle is None or eighths is None or eighths % 2:
        # One And is cheaper than two more rotations.
        with c.under(control), c.where(wire):
            c.rotate("gphase", angle)
    elif eighths % 8 == 4:
        c.gate("cz", control, wire)
    elif eighths % 8:
        c.rotate("p", angle / 2, control)
        c.rotate("p", angle / 2, wire)
        with c.conjugated(lambda: c.gate("cx", control, wire)):
            c.rotate("p", -angle / 2, wire)

"""Any unit vector from |0…0⟩: a tree of Ry rotations, and then a phase on each entry."""

from typing import NamedTuple

import numpy as np

from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.multiplexed import (
    beyond_rounding,
    diagonal_phases,
    multiplexed_drift,
    multiplexed_rotation,
    phase_drift,
)
from cobble_bloqs.support.sizes import index_bits


class Tree(NamedTuple):
    """The angles of a vector.

    Args:
        tilts: For each wire, the φ of cos φ·|0⟩ + sin φ·|1⟩ at each value of the wires before it.
            Values that lead only to padding are left out.
        phases: One for each basis state, or None if the last tilts carry a real vector's signs.
    """

    tilts: list[np.ndarray]
    phases: np.ndarray | None

    @classmethod
    def of(cls, vector: np.ndarray) -> "Tree":
        count = max(len(vector), 2)
        padded = np.pad(vector, (0, (1 << index_bits(count)) - len(vector)))
        phases = _filled(np.angle(padded), abs(padded)) if np.iscomplexobj(vector) else None
        norms, tilts = padded if phases is None else abs(padded), []
        while len(norms) > 1:
            low, high, count = norms[::2], norms[1::2], -(-count // 2)
            norms = np.hypot(low, high)
            tilts.append(_filled(np.arctan2(high, low), norms)[:count])
        return cls(tilts[::-1], phases)

    def vector(self) -> np.ndarray:
        values = np.ones(1)
        for tilts in self.tilts:
            angles = np.pad(tilts, (0, len(values) - len(tilts)))
            values = np.column_stack([values * np.cos(angles), values * np.sin(angles)]).ravel()
        return values if self.phases is None else values * np.exp(1j * self.phases)

    def distance(self, other: "Tree") -> float:
        return beyond_rounding(float(np.linalg.norm(self.vector() - other.vector())))


def _filled(angles: np.ndarray, norms: np.ndarray) -> np.ndarray:
    """Any angle serves where there is no amplitude, and equal angles need fewer rotations."""
    return np.where(norms > 0, angles, angles[np.argmax(norms)])


def prepare_by_rotations(c: Builder, tree: Tree, wires: Wires) -> None:
    for level, tilts in enumerate(tree.tilts):
        multiplexed_rotation(c, "ry", 2 * tilts, len(tilts), wires[:level], wires[level])
    if tree.phases is not None:
        diagonal_phases(c, tree.phases, len(tree.phases), wires)


def rotation_error(tree: Tree) -> float:
    """What `prepare_by_rotations` loses by taking angles for the special ones next to them."""

    def drifted(controlled: bool) -> Tree:
        tilts = [each + multiplexed_drift(2 * each, controlled) / 2 for each in tree.tilts]
        phases = tree.phases
        return Tree(tilts, None if phases is None else phases + phase_drift(phases, controlled))

    return max(tree.distance(drifted(controlled)) for controlled in (False, True))

"""State preparation for a linear combination."""

from __future__ import annotations

import attrs
import numpy as np
from qualtran import DecomposeTypeError

from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.multiplexed import multiplexed_rotation
from cobble_bloqs.polynomials.scalars import Count, Scalar, index_bits, is_symbolic, settle


@attrs.frozen(slots=False, cache_hash=True)
class Prepare(CircuitBloq):
    """|0⟩ ↦ Σⱼ √(wⱼ/Σw)·|j⟩, by a tree of multiplexed rotations, about one a weight.

    Registers:
        index: ⌈log₂ n⌉ qubits for n weights.
    """

    weights: tuple[Scalar, ...]

    @property
    def _sizes(self) -> dict[str, Count]:
        return {"index": index_bits(len(self.weights))}

    def _describe(self, c: Builder) -> None:
        if is_symbolic(*self.weights) and not c.counting:
            raise DecomposeTypeError("Cannot prepare a state with symbolic weights.")
        # A symbolic factor that all weights share does not change the angles.
        common = next((w for w in self.weights if is_symbolic(w)), None)
        ratios = self.weights if common is None else [settle(w / common) for w in self.weights]
        # A program whose α is past the float range still has gate counts.
        known = not is_symbolic(*ratios) and np.isfinite(np.array(ratios, float)).all()
        prepare(c, np.array(ratios, float) if known else None, len(ratios), c.registers["index"])

    def __str__(self) -> str:
        return f"Prepare({len(self.weights)})"


def prepare(c: Builder, weights: np.ndarray | None, count: int, index: Wires) -> None:
    bits = index_bits(count)
    for level in range(bits):
        nodes = -(-count >> (bits - level))
        angles = None
        if weights is not None:
            halves = np.pad(weights, (0, (1 << bits) - count)).reshape(1 << level, 2, -1).sum(2)
            angles = 2 * np.arctan2(np.sqrt(halves[:nodes, 1]), np.sqrt(halves[:nodes, 0]))
        multiplexed_rotation(c, "ry", angles, nodes, index[:level], index[level])

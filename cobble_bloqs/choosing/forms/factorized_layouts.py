"""The counts of the factorized circuit for each layout of its three lookups."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cobble_bloqs.chemistry.factorized import angle_batches
from cobble_bloqs.chemistry.squares import Squares
from cobble_bloqs.chemistry.tables import group_bits, used_by_groups
from cobble_bloqs.choosing.forms.forecast import FREE_ANDS
from cobble_bloqs.gates.tables.layouts import Layout, Shape, layout_of, layouts
from cobble_bloqs.support.pareto import unbeaten
from cobble_bloqs.support.sizes import index_bits

# A one-hot lookup of few rows has bits that never differ, and so costs up to this share less.
_UNPAID = 0.1


class Layouts(NamedTuple):
    """The shapes of the lookups of rows, terms and angles, with the counts of one query."""

    ands: int
    doubt: float
    ancillas: int
    work: int
    shapes: tuple[Shape, ...]
    # The angles that are held at once, or 0 for all.
    batch: int = 0

    @property
    def qubits(self) -> int:
        return self.ancillas + self.work


def layouts_for(
    squares: Squares,
    kept: np.ndarray,
    angle_bits: int,
    bits: int,
    blocks: tuple[int, int] | None = None,
) -> list[Layouts]:
    """The layouts of the lookups that no other beats on Ands and qubits.

    Args:
        kept: For each row of the squares, which of its orbitals are kept, and its offset.
        bits: Of the thresholds.
        blocks: Those of the two sampling lookups, if they are settled.
    """
    groups, used = used_by_groups(squares, kept)
    kept, orbitals = kept[kept.any(axis=1)], squares.orbitals
    terms, angles = kept.sum(axis=1), used.sum(axis=1)
    outer, inner = (index_bits(int(count)) + bits for count in (len(kept), terms.max()))
    row_width, term_width = (
        2 + index_bits(len(kept)) + group_bits(groups),
        2 + index_bits(int(angles.max())),
    )
    # The rotations, the exchanges of spin and the reflection between the two halves.
    fixed = 8 * (orbitals - 1) * angle_bits + 4 * orbitals + inner
    found = [Layouts(fixed, 4 * FREE_ANDS, outer + inner + 1, angle_bits * (orbitals > 1), ())]
    for options in (
        _samplings(np.array([len(kept)]), row_width, bits, 1, blocks and blocks[0]),
        _samplings(terms, term_width, bits, 2, blocks and blocks[1]),
        _angle_lookups(angles, orbitals, angle_bits),
    ):
        both = (_joined(a, b) for a in found for b in _unbeaten(options))
        found = _unbeaten(both)
    return found


def _unbeaten(options: Iterable[Layouts]) -> list[Layouts]:
    return unbeaten(options, lambda each: (each.work, each.ands))


def _joined(a: Layouts, b: Layouts) -> Layouts:
    return Layouts._make(ours + theirs for ours, theirs in zip(a, b, strict=True))  # type: ignore[operator]


def _counts(layout: Layout, runs: int) -> Layouts:
    picks = (layout.ands - layout.rows) * layout.one_hot
    return Layouts(
        runs * layout.ands, runs * _UNPAID * picks, 0, layout.qubits * bool(runs), (layout.shape,)
    )


def _samplings(
    sizes: np.ndarray, width: int, bits: int, runs: int, block: int | None
) -> list[Layouts]:
    found = []
    for layout in layouts(sizes, bits + 2 * width):
        if block in (None, layout.block):
            choosing = runs * (bits + width * (2 - layout.one_hot))
            own = Layouts(choosing, 0, 0, bits + width * layout.one_hot, ())
            found.append(_joined(_counts(layout, runs), own))
    return found


def _angle_lookups(counts: np.ndarray, orbitals: int, bits: int) -> list[Layouts]:
    """Every batch but the first is looked up again for the way back."""
    found = [_counts(each, 2 * (orbitals > 1)) for each in layouts(counts, (orbitals - 1) * bits)]
    for size in {-(-(orbitals - 1) // 2**k) for k in range(1, index_bits(orbitals) + 1)} - {
        orbitals - 1
    }:
        runs = 2 * (2 * len(angle_batches(orbitals, size)) - 1)
        # Qubits are better spent on a larger batch than on more words in a line.
        found.append(
            _counts(layout_of(counts, size * bits, 1, False), runs)._replace(
                batch=size, doubt=runs * FREE_ANDS
            )
        )
    if orbitals > 2:  # The address is decoded once, and each angle is written when it is due.
        found.append(_counts(layout_of(counts, bits, 1, True), 2)._replace(batch=1))
    return found

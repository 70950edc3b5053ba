"""Which wires a square matrix has rows on, so that an identity can take the size of what it meets.

In D ⊗ I + I ⊗ D with a 3×3 D, each term claims three levels of one site and nothing of the other.
So the sum has 9 rows, and not the 15 that either term has.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cobble_bloqs.core.shapes.extents import Axis, Extent, tensor_extent, union
from cobble_bloqs.support.scalars import Count, is_symbolic


class Claims(NamedTuple):
    """Wires that are in neither field are idle.

    Args:
        padded: The own rows of each run of wires that has padding, by its first wire.
        whole: A bit for each other wire that is acted on.
    """

    padded: dict[int, Axis]
    whole: int = 0

    @classmethod
    def of(cls, extent: Extent) -> Claims | None:
        """All of its wires as one run."""
        if extent.elastic:
            return cls({})
        if not extent.is_square or is_symbolic(extent.rows.width):
            return None
        return cls({}, 2**extent.rows.width - 1) if extent.is_whole else cls({0: extent.rows})

    def extent(self, width: int) -> Extent:
        axes, reached = [], 0
        for start in [*sorted(self.padded), width]:
            if start > reached:
                axes.append(Axis.whole(start - reached))
            if start < width:
                axes.append(self.padded[start])
                reached = start + axes[-1].width
        return tensor_extent([Extent(axis, axis) for axis in axes])


def side_by_side(parts: Iterable[tuple[Claims | None, Count]]) -> Claims | None:
    """Of a tensor product, from those of each factor and its first wire."""
    padded, whole = dict[int, Axis](), 0
    for claims, start in parts:
        if claims is None or is_symbolic(start):
            return None
        padded |= {start + first: axis for first, axis in claims.padded.items()}
        whole |= claims.whole << start
    return Claims(padded, whole)


def overlaid(parts: Sequence[Claims | None]) -> Claims | None:
    """Of a sum or a product, or None if its operands cut the wires into different runs."""
    runs: dict[tuple[int, int], list[Axis]] = {}
    whole = 0
    for claims in parts:
        if claims is None:
            return None
        whole |= claims.whole
        for start, axis in claims.padded.items():
            runs.setdefault((start, axis.width), []).append(axis)
    padded, taken = {}, whole
    for (start, width), axes in runs.items():
        wires = 2**width - 1 << start
        if wires & whole != wires:
            if wires & taken:
                return None
            padded[start], taken = union(axes), taken | wires
    return Claims(padded, whole)


def claimed_extent(node: Any) -> Extent | None:
    """Of a sum or a product in which padded operands meet identities."""
    is_padded = any(not operand.extent.is_whole for operand in node.operands)
    if not is_padded or is_symbolic(node.system_bitsize):
        return None
    claims = overlaid([operand.claims for operand in node.operands])
    return claims.extent(node.system_bitsize) if claims and claims.padded else None

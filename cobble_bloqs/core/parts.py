"""The parts of which a matrix is a polynomial, which decide what it commutes with."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from cobble_bloqs.support.scalars import Count

if TYPE_CHECKING:
    from cobble_bloqs.core.encoding import Encoding

_MOST_LEAVES = 256


class Placed(NamedTuple):
    """An encoding or its adjoint, on the wires from `start` on."""

    node: Encoding
    start: Count = 0
    adjoint: bool = False

    def within(self, start: Count, adjoint: bool) -> Placed:
        flipped = self.adjoint != adjoint and not self.node._hermitian
        return Placed(self.node, start + self.start, flipped)


def placed_parts(whole: Placed) -> list[Placed]:
    """The encodings of which a matrix is a polynomial."""
    parts = whole.node._generators()
    return [Placed(*part).within(whole.start, whole.adjoint) for part in parts]


def leaves(node: Encoding) -> frozenset[Placed] | None:
    """The smallest encodings of which a matrix is a polynomial, unless they are too many."""
    found = set[Placed]()
    for part, start, adjoint in node._generators():
        if part.leaves is None or len(found) > _MOST_LEAVES:
            return None
        plain = start == 0 and not adjoint
        found.update(
            part.leaves if plain else (each.within(start, adjoint) for each in part.leaves)
        )
    return frozenset(found or [Placed(node)])

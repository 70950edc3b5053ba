"""Pauli strings on a grid of sites, apart from where they stand."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cobble_bloqs.matrices.paulis.monomials import Algebra, Monomial

Sites = tuple[int, ...]
# A monomial's letters, each with its site's offset from the corner and its qubit within the cell.
Pattern = tuple[tuple[Sites, int, int], ...]


class Grid(NamedTuple):
    """Row-major sites of `cell` qubits each: a whole lattice, or the window of its term."""

    algebra: Algebra
    shape: Sites
    cell: int
    periodic: bool = True

    @classmethod
    def of(cls, shape: Sites, cell: int, fermionic: bool, periodic: bool) -> "Grid":
        return cls(Algebra(math.prod(shape) * cell, fermionic), shape, cell, periodic)

    def pattern(
        self, monomial: Monomial, most_span: float = math.inf
    ) -> tuple[Pattern, Sites, int] | None:
        """Within its least bounding box, with the box's corner and the sign of the reordering."""
        sites, offsets, corner = [qubit // self.cell for qubit, _ in monomial], [], []
        if not sites:
            return (), (0,) * len(self.shape), 1
        for length in reversed(self.shape):
            places, sites = [site % length for site in sites], [site // length for site in sites]
            starts = sorted(set(places)) if self.periodic else [min(places)]
            span, start = min((max((x - s) % length for x in places), s) for s in starts)
            if span >= most_span:
                return None
            offsets.append([(x - start) % length for x in places])
            corner.append(start)
        letters = zip(zip(*offsets[::-1], strict=True), monomial, strict=True)
        pattern = tuple(sorted((at, qubit % self.cell, letter) for at, (qubit, letter) in letters))
        sign = self.placed(pattern, corner[::-1])[1] if self.algebra.fermionic else 1
        return pattern, tuple(corner[::-1]), sign

    def placed(self, pattern: Pattern, corner: Sequence[int]) -> tuple[Monomial, int]:
        letters = []
        for offsets, qubit, letter in pattern:
            site = 0
            for length, start, offset in zip(self.shape, corner, offsets, strict=True):
                site = site * length + (start + offset) % length
            letters.append((site * self.cell + qubit, letter))
        return self.algebra.ordered(letters)

    def translations(self, window: Sites) -> Sites:
        lengths = zip(self.shape, window, strict=True)
        return tuple(length if self.periodic else length - w + 1 for length, w in lengths)

    def corners(self, window: Sites) -> Iterator[Sites]:
        return itertools.product(*map(range, self.translations(window)))


def window_of(patterns: Iterable[Pattern]) -> Sites:
    """The least that holds each of the patterns. It has no axis if they have no letter."""
    offsets = [at for pattern in patterns for at, _, _ in pattern]
    return tuple(1 + max(axis) for axis in zip(*offsets, strict=True))

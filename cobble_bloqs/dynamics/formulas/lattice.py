"""A lattice's terms, listed on a model that is no longer than its error bound can see."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import sympy

from cobble_bloqs.dynamics.formulas.reading import strings_of
from cobble_bloqs.dynamics.formulas.terms import Term, as_monomials, commuting_sets
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.patterns import Grid, Pattern, Sites, window_of
from cobble_bloqs.matrices.paulis.monomials import Monomial
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero

# The most terms in one nested commutator of the bound. An eleventh saves under a step in 50.
MOST_DEPTH = 10


class Motif(NamedTuple):
    """A string at every corner or, on an open lattice, at all but so many first and last ones."""

    pattern: Pattern
    weight: Scalar
    margins: tuple[tuple[int, int], ...] | None

    @property
    def span(self) -> Sites:
        return window_of([self.pattern])

    def corners(self, lengths: Sites) -> list[range]:
        margins = self.margins or [(0, 0)] * len(lengths)
        return [range(a, n - b) for n, (a, b) in zip(lengths, margins, strict=True)]


class Lattice:
    """Sums on the same sites.

    Far from its edges a lattice repeats itself. So its model keeps `reach` sites at either end of
    a long axis, and one `period` in the middle stands for all the rest.
    """

    def __init__(self, sums: Sequence[tuple[Scalar, LatticeSum]]) -> None:
        first = sums[0][1]
        self.lengths, self.cell, self.fermionic = first.lengths, first.cell, bool(first.fermionic)
        self.constant: Scalar = 0.0
        self.motifs = [motif for weight, each in sums for motif in self._motifs_of(weight, each)]
        spans = list(
            zip(*(motif.span for motif in self.motifs), (1,) * len(self.lengths), strict=True)
        )
        windows = map(max, zip(*(each.window for _, each in sums), strict=True))
        self.widths = tuple(map(max, spans))
        self.periods = tuple(math.lcm(*each) for each in spans)
        self.reaches = tuple(
            MOST_DEPTH * (width - 1) + 2 * window
            for width, window in zip(self.widths, windows, strict=True)
        )
        self.model = tuple(map(self._model_length, range(len(self.lengths))))
        self._blocks = self._find_blocks()

    def _motifs_of(self, weight: Scalar, lattice: LatticeSum) -> Iterator[Motif]:
        window = Grid.of(lattice.window, self.cell, self.fermionic, periodic=False)
        for monomial, value in as_monomials(strings_of(lattice.term), window.algebra):
            if not monomial:
                self.constant += weight * value * lattice.translations
            elif not is_zero(value):
                pattern, at, sign = cast(tuple[Pattern, Sites, int], window.pattern(monomial))
                margins = tuple((a, w - 1 - a) for a, w in zip(at, lattice.window, strict=True))
                is_open = lattice.boundary == "open"
                yield Motif(pattern, weight * value * sign, margins if is_open else None)

    @property
    def is_even(self) -> bool:
        """Whether terms on different sites commute."""
        odd = (sum(letter != 3 for *_, letter in motif.pattern) % 2 for motif in self.motifs)
        return not self.fermionic or not any(odd)

    @property
    def is_periodic(self) -> bool:
        return all(motif.margins is None for motif in self.motifs)

    def roomy_length(self, axis: int) -> int:
        """The least that has a middle, and leaves the same seam as the true length."""
        least, length = 2 * self.reaches[axis] + self.periods[axis], self.lengths[axis]
        return least + ((0 if is_symbolic(length) else length) - least) % self.periods[axis]

    def _model_length(self, axis: int) -> int:
        length = self.lengths[axis]
        if is_symbolic(length) and (self.fermionic or not self.is_periodic):
            raise CobbleError(NEEDS_NUMBERS)
        return (
            self.roomy_length(axis) if is_symbolic(length) else min(length, self.roomy_length(axis))
        )

    def copies_at(self, axis: int) -> Count:
        """How many places of the true lattice one in the model's middle stands for."""
        extra, period = self.lengths[axis] - self.model[axis], self.periods[axis]
        return 1 + (extra / sympy.Integer(period) if is_symbolic(extra) else extra // period)

    def _find_blocks(self) -> dict[Pattern, tuple[int, int]]:
        """A block is some patterns on the same sites that commute."""
        grid = Grid.of(self.widths, self.cell, self.fermionic, periodic=False)
        by_sites: dict[frozenset[Sites], dict[Monomial, Pattern]] = defaultdict(dict)
        for pattern, *_ in self.motifs:
            monomial, _ = grid.placed(pattern, [0] * len(self.widths))
            by_sites[frozenset(at for at, *_ in pattern)][monomial] = pattern
        return {
            patterns[monomial]: (number, subset)
            for number, patterns in enumerate(by_sites.values())
            for monomial, subset in commuting_sets(patterns, self.fermionic).items()
        }

    def terms(self, lengths: Sites) -> list[Term]:
        """On the model, on the true lattice, or on any with the same seams."""
        grid, found = Grid.of(lengths, self.cell, self.fermionic, True), dict[Monomial, Term]()
        is_model = lengths == self.model and self.model != self.lengths
        for motif in self.motifs:
            span = motif.span
            for corner in itertools.product(*motif.corners(lengths)):
                monomial, sign = grid.placed(motif.pattern, corner)
                if (same := found.get(monomial)) is not None:
                    found[monomial] = same._replace(weight=same.weight + sign * motif.weight)
                    continue
                colours = tuple(map(_colour, corner, span, lengths))
                copies, placed = self._in_truth(motif, corner) if is_model else (1, monomial)
                key = self._blocks[motif.pattern], colours
                found[monomial] = Term(
                    monomial, sign * motif.weight, key, copies, placed or monomial
                )
        return sorted((t for t in found.values() if not is_zero(t.weight)), key=lambda t: t.key)  # type: ignore[arg-type,return-value]

    def _in_truth(self, motif: Motif, corner: Sites) -> tuple[Count, Monomial]:
        copies, moved = 1, []
        for axis, x in enumerate(corner):
            past_middle = x - self.reaches[axis] - self.periods[axis]
            copies *= self.copies_at(axis) if -self.periods[axis] <= past_middle < 0 else 1
            moved.append(x + (self.lengths[axis] - self.model[axis] if past_middle >= 0 else 0))
        if is_symbolic(*self.lengths):
            return copies, ()
        grid = Grid.of(self.lengths, self.cell, self.fermionic, True)
        return copies, grid.placed(motif.pattern, moved)[0]


NEEDS_NUMBERS = (
    "The layers of this product formula hang on the lattice's lengths. Give those in numbers, or "
    "give sweep a function that builds it for each."
)


def _colour(corner: int, span: int, length: int) -> int:
    """Strings of one colour share no site. Those past the last whole period are a seam."""
    is_in_seam = corner >= length - length % span
    return corner % span + (span if is_in_seam else 0)

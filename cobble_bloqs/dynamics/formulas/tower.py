"""The strings of all nested commutators up to a depth, and [part, ·] as a matrix on them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cobble_bloqs.dynamics.formulas.lattice import MOST_DEPTH
from cobble_bloqs.dynamics.formulas.layers import TermArrays
from cobble_bloqs.dynamics.formulas.strings import Pairs, touches

# Order 6 needs this depth. Going deeper saves up to a third of the steps.
NEEDED_DEPTH = 7
# The most work of one more level: some seconds and a gigabyte up to that depth, and less beyond.
_MOST_TOUCHES, _MOST_TOUCHES_BEYOND = 3 * 10**7, 6 * 10**6


class Stretch(NamedTuple):
    """An axis of a lattice whose middle stands for more sites than are listed.

    Args:
        stride: The generators from one site to the next along it.
        copies: Of a string that starts in the `period` sites from `middle` on.
        most_span: For an endless axis, on which every string is moved to the middle: the most
            sites that a string may span before a term could meet both its ends. Otherwise None.
    """

    stride: int
    length: int
    middle: int
    period: int
    copies: int = 1
    most_span: float | None = None

    def places(self, rows: np.ndarray) -> np.ndarray:
        return rows // self.stride % self.length


class Tower(NamedTuple):
    """Level k holds the strings of up to k + 1 nested terms, those of earlier levels first.

    An element is −i times a real sum of strings. Keys are a part and the shape of its schedule.

    Args:
        vectors: The terms on level 0.
        commutators: From each level to the next, [terms, ·].
        loads: For each string, a bound on the norm of one more commutator.
        copies: How many strings of the whole system each stands for.
    """

    sizes: list[int]
    vectors: dict[tuple[int, int], np.ndarray]
    commutators: list[dict[tuple[int, int], sparse.csr_array]]
    loads: dict[tuple[int, int], sparse.csr_array]
    incidence: sparse.csr_array
    copies: np.ndarray


def tower_of(terms: TermArrays, parts: np.ndarray, axes: list[Stretch], weight: int) -> Tower:
    """The nested commutators, as deep as the limit on work allows. `weight` multiplies the work."""
    builder = _Levels(terms, axes)
    while len(builder.sizes) < MOST_DEPTH and builder.can_deepen(weight):
        builder.deepen()
    keys, key_of = np.unique(np.stack([parts, terms.shapes]), axis=1, return_inverse=True)
    names = [(int(part), int(shape)) for part, shape in keys.T]
    sizes, first = builder.sizes, builder.first
    products, strings, by, signs = (
        np.concatenate(each) for each in zip(*builder.entries, strict=True)
    )
    commutators: list[dict[tuple[int, int], sparse.csr_array]] = [{} for _ in sizes[1:]]
    for name, own in zip(names, _grouped(key_of[by], len(names)), strict=True):
        entries = 2 * signs[own] * terms.sizes[by[own]], (products[own], strings[own])
        whole = sparse.csr_array(entries, (sizes[-1], sizes[-2]))
        for k, level in enumerate(commutators):
            level[name] = whole[: sizes[k + 1], : sizes[k]]
    owned = {name: key_of == k for k, name in enumerate(names)}
    return Tower(
        sizes,
        {name: (terms.sizes * own)[first] for name, own in owned.items()},
        commutators,
        {name: builder.clashes @ (2 * abs(terms.sizes) * own) for name, own in owned.items()},
        sparse.vstack([terms.strings.incidence(rows) for rows in builder.levels], "csr"),
        np.concatenate([builder.copies_of(rows) for rows in builder.levels]),
    )


def _grouped(labels: np.ndarray, count: int) -> Iterator[np.ndarray]:
    ends = np.bincount(labels, minlength=count).cumsum()
    return iter(np.split(np.argsort(labels, kind="stable"), ends[:-1]))


class _Levels:
    """The strings that each level adds, and the commutators that lead to them."""

    def __init__(self, terms: TermArrays, axes: list[Stretch]) -> None:
        self._terms, self._strings, self._axes = terms.rows, terms.strings, axes
        self.clashes = self._strings.clashes(terms.rows)
        self.first = np.flatnonzero((self._moved_home(terms.rows) == terms.rows).all(axis=1))
        self.levels, self.sizes = [terms.rows[self.first]], [len(self.first)]
        self._hashes = self._strings.hashes(self.levels[0])
        self.entries: list[tuple[np.ndarray, ...]] = []

    def _moved_home(self, rows: np.ndarray) -> np.ndarray:
        for axis in self._axes:
            if axis.most_span is not None:
                sites = (axis.places(rows[:, :1]) - axis.middle) // axis.period * axis.period
                rows = np.where(rows < self._strings.count, rows - sites * axis.stride, rows)
        return rows

    def _extremes(self, rows: np.ndarray, axis: Stretch) -> tuple[np.ndarray, np.ndarray]:
        places = axis.places(np.where(rows < self._strings.count, rows, rows[:, :1]))
        return places.min(axis=1), places.max(axis=1)

    def copies_of(self, rows: np.ndarray) -> np.ndarray:
        copies = np.ones(len(rows))
        for axis in self._axes:
            if axis.most_span is None:
                start = self._extremes(rows, axis)[0] - axis.middle
                copies *= np.where((start >= 0) & (start < axis.period), float(axis.copies), 1)
        return copies

    def can_deepen(self, weight: int) -> bool:
        rows, depth = self.levels[-1], len(self.sizes)
        for axis in self._axes:
            low, high = self._extremes(rows, axis)
            if axis.most_span is not None and (high - low + 1).max(initial=0) > axis.most_span:
                return False
        work = touches(self._strings.incidence(rows), self.clashes) * weight
        return depth < 2 or work <= (
            _MOST_TOUCHES if depth < NEEDED_DEPTH else _MOST_TOUCHES_BEYOND
        )

    def _products(self, pairs: Pairs) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for strings, terms in pairs.in_batches():
            rows, signs = self._strings.product(self._terms[terms], self.levels[-1][strings])
            yield self._moved_home(rows), signs

    def deepen(self) -> None:
        pairs, known = (
            Pairs.of(self._strings.incidence(self.levels[-1]), self.clashes),
            self.sizes[-1],
        )
        hashes, signs = [self._hashes], []
        for rows, sign in self._products(pairs):
            hashes.append(self._strings.hashes(rows))
            signs.append(sign.astype(np.int8))
        every = np.concatenate(hashes)
        _, firsts, group = np.unique(every, return_index=True, return_inverse=True)
        # Strings are numbered as they first appear, so the known ones keep their numbers.
        order = np.sort(firsts)
        numbers = np.searchsorted(order, firsts)[group[known:]].astype(np.int32)
        start = known - len(self.levels[-1])
        self.entries.append((numbers, pairs.strings + start, pairs.terms, np.concatenate(signs)))
        # Only the new strings are kept, so they are multiplied out again.
        new = Pairs(*(each[order[known:] - known] for each in pairs))
        self.levels.append(self._strings.trimmed(np.vstack([r for r, _ in self._products(new)])))
        self._hashes = every[order]
        self.sizes.append(len(order))

"""Which rows and columns of a padded square are the user's, and how operators combine them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from cobble_bloqs.core.notation import whole
from cobble_bloqs.support.scalars import Count, is_symbolic
from cobble_bloqs.support.sizes import largest, total

# Scattered places take a bit each. No matrix is formed past this width, so only sizes are kept.
MOST_PLACED_QUBITS = 16
# Values of `Axis.places` that are no bit mask.
LEADING, UNKNOWN = 0, -1


class Axis(NamedTuple):
    """`size` of the basis states of `width` qubits. Bit j of `places` says if state j is one.

    Args:
        meets_whole: Whether operands that count its padding among their own rows may meet it.
    """

    size: Count
    width: Count
    places: int = LEADING
    meets_whole: bool = False

    @classmethod
    def whole(cls, width: Count) -> Axis:
        return cls(2**width, width)

    @classmethod
    def of(cls, flags: np.ndarray) -> Axis:
        size, width = int(flags.sum()), len(flags).bit_length() - 1
        mask = int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
        return cls(size, width, LEADING if flags[:size].all() else mask)

    @property
    def is_whole(self) -> bool:
        return self.places == LEADING and _equal(self.size, 2**self.width)

    @property
    def has_flags(self) -> bool:
        return self.places != UNKNOWN and _is_small(self.width) and not is_symbolic(self.size)

    def flags(self) -> np.ndarray:
        count = 2**self.width
        if self.places == LEADING:
            return np.arange(count) < self.size
        packed = np.frombuffer(self.places.to_bytes(-(-count // 8), "little"), np.uint8)
        return np.unpackbits(packed, count=count, bitorder="little").astype(bool)

    def may_equal(self, other: Axis) -> bool:
        if any(a.meets_whole and b.is_whole for a, b in ((self, other), (other, self))):
            return _equal(self.width, other.width)
        if UNKNOWN not in (self.places, other.places) and self.places != other.places:
            return False
        return _equal(self.size, other.size)


class Extent(NamedTuple):
    """A matrix's own rows and columns. An `elastic` one is a multiple of the identity, which takes
    the size of what it meets."""

    rows: Axis
    columns: Axis
    elastic: bool = False

    @classmethod
    def whole(cls, width: Count, elastic: bool = False) -> Extent:
        return cls(Axis.whole(width), Axis.whole(width), elastic)

    @classmethod
    def top_left(cls, shape: tuple[Count, Count], width: Count) -> Extent:
        return cls(Axis(shape[0], width), Axis(shape[1], width))

    @property
    def transposed(self) -> Extent:
        return Extent(self.columns, self.rows, self.elastic)

    @property
    def is_square(self) -> bool:
        return self.rows.may_equal(self.columns)

    @property
    def is_whole(self) -> bool:
        return self.rows.is_whole and self.columns.is_whole

    def __str__(self) -> str:
        return f"{whole(self.rows.size)}×{whole(self.columns.size)}"


def _equal(a: Count, b: Count) -> bool:
    return a == b or (is_symbolic(a, b) and (a - b).expand() == 0)


def _is_small(width: Count) -> bool:
    return not is_symbolic(width) and width <= MOST_PLACED_QUBITS


def _meeting_whole_like(axes: Sequence[Axis], result: Axis) -> Axis:
    return result._replace(meets_whole=any(a.meets_whole for a in axes) and not result.is_whole)


def union(axes: Sequence[Axis]) -> Axis:
    return _meeting_whole_like(axes, _union(axes))


def _union(axes: Sequence[Axis]) -> Axis:
    first, *others = distinct = list(dict.fromkeys(axes))
    if not others:
        return first
    if full := [axis for axis in distinct if axis.is_whole]:
        return full[0]
    if all(axis.has_flags for axis in distinct):
        return Axis.of(np.any([axis.flags() for axis in distinct], axis=0))
    places = UNKNOWN if any(axis.places for axis in distinct) else LEADING
    return Axis(largest(axis.size for axis in distinct), first.width, places)


def _paired(a: Axis, b: Axis) -> Axis:
    size, width = a.size * b.size, a.width + b.width
    if a.places == b.places == LEADING and (a.size == 1 or b.is_whole):
        return Axis(size, width)
    if a.has_flags and b.has_flags and _is_small(width):
        return Axis.of(np.kron(a.flags(), b.flags()))
    return Axis(size, width, UNKNOWN)


def stacked(axes: Sequence[Axis], selector_bits: int) -> Axis:
    """Axes of one width, one after another, each with its own padding."""
    return _meeting_whole_like(axes, _stacked(axes, selector_bits))


def _stacked(axes: Sequence[Axis], selector_bits: int) -> Axis:
    size, width = total(axis.size for axis in axes), axes[0].width + selector_bits
    if all(axis.is_whole for axis in axes[:-1]) and axes[-1].places == LEADING:
        return Axis(size, width)
    if _is_small(width) and all(axis.has_flags for axis in axes):
        flags = np.concatenate([axis.flags() for axis in axes])
        return Axis.of(np.pad(flags, (0, 2**width - len(flags))))
    return Axis(size, width, UNKNOWN)


def sized(parts: Sequence[Extent]) -> Sequence[Extent]:
    """Those that have a size of their own, or else the first."""
    return [part for part in parts if not part.elastic] or parts[:1]


def sum_extent(terms: Sequence[Extent]) -> Extent:
    rows, columns, elastic = zip(*sized(terms), strict=True)
    return Extent(union(rows), union(columns), elastic[0])


def product_extent(factors: Sequence[Extent]) -> Extent:
    factors = sized(factors)
    return factors[0]._replace(columns=factors[-1].columns)


def tensor_extent(factors: Sequence[Extent]) -> Extent:
    rows, columns, elastic = zip(*factors, strict=True)
    down, across = (_meeting_whole_like(axes, reduce(_paired, axes)) for axes in (rows, columns))
    return Extent(down, across, all(elastic))

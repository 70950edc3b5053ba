"""The ranks of a matrix's entries in their rows and columns, and the entries' rounding."""

import bisect
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cobble_bloqs.gates.multiplexed import beyond_rounding
from cobble_bloqs.matrices.arrays import Entries

# With this many bits an entry is as exact as its float.
MOST_ENTRY_BITS = 50
# With these further bits a phase errs about as much as a magnitude.
EXTRA_PHASE_BITS = 2


class Side(NamedTuple):
    """The entries as the rows see them, or as the columns do.

    Args:
        lines: Each entry's row or column.
        ranks: Its place there, by falling magnitude.
        weights: The largest magnitude at each rank.
    """

    lines: np.ndarray
    ranks: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, lines: np.ndarray, across: np.ndarray, sizes: np.ndarray) -> "Side":
        """Ties go by position, so a Hermitian matrix has the same ranks on both sides."""
        order, counts = np.lexsort((across, -sizes, lines)), np.bincount(lines)
        ranks, weights = np.empty_like(lines), np.zeros(counts.max())
        ranks[order] = np.arange(len(lines)) - (counts.cumsum() - counts)[lines[order]]
        np.maximum.at(weights, ranks, sizes)
        return cls(lines, ranks, weights)


class Ranking(NamedTuple):
    """Each entry is its scale, √(p(c)·q(r)), times a share of magnitude at most 1."""

    rows: Side
    columns: Side
    scales: np.ndarray
    shares: np.ndarray

    @property
    def alpha(self) -> float:
        return math.sqrt(self.rows.weights.sum()) * math.sqrt(self.columns.weights.sum())

    def thresholds(self, bits: int) -> np.ndarray:
        """The t of each magnitude 1 − t/2^bits."""
        return np.round(np.maximum(1 - abs(self.shares), 0) * 2**bits).astype(np.int64)

    def turns(self, bits: int) -> np.ndarray:
        """The x of each phase exp(−2πi·x/2^(bits + EXTRA_PHASE_BITS))."""
        steps = 2 ** (bits + EXTRA_PHASE_BITS)
        return np.round(-np.angle(self.shares) / math.tau * steps).astype(np.int64) % steps

    def rounded_shares(self, bits: int) -> np.ndarray:
        sizes = 1 - self.thresholds(bits) / 2**bits
        if np.isrealobj(self.shares):
            return sizes * np.sign(self.shares)
        return sizes * np.exp(-1j * math.tau * self.turns(bits) / 2 ** (bits + EXTRA_PHASE_BITS))

    def error(self, bits: int) -> float:
        """A spectral norm is at most √(largest row sum × largest column sum)."""
        errors = abs(self.rounded_shares(bits) - self.shares) * (self.scales / self.alpha)
        sums = [np.bincount(side.lines, errors).max() for side in (self.rows, self.columns)]
        return beyond_rounding(math.sqrt(math.prod(sums))) * self.alpha


@lru_cache(maxsize=2)
def ranking_of(n: int, entries: Entries) -> Ranking:
    rows, columns = np.divmod(entries.positions, 2**n)
    sizes = abs(entries.values)
    left, right = Side.of(rows, columns, sizes), Side.of(columns, rows, sizes)
    scales = np.sqrt(left.weights)[left.ranks] * np.sqrt(right.weights)[right.ranks]
    return Ranking(left, right, scales, entries.values / scales)


@lru_cache(maxsize=256)
def rounding_error(n: int, entries: Entries, bits: int) -> float:
    return ranking_of(n, entries).error(bits)


def fewest_entry_bits(n: int, entries: Entries, allowed: float) -> int:
    return bisect.bisect_left(
        range(MOST_ENTRY_BITS), True, key=lambda bits: rounding_error(n, entries, bits) <= allowed
    )


def distinct(values: np.ndarray) -> int:
    """How many different integers there are. Sorting is far quicker than `np.unique`'s hashing."""
    return int(np.count_nonzero(np.diff(np.sort(values)))) + (len(values) > 0)


def slot_counts(n: int, entries: Entries) -> list[int]:
    """The most slots that the table of rows and the table of columns can have."""
    lines = np.divmod(entries.positions, 2**n)
    return [int(np.unique_counts(each).counts.max()) << n for each in lines]

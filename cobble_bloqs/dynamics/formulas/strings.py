"""Commutators of many strings at once. A string is a row of its generators, in rising order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

# Pairs that are multiplied at once, in about 50 MB.
_PAIRS_AT_ONCE = 2**17


class Strings:
    """The algebra of `count` generators. Rows are filled up with that number."""

    def __init__(self, count: int, fermionic: bool) -> None:
        self.count, self.fermionic = count, fermionic
        # Equal strings are told by a sum of these. Among a million, two that differ have the same
        # sum with a chance of 3e-8.
        self._hashes = np.random.default_rng(0).integers(0, 2**64, count + 1, np.uint64)
        self._hashes[count] = 0

    def rows(self, strings: Sequence[Sequence[int]]) -> np.ndarray:
        rows = np.full((len(strings), max(map(len, strings), default=1)), self.count, np.int32)
        for row, string in zip(rows, strings, strict=True):
            row[: len(string)] = string
        return rows

    def hashes(self, rows: np.ndarray) -> np.ndarray:
        return self._hashes[rows].sum(axis=1)

    def incidence(self, rows: np.ndarray) -> sparse.csr_array:
        """Which generators each string has."""
        held = rows < self.count
        starts = np.concatenate([[0], held.sum(axis=1).cumsum()])
        ones = np.ones(starts[-1], np.int16)
        return sparse.csr_array((ones, rows[held], starts), (len(rows), self.count))

    def clashes(self, terms: np.ndarray) -> sparse.csr_array:
        """Which terms each generator anticommutes with. Fermionic terms must be even."""
        partners = terms if self.fermionic else np.where(terms < self.count, terms ^ 1, terms)
        return self.incidence(partners).T.tocsr()

    def product(self, left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For strings that anticommute, R and σ = ±1 with left·right = iσR, all three Hermitian."""
        both = np.sort(np.hstack([left, right]), axis=1)
        twice = both[:, 1:] == both[:, :-1]
        both[:, 1:][twice] = both[:, :-1][twice] = self.count
        both.sort(axis=1)
        crossings = np.zeros(len(left), int)
        for column in left.T[:, :, None]:
            if self.fermionic:
                crossings += ((right < column) & (column < self.count)).sum(axis=1)
            else:  # Only a Z has to pass the X of its own qubit. The filling is even.
                crossings += ((right == column - 1) & (column & 1 == 1)).sum(axis=1)
        turns = self._turns(left) + self._turns(right) - self._turns(both) + 2 * crossings
        return both, 2 - turns % 4

    def _turns(self, rows: np.ndarray) -> np.ndarray:
        """The power of i that makes a product of generators Hermitian: its pairs that clash."""
        if self.fermionic:
            length = (rows < self.count).sum(axis=1)
            return length * (length - 1) // 2
        return ((rows[:, 1:] ^ rows[:, :-1]) == 1).sum(axis=1)

    def trimmed(self, rows: np.ndarray) -> np.ndarray:
        return rows[:, : max(int((rows < self.count).any(axis=0).sum()), 1)]


class Pairs(NamedTuple):
    """Of a string and a term that anticommute, by their numbers."""

    strings: np.ndarray
    terms: np.ndarray

    @classmethod
    def of(cls, incidence: sparse.csr_array, clashes: sparse.csr_array) -> "Pairs":
        counts = (incidence @ clashes).tocoo()
        odd = counts.data % 2 == 1
        return cls(counts.row[odd], counts.col[odd])

    def in_batches(self) -> Iterator["Pairs"]:
        for start in range(0, max(len(self.strings), 1), _PAIRS_AT_ONCE):
            yield Pairs(*(each[start : start + _PAIRS_AT_ONCE] for each in self))


def touches(incidence: sparse.csr_array, clashes: sparse.csr_array) -> int:
    """The work of `Pairs.of`, and a bound on the pairs."""
    return int(np.diff(clashes.indptr)[incidence.indices].sum())

"""The tables of the factorized circuit, and the Hamiltonian that they hold once rounded."""

from __future__ import annotations

import attrs
import numpy as np

from cobble_bloqs.chemistry.error_bound import distance_bound
from cobble_bloqs.chemistry.squares import Expanded, Squares, matrices_of
from cobble_bloqs.gates.givens import angle_words, orbitals_of
from cobble_bloqs.gates.tables.alias import AliasTable, alias_table
from cobble_bloqs.gates.tables.lookup import words_of
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.sizes import index_bits

# What floating point adds to the factorization and the bound, beside λ.
ROUND_OFF = 1e-13


def importances(squares: Squares) -> np.ndarray:
    """For each row's eigenvalues and then its offset, the most that dropping it changes."""
    sizes = abs(np.column_stack([squares.values, squares.offsets]))
    return sizes * np.append(1.0, squares.norms[1:])[:, None]


def kept_by(importance: np.ndarray, cut: float) -> np.ndarray:
    """A row that would keep its offset alone is a constant, and goes too."""
    kept = importance > cut
    return kept & kept[:, :-1].any(axis=1, keepdims=True)


def used_by_groups(squares: Squares, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The number of each kept row's group, and each group's vectors in use."""
    rows = kept.any(axis=1)
    numbers = np.unique(squares.groups[rows], return_inverse=True)[1]
    used = np.zeros((numbers.max(initial=0) + 1, kept.shape[1] - 1), bool)
    np.logical_or.at(used, numbers, kept[rows, :-1])
    return numbers, used


def group_bits(numbers: np.ndarray) -> int:
    """Beside a row's own number. Where no group is shared, that serves for both."""
    count = int(numbers.max(initial=0)) + 1
    return index_bits(count) if count < len(numbers) else 0


@attrs.frozen(slots=False, repr=False)
class Tables(Stored):
    """A row is sampled by its weight, and then one of its terms: an orbital or the offset.

    Args:
        cut: Terms of at most this importance are dropped.
        row_block: The words in a line of the lookup that samples rows.
        term_block: Likewise for terms. Both decide the buckets, and so how weights round.
    """

    squares: Squares
    cut: float
    angle_bits: int
    threshold_bits: int
    row_block: int
    term_block: int

    @cached_property
    def kept(self) -> np.ndarray:
        return kept_by(importances(self.squares), self.cut)

    @cached_property
    def _rows(self) -> np.ndarray:
        return np.flatnonzero(self.kept.any(axis=1))

    @cached_property
    def _terms(self) -> np.ndarray:
        """The coefficients of all rows, with zero where dropped."""
        return np.column_stack([self.squares.values, self.squares.offsets]) * self.kept

    @cached_property
    def _norms(self) -> np.ndarray:
        return abs(self._terms[self._rows]).sum(axis=1)

    @cached_property
    def _weights(self) -> np.ndarray:
        return np.where(self._rows > 0, self._norms**2 / 4, self._norms)

    @property
    def alpha(self) -> float:
        return float(self._weights.sum())

    @cached_property
    def _row_buckets(self) -> AliasTable:
        return _buckets(self._weights, self.row_block)

    @cached_property
    def _term_buckets(self) -> list[AliasTable]:
        return [_buckets(abs(self._terms[r, self.kept[r]]), self.term_block) for r in self._rows]

    @cached_property
    def _angles(self) -> np.ndarray:
        numbers, used = self._groups
        firsts = self._rows[np.unique(numbers, return_index=True)[1]]
        return angle_words(self.squares.vectors[firsts][used], self.angle_bits)

    @cached_property
    def _groups(self) -> tuple[np.ndarray, np.ndarray]:
        return used_by_groups(self.squares, self.kept)

    @cached_property
    def orbital_counts(self) -> np.ndarray:
        """Of each group."""
        return self._groups[1].sum(axis=1)

    @property
    def group_bits(self) -> int:
        return group_bits(self._groups[0])

    @property
    def row_bits(self) -> int:
        return index_bits(len(self._rows))

    @property
    def orbital_bits(self) -> int:
        return index_bits(int(self.orbital_counts.max()))

    @cached_property
    def row_words(self) -> np.ndarray:
        """An outcome is: whether it is negative, and squared; its number; and its group's."""
        fields = [
            (self.squares.signs[self._rows] < 0, 1),
            (self._rows > 0, 1),
            (np.arange(len(self._rows)), self.row_bits),
            *([(self._groups[0], self.group_bits)] if self.group_bits > 0 else []),
        ]
        words = self._row_buckets.words(words_of(fields), self.threshold_bits)
        return words.reshape(-1, self.row_block, words.shape[1])

    @cached_property
    def term_lines(self) -> list[int]:
        return [len(buckets.sizes) // self.term_block for buckets in self._term_buckets]

    @cached_property
    def term_words(self) -> np.ndarray:
        """An outcome is: whether it is negative, whether it has a Z, and its orbital's number."""
        has_z = np.nonzero(self.kept)[1] < self.kept.shape[1] - 1
        # Q(A) = −½ Σ a·Z over eigenvalues and spins.
        negative = (self._terms[self.kept] > 0) == has_z
        groups, used = self._groups
        places = np.pad(used.cumsum(axis=1) - 1, ((0, 0), (0, 1)))
        numbers = places[groups][self.kept[self._rows]]
        outcomes = words_of([(negative, 1), (has_z, 1), (numbers, self.orbital_bits)])
        by_row = np.split(outcomes, self.kept[self._rows].sum(axis=1).cumsum()[:-1])
        pairs = zip(self._term_buckets, by_row, strict=True)
        words = np.vstack([buckets.words(own, self.threshold_bits) for buckets, own in pairs])
        return words.reshape(-1, self.term_block, words.shape[1])

    def angle_table(self, block: int) -> tuple[np.ndarray, list[int]]:
        """The angles of each group's orbitals in lines of `block` words, and each group's lines."""
        counts, bits = self.orbital_counts, self.angle_bits
        lines = -(-counts // block)
        spare = lines * block - counts
        places = np.arange(counts.sum()) + np.repeat(spare.cumsum() - spare, counts)
        words = np.zeros((lines.sum() * block, self._angles.shape[1], bits), bool)
        for bit in range(bits):
            words[places, :, bit] = self._angles >> bits - 1 - bit & 1
        return words.reshape(lines.sum(), block, -1), lines.tolist()

    def held(self) -> Expanded:
        """α × the circuit's block."""
        squares, rows, bits = self.squares, self._rows, self.threshold_bits
        terms, vectors = self._terms.copy(), squares.vectors.copy()
        numbers, used = self._groups
        shared = np.zeros((*used.shape, squares.orbitals))
        shared[used] = orbitals_of(self._angles, self.angle_bits)
        vectors[rows] = shared[numbers]
        for row, buckets in zip(rows, self._term_buckets, strict=True):
            exact = terms[row, self.kept[row]]
            terms[row, self.kept[row]] = np.copysign(buckets.rounded(abs(exact), bits), exact)
        weights = self._row_buckets.rounded(self._weights, bits) * squares.signs[rows]
        factors = np.zeros(len(terms))
        factors[rows] = weights / self._weights
        whole = Expanded.of(factors, matrices_of(terms[:, :-1], vectors), terms[:, -1])
        return whole._replace(constant=whole.constant - float(weights[rows > 0].sum()))

    @cached_property
    def _distance(self) -> tuple[float, float]:
        return distance_bound(self.squares.expanded, self.held())

    @property
    def constant(self) -> float:
        """What is left outside the circuit."""
        return self._distance[0]

    @property
    def error(self) -> float:
        """A bound on the spectral norm of the squares less `constant` and `held`."""
        return self._distance[1] + ROUND_OFF * self.squares.alpha


def _buckets(weights: np.ndarray, block: int) -> AliasTable:
    return alias_table(weights, -(-len(weights) // block), block)

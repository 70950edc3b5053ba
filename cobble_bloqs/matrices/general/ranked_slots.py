"""Any matrix by two table lookups, at a cost that grows as the root of its entries."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.amplitudes import Tree, prepare_by_rotations, rotation_error
from cobble_bloqs.gates.arithmetic import carry_out
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.gradient import add_to_gradient
from cobble_bloqs.gates.lookup import cheapest_layout, looked_up, words_of
from cobble_bloqs.matrices.arrays import Entries
from cobble_bloqs.matrices.general.ranking import EXTRA_PHASE_BITS, Ranking, Side, ranking_of
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar
from cobble_bloqs.support.sizes import index_bits

QUERY_NAME = "slots"

# A number for each entry, and how many bits it has.
Field = tuple[np.ndarray, int]


@attrs.frozen(eq=False, repr=False, slots=False)
class RankedSlots(Encoding):
    """A matrix with α = √(Σp·Σq), for the largest magnitudes p and q at each rank of its columns
    and rows. It counts as one query.

    A slot is a rank and a row or column. One lookup takes an entry's column slot to its row slot
    and applies its share, and another erases the column slot. Only an entry's own column slot is
    ever erased, so a slot that is empty or past the table adds nothing to the block.

    Args:
        bits: The precision of the magnitudes. A Hermitian matrix stays so when it is rounded.
        max_qubits: The most qubits beside the system's, which narrows the lookups.

    Registers:
        ancilla: A rank, the other side's slot, and for unequal magnitudes a uniform number and
            a flag.
    """

    n: int
    entries: Entries
    hermitian: bool
    bits: int
    max_qubits: int | None = None

    @property
    def _ranking(self) -> Ranking:
        return ranking_of(self.n, self.entries)

    @cached_property
    def _rank_bits(self) -> int:
        return index_bits(max(len(self._ranking.rows.weights), len(self._ranking.columns.weights)))

    @cached_property
    def _shares(self) -> tuple[np.ndarray, Field, Field]:
        """The entries that do not round to zero, and their thresholds and phases."""
        thresholds, turns = self._ranking.thresholds(self.bits), self._ranking.turns(self.bits)
        kept = np.flatnonzero(thresholds < 2**self.bits)
        phases = _trimmed(turns[kept], self.bits + EXTRA_PHASE_BITS)
        return kept, _trimmed(thresholds[kept], self.bits), phases

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        _, (_, bits), _ = self._shares
        return 2 * self._rank_bits + self.n + bits + (bits > 0)

    def _find_alpha(self) -> Scalar:
        return self._ranking.alpha

    def _find_epsilon(self) -> Scalar:
        sides = self._ranking.rows, self._ranking.columns
        drift = sum(rotation_error(_tree(side)) for side in sides if len(side.weights) > 1)
        return self._ranking.error(self.bits) + drift * self.alpha

    def _find_hermitian(self) -> bool:
        return self.hermitian

    def _own_queries(self) -> dict[str, Count]:
        return {QUERY_NAME: 1}

    def _describe(self, c: Builder) -> None:
        rows, columns = self._ranking.rows, self._ranking.columns

        def prepare(side: Side) -> None:
            if used := index_bits(len(side.weights)):
                wires = c.registers["ancilla"][self._rank_bits - used : self._rank_bits]
                prepare_by_rotations(c, _tree(side), wires)

        if np.array_equal(rows.weights, columns.weights):
            with c.conjugated(lambda: prepare(columns)):
                self._move(c)
            return
        prepare(columns)
        self._move(c)
        with c.inverted():
            prepare(rows)

    def _move(self, c: Builder) -> None:
        """Column slot ↦ share × row slot. Where the control is off, every word is zero."""
        ancilla, size = c.registers["ancilla"], self._rank_bits + self.n
        slot = ancilla[: self._rank_bits] + c.registers["system"]
        other, rest = ancilla[self._rank_bits :][:size], ancilla[self._rank_bits + size :]
        kept, thresholds, phases = self._shares
        rows, columns = (
            (side.ranks << self.n | side.lines)[kept]
            for side in (self._ranking.rows, self._ranking.columns)
        )
        places, fields = columns, [(rows, size), thresholds, phases]
        if rows.all() and columns.all():  # Two empty slots 0 would erase each other.
            places = np.append(columns, 0)
            fields = [(np.append(values, values[0]), bits) for values, bits in fields]
        with self._word(c, slot, other, places, fields) as word:
            _damp(c, word, thresholds[1], rest[1:], rest[:1])
            _turn(c, word[thresholds[1] :], phases[1])
        swap_slots(c, slot, other, size)
        with self._word(c, slot, other, rows, [(columns, size)]):
            pass

    @contextmanager
    def _word(
        self, c: Builder, slot: Wires, other: Wires, places: np.ndarray, fields: list[Field]
    ) -> Iterator[Wires]:
        """XOR the slot's first field onto `other`, and hold the later fields."""
        size, count = fields[0][1], int(places.max()) + 1
        # The first field's top bits are zero where the other side has fewer ranks.
        used = max(int(fields[0][0].max()).bit_length(), 1)
        fields = [(fields[0][0], used), *fields[1:]]
        later = [bits for _, bits in fields[1:]]
        _, _, (_, gradient) = self._shares
        taken = self.ancilla_bitsize + max(later, default=0) + gradient * (gradient > 1)
        room = math.inf if self.max_qubits is None else self.max_qubits - taken
        rows, block, width, one_hot = cheapest_layout(count, used + sum(later), room)
        words = np.zeros((rows * block, width), bool)
        words[places] = words_of(fields)
        index, table = slot[size - index_bits(count) :], words.reshape(rows, block, width)
        with looked_up(c, index, table, one_hot, False) as word, c.under(None):
            for i in c.repeat(used):
                c.gate("cx", word[i], other[size - used + i])
            yield word[used:]

    def _placed(self, values: np.ndarray) -> Matrix:
        size = 2**self.n
        return sparse.csr_array((values, np.divmod(self.entries.positions, size)), (size, size))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self._placed(self.entries.values)

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self._placed(self._ranking.scales * self._ranking.rounded_shares(self.bits))

    def _text(self, operands: Sequence[str]) -> str:
        return f"RankedSlots({len(self.entries.values)} entries, {self.bits} bits)"


def _tree(side: Side) -> Tree:
    return Tree.of(np.sqrt(side.weights / side.weights.sum()))


def _trimmed(values: np.ndarray, bits: int) -> Field:
    """Without the end bits that are always zero."""
    used = int(np.bitwise_or.reduce(values)) | 1 << bits
    skipped = (used & -used).bit_length() - 1
    return values >> skipped, bits - skipped


def swap_slots(c: Builder, slot: Wires, other: Wires, size: int) -> None:
    for i in c.repeat(size):
        c.gate("swap", slot[i], other[i])


def _damp(c: Builder, word: Wires, bits: int, uniform: Wires, flag: Wires) -> None:
    """Scale the block by 1 − t/2^bits: flag the t uniform numbers that carry when t is added."""
    if not bits:
        return
    with c.work(bits) as carries:

        def compare() -> None:
            c.each("h", uniform, bits)
            carry_out(c, uniform[:bits], word[:bits], carries, bits)

        with c.conjugated(compare):
            c.gate("cx", carries[-1], flag[0])


def _turn(c: Builder, word: Wires, bits: int) -> None:
    if bits == 1:
        c.gate("z", word[0])
    elif bits:
        add_to_gradient(c, word, bits, bits)

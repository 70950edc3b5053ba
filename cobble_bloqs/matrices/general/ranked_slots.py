"""Any matrix by two table lookups, at a cost that grows as the root of its entries."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import attrs
import numpy as np
from qualtran.resource_counting import GateCounts
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.amplitudes import Tree, prepare_by_rotations, rotation_error
from cobble_bloqs.gates.arithmetic import carry_out
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Tally, Wires
from cobble_bloqs.gates.gradient import add_to_gradient
from cobble_bloqs.gates.tables.layouts import Shape, fastest
from cobble_bloqs.gates.tables.lookup import looked_up, words_of
from cobble_bloqs.matrices.arrays import Entries
from cobble_bloqs.matrices.general.ranking import (
    EXTRA_PHASE_BITS,
    Ranking,
    Side,
    ranking_of,
    rounding_error,
)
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
        shapes: The layouts of the two lookups. By default they are those of fewest Ands.

    Registers:
        ancilla: A rank, the other side's slot, and for unequal magnitudes a uniform number and
            a flag.
    """

    n: int
    entries: Entries
    hermitian: bool
    bits: int
    shapes: tuple[Shape, ...] = ()

    @classmethod
    def from_older(cls, arguments: dict[str, Any]) -> dict[str, Any]:
        """Version 1.1.0 stored a limit on qubits in place of the layouts that it led to."""
        if (limit := arguments.pop("max_qubits", None)) is None:
            return arguments
        plain = cls(**arguments)
        work = limit - plain.ancilla_bitsize - plain.gradient_width
        shapes = [fastest(len(t.words), t.width, work - t.adder_qubits).shape for t in plain.tables]
        return arguments | {"shapes": tuple(shapes)}

    @property
    def _ranking(self) -> Ranking:
        return ranking_of(self.n, self.entries)

    @cached_property
    def _rank_bits(self) -> int:
        return index_bits(max(len(self._ranking.rows.weights), len(self._ranking.columns.weights)))

    @property
    def tables(self) -> tuple["SlotTable", "SlotTable"]:
        return _tables(self.n, self.entries, self.bits)

    @property
    def gradient_width(self) -> int:
        phase_bits = _later_bits(self.n, self.entries, self.bits)[1]
        return phase_bits * (phase_bits > 1)

    def preparation_gates(self) -> GateCounts:
        """The gates that prepare the ranks' weights. No layout changes them."""
        tally = Tally(())
        for side in (self._ranking.rows, self._ranking.columns):
            if len(side.weights) > 1:
                prepare_by_rotations(tally, _tree(side), ANYWHERE)
        return tally.plain_gates()

    @property
    def construction(self) -> str:
        return f"ranked slots of {self.bits} bits"

    @property
    def lookup_shapes(self) -> Sequence[Shape]:
        return self.shapes or [fastest(len(t.words), t.width).shape for t in self.tables]

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        bits = _later_bits(self.n, self.entries, self.bits)[0]
        return 2 * self._rank_bits + self.n + bits + (bits > 0)

    def _find_alpha(self) -> Scalar:
        return self._ranking.alpha

    def _find_epsilon(self) -> Scalar:
        sides = self._ranking.rows, self._ranking.columns
        drift = sum(rotation_error(_tree(side)) for side in sides if len(side.weights) > 1)
        return rounding_error(self.n, self.entries, self.bits) + drift * self.alpha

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
        first, second = self.tables
        shapes = self.lookup_shapes
        with _word(c, slot, other, size, first, shapes[0]) as word:
            _damp(c, word, first.later[0], rest[1:], rest[:1])
            _turn(c, word[first.later[0] :], first.later[1])
        swap_slots(c, slot, other, size)
        with _word(c, slot, other, size, second, shapes[1]):
            pass

    def _placed(self, values: np.ndarray) -> Matrix:
        size = 2**self.n
        return sparse.csr_array((values, np.divmod(self.entries.positions, size)), (size, size))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self._placed(self.entries.values)

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self._placed(self._ranking.scales * self._ranking.rounded_shares(self.bits))

    def _text(self, operands: Sequence[str]) -> str:
        return f"RankedSlots({len(self.entries.values)} entries, {self.bits} bits)"


class SlotTable(NamedTuple):
    """For each slot up to the last that is used: the other side's slot, and then later fields.

    Args:
        later: The bits of each of those.
    """

    words: np.ndarray
    later: tuple[int, ...]

    @classmethod
    def of(cls, places: np.ndarray, slots: np.ndarray, *later: Field) -> "SlotTable":
        # The slots' top bits are zero where the other side has fewer ranks.
        own = words_of([(slots, max(int(slots.max()).bit_length(), 1)), *later])
        words = np.zeros((int(places.max()) + 1, own.shape[1]), bool)
        words[places] = own
        return cls(words, tuple(bits for _, bits in later))

    @property
    def width(self) -> int:
        return self.words.shape[1]

    def shares_of_ones(self) -> np.ndarray:
        return self.words.mean(axis=0)

    @property
    def adder_qubits(self) -> int:
        return max(self.later, default=0)


@lru_cache(maxsize=4)
def _tables(n: int, entries: Entries, bits: int) -> tuple[SlotTable, SlotTable]:
    """Of the entries that do not round to zero: by column with their shares, and by row."""
    ranking = ranking_of(n, entries)
    thresholds, turns = ranking.thresholds(bits), ranking.turns(bits)
    kept = np.flatnonzero(thresholds < 2**bits)
    later = [_trimmed(thresholds[kept], bits), _trimmed(turns[kept], bits + EXTRA_PHASE_BITS)]
    rows, columns = ((s.ranks << n | s.lines)[kept] for s in (ranking.rows, ranking.columns))
    back = SlotTable.of(rows, columns)
    if rows.all() and columns.all():  # Two empty slots 0 would erase each other.
        columns, rows = np.append(columns, 0), np.append(rows, rows[0])
        later = [(np.append(values, values[0]), size) for values, size in later]
    return SlotTable.of(columns, rows, *later), back


@lru_cache(maxsize=256)
def _later_bits(n: int, entries: Entries, bits: int) -> tuple[int, ...]:
    """A search asks for these at more precisions than memory holds tables for."""
    return _tables(n, entries, bits)[0].later


@contextmanager
def _word(
    c: Builder, slot: Wires, other: Wires, size: int, table: SlotTable, shape: Shape
) -> Iterator[Wires]:
    """XOR the slot's first field onto `other`, and hold the later fields."""
    (block, one_hot), count, used = shape, len(table.words), table.width - sum(table.later)
    words = np.pad(table.words, ((0, -count % block), (0, 0))) if count % block else table.words
    index, words = slot[size - index_bits(count) :], words.reshape(-1, block, table.width)
    with looked_up(c, index, words, one_hot, False) as word, c.under(None):
        for i in c.repeat(used):
            c.gate("cx", word[i], other[size - used + i])
        yield word[used:]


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

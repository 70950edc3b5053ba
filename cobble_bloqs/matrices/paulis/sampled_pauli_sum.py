"""A Pauli sum on few qubits: only a term's number is looked up, and an iteration applies it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import attrs
import numpy as np

from cobble_bloqs.gates.arithmetic import carry_in_place
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.tables.alias import AliasTable, own_bucket_table, row_sizes, spread
from cobble_bloqs.gates.tables.lookup import looked_up, words_of
from cobble_bloqs.gates.unary_iteration import select, tally_select
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import AliasedPauliSum
from cobble_bloqs.matrices.paulis.outcomes import outcomes_of
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.sizes import index_bits

_PHASE_ANGLES = {"s": math.pi / 2, "z": math.pi}


@lru_cache(maxsize=512)
def own_buckets_of(table: PauliTable, block: int) -> AliasTable:
    weights = outcomes_of(table).weights
    return own_bucket_table(weights, -(-len(weights) // block), block)


@attrs.frozen(eq=False, repr=False, slots=False)
class SampledPauliSum(AliasedPauliSum):
    """Each term has a bucket, which keeps the index or exchanges it for that of another term.

    It takes about three Ands a term, or down to one with wider lookups.

    References:
        Babbush et al. 2018.
    """

    @property
    def buckets(self) -> AliasTable:
        return own_buckets_of(self.table, self.block)

    @property
    def construction(self) -> str:
        return f"unary iteration with {self.threshold_bits}-bit alias sampling"

    def _words(self) -> np.ndarray:
        """For each bucket its threshold, and an index that leads to its other term."""
        sizes = row_sizes(self._rows)
        _, bucket_of = np.unique(self.buckets.first, return_index=True)
        rows, places = np.divmod(bucket_of[self.buckets.second], self.block)
        others = (sizes.cumsum() - sizes)[rows] * self.block + places
        bits = self.threshold_bits
        words = words_of([(self.buckets.thresholds(bits), bits), (others, self._index_bits)])
        return words.reshape(self._rows, self.block, -1)

    def _describe(self, c: Builder) -> None:
        ancilla, bits, size = c.registers["ancilla"], self.threshold_bits, self._index_bits
        index, uniform, words, control = ancilla[:size], ancilla[size:], self._words(), c.control
        with (
            spread(c, index, size, uniform, bits, words),
            c.under(None),
            looked_up(c, index, words, self.one_hot, balanced=True) as word,
            c.work(1) as spare,
        ):

            def choose() -> None:
                with c.part("sampling"):
                    carry_in_place(c, word[:bits], uniform, spare[0], bits)
                    for i in c.repeat(size):
                        c.gate("cswap", word[0], index[i], word[bits + i])

            with c.conjugated(choose), c.under(control), c.part("selection"):
                self._select(c, index)

    def _select(self, c: Builder, index: Wires) -> None:
        split, bits = index_bits(self._rows), self.outcomes.bits[self.buckets.first]
        if c.counting:
            tally_select(c, self._rows, balanced=True)
            held = max(split - (c.control is None), 0)
            with c.under(ANYWHERE if self._rows > 1 else c.control), c.work(held):
                for _ in c.repeat(self._rows):
                    tally_select(c, self.block)
            with c.under(ANYWHERE):
                for k, count in enumerate(np.count_nonzero(bits, axis=0).tolist()):
                    for _ in c.repeat(count):
                        self._gate(c, k)
            return
        for row in select(c, index[:split], self._rows, balanced=True):
            for place in select(c, index[split:], self.block):
                for k in np.flatnonzero(bits[row * self.block + place]).tolist():
                    self._gate(c, k)

    def _gate(self, c: Builder, k: int) -> None:
        name, qubit = self.outcomes.gates[k]
        if qubit is None:
            c.rotate("gphase", _PHASE_ANGLES[name])
        else:
            c.gate(name.removeprefix("c"), c.registers["system"][qubit])

    def _text(self, operands: Sequence[str]) -> str:
        return self._text_as(f"{self.threshold_bits}-bit sampled index")

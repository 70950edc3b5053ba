"""A Pauli sum whose strings are looked up as bits."""

from collections.abc import Sequence
from functools import lru_cache

import attrs
import numpy as np

from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.prepare import combination_error, prepare
from cobble_bloqs.gates.tables.alias import AliasTable, alias_table, sampled, spread
from cobble_bloqs.gates.tables.layouts import Shape
from cobble_bloqs.gates.tables.lookup import looked_up
from cobble_bloqs.matrices.paulis.outcomes import Outcomes, addressed_outcomes_of, outcomes_of
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.scalars import Count, Scalar
from cobble_bloqs.support.sizes import index_bits

# What working out the rounded weights in floats may miss, relative to α.
_FLOAT_ROUNDING = 1e-15


@lru_cache(maxsize=512)
def buckets_of(table: PauliTable, block: int) -> AliasTable:
    weights = outcomes_of(table).weights
    return alias_table(weights, -(-len(weights) // block), block)


@attrs.frozen(eq=False, repr=False, slots=False)
class AliasedPauliSum(PauliSum):
    """The base of Pauli sums that sample a term. Each letter is one query, as in every form.

    Args:
        threshold_bits: The precision of alias sampling, or 0 for exact rotations instead.
        block: How many words a row of the table holds, a power of two. More words take more
            qubits and, up to a point, fewer Ands.
        one_hot: Whether the lookup keeps a qubit for each row.

    Registers:
        ancilla: The index, and for alias sampling a uniform number to hold against the
            threshold. All that is looked up comes back clean.
    """

    threshold_bits: int
    block: int
    one_hot: bool

    @property
    def outcomes(self) -> Outcomes:
        return outcomes_of(self.table)

    @property
    def buckets(self) -> AliasTable:
        return buckets_of(self.table, self.block)

    @property
    def _rows(self) -> int:
        return -(-len(self.outcomes.weights) // self.block)

    @property
    def _index_bits(self) -> int:
        return index_bits(self._rows) + index_bits(self.block)

    @property
    def lookup_shapes(self) -> Sequence[Shape]:
        return [(self.block, self.one_hot)]

    def with_table(self, table: PauliTable) -> PauliSum:
        return PauliSum(table) if len(table) <= self.block else self.changed(terms=table)

    def _find_ancillas(self) -> Count:
        return self._index_bits + self.threshold_bits

    def _find_alpha(self) -> Scalar:
        return float(self.outcomes.weights.sum())

    def _find_epsilon(self) -> Scalar:
        if not self.threshold_bits:
            return combination_error(self.outcomes.weights)
        error = self.buckets.error(self.outcomes.weights, self.threshold_bits)
        return error + _FLOAT_ROUNDING * self.alpha

    @property
    def rounded_coefficients(self) -> np.ndarray:
        """The coefficients that the circuit applies."""
        values = self.table.coefficients
        if not self.threshold_bits:
            return values
        parts = np.column_stack([values.real, values.imag])
        rounded = self.buckets.rounded(self.outcomes.weights, self.threshold_bits)
        parts[parts != 0] = np.copysign(rounded, parts[parts != 0])
        return parts[:, 0] + 1j * parts[:, 1]

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return attrs.evolve(self.table, coefficients=self.rounded_coefficients).matrix()

    def _text_as(self, form: str) -> str:
        return f"PauliSum({len(self.table)} terms on {self.table.qubits} qubits, {form})"


@attrs.frozen(eq=False, repr=False, slots=False)
class LookupPauliSum(AliasedPauliSum):
    """A Pauli sum by table lookup of its strings, so that applying them is all Clifford.

    Args:
        addressed: Whether a string is held as the numbers of its qubits. Each then takes an And a
            qubit to apply, but short strings on many qubits make a far narrower table.

    References:
        Babbush et al. 2018; Berry, Gidney, Motta, McClean and Babbush 2019.
    """

    addressed: bool = attrs.field(default=False, kw_only=True)

    @property
    def outcomes(self) -> Outcomes:
        return (addressed_outcomes_of if self.addressed else outcomes_of)(self.table)

    @property
    def construction(self) -> str:
        return (
            "table lookup"
            + " of addresses" * self.addressed
            + (f" with {self.threshold_bits}-bit alias sampling" if self.threshold_bits else "")
        )

    def _describe(self, c: Builder) -> None:
        ancilla, (weights, bits, *_) = c.registers["ancilla"], self.outcomes
        if self.threshold_bits:
            self._sample(c, ancilla[: self._index_bits], ancilla[self._index_bits :])
            return
        words = np.pad(bits, ((0, -len(bits) % self.block), (0, 0)))
        words = words.reshape(self._rows, self.block, -1)
        with (
            c.conjugated(lambda: prepare(c, weights, len(weights), ancilla)),
            looked_up(c, ancilla, words, self.one_hot, balanced=False) as string,
        ):
            self.outcomes.apply(c, string, c.registers["system"], self.table.qubits)

    def _sample(self, c: Builder, index: Wires, uniform: Wires) -> None:
        bits = self.threshold_bits
        words = self.buckets.words(self.outcomes.bits, bits).reshape(self._rows, self.block, -1)
        with (
            spread(c, index, self._index_bits, uniform, bits, words),
            sampled(c, index, uniform, bits, words, self.one_hot) as string,
        ):
            self.outcomes.apply(c, string, c.registers["system"], self.table.qubits)

    def _text(self, operands: Sequence[str]) -> str:
        bits = self.threshold_bits
        form = f"{bits}-bit alias sampling" if bits else "exact lookup"
        return self._text_as(form + " of addresses" * self.addressed)

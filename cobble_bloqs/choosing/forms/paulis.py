"""The circuits of a Pauli sum."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from qualtran.resource_counting import GateCounts

from cobble_bloqs.choosing.forms.forecast import Forecast, gates_of, laid_out, useful_lookups
from cobble_bloqs.choosing.parts.figures import Outline
from cobble_bloqs.choosing.parts.ladder import fewest_bits
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.builder import ANYWHERE, Tally
from cobble_bloqs.gates.prepare import prepare
from cobble_bloqs.gates.tables.layouts import Layout, Shape
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import AliasedPauliSum, LookupPauliSum
from cobble_bloqs.matrices.paulis.outcomes import (
    Outcomes,
    addressed_outcomes_of,
    most_letters,
    outcomes_of,
)
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.matrices.paulis.sampled_pauli_sum import SampledPauliSum
from cobble_bloqs.support.sizes import index_bits

_MOST_THRESHOLD_BITS = 50
# A lookup's table holds every letter of every term, the identities too, at several bytes each.
_MOST_LOOKUP_LETTERS = 2**27
# Past this many terms an alias table takes a tenth of a second, so its error is forecast too.
_MOST_TRIED_TERMS = 2**16
# Thresholds of b bits then err by about this times α/2^b, and we have seen none below half of it.
_USUAL_ERROR = 0.45
# Weights that agree in so many digits differ by the rounding of sums.
EQUAL_DIGITS = 12


def choose_pauli_circuit(core: PauliSum, precision: float) -> Iterator[Encoding | Forecast]:
    """A Pauli sum ↦ the same by unary iteration, or a lookup of its strings or their addresses"""
    table = core.table
    ordered = _in_best_order(table)
    if type(core) is not PauliSum or ordered != table:
        yield PauliSum(ordered)
    if not _fits_a_table(table):
        return
    # Addresses pay where they are at most half as long as the strings.
    are_short = sum(most_letters(table)) * (1 + index_bits(table.qubits)) <= table.qubits
    for addressed in (False, True)[: 1 + are_short]:
        yield from _exact_lookups(ordered, addressed)
        if precision:
            yield from _sampled(_SampledStrings(table, addressed), precision)


def sample_index(core: PauliSum, precision: float) -> Iterator[Forecast]:
    """A Pauli sum ↦ the same by alias sampling of a term's number, and unary iteration"""
    if precision and _fits_a_table(core.table):
        yield from _sampled(_SampledIndex(core.table), precision)


class _SampledIndex(NamedTuple):
    table: PauliTable

    def node(self, bits: int, shape: Shape) -> AliasedPauliSum:
        return SampledPauliSum(self.table, bits, *shape)

    def ones(self, bits: int) -> Sequence[float]:
        return [0.5] * (bits + index_bits(len(outcomes_of(self.table).weights)))

    def ands_and_work(self, bits: int, layout: Layout) -> tuple[int, int]:
        """Beside those of the lookup."""
        size = index_bits(len(outcomes_of(self.table).weights))
        return 2 * (bits + size) + layout.rows * layout.block, size - 1


class _SampledStrings(NamedTuple):
    table: PauliTable
    addressed: bool

    def node(self, bits: int, shape: Shape) -> AliasedPauliSum:
        return LookupPauliSum(self.table, bits, *shape, addressed=self.addressed)

    def ones(self, bits: int) -> Sequence[float]:
        ones = _ones(self.table, self.addressed)
        return [*[0.5] * bits, *ones, *2 * ones * (1 - ones)]

    def ands_and_work(self, bits: int, layout: Layout) -> tuple[int, int]:
        width = len(_ones(self.table, self.addressed))
        choosing = bits + width * (2 - layout.one_hot)
        return choosing + _applying(self.table, self.addressed), bits + width * layout.one_hot


_Sampler = _SampledIndex | _SampledStrings


@lru_cache(maxsize=512)
def _preparing(table: PauliTable) -> GateCounts:
    weights = outcomes_of(table).weights
    prepare(tally := Tally(()), weights, len(weights), ANYWHERE)
    return tally.plain_gates() * 2


@lru_cache(maxsize=512)
def _in_best_order(table: PauliTable) -> PauliTable:
    """Equal weights need no rotation between them where they fill a branch of the index."""
    sizes = np.round(abs(table.coefficients) / abs(table.coefficients).max(), EQUAL_DIGITS)
    _, kinds, counts = np.unique(sizes, return_inverse=True, return_counts=True)
    if counts.max() == 1 or not _fits_a_table(table):
        return table
    by_count, by_size = np.lexsort([-sizes, -counts[kinds]]), np.argsort(-sizes, kind="stable")
    tables = [table, table.rows(by_count), table.rows(by_size)]
    return min(tables, key=lambda each: _preparing(each).rotation)


def _fits_a_table(table: PauliTable) -> bool:
    return len(table) > 2 and len(table) * table.qubits <= _MOST_LOOKUP_LETTERS


def _outcomes(table: PauliTable, addressed: bool) -> Outcomes:
    return (addressed_outcomes_of if addressed else outcomes_of)(table)


@lru_cache(maxsize=512)
def _exact_lookups(table: PauliTable, addressed: bool) -> list[Forecast]:
    outcomes, found = _outcomes(table, addressed), []
    preparing = _preparing(table)
    for layout, ands, doubt in useful_lookups(len(outcomes.weights), _ones(table, addressed)):
        node = LookupPauliSum(table, 0, *layout.shape, addressed=addressed)
        gates = gates_of(ands + _applying(table, addressed), doubt, _letters(table), preparing)
        found.append(Forecast.of(node, _outline(node, 0, layout.qubits), gates))
    return found


def _applying(table: PauliTable, addressed: bool) -> int:
    return len(_outcomes(table, addressed).addressed) * (table.qubits - 1)


def _sampled(sampler: _Sampler, precision: float) -> Iterator[Forecast]:
    """A sampled sum in each useful layout, with the fewest threshold bits for the precision."""
    guess = min(max(math.ceil(math.log2(_USUAL_ERROR / precision)), 1), _MOST_THRESHOLD_BITS)
    for shape in _useful_shapes(sampler, guess):
        bits: int | None = guess
        if len(sampler.table) <= _MOST_TRIED_TERMS:
            error_of = partial(_relative_error, sampler, shape[0])
            bits = fewest_bits(error_of, precision, guess, _MOST_THRESHOLD_BITS)
        if bits is not None:
            yield _forecast(sampler, shape, bits)


@lru_cache(maxsize=4096)
def _useful_shapes(sampler: _Sampler, bits: int) -> list[Shape]:
    count = len(outcomes_of(sampler.table).weights)
    return [each.layout.shape for each in useful_lookups(count, sampler.ones(bits))]


@lru_cache(maxsize=8192)
def _relative_error(sampler: _Sampler, block: int, bits: int) -> float:
    """No more than the circuit's."""
    if len(sampler.table) > _MOST_TRIED_TERMS:
        return _USUAL_ERROR / 2 / 2**bits
    node = sampler.node(bits, (block, False))
    return node.epsilon / node.alpha


@lru_cache(maxsize=4096)
def _forecast(sampler: _Sampler, shape: Shape, bits: int) -> Forecast:
    node = sampler.node(bits, shape)
    layout, ands, doubt = laid_out(len(node.outcomes.weights), sampler.ones(bits), shape)
    more_ands, work = sampler.ands_and_work(bits, layout)
    error = _relative_error(sampler, shape[0], bits) * node.alpha
    gates = gates_of(ands + more_ands, doubt, _letters(node.table))
    return Forecast.of(node, _outline(node, error, layout.qubits + work), gates)


@lru_cache(maxsize=512)
def _ones(table: PauliTable, addressed: bool) -> np.ndarray:
    return _outcomes(table, addressed).bits.mean(axis=0)


def _letters(table: PauliTable) -> int:
    return sum(table.letter_counts.values())


def _outline(node: AliasedPauliSum, error: float, work: int) -> Outline:
    return Outline(node.alpha, error, node.ancilla_bitsize, work, 0, node.is_self_inverse())

"""The constructions of a matrix that came as its entries."""

import itertools
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from cobble_bloqs.choosing.forms.forecast import Forecast, gates_of, useful_lookups
from cobble_bloqs.choosing.parts.figures import Outline
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.general.general_matrix import (
    FEW_BITS,
    MOST_DIAGONALS,
    SMALL_MATRIX_QUBITS,
    GeneralMatrix,
    by_diagonals,
    by_pauli_terms,
    by_ranked_slots,
)
from cobble_bloqs.matrices.general.ranked_slots import RankedSlots
from cobble_bloqs.matrices.general.ranking import distinct
from cobble_bloqs.matrices.general.repeated_blocks import by_repeated_blocks
from cobble_bloqs.support.pareto import unbeaten

# Past this many numbers, the lines that hold any times their length, ranked slots are far cheaper.
_MOST_PAULI_NUMBERS = 2**18


def choose_construction(core: GeneralMatrix) -> Iterator[Encoding]:
    """A matrix ↦ the same by its Pauli terms, or by its diagonals"""
    n, values = core.system_bitsize, core.entries.values
    rows, columns = np.divmod(core.entries.positions, 2**n)
    builders = []
    if distinct(rows ^ columns) << n <= _MOST_PAULI_NUMBERS:
        builders.append(by_pauli_terms)
    if distinct((columns - rows) % 2**n) <= MOST_DIAGONALS:
        builders.append(by_diagonals)
    for build in builders:
        if (built := build(n, rows, columns, values, core.hermitian)) not in (None, core.operand):
            yield core.with_operands([built])


def repeat_blocks(core: GeneralMatrix) -> Iterator[Encoding]:
    """A matrix whose blocks repeat ↦ P·(Σₖ shift(k) ⊗ Bₖ)·P"""
    if (built := by_repeated_blocks(core)) is not None:
        yield core.with_operands([built])


def rank_slots(core: GeneralMatrix, precision: float) -> Iterator[Forecast]:
    """A matrix ↦ the same by two lookups of its rounded entries"""
    n = core.system_bitsize
    allowed = precision * core.alpha
    if (slots := by_ranked_slots(n, core.entries, core.hermitian, allowed)) is None:
        return
    if precision or n > SMALL_MATRIX_QUBITS or slots.bits <= FEW_BITS:
        yield from _in_each_layout(core, slots)


@lru_cache(maxsize=64)
def _in_each_layout(core: GeneralMatrix, slots: RankedSlots) -> list[Forecast]:
    first, second = slots.tables
    both = itertools.product(
        *(useful_lookups(len(t.words), t.shares_of_ones()) for t in slots.tables)
    )

    def work(pair: tuple) -> int:
        return max(pair[0].layout.qubits + first.later[0], pair[1].layout.qubits)

    found, preparing = [], slots.preparation_gates()
    for pair in unbeaten(both, lambda pair: (work(pair), pair[0].ands + pair[1].ands)):
        built = slots.changed(shapes=tuple(lookup.layout.shape for lookup in pair))
        outline = Outline(
            slots.alpha,
            slots.epsilon,
            slots.ancilla_bitsize,
            work(pair),
            slots.gradient_width,
            False,
        )
        ands = pair[0].ands + pair[1].ands + sum(first.later)
        gates = gates_of(ands, pair[0].doubt + pair[1].doubt, 1, preparing)
        found.append(Forecast.of(core.with_operands([built]), outline, gates))
    return found

"""Strings that anticommute, of which a real sum is a multiple of a unitary."""

import itertools
from collections.abc import Iterator

import numpy as np

from cobble_bloqs.choosing.forms.paulis import EQUAL_DIGITS
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.paulis.anticommuting_sum import (
    FEW_STRINGS,
    AnticommutingSum,
    anticommuting_groupings,
)
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.operators.sum import Sum

# Grouping takes time quadratic in the terms, and past this many a lookup is far cheaper.
_MOST_GROUPED_TERMS = 2048


def group_anticommuting(core: PauliSum) -> Iterator[Encoding]:
    """a·X + b·Z + R ↦ √(a² + b²)·V·X·V† + R"""
    table = core.table
    if not core.is_hermitian() or len(table) > _MOST_GROUPED_TERMS:
        return
    for groups in anticommuting_groupings(table):
        yield from _with_first_groups(table, groups)


def _with_first_groups(table: PauliTable, groups: list[np.ndarray]) -> Iterator[Encoding]:
    step = 2 if len(table) <= FEW_STRINGS else 4
    sums: list[Encoding] = [AnticommutingSum(table.rows(rows)) for rows in groups]
    # Each group costs rotations, so the best few may pay where all do not.
    for count in sorted({min(step**k, len(groups)) for k in range(len(groups))}):
        rest = np.setdiff1d(np.arange(len(table)), np.concatenate(groups[:count]))
        terms = sums[:count] + ([PauliSum(table.rows(rest))] if len(rest) else [])
        yield _sum_of(terms)
        if count == len(groups) and 1 < len(blocks := _in_equal_blocks(terms)) < len(terms) / 2:
            yield _sum_of(blocks)


def _in_equal_blocks(terms: list[Encoding]) -> list[Encoding]:
    """A sum of 2ᵏ terms of equal α needs Hadamards alone to weigh them."""
    blocks = []
    for _, alike in itertools.groupby(terms, key=lambda term: f"{term.alpha:.{EQUAL_DIGITS}g}"):
        left = list(alike)
        while left:
            size = 1 << len(left).bit_length() - 1
            blocks.append(_sum_of(left[:size]))
            del left[:size]
    return blocks


def _sum_of(terms: list[Encoding]) -> Encoding:
    return Sum(terms) if len(terms) > 1 else terms[0]

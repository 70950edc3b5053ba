"""Finding the translations of a plain Pauli sum."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from cobble_bloqs.matrices.lattices.patterns import Grid, Pattern, Sites, window_of
from cobble_bloqs.matrices.paulis.monomials import Algebra, Monomial
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable

# A lattice pays for its swaps only with about this many translations.
LEAST_TRANSLATIONS = 6
# What counts as local. They bound the search, and whatever is past them stays in the rest.
_MOST_LETTERS, _MOST_SPAN, _MOST_CELL, _MOST_AXES = 8, 4, 8, 3
# Every shape is judged on a sample of the terms, and the best few on all of them.
_SAMPLE, _SHAPES = 48, 3
# Coefficients that agree in so many bits differ by the rounding of sums, under 1e-13 of their size.
_EQUAL_BITS = 45

Terms = dict[Monomial, complex]
Coefficients = Callable[[Monomial], complex]


class FoundLattice(NamedTuple):
    """The arguments of a `lattice_sum`, and what it leaves of the Pauli sum."""

    term: PauliTable
    shape: Sites
    window: Sites
    periodic: bool
    fermionic: bool
    rest: PauliTable


def find_lattices(table: PauliTable) -> Iterator[FoundLattice]:
    """Ways to write the sum as a lattice sum and a rest, for spins and under Jordan-Wigner."""
    mantissas, exponents = np.frexp(abs(table.coefficients))
    sizes = np.ldexp(np.rint(np.ldexp(mantissas, _EQUAL_BITS)), exponents - _EQUAL_BITS)
    _, kinds, counts = np.unique(sizes, return_inverse=True, return_counts=True)
    repeated = np.flatnonzero(counts[kinds] >= LEAST_TRANSLATIONS)
    if 2 * len(repeated) < len(table):
        return
    sample = np.random.default_rng(0).permutation(repeated)[:_SAMPLE].tolist()
    options = []
    for algebra in (Algebra(table.qubits, False), Algebra(table.qubits, True)):
        found = [algebra.local_monomial(table.bits(row), _MOST_LETTERS) for row in sample]
        local = [each[0] for each in found if each and each[0]]
        if 2 * len(local) > len(sample):
            lookup = _lookup(table, algebra)
            options += [(_rank(grid, local, lookup), grid) for grid in _grids(algebra)]
    options.sort(key=lambda option: option[0])
    # Reading every term is slow, so it waits for a shape that fits the sample.
    local_terms = cache(partial(_local_terms, table))
    for (missed, *_), grid in options[:_SHAPES]:
        # A shape that fits the sample worse than the best one fits the whole sum worse, too.
        if missed > options[0][0][0] or 2 * (_SAMPLE - missed) <= len(sample):
            return
        terms, others = local_terms(grid.algebra)
        for periodic in (True, False):
            if split := _split(grid._replace(periodic=periodic), terms):
                term, window, rest = split
                parts = [grid.algebra.table(rest), table.rows(np.array(others, int))]
                algebra = Algebra(math.prod(window) * grid.cell, grid.algebra.fermionic)
                yield FoundLattice(
                    algebra.table(term),
                    grid.shape,
                    window,
                    periodic,
                    algebra.fermionic,
                    PauliTable.joining(parts),
                )
                if not rest:
                    return


def _rounded(value: float) -> float:
    mantissa, exponent = math.frexp(value)
    return math.ldexp(round(math.ldexp(mantissa, _EQUAL_BITS)), exponent - _EQUAL_BITS)


def _key(value: complex) -> complex:
    return complex(_rounded(value.real), _rounded(value.imag))


def _lookup(table: PauliTable, algebra: Algebra) -> Coefficients:
    """The coefficient of any one monomial."""
    strings = np.ascontiguousarray(np.hstack([table.x, table.z]))
    keys = strings.view(f"V{strings.shape[1]}").ravel().tolist()
    values = dict(zip(keys, table.coefficients.tolist(), strict=True))
    size, spare = table.x.shape[1], -table.qubits % 8

    @cache
    def coefficient(monomial: Monomial) -> complex:
        bits = algebra.bits(monomial)
        value = values.get(b"".join((side << spare).to_bytes(size) for side in bits))
        found = value and algebra.local_monomial(bits, _MOST_LETTERS)
        return value * found[1] if value and found and found[0] == monomial else 0

    return coefficient


def _local_terms(table: PauliTable, algebra: Algebra) -> tuple[Terms, list[int]]:
    """The short monomials, and the rows of all else."""
    terms, others = {}, []
    for row, value in enumerate(table.coefficients.tolist()):
        if (found := algebra.local_monomial(table.bits(row), _MOST_LETTERS)) and found[0]:
            terms[found[0]] = value * found[1]
        else:
            others.append(row)
    return terms, others


def _grids(algebra: Algebra) -> Iterator[Grid]:
    for cell in range(1, _MOST_CELL + 1):
        sites, spare = divmod(algebra.qubits, cell)
        if not spare and sites >= LEAST_TRANSLATIONS:
            yield from (Grid(algebra, shape, cell) for shape in _factorings(sites, _MOST_AXES))


def _factorings(number: int, most_factors: int) -> Iterator[Sites]:
    yield (number,)
    for factor in range(2, number // 2 + 1) if most_factors > 1 else ():
        if not number % factor:
            yield from ((factor, *rest) for rest in _factorings(number // factor, most_factors - 1))


def _rank(grid: Grid, sample: list[Monomial], lookup: Coefficients) -> tuple[int, int, int]:
    """The sampled terms that do not recur, then the window's qubits, and then the axes."""
    recurring = [
        found[0]
        for monomial in sample
        if (found := grid.pattern(monomial, _MOST_SPAN)) and _recurs(grid, *found[:2], lookup)
    ]
    return _SAMPLE - len(recurring), math.prod(window_of(recurring)) * grid.cell, len(grid.shape)


def _recurs(grid: Grid, pattern: Pattern, corner: Sites, lookup: Coefficients) -> bool:
    """Whether the pattern recurs, with its coefficient, one step either way along every axis."""

    def value(axis: int, step: int) -> complex:
        moved = [x + step * (k == axis) for k, x in enumerate(corner)]
        monomial, sign = grid.placed(pattern, moved)
        return _key(sign * lookup(monomial))

    here = value(0, 0)
    return all(here == value(axis, 1) or here == value(axis, -1) for axis in range(len(corner)))


def _split(grid: Grid, terms: Terms) -> tuple[Terms, Sites, Terms] | None:
    """The term of the patterns that most translations hold, its window, and what is left."""
    seen: dict[tuple[Pattern, complex], list[complex]] = defaultdict(list)
    for monomial, value in terms.items():
        if found := grid.pattern(monomial, _MOST_SPAN):
            seen[found[0], _key(found[2] * value)].append(found[2] * value)
    common = {
        pattern: values[0]
        for (pattern, _), values in seen.items()
        if 2 * len(values) > math.prod(grid.translations(window_of([pattern])))
    }
    if not common:
        return None
    counts = grid.translations(window := window_of(common))
    if math.prod(counts) < LEAST_TRANSLATIONS:
        return None
    rest = dict(terms)
    for corner in grid.corners(window):
        for pattern, value in common.items():
            monomial, sign = grid.placed(pattern, corner)
            if _key(held := rest.pop(monomial, 0)) != _key(sign * value):
                rest[monomial] = held - sign * value
    inside = grid._replace(shape=window)
    term = {inside.placed(pattern, [0] * len(window))[0]: v for pattern, v in common.items()}
    return (term, window, rest) if 2 * len(rest) <= len(terms) else None

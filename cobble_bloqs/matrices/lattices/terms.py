"""Other terms for the same lattice sum, where its term is a short sum of Pauli strings."""

from collections.abc import Iterator, Sequence
from typing import cast

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.paulis import collect
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.patterns import Grid, Pattern, Sites, window_of
from cobble_bloqs.matrices.paulis.anticommuting_sum import FEW_STRINGS
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.scalars import Scalar, exact, inexact, is_symbolic, reciprocal

Patterns = dict[Pattern, Scalar]


def has_strings(lattice: LatticeSum) -> bool:
    return not lattice.term.symbols and bool(lattice.term.pauli_terms)


def is_movable(lattice: LatticeSum) -> bool:
    """At an open edge, moving a string within the window would change the matrix."""
    return lattice.boundary == "periodic" and has_strings(lattice)


def _window(lattice: LatticeSum, lengths: Sites) -> Grid:
    return Grid.of(lengths, lattice.cell, bool(lattice.fermionic), periodic=False)


def _placed_patterns(lattice: LatticeSum) -> Iterator[tuple[Pattern, Sites, Scalar]]:
    """Each string of the term as a pattern, with its corner in the window and its coefficient."""
    window = _window(lattice, lattice.window)
    for bits, value in lattice.term.pauli_terms.items():
        monomial, phase = window.algebra.monomial(bits)
        pattern, corner, sign = cast(tuple[Pattern, Sites, int], window.pattern(monomial))
        yield pattern, corner, exact(value) * exact(sign * phase)


def patterns_of(parts: Sequence[tuple[Scalar, LatticeSum]]) -> Patterns:
    return collect(
        (pattern, exact(weight) * value)
        for weight, part in parts
        for pattern, _, value in _placed_patterns(part)
    )


def with_patterns(
    lattice: LatticeSum, patterns: Patterns, lengths: Sites | None = None, shared: bool = False
) -> Encoding:
    """With the patterns at the window's corner, or `shared` among all the places where they fit."""
    one_site = (1,) * len(lattice.window)
    window, placed = _window(lattice, lengths or window_of(patterns) or one_site), []
    for pattern, value in patterns.items():
        corners = list(window.corners(window_of([pattern]) or one_site))[: None if shared else 1]
        for monomial, sign in (window.placed(pattern, corner) for corner in corners):
            placed.append((monomial, exact(value) * sign * reciprocal(len(corners))))
    terms = collect(placed)
    in_order = sorted(terms, key=window.algebra.bits)
    table = window.algebra.table({monomial: inexact(terms[monomial]) for monomial in in_order})
    return lattice.changed(term=PauliSum(table), window=window.shape)


def other_terms(lattice: LatticeSum) -> Iterator[Encoding]:
    """The term's strings in each arrangement that is worth grouping."""
    if not has_strings(lattice):
        return
    if not is_movable(lattice):
        strings = lattice.term.pauli_terms
        values = [inexact(value) for value in strings.values()]
        table = PauliTable.from_bits(lattice.term.system_bitsize, list(strings), values)
        yield lattice.changed(term=PauliSum(table))
        return
    patterns = patterns_of([(1, lattice)])
    tight = window_of(patterns) or (1,) * len(lattice.window)
    # A symbolic length is known to hold only the window that it came with.
    limits = [
        w if is_symbolic(n) else n for n, w in zip(lattice.lengths, lattice.window, strict=True)
    ]
    wider = tuple(min(n + 1, limit) for n, limit in zip(tight, limits, strict=True))
    along_one = [(*tight[:i], wider[i], *tight[i + 1 :]) for i in range(len(tight))]
    yield with_patterns(lattice, patterns)
    for lengths in dict.fromkeys([tight, *along_one, wider]):
        other = with_patterns(lattice, patterns, lengths, shared=True)
        if len(cast(PauliSum, other.operands[0]).table) <= FEW_STRINGS:
            yield other


def written_out(lattice: LatticeSum) -> PauliTable:
    """Every string of the whole sum."""
    grid = Grid.of(
        lattice.lengths, lattice.cell, bool(lattice.fermionic), lattice.boundary == "periodic"
    )
    parts = [(pattern, at, inexact(value)) for pattern, at, value in _placed_patterns(lattice)]
    placed = []
    for corner in grid.corners(lattice.window):
        for pattern, at, value in parts:
            monomial, sign = grid.placed(pattern, [a + b for a, b in zip(corner, at, strict=True)])
            placed.append((monomial, sign * value))
    return grid.algebra.table({key: inexact(value) for key, value in collect(placed).items()})

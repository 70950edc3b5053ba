"""Choosing a lattice sum's term for the cost of the whole sum, and merging sums on one lattice."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.paulis import PauliTerms, collect, is_hermitian, letters, string_product
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.patterns import Pattern, Window
from cobble_bloqs.matrices.paulis.anticommuting_sum import AnticommutingSum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of
from cobble_bloqs.support.scalars import Scalar, exact, inexact, is_symbolic

# Grouping takes time quadratic in the strings, for each order and each window.
_MOST_STRINGS = 256
# On nearest-neighbour models in up to three dimensions, more orders find no lower α.
_ORDERS = 24


def improve_lattice_term(core: LatticeSum, context: Context) -> Iterator[Encoding]:
    """Σⱼ Tⱼ ↦ Σⱼ T′ⱼ, where T′ has the strings of T in other places and in anticommuting groups."""
    if context.objective.name == "t" and not context.reserved & set("XYZ"):
        yield from cheaper_terms(core)


def merge_lattice_sums(core: Sum, context: Context) -> Iterator[Encoding]:
    """a·Σⱼ Sⱼ + b·Σⱼ Tⱼ ↦ Σⱼ (a·S + b·T)ⱼ"""
    kinds: dict[object, list[tuple[Scalar, LatticeSum]]] = {}
    rest = []
    for weight, term in terms_of(core):
        if not isinstance(term, LatticeSum):
            rest.append(Scaled(weight, term))
            continue
        movable = _is_movable(term) and not is_symbolic(weight)
        window = None if movable and not context.reserved & set("XYZ") else term.window
        kind = term.lengths, term.cell, term.boundary, term.fermionic, window
        kinds.setdefault(kind, []).append((weight, term))
    if any(len(parts) > 1 for parts in kinds.values()):
        merged = [Scaled(1, _merged(p)) if len(p) > 1 else Scaled(*p[0]) for p in kinds.values()]
        yield sum_program([*merged, *rest])


def cheaper_terms(lattice_sum: LatticeSum) -> Iterator[Encoding]:
    """Equal lattice sums whose T count × α may be less, if the term is a short sum of strings.

    The swaps outweigh the term's gates, so a term of lower α may pay though it is dearer alone.
    """
    for window, strings in _layouts(lattice_sum):
        for term in _circuits(strings, window.width):
            yield lattice_sum.changed(term=term, window=window.lengths)


def _has_strings(lattice_sum: LatticeSum) -> bool:
    return not lattice_sum.term.symbols and bool(lattice_sum.term.pauli_terms)


def _is_movable(lattice_sum: LatticeSum) -> bool:
    """At an open edge, moving a string within the window would change the matrix."""
    return lattice_sum.boundary == "periodic" and _has_strings(lattice_sum)


def _window_of(lattice_sum: LatticeSum) -> Window:
    return Window(lattice_sum.window, lattice_sum.cell, bool(lattice_sum.fermionic))


def _patterns(parts: Sequence[tuple[Scalar, LatticeSum]]) -> dict[Pattern, complex]:
    return collect(
        (pattern, exact(weight) * exact(value))
        for weight, part in parts
        for pattern, value in _window_of(part).patterns(part.term.pauli_terms)
    )


def _merged(parts: Sequence[tuple[Scalar, LatticeSum]]) -> Encoding:
    first = parts[0][1]
    if all(part.window == first.window for _, part in parts):
        return first.changed(term=Sum([part.term for _, part in parts], [w for w, _ in parts]))
    patterns = _patterns(parts) or {(): 0}
    window = _window_of(first)._replace(lengths=_window_of(first).reach(patterns))
    strings = window.strings(patterns, shared=False) or {(0, 0): 0}
    return first.changed(term=PauliSum(_labelled(strings, window.width)), window=window.lengths)


def _layouts(lattice_sum: LatticeSum) -> Iterator[tuple[Window, PauliTerms]]:
    """The term's strings in each arrangement that is worth grouping."""
    own = _window_of(lattice_sum)
    if not _is_movable(lattice_sum):
        if _has_strings(lattice_sum):
            yield own, lattice_sum.term.pauli_terms
        return
    if not (patterns := _patterns([(1, lattice_sum)])):
        return
    tight = own.reach(patterns)
    # A symbolic length is known to hold only the window that it came with.
    limits = [
        w if is_symbolic(n) else n for n, w in zip(lattice_sum.lengths, own.lengths, strict=True)
    ]
    wider = tuple(min(n + 1, limit) for n, limit in zip(tight, limits, strict=True))
    along_one = [(*tight[:i], wider[i], *tight[i + 1 :]) for i in range(len(tight))]
    yield (window := own._replace(lengths=tight)), window.strings(patterns, shared=False)
    for lengths in dict.fromkeys([tight, *along_one, wider]):
        yield (window := own._replace(lengths=lengths)), window.strings(patterns, shared=True)


def _labelled(strings: PauliTerms, width: int) -> dict[str, complex]:
    return {letters(bits, width): inexact(strings[bits]) for bits in sorted(strings)}


def _circuits(strings: PauliTerms, width: int) -> Iterator[Encoding]:
    if len(strings) > _MOST_STRINGS:
        return
    terms = list(_labelled(strings, width).items())
    yield PauliSum(terms)
    if not is_hermitian(strings):
        return
    order = sorted(strings)
    anticommute = np.array([[string_product(a, b)[1] % 2 == 1 for a in order] for b in order])
    groups = _best_groups(anticommute, np.array([abs(value) for _, value in terms]))
    # Each group costs rotations, so the best few may pay where all do not.
    for count in sorted({min(2**k, len(groups)) for k in range(len(groups))}):
        parts: list[Encoding] = [
            AnticommutingSum(PauliSum([terms[i] for i in g]).table) for g in groups[:count]
        ]
        taken = {i for group in groups[:count] for i in group}
        if rest := [term for i, term in enumerate(terms) if i not in taken]:
            parts.append(PauliSum(rest))
        yield Sum(parts) if len(parts) > 1 else parts[0]


def _best_groups(anticommute: np.ndarray, sizes: np.ndarray) -> list[list[int]]:
    """The greedy grouping that lowers α most, of several orders. Its best groups come first."""
    # Rounded, so that neither the scale nor round-off decides between equal groupings.
    sizes = np.round(sizes / sizes.max(), 9)

    def change(group: list[int]) -> float:
        return math.hypot(*sizes[group]) - math.fsum(sizes[group])

    random = np.random.default_rng(0)
    groupings = []
    for attempt in range(_ORDERS):
        order = random.permutation(len(sizes))
        if attempt % 2 == 0:
            order = order[np.argsort(-sizes[order], kind="stable")]
        groupings.append(_greedy_groups(anticommute, order))
    return sorted(min(groupings, key=lambda groups: math.fsum(map(change, groups))), key=change)


def _greedy_groups(anticommute: np.ndarray, order: np.ndarray) -> list[list[int]]:
    groups = []
    while len(order):
        group, fitting = [], order
        while len(fitting):
            group.append(int(fitting[0]))
            fitting = fitting[anticommute[group[-1], fitting]]
        order = order[(order[:, None] != group).all(axis=1)]
        groups.append(sorted(group))
    return [group for group in groups if len(group) > 1]

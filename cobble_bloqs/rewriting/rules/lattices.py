"""Merging sums on one lattice."""

from collections.abc import Iterator, Sequence

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.terms import is_movable, patterns_of, with_patterns
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of
from cobble_bloqs.support.scalars import Scalar, is_symbolic


def merge_lattice_sums(core: Sum, context: Context) -> Iterator[Encoding]:
    """a·Σⱼ Sⱼ + b·Σⱼ Tⱼ ↦ Σⱼ (a·S + b·T)ⱼ"""
    kinds: dict[object, list[tuple[Scalar, LatticeSum]]] = {}
    rest = []
    for weight, term in terms_of(core):
        if not isinstance(term, LatticeSum):
            rest.append(Scaled(weight, term))
            continue
        movable = is_movable(term) and not is_symbolic(weight)
        window = None if movable and not context.reserved & set("XYZ") else term.window
        kind = term.lengths, term.cell, term.boundary, term.fermionic, window
        kinds.setdefault(kind, []).append((weight, term))
    if any(len(parts) > 1 for parts in kinds.values()):
        merged = [Scaled(1, _merged(p)) if len(p) > 1 else Scaled(*p[0]) for p in kinds.values()]
        yield sum_program([*merged, *rest])


def _merged(parts: Sequence[tuple[Scalar, LatticeSum]]) -> Encoding:
    first = parts[0][1]
    if all(part.window == first.window for _, part in parts):
        return first.changed(term=Sum([part.term for _, part in parts], [w for w, _ in parts]))
    return with_patterns(first, patterns_of(parts))

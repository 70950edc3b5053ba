"""Whether two programs are known to commute, from declared facts, Pauli algebra and wires."""

import itertools
from collections.abc import Collection, Sequence
from typing import Any

from cobble_bloqs.core import paulis
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.parts import Placed, placed_parts
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import is_symbolic

_MOST_FACTORS = 300
# Programs up to this many nodes are also searched for parts that both are built from.
_SMALL = 100
_DIAGONAL_GATES = {"Z", "S", "T", "CZ"}


def commute_pairwise(programs: Sequence[Encoding]) -> bool:
    distinct = list(dict.fromkeys(programs))
    if len(distinct) > _MOST_FACTORS:
        return False
    return all(commute(a, b) for a, b in itertools.combinations(distinct, 2))


def commute(a: Encoding, b: Encoding) -> bool:
    if a == b or _all_commute(a.leaves, b.leaves):
        return True
    if a.pauli_terms is not None and b.pauli_terms is not None:
        forward = paulis.multiply([a.pauli_terms, b.pauli_terms])
        return forward is not None and forward == paulis.multiply([b.pauli_terms, a.pauli_terms])
    if not (a.operands and b.operands) or max(a.tree_size[1], b.tree_size[1]) > _SMALL:
        return False
    # A + B commutes with a polynomial in A + B, though A and B do not commute.
    common = {part for part in _reach(a, set()) & _reach(b, set()) if part.node.operands}
    stops = {part for part in common if part.node._hermitian}
    ours, theirs = (
        [p for p in _reach(n, stops) if p in stops or not placed_parts(p)] for n in (a, b)
    )
    return bool(stops) and _all_commute(ours, theirs)


def _reach(node: Encoding, stops: set[Placed]) -> set[Placed]:
    return set(bottom_up(Placed(node), lambda p: [] if p in stops else placed_parts(p), itself))


def _all_commute(ours: Collection[Placed] | None, theirs: Collection[Placed] | None) -> bool:
    if ours is None or theirs is None:
        return False
    return all(_leaves_commute(p, q) for p in ours for q in theirs)


def _lies_before(p: Placed, q: Placed) -> bool:
    gap = q.start - p.start - p.node.system_bitsize
    return bool(gap.is_nonnegative) if is_symbolic(gap) else gap >= 0


def _leaves_commute(p: Placed, q: Placed) -> bool:
    a: Any = p.node
    b: Any = q.node
    if p == q or a.is_identity or b.is_identity or _lies_before(p, q) or _lies_before(q, p):
        return True
    if not hasattr(a, "commutes_with") or not hasattr(b, "commutes_with"):
        return False
    if a.is_gate and b.is_gate and {a.name, b.name} <= _DIAGONAL_GATES:
        return True
    if p.start != q.start or a.system_bitsize != b.system_bitsize or a == b:
        return False
    # From AB = BA follows A†B† = B†A†, but A†B = BA† only if one of them is normal.
    transfers = p.adjoint == q.adjoint or any(n._hermitian or n.is_gate for n in (a, b))
    return transfers and (a.name in b.commutes_with or b.name in a.commutes_with)

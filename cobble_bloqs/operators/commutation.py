"""Whether two programs are known to commute, from declared facts, Pauli algebra and wires."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from cobble_bloqs.graphs import bottom_up, itself
from cobble_bloqs.operators import paulis
from cobble_bloqs.operators.basic import Basic, is_gate, is_identity
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.polynomials.scalars import Count, is_symbolic

_MOST_PAIRS = 10**5
_DIAGONAL_GATES = {"Z", "S", "T", "CZ"}


class Placed(NamedTuple):
    """An encoding or its adjoint on the wires from `start` on."""

    node: Encoding
    start: Count = 0
    adjoint: bool = False


def commute_pairwise(programs: Sequence[Encoding]) -> bool:
    distinct = list(dict.fromkeys(programs))
    if len(distinct) ** 2 > _MOST_PAIRS:
        return False
    return all(commute(a, b) for a, b in itertools.combinations(distinct, 2))


def commute(a: Encoding, b: Encoding) -> bool:
    if a == b:
        return True
    if not a.operands and not b.operands and not (a._paulis and b._paulis):
        return _leaves_commute(Placed(a), Placed(b))
    forward = paulis.multiply([a._paulis, b._paulis])
    if forward is not None:
        return forward == paulis.multiply([b._paulis, a._paulis])
    # Stop at Hermitian parts that both have, then try again all the way down.
    common = {part for part in _reach(a, set()) & _reach(b, set()) if part.node._hermitian}
    return any(_generators_commute(a, b, stops) for stops in (common, set()))


def _parts(placed: Placed) -> list[Placed]:
    """Placed operands, of which the matrix is a polynomial."""
    node, start, adjoint = placed
    return [
        Placed(part, start + offset, (adjoint != flipped) and not part._hermitian)
        for part, offset, flipped in node._generators()
    ]


def _reach(node: Encoding, stops: set[Placed]) -> set[Placed]:
    parts = bottom_up(Placed(node), lambda p: [] if p in stops else _parts(p), itself)
    return set(itertools.islice(parts, _MOST_PAIRS + 1))


def _generators_commute(a: Encoding, b: Encoding, stops: set[Placed]) -> bool:
    reached = [_reach(node, stops) for node in (a, b)]
    ours, theirs = ([p for p in parts if p in stops or not _parts(p)] for parts in reached)
    if max(len(ours) * len(theirs), *map(len, reached)) > _MOST_PAIRS:
        return False
    return all(_leaves_commute(p, q) for p in ours for q in theirs)


def _lies_before(p: Placed, q: Placed) -> bool:
    gap = q.start - p.start - p.node.system_bitsize
    return bool(gap.is_nonnegative) if is_symbolic(gap) else gap >= 0


def _leaves_commute(p: Placed, q: Placed) -> bool:
    a, b = p.node, q.node
    if p == q or is_identity(a) or is_identity(b) or _lies_before(p, q) or _lies_before(q, p):
        return True
    if not isinstance(a, Basic) or not isinstance(b, Basic):
        return False
    if is_gate(a) and is_gate(b) and {a.name, b.name} <= _DIAGONAL_GATES:
        return True
    if p.start != q.start or a.system_bitsize != b.system_bitsize or a == b:
        return False
    # From AB = BA follows A†B† = B†A†, but A†B = BA† only if one of them is normal.
    transfers = p.adjoint == q.adjoint or any(n._hermitian or is_gate(n) for n in (a, b))
    return transfers and (a.name in b.commutes_with or b.name in a.commutes_with)

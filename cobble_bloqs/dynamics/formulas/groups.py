"""A layer's terms as signed Pauli strings, in groups of one angle."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

from cobble_bloqs.core.paulis import string_product
from cobble_bloqs.dynamics.formulas.phasing import Group, Phased, Signed
from cobble_bloqs.dynamics.formulas.schedules import Schedules
from cobble_bloqs.dynamics.formulas.terms import Term, hermitian_phase
from cobble_bloqs.matrices.paulis.monomials import Algebra, Monomial

_LETTERS = " xzy"


def groups_of(
    terms: Iterable[Term], schedules: Schedules, fermionic: bool, may_tie: bool
) -> list[Group]:
    by_qubits: dict[Hashable, list[tuple[Term, int]]] = defaultdict(list)
    for term in terms:
        size, shape = schedules.sized[term.weight]
        qubits = tuple(qubit for qubit, _ in term.monomial)
        if size:
            by_qubits[abs(size), shape, qubits].append((term, 1 if size > 0 else -1))
    groups: dict[Hashable, Group] = {}
    for (size, shape, _), together in by_qubits.items():  # type: ignore[misc]
        for item in _items(together, fermionic, may_tie):
            group = groups.setdefault((size, shape, bool(item.tie)), Group(size, shape, [], []))
            group.items.append(item)
            group.copies.append(together[0][0].copies)
    return list(groups.values())


def _items(terms: Sequence[tuple[Term, int]], fermionic: bool, may_tie: bool) -> Iterator[Phased]:
    strings = [signed(term.placed, sign, fermionic) for term, sign in terms]
    if may_tie and len(strings) == 3 and (tie := _tie(terms, fermionic)):
        return iter([Phased(tuple(strings[:2]), tie)])
    return (Phased((string,)) for string in strings)


def _packed(monomial: Monomial) -> Monomial:
    """On neighbouring qubits, where it has the same algebra."""
    return tuple((k, letter) for k, (_, letter) in enumerate(monomial))


def _tie(terms: Sequence[tuple[Term, int]], fermionic: bool) -> int:
    """The product of strings on the same qubits if that is ±1, and otherwise 0."""
    product, turns, sign = (0, 0), 0, 1
    for term, own in terms:
        monomial = _packed(term.placed)
        product, more = string_product(product, Algebra(len(monomial), fermionic).bits(monomial))
        turns, sign = turns + more, sign * signed(monomial, own, fermionic).sign
    return 0 if any(product) else sign * (1 - turns % 4)


def signed(monomial: Monomial, sign: int, fermionic: bool) -> Signed:
    """The Hermitian string of a monomial, under Jordan-Wigner for fermions."""
    if not fermionic:
        return Signed(tuple((qubit, 1, _LETTERS[letter]) for qubit, letter in monomial), sign)
    modes = Algebra(len(monomial), True)
    x, z = bits = modes.bits(_packed(monomial))
    sign *= round((hermitian_phase(monomial, True) / modes.monomial(bits)[1]).real)
    runs, is_within = [], False
    for k, (qubit, letter) in enumerate(monomial):
        place = len(monomial) - 1 - k
        if own := (x >> place & 1) + 2 * (z >> place & 1):
            runs.append((qubit, 1, _LETTERS[own]))
        is_within ^= letter != 3
        if is_within and (gap := monomial[k + 1][0] - qubit - 1):
            runs.append((qubit + 1, gap, "z"))
    return Signed(tuple(runs), sign)

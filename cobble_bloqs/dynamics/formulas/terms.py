"""The terms of a Hamiltonian, each in a class of terms that commute."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from cobble_bloqs.core.paulis import Bits
from cobble_bloqs.matrices.paulis.monomials import Algebra, Monomial
from cobble_bloqs.support.scalars import Count, Scalar, is_zero

# Fermions are local only with so few Majoranas a term. Longer ones are strings of spins.
_MOST_MAJORANAS = 8


class Term(NamedTuple):
    """A weight times a Hermitian string: Pauli letters, or a power of i times Majoranas.

    Args:
        key: Its class. Terms of one class commute.
        copies: How many terms of a long lattice it stands for.
        placed: Where one of those stands on the true lattice.
    """

    monomial: Monomial
    weight: Scalar
    key: Hashable
    copies: Count
    placed: Monomial


def generators(monomial: Monomial) -> list[int]:
    """In rising order. Qubit q has 2q and 2q + 1: its X and Z, or its two Majoranas."""
    return [2 * qubit + k for qubit, letter in monomial for k in (0, 1) if letter >> k & 1]


def hermitian_phase(monomial: Monomial, fermionic: bool) -> complex:
    """What makes the monomial Hermitian. A spin's letter is a Pauli matrix already."""
    count = len(generators(monomial)) if fermionic else 0
    return (1, 1j, -1, -1j)[count * (count - 1) // 2 % 4]


def anticommute(a: Monomial, b: Monomial, fermionic: bool) -> bool:
    """Fermionic monomials must be even."""
    clashing = {g if fermionic else g ^ 1 for g in generators(b)}
    return len(clashing.intersection(generators(a))) % 2 == 1


def commuting_sets(monomials: Iterable[Monomial], fermionic: bool) -> dict[Monomial, int]:
    """For a few monomials, the first set that each commutes with."""
    sets: list[list[Monomial]] = []
    numbers = {}
    for monomial in monomials:
        fits = (not any(anticommute(monomial, b, fermionic) for b in each) for each in sets)
        numbers[monomial] = number = next((k for k, fit in enumerate(fits) if fit), len(sets))
        sets += [[] for _ in range(number + 1 - len(sets))]
        sets[number].append(monomial)
    return numbers


def in_shortest_algebra(
    strings: Mapping[Bits, Scalar], qubits: int
) -> tuple[Algebra, dict[Monomial, Scalar]]:
    """As spins or as Majoranas, whichever take fewer letters. Weights are of Hermitian strings."""
    modes = Algebra(qubits, True)
    local = [modes.local_monomial(bits, _MOST_MAJORANAS) for bits in strings]
    as_spins = sum((x | z).bit_count() for x, z in strings)
    if all(local) and sum(len(each[0]) for each in local if each) < as_spins:
        return modes, dict(as_monomials(strings, modes))
    spins = Algebra(qubits, False)
    return spins, dict(as_monomials(strings, spins))


def as_monomials(
    strings: Mapping[Bits, Scalar], algebra: Algebra
) -> Iterable[tuple[Monomial, Scalar]]:
    for bits, weight in strings.items():
        monomial, phase = algebra.monomial(bits)
        yield monomial, weight * round((phase / hermitian_phase(monomial, algebra.fermionic)).real)


def plain_terms(weights: Mapping[Monomial, Scalar], fermionic: bool) -> list[Term]:
    """A class is some terms on the same qubits. Those of one shape come in a row, from the first
    qubit on, so that first fit gives a chain its even and its odd bonds."""
    by_qubits: dict[tuple[int, ...], list[Monomial]] = defaultdict(list)
    for monomial, weight in weights.items():
        if monomial and not is_zero(weight):
            by_qubits[tuple(qubit for qubit, _ in monomial)].append(monomial)
    terms = []
    for qubits in sorted(by_qubits, key=lambda each: (-len(each), each[-1] - each[0], each)):
        for monomial, number in commuting_sets(by_qubits[qubits], fermionic).items():
            terms.append(Term(monomial, weights[monomial], (qubits, number), 1, monomial))
    return terms

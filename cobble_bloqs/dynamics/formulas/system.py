"""A Hamiltonian's terms: on a model of its lattice if it has one, and else one by one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.paulis import Bits
from cobble_bloqs.dynamics.formulas.lattice import Lattice
from cobble_bloqs.dynamics.formulas.reading import IDENTITY_BITS, Summands, summands_of
from cobble_bloqs.dynamics.formulas.terms import (
    Term,
    as_monomials,
    hermitian_phase,
    in_shortest_algebra,
    plain_terms,
)
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.lattices.finding import find_lattices
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.paulis.monomials import Algebra, Monomial
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.scalars import Scalar, is_symbolic, is_zero

# Listing this many terms one by one takes about a minute.
_MOST_LISTED = 2 * 10**6


class System(NamedTuple):
    """Its `terms` act on `qubits`, which for a long lattice are those of the model."""

    qubits: int
    fermionic: bool
    terms: list[Term]
    constant: Scalar
    lattice: Lattice | None = None

    def every_term(self) -> list[Term]:
        return self.terms if self.lattice is None else _listed(self.lattice)


@lru_cache(maxsize=8)
def system_of(hamiltonian: Encoding) -> System:
    qubits, (lattices, strings) = hamiltonian.system_bitsize, summands_of(hamiltonian)
    constant = strings.pop(IDENTITY_BITS, 0.0)
    strings = {bits: weight for bits, weight in strings.items() if not is_zero(weight)}
    if not lattices and strings and not is_symbolic(qubits, *strings.values()):
        lattices, strings = _as_lattice(strings, qubits)
    is_alone = not strings and len({(s.lengths, s.cell, s.fermionic) for _, s in lattices}) == 1
    if is_alone and (lattice := Lattice(lattices)).is_even:
        sites = lattice.cell
        for length in lattice.model:
            sites *= length
        terms = lattice.terms(lattice.model)
        return System(sites, lattice.fermionic, terms, constant + lattice.constant, lattice)
    if is_symbolic(qubits):
        raise CobbleError("A product formula for more than one lattice needs its size in numbers.")
    return _one_by_one(Summands(lattices, strings), qubits, constant)


def _as_lattice(strings: dict[Bits, Scalar], qubits: int) -> Summands:
    """A plain sum that is exactly a lattice has a far quicker bound as one."""
    table = PauliTable.from_bits(qubits, list(strings), list(strings.values()))
    for term, shape, window, periodic, fermionic, rest in find_lattices(table):
        if not rest.coefficients.any():
            boundary = "periodic" if periodic else "open"
            return Summands(
                [(1.0, LatticeSum(PauliSum(term), shape, window, boundary, fermionic))], {}
            )
    return Summands([], strings)


def _listed(lattice: Lattice) -> list[Term]:
    count = len(lattice.motifs)
    for length in lattice.lengths:
        count *= length
    if count > _MOST_LISTED:
        raise CobbleError(
            f"This needs each of {count:,} terms listed. The limit is {_MOST_LISTED:,}."
        )
    return lattice.terms(lattice.lengths)


def _one_by_one(summands: Summands, qubits: int, constant: Scalar) -> System:
    lattices = [Lattice([each]) for each in summands.lattices]
    constant += sum(lattice.constant for lattice in lattices)
    weights: dict[Monomial, Scalar] = defaultdict(float)
    if lattices and not any(lattice.fermionic for lattice in lattices):
        algebra = Algebra(qubits, False)
        weights.update(as_monomials(summands.strings, algebra))
        for term in (term for lattice in lattices for term in _listed(lattice)):
            weights[term.monomial] += term.weight
    else:
        strings = defaultdict(float, summands.strings)
        for lattice in lattices:
            for bits, weight in as_strings(
                weights_of(_listed(lattice)), Algebra(qubits, lattice.fermionic)
            ):
                strings[bits] += weight
        algebra, weights = in_shortest_algebra(strings, qubits)
    return System(qubits, algebra.fermionic, plain_terms(weights, algebra.fermionic), constant)


def weights_of(terms: list[Term]) -> dict[Monomial, Scalar]:
    return {term.monomial: term.weight for term in terms}


def as_strings(weights: Mapping[Monomial, Scalar], algebra: Algebra) -> list[tuple[Bits, Scalar]]:
    """The Pauli string of each term, with its weight."""
    found = []
    for monomial, weight in weights.items():
        bits = algebra.bits(monomial)
        phase = algebra.monomial(bits)[1] if algebra.fermionic else 1
        found.append(
            (bits, weight * round((hermitian_phase(monomial, algebra.fermionic) / phase).real))
        )
    return found

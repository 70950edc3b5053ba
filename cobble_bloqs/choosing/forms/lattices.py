"""Lattice sums and plain sums of Pauli strings, each as the other."""

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.lattices.finding import find_lattices
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.terms import has_strings, other_terms, written_out
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.scalars import inexact

# Terms × qubits. Past this, writing a lattice out takes seconds, and it is dearer than the lattice.
_MOST_WRITTEN_LETTERS = 2**22


def find_lattice(core: PauliSum) -> Iterator[Encoding]:
    """Σₛ Tₛ·h·Tₛ† + R ↦ lattice_sum(h) + R"""
    for term, shape, window, periodic, fermionic, rest in find_lattices(core.table):
        boundary = "periodic" if periodic else "open"
        lattice = LatticeSum(PauliSum(term), shape, window, boundary, fermionic)
        yield Sum([lattice, PauliSum(rest)]) if rest.coefficients.any() else lattice


def improve_lattice_term(core: LatticeSum) -> Iterator[Encoding]:
    """Σⱼ Tⱼ ↦ Σⱼ T′ⱼ, where T′ has the strings of T in other places, so that more anticommute"""
    return other_terms(core)


def write_out_lattices(core: LatticeSum | Sum) -> Iterator[Encoding]:
    """Σⱼ Tⱼ + P ↦ one plain Pauli sum, which may be another lattice and a small rest"""
    tables, others = [], []
    for weight, term in core.pairs() if isinstance(core, Sum) else [(1, core)]:
        if (table := _table_of(term)) is None:
            others.append((term, weight))
        else:
            tables.append(table.scaled(inexact(weight)))
    if any(isinstance(term, LatticeSum) for term, _ in others) or not tables:
        return
    plain = PauliSum(PauliTable.joining(tables))
    yield Sum(*zip((plain, 1), *others, strict=True)) if others else plain


def _table_of(term: Encoding) -> PauliTable | None:
    if isinstance(term, PauliSum):
        return term.table
    if not isinstance(term, LatticeSum) or not has_strings(term):
        return None
    letters = term.translations * len(term.term.pauli_terms) * term.system_bitsize
    return written_out(term) if letters <= _MOST_WRITTEN_LETTERS else None


def holds_a_lattice(node: Encoding) -> bool:
    return any(isinstance(each, LatticeSum) for each in (node, *node.operands))


def not_within(lattice: Encoding) -> set[str]:
    return {"find_lattice", "write_out_lattices"}


def not_when_written_out(node: Encoding) -> set[str]:
    """In one periodic lattice, the search would only find that again."""
    is_periodic = isinstance(node, LatticeSum) and node.boundary == "periodic"
    return {"find_lattice"} if is_periodic else set()

"""Finding a lattice in a plain Pauli sum."""

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.matrices.lattices.finding import find_lattices
from cobble_bloqs.matrices.lattices.lattice_sum import lattice_sum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.rules.lattices import cheaper_terms
from cobble_bloqs.rewriting.rules.pauli_sums import pauli_circuits


def find_lattice(core: PauliSum, context: Context) -> Iterator[Encoding]:
    """Σₛ Tₛ·h·Tₛ† + R ↦ lattice_sum(h) + R"""
    if context.objective.name != "t" or context.reserved & set("XYZ"):
        return
    allowed = core.epsilon + context.precision * core.alpha
    for term, shape, window, periodic, fermionic, rest in find_lattices(core.table):
        boundary = "periodic" if periodic else "open"
        plain = lattice_sum(PauliSum(term), shape, window, boundary=boundary, fermionic=fermionic)
        best = min([plain, *cheaper_terms(plain)], key=_cost)
        if not rest.coefficients.any():
            yield best
            continue
        yield from (Sum([best, option]) for option in pauli_circuits(rest, allowed, context))


def _cost(program: Encoding) -> float:
    return t_count(program.resources.gates) * program.alpha

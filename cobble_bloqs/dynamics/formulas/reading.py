"""A Hamiltonian as lattices and plain Pauli strings, whatever circuit it was written for."""

from typing import NamedTuple

from cobble_bloqs.chemistry.noted import WithAssumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.paulis import Bits
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import is_idle
from cobble_bloqs.support.scalars import Scalar, inexact

IDENTITY_BITS = (0, 0)


class Summands(NamedTuple):
    """Each with its weight, which may be a formula."""

    lattices: list[tuple[Scalar, LatticeSum]]
    strings: dict[Bits, Scalar]


def summands_of(hamiltonian: Encoding) -> Summands:
    found, waiting = Summands([], {}), [(1.0, hamiltonian)]
    while waiting:
        weight, node = waiting.pop()
        if isinstance(node, Sum):
            waiting += [(weight * inexact(w), term) for w, term in reversed(list(node.pairs()))]
        elif _only_wraps(node):
            waiting.append((weight, node.operands[0]))
        elif isinstance(node, LatticeSum):
            found.lattices.append((weight, node))
        else:
            for bits, value in strings_of(node).items():
                found.strings[bits] = found.strings.get(bits, 0) + weight * value
    return found


def _only_wraps(node: Encoding) -> bool:
    if isinstance(node, Product):
        return len(node.factors) == 1 and node.power == 1
    return isinstance(node, Reshaped | WithAssumptions | GeneralMatrix)


def strings_of(node: Encoding) -> dict[Bits, Scalar]:
    if is_idle(node):
        return {IDENTITY_BITS: 1.0}
    if isinstance(node, PauliSum):
        table = node.table
        return {table.bits(row): value for row, value in enumerate(table.coefficients.tolist())}
    if node.pauli_terms is not None:
        return {bits: inexact(value) for bits, value in node.pauli_terms.items()}
    if (isinstance(node, Sum) or _only_wraps(node)) and not (within := summands_of(node)).lattices:
        return within.strings
    raise CobbleError(
        f"A product formula needs Pauli terms or a lattice_sum of them, and {brief(node)} is "
        "neither. Write it as a PauliSum, or take evolve."
    )

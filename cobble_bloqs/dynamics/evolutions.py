"""The two ways to evolve under a constant Hamiltonian, each as the other."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.dynamics.formulas.reading import summands_of
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.evolution import Evolution
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.support.graphs import bottom_up, itself

# Lattice models have under 20 terms a qubit, and molecules from LiH on over 50. There the bound
# cannot reach a high order, and a formula takes hundreds of times the gates of signal processing.
_MOST_TERMS_A_QUBIT = 32
# So few terms are quick to try, however they lie.
_FEW_TERMS = 100


def evolved_by(node: Encoding) -> tuple[Encoding, float] | None:
    """H and t, if it is exp(−iHt) by no stated order, for a constant H of local Pauli terms."""
    if isinstance(node, Adjoint) and (forwards := evolved_by(node.operand)) is not None:
        return forwards[0], -forwards[1]
    if isinstance(node, ProductFormula) and not node.has_schedule and node.order is None:
        hamiltonian = node.hamiltonian.program
    elif isinstance(node, Evolution) and node.written.program is not None:
        hamiltonian = node.written.program
    elif isinstance(node, Evolution) and not node.block_rows:
        hamiltonian = node.operand + node.shift if node.shift else node.operand
    else:
        return None
    return (hamiltonian, node.t) if _is_local(hamiltonian) else None


def _is_local(hamiltonian: Encoding) -> bool:
    most = max(_MOST_TERMS_A_QUBIT * hamiltonian.system_bitsize, _FEW_TERMS)
    nodes = bottom_up(hamiltonian, lambda node: node.operands, itself)
    if sum(len(node.table) for node in nodes if isinstance(node, PauliSum)) > most:
        return False
    try:
        return len(summands_of(hamiltonian).strings) <= most
    except CobbleError:
        return False

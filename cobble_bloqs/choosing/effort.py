"""Whether a search will be quick, by the size of its task. No clock decides it."""

from cobble_bloqs.core.node import Node
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.support.graphs import bottom_up, itself

# A search of this many numbers takes about two seconds.
_MOST_NUMBERS = 100_000
# A Pauli term is tried in several structures, and each operand gives the rewrites work.
_NUMBERS_A_TERM, _NUMBERS_AN_OPERAND = 10, 400


def is_quick(task: Node) -> bool:
    nodes = bottom_up(task, lambda n: () if isinstance(n, GeneralMatrix) else n.operands, itself)
    return sum(map(_numbers_in, nodes)) <= _MOST_NUMBERS


def _numbers_in(node: Node) -> int:
    match node:
        case PauliSum():
            return _NUMBERS_A_TERM * len(node.table)
        case GeneralMatrix():
            return max(len(node.entries.values), 2**node.system_bitsize)
        case Diagonal() | State():
            return node.length
    return _NUMBERS_AN_OPERAND * len(node.operands)

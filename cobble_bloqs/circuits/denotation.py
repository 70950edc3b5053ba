"""The matrix that a program denotes."""

from collections.abc import Mapping

import numpy as np

from cobble_bloqs.chemistry.shifted import Shifted
from cobble_bloqs.circuits.layout import require_numbers
from cobble_bloqs.circuits.simulation import apply_block, quick_block
from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.hooks import Hooks
from cobble_bloqs.core.matrix_arithmetic import Matrix, dense
from cobble_bloqs.core.node import Node
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.block import BlockMatrix
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reflected import Reflected
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.operators.sharing.permuted import Permuted
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.operators.widened import Widened
from cobble_bloqs.support.graphs import bottom_up, itself

MAX_MATRIX_QUBITS = 13
# An epsilon below this share of α is far within what `verify` allows for floating point.
_ROUND_OFF = 1e-10
# These add no error to that of their operands.
_EXACT_OPERATORS = (
    Adjoint,
    BlockMatrix,
    DirectSum,
    LatticeSum,
    Permuted,
    Product,
    Reshaped,
    Reflected,
    Shifted,
    Sum,
    Tensor,
    Widened,
)


def require_small(program: Node, action: str) -> None:
    require_numbers(program, action)
    if program.system_bitsize > MAX_MATRIX_QUBITS:
        raise TooLargeError(
            f"Cannot {action}: {program.system_bitsize} system qubits are too large to simulate; "
            f"the limit is {MAX_MATRIX_QUBITS}. Use a smaller instance, or estimate() for costs."
        )


def uses_stand_ins(program: Encoding, stand_ins: Mapping[str, object]) -> bool:
    return any(oracle.name in stand_ins for oracle in program.oracle_table.oracles())


def matrices_of(program: Encoding, stand_ins: Mapping[str, np.ndarray]) -> dict[Encoding, Matrix]:
    """The matrix of every sub-program, operands first."""
    matrices: dict[Encoding, Matrix] = {}
    for node in bottom_up(program, lambda parent: parent.operands, itself):
        if isinstance(node, Basic) and node.as_query is not None:
            # Only its circuit says what an oracle's matrix is.
            block = apply_block(node, np.eye(2**node.system_bitsize), stand_ins)
            matrices[node] = node.alpha * block
        elif isinstance(node, MatrixFunction) and uses_stand_ins(node, stand_ins):
            matrices[node] = node.stand_in_matrix(matrices[node.operand])
        else:
            matrices[node] = node.matrix_from([matrices[operand] for operand in node.operands])
    return matrices


def _states_rounding(node: Encoding) -> bool:
    """Whether its block follows by arithmetic from the blocks of its operands."""
    return (
        node.definer(rounded=True) is not Hooks
        or node.definer() in _EXACT_OPERATORS
        or node.epsilon <= _ROUND_OFF * node.alpha
    )


def has_stated_rounding(program: Encoding) -> bool:
    """Whether the circuit rounds numbers, and its block is known without running it."""
    nodes = bottom_up(program, lambda parent: parent.operands, itself)
    return program.epsilon > _ROUND_OFF * program.alpha and all(map(_states_rounding, nodes))


def rounded_matrix(program: Encoding, stand_ins: Mapping[str, np.ndarray]) -> Matrix:
    """α × the block. A part that does not state its rounding is simulated."""
    matrices: dict[Encoding, Matrix] = {}
    for node in bottom_up(program, lambda n: n.operands if _states_rounding(n) else (), itself):
        if node.as_query is not None or not _states_rounding(node):
            block = quick_block(node, np.eye(2**node.system_bitsize), stand_ins)
            matrices[node] = node.alpha * block
        else:
            operands = [matrices[operand] for operand in node.operands]
            matrices[node] = node.matrix_from(operands, rounded=True)
    return matrices[program]


def to_matrix(program: Encoding, rounded: bool = False) -> np.ndarray:
    require_small(program, "form a matrix")
    matrix = rounded_matrix(program, {}) if rounded else matrices_of(program, {})[program]
    return dense(matrix).copy()

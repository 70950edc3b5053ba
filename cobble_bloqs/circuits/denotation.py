"""The matrix that a program denotes."""

from collections.abc import Mapping

import numpy as np

from cobble_bloqs.circuits.layout import require_numbers
from cobble_bloqs.circuits.simulation import apply_block
from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, dense
from cobble_bloqs.core.node import Node
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.support.graphs import bottom_up, itself

MAX_MATRIX_QUBITS = 13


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


def to_matrix(program: Encoding) -> np.ndarray:
    require_small(program, "form a matrix")
    return dense(matrices_of(program, {})[program]).copy()

"""A program's matrix as a sparse array, where its arithmetic keeps it one."""

import math

import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.shapes.extents import LEADING, Axis
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.band import Band
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.projector import Projector
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.block import BlockMatrix
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.operators.widened import Widened
from cobble_bloqs.support.graphs import bottom_up, itself

_LEAVES = Band, Diagonal, GeneralMatrix, Identity, Projector
_ADDING = Adjoint, BlockMatrix, DirectSum, Reshaped, Sum, Widened


def sparse_matrix(program: Encoding, most_entries: int) -> sparse.csr_array | None:
    """The program's matrix without its padding, or None if a step may pass `most_entries`."""
    if program.symbols or 2**program.system_bitsize > most_entries:
        return None
    rows, columns = (_own(axis) for axis in program.extent[:2])
    if rows is None or columns is None:
        return None
    matrices: dict[Encoding, sparse.csr_array] = {}
    for node in bottom_up(program, lambda n: () if isinstance(n, _LEAVES) else n.operands, itself):
        operands = [] if isinstance(node, _LEAVES) else [matrices[each] for each in node.operands]
        if _entries_at_most(node, operands) > most_entries:
            return None
        matrices[node] = sparse.csr_array(node.matrix_from(operands))
    own = matrices[program][rows][:, columns]
    if own.count_nonzero() != matrices[program][rows].count_nonzero():
        return None  # Its padding is coupled to it, and so is none.
    return own if own.data.imag.any() else own.real.astype(float)


def _own(axis: Axis) -> np.ndarray | None:
    if axis.places == LEADING:
        return np.arange(axis.size)
    return np.flatnonzero(axis.flags()) if axis.has_flags else None


def _entries_at_most(node: Encoding, operands: list[sparse.csr_array]) -> float:
    size = 2**node.system_bitsize
    if isinstance(node, GeneralMatrix):
        return len(node.entries.values)
    if isinstance(node, _LEAVES):
        return size
    if isinstance(node, _ADDING):
        return sum(matrix.nnz for matrix in operands)
    if isinstance(node, Tensor) or (isinstance(node, Product) and node.power == 1):
        return size * math.prod(int(np.diff(matrix.indptr).max()) for matrix in operands)
    return math.inf

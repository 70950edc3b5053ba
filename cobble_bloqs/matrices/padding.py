"""Which rows and columns of a program's matrix are the user's, and which only fill it up."""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sharing.permuted import Permuted
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import bottom_up, itself

# Values this small beside α are the zeros that padding adds.
ZERO_VALUE = 1e-12


class Block(NamedTuple):
    """A flag for each row and each column."""

    rows: np.ndarray
    columns: np.ndarray

    def of(self, matrix: np.ndarray) -> np.ndarray:
        return matrix[np.ix_(self.rows, self.columns)]

    @property
    def complement(self) -> Block:
        return Block(~self.rows, ~self.columns)

    @property
    def transposed(self) -> Block:
        return Block(self.columns, self.rows)


def has_padding(program: Encoding) -> bool:
    return any(node.is_padded for node in bottom_up(program, lambda n: n.operands, itself))


def own_block(program: Encoding, matrix: np.ndarray) -> Block:
    """The part of a program's matrix that is no padding: all of it if the two are coupled."""
    blocks: dict[Encoding, Block | None] = {}
    for node in bottom_up(program, lambda n: n.operands, itself) if has_padding(program) else ():
        blocks[node] = _block(node, [blocks[operand] for operand in node.operands])
    if (block := blocks.get(program)) is not None:
        coupling = matrix[block.rows[:, None] != block.columns]
        if abs(coupling).max(initial=0) <= ZERO_VALUE * program.alpha:
            return block
    return _whole(program)


def _whole(node: Encoding) -> Block:
    return Block(*np.ones((2, 2**node.system_bitsize), bool))


def _block(node: Encoding, parts: list[Block | None]) -> Block | None:
    """None for a multiple of the identity, which takes the size of what it is added to."""
    sized = [part for part in parts if part is not None]
    if isinstance(node, GeneralMatrix | Diagonal):
        return Block(*(np.arange(2**node.system_bitsize) < size for size in node.shape))
    if node.is_identity or (parts and not sized and not isinstance(node, DirectSum)):
        return None
    filled = [part or _whole(op) for part, op in zip(parts, node.operands, strict=True)]
    if isinstance(node, Tensor):
        return Block(*(reduce(np.kron, side) for side in zip(*filled, strict=True)))
    if isinstance(node, DirectSum):
        zeros = np.zeros(node.zero_blocks * len(filled[0].rows), bool)
        return Block(*(np.concatenate([*side, zeros]) for side in zip(*filled, strict=True)))
    if isinstance(node, Sum):
        return Block(*np.any(sized, axis=0))
    if isinstance(node, Product):
        return Block(sized[0].rows, sized[-1].columns)
    if isinstance(node, Adjoint):
        return sized[0].transposed
    if isinstance(node, Permuted):
        return Block(*(node.matrix_from([np.diag(side)]).diagonal() for side in sized[0]))
    if isinstance(node, SingularValuePoly) and node.degree % 2 == 0:
        return Block(sized[0].columns, sized[0].columns)
    return sized[0] if len(sized) == 1 else _whole(node)

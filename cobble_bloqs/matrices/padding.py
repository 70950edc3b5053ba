"""Which rows and columns of a program's matrix are the user's, and which only fill it up."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cobble_bloqs.core.encoding import Encoding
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
    rows, columns, _ = program.extent
    if rows.has_flags and columns.has_flags and not program.extent.is_whole:
        block = Block(rows.flags(), columns.flags())
        coupling = matrix[block.rows[:, None] != block.columns]
        if abs(coupling).max(initial=0) <= ZERO_VALUE * program.alpha:
            return block
    return Block(*np.ones((2, 2**program.system_bitsize), bool))

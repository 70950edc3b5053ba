"""The ways to lay out a table lookup, which trade Ands for qubits."""

import math
from typing import NamedTuple

import numpy as np

from cobble_bloqs.support.sizes import index_bits

# As a circuit stores a layout: the words in a row, and whether each row has a qubit.
Shape = tuple[int, bool]
# The words of a table, or of each of its groups.
Counts = int | np.ndarray


class Layout(NamedTuple):
    """A shape, with the Ands of the lookup and its undoing if its words differ in every bit.

    Args:
        qubits: Those that it holds for as long as it holds the word.
    """

    ands: int
    qubits: int
    rows: int
    block: int
    one_hot: bool

    @property
    def shape(self) -> Shape:
        return self.block, self.one_hot

    @property
    def peak_qubits(self) -> int:
        """The lookup's qubits, plus those of the iteration over its rows."""
        return self.qubits + index_bits(self.rows) * (not self.one_hot)


def lookup_qubits(rows: int, block: int, width: int, one_hot: bool) -> int:
    return block * width + (rows + (block + 1) * (block > 1)) * one_hot


def layout_of(counts: Counts, width: int, block: int, one_hot: bool) -> Layout:
    rows, picks = int(np.sum(-(-counts // block))), (block - 1) * width
    ands = rows + picks + block - 1 if one_hot else 2 * (rows + picks)
    return Layout(ands, lookup_qubits(rows, block, width, one_hot), rows, block, one_hot)


def layouts(counts: Counts, width: int) -> list[Layout]:
    blocks = [2**k for k in range(index_bits(int(np.max(counts))) + 1)]
    return [layout_of(counts, width, b, one_hot) for b in blocks for one_hot in (False, True)]


def fastest(count: int, width: int, most_qubits: float = math.inf) -> Layout:
    """The layout of fewest Ands within so many qubits, or else the narrowest."""
    return min(
        layouts(count, width), key=lambda each: (max(each.peak_qubits - most_qubits, 0), each)
    )

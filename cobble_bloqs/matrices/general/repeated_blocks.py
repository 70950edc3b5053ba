"""Matrices whose small blocks repeat along the diagonals."""

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix, general_matrix
from cobble_bloqs.matrices.general.ranking import distinct
from cobble_bloqs.matrices.grids.band import circulant, toeplitz
from cobble_bloqs.matrices.grids.projector import Projector
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor

# Blocks of 2, 4 and 8. Larger ones need about as many rotations as a lookup needs Ands.
_BLOCK_QUBITS = (1, 2, 3)
# Each diagonal of blocks takes an adder and a search of its own.
_MOST_DIAGONALS = 16


def by_repeated_blocks(matrix: GeneralMatrix) -> Encoding | None:
    """P·(Σₖ shift(k) ⊗ Bₖ)·P′ for the smallest blocks that repeat. P and P′ clear the padding."""
    n = matrix.system_bitsize
    for qubits in (each for each in _BLOCK_QUBITS if each < n):
        for cyclic in (True, False):
            if blocks := _blocks(matrix, qubits, cyclic):
                left, right = (
                    ([Projector(n, tuple(range(size)))] if size < 2**n else [])
                    for size in matrix.shape
                )
                banded = _banded(n - qubits, blocks, cyclic)
                return Product([*left, banded, *right]) if left or right else banded
    return None


def _blocks(matrix: GeneralMatrix, qubits: int, cyclic: bool) -> dict[int, np.ndarray]:
    """The block on each diagonal, or none unless they give exactly the matrix."""
    n, values, side = matrix.system_bitsize, matrix.entries.values, 2**qubits
    count = 2 ** (n - qubits)
    rows, columns = np.divmod(matrix.entries.positions, 2**n)
    offsets = (columns >> qubits) - (rows >> qubits)
    offsets = offsets % count if cyclic else offsets
    if distinct(offsets) > _MOST_DIAGONALS:
        return {}
    keys, first, kind, repeats = np.unique_all(
        (offsets * side + rows % side) * side + columns % side
    )
    k, a, b = keys // side**2, keys // side % side, keys % side
    if len(keys) == len(values):
        return {}
    # How many rows and columns of blocks hold each place within the matrix's shape.
    down, across = -((a - matrix.shape[0]) // side), -((b - matrix.shape[1]) // side)
    places = sum(
        np.maximum(np.minimum(down, across - step) - np.maximum(-step, 0), 0)
        for step in ([k, k - count] if cyclic else [k])
    )
    if (repeats != places).any() or (values != values[first][kind]).any():
        return {}
    blocks = {offset: np.zeros((side, side), values.dtype) for offset in k.tolist()}
    for offset, row, column, value in zip(k.tolist(), a, b, values[first], strict=True):
        blocks[offset][row, column] = value
    return blocks


def _banded(n: int, blocks: dict[int, np.ndarray], cyclic: bool) -> Encoding:
    """Equal blocks share a term, so that opposite diagonals share an adder."""
    bands: dict[Encoding, dict[int, int]] = {}
    for offset, block in blocks.items():
        bands.setdefault(general_matrix(block), {})[offset] = 1
    build = circulant if cyclic else toeplitz
    terms = [Tensor([build(n, offsets), block]) for block, offsets in bands.items()]
    return Sum(terms) if len(terms) > 1 else terms[0]

"""The lowering operator of a truncated oscillator."""

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.band import shift
from cobble_bloqs.matrices.grids.diagonal import diagonal
from cobble_bloqs.matrices.limits import MAX_DIMENSION, require_within
from cobble_bloqs.operators.product import Product
from cobble_bloqs.support.checks import as_fixed_count


def annihilation(n: int) -> Encoding:
    """The matrix on 2ⁿ levels with √j at the entries [j − 1, j]; α = √(2ⁿ − 1).

    The roots are a table, so n must be a number.
    """
    qubits = as_fixed_count(n, "The number of qubits", least=1)
    require_within(qubits, MAX_DIMENSION.bit_length() - 1, "qubits")
    return Product([shift(qubits), diagonal(np.sqrt(np.arange(2**qubits)))])

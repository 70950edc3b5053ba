"""The lowering operator of a truncated oscillator."""

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.band import shift
from cobble_bloqs.matrices.grids.diagonal import diagonal
from cobble_bloqs.matrices.limits import MAX_DIMENSION, require_within
from cobble_bloqs.operators.product import Product
from cobble_bloqs.support.checks import as_fixed_count


def annihilation(n: int) -> Encoding:
    """The lowering operator of an oscillator, cut off at 2ⁿ levels.

    It has √j at the entries [j − 1, j].

    Args:
        n: The number of qubits. The roots are a table, so it must be a number.

    Returns:
        An exact program with α = √(2ⁿ − 1) and one ancilla.

    Example:
        >>> import cobble_bloqs as cb
        >>> a = cb.annihilation(2)
        >>> (a.adjoint() @ a).to_matrix().diagonal().real.round().tolist()
        [0.0, 1.0, 2.0, 3.0]
    """
    qubits = as_fixed_count(n, "The number of qubits", least=1)
    require_within(qubits, MAX_DIMENSION.bit_length() - 1, "qubits")
    return Product([shift(qubits), diagonal(np.sqrt(np.arange(2**qubits)))])

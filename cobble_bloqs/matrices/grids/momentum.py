"""The wave number on a periodic grid."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.position import Position
from cobble_bloqs.matrices.grids.qft import qft
from cobble_bloqs.operators.product import Product
from cobble_bloqs.support.scalars import Count


def momentum(n: Count) -> Encoding:
    """The momentum on a periodic grid of N = 2ⁿ points.

    It multiplies the wave exp(2πi·jk/N) by k, which runs from −N/2 to N/2 − 1. On a period of
    length L, −i·d/dx is 2π/L times this matrix.

    Args:
        n: The number of qubits.

    Returns:
        An exact program with α = N/2 and n ancillas.

    Example:
        >>> import cobble_bloqs as cb
        >>> import numpy as np
        >>> np.linalg.eigvalsh(cb.momentum(2).to_matrix()).round().astype(int).tolist()
        [-2, -1, 0, 1]
    """
    transform = qft(n)
    return Product([transform, Position(n, wrapped=True), transform.adjoint()])

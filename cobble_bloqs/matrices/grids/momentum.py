"""The wave number on a periodic grid."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.position import Position
from cobble_bloqs.matrices.grids.qft import qft
from cobble_bloqs.operators.product import Product
from cobble_bloqs.support.scalars import Count


def momentum(n: Count) -> Encoding:
    """The matrix on N = 2ⁿ points that multiplies the wave exp(2πi·jk/N) by k; α = N/2.

    k runs from −N/2 to N/2 − 1. On a period of length L, −i·d/dx is 2π/L times this matrix.
    """
    transform = qft(n)
    return Product([transform, Position(n, wrapped=True), transform.adjoint()])

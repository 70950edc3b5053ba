"""A lower bound on queries × α for any exact circuit that treats the oracles as black boxes.

Let each oracle be a number xᵢ in [−αᵢ, αᵢ]. A circuit's block is then a polynomial whose degree in
xᵢ is at most its queries to oracle i, and whose modulus is at most 1. So queries are at least the
sum of the program's degrees, and α at least its largest value. Both are easy to find where no
oracle appears in two places.
"""

from typing import NamedTuple

import sympy

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.poly import Poly, PolynomialOperator
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import (
    Count,
    Scalar,
    is_real,
    is_symbolic,
    is_zero,
    magnitude,
    settle,
)
from cobble_bloqs.support.sizes import largest, power, times, total


class _Reach(NamedTuple):
    """What a sub-program does as its oracles range over numbers.

    Args:
        full: It takes every real value from −peak to peak.
        real: It takes real values only.
    """

    degree: Count
    peak: Scalar
    full: bool
    real: bool


def lower_bound(program: Encoding) -> Scalar | None:
    reaches: dict[Encoding, _Reach] = {}
    for node in bottom_up(program, lambda parent: parent.operands, itself):
        repeats = (
            sum(operand.oracle_table.size for operand in node.operands) > node.oracle_table.size
        )
        reach = _reach(node, [reaches[operand] for operand in node.operands])
        if reach is None or (repeats and node.operands):
            return None
        # What is multiplied by zero has no degree, whatever oracles it names.
        is_part = isinstance(node, Product | Tensor) and node is not program
        reaches[node] = (
            reach._replace(degree=_unless_zero(reach.peak, reach.degree)) if is_part else reach
        )
    return times(reaches[program].degree, reaches[program].peak)


def _unless_zero(size: Scalar, degree: Count) -> Count:
    if is_symbolic(size):
        return settle(sympy.Piecewise((degree, sympy.Ne(size, 0)), (0, True)))
    return degree if size != 0 else 0


def _reach(node: Encoding, parts: list[_Reach]) -> _Reach | None:
    degree = total(part.degree for part in parts)
    if node.is_identity:
        return _Reach(0, 1.0, False, True)
    if isinstance(node, Basic):
        # With no ancilla the matrix is a unitary, and cannot be any number.
        black_box = node.as_query is not None and node.ancilla_bitsize != 0
        return _Reach(1, node.alpha, True, True) if black_box else None
    if isinstance(node, Adjoint):
        return parts[0]
    if isinstance(node, Product | Tensor):
        k = node.power if isinstance(node, Product) else 1
        peak, real = power(times(*(part.peak for part in parts)), k), all(p.real for p in parts)
        return _Reach(degree * k, peak, k == 1 and real and any(p.full for p in parts), real)
    if isinstance(node, Sum):
        return _sum_reach(node, parts)
    if isinstance(node, PolynomialOperator) and parts[0].full:
        return _polynomial_reach(node, degree)
    return None


def _polynomial_reach(node: PolynomialOperator, inner: Count) -> _Reach | None:
    series = node.series
    if (peak := series.sup_norm_from_below) is not None:
        return _Reach(series.degree * inner, peak, False, series.is_real)
    if not isinstance(node, Poly):
        return None
    degree = largest(_unless_zero(c, j) for j, c in enumerate(node.monomials))
    return _Reach(degree * inner, series.sup_norm, False, series.is_real)


def _sum_reach(node: Sum, parts: list[_Reach]) -> _Reach | None:
    pairs = zip(node.weights, parts, strict=True)
    terms = [(w, part) for w, part in pairs if not is_zero(w) and not is_zero(part.peak)]
    real = all(is_real(w) and part.real for w, part in terms)
    one_sided = [part for _, part in terms if not part.full]
    # Terms reach their peaks together only if all but one can take either sign.
    if len(terms) > 1 and (not real or len(one_sided) > 1 or any(p.degree for p in one_sided)):
        return None
    peak = total(times(magnitude(w), part.peak) for w, part in terms)
    degree = total(_unless_zero(w, part.degree) for w, part in terms)
    return _Reach(degree, peak, real and not one_sided, real)

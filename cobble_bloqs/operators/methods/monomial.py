"""Polynomials from sums and products alone, with α = Σ |aⱼ|·αʲ."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum, zero
from cobble_bloqs.support.scalars import Scalar, is_zero, tidy


def _nonzero_terms(request: Request) -> list[tuple[int, Scalar]]:
    assert request.monomials is not None
    return [(j, tidy(a)) for j, a in enumerate(request.monomials()) if not is_zero(a)]


def lcu(request: Request) -> Encoding:
    """Σ aⱼ·Mʲ, term by term."""
    terms = _nonzero_terms(request)
    if not terms:
        return zero(request.operand.system_bitsize)
    return Sum([request.operand**j for j, _ in terms], [a for _, a in terms])


def horner(request: Request) -> Encoding:
    """((a_d·M + a_{d−1})·M + …)·M + a₀, in d queries."""
    terms, operand = _nonzero_terms(request), request.operand
    if not terms:
        return zero(operand.system_bitsize)
    (degree, weight), *lower = reversed(terms)
    factors: list[Encoding] = []
    for j, coefficient in lower:
        product = Product([*factors, operand ** (degree - j)])
        factors = [Sum([product, Identity(operand.system_bitsize)], [weight, coefficient])]
        degree, weight = j, 1
    return Sum([Product([*factors, operand**degree])], [weight])

"""Rewrite rules, one family a file. A rule's docstring is its equation."""

from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.poly import Poly, PolynomialOperator
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Rule
from cobble_bloqs.rewriting.rules import direct_sums, factoring, polynomials

# Between results of equal cost and size, the earlier rule's is kept.
RULES = [
    Rule(polynomials.polynomial_fusion, Sum | Product | Poly),
    Rule(polynomials.fuse_terms, Sum),
    Rule(polynomials.choose_method, PolynomialOperator, final=True),
    Rule(factoring.factor_products, Sum),
    Rule(factoring.factor_tensors, Sum),
    Rule(direct_sums.merge_equal_branches, DirectSum),
    Rule(direct_sums.merge_branch_polynomials, DirectSum),
    Rule(direct_sums.factor_branch_products, DirectSum),
    Rule(direct_sums.factor_branch_tensors, DirectSum),
]

"""Rewrite rules, one family a file. A rule's docstring is its equation."""

from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.poly import Poly, PolynomialOperator
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.context import Rule
from cobble_bloqs.rewriting.rules import (
    direct_sums,
    expanding,
    factoring,
    grids,
    lattices,
    pauli_sums,
    polynomials,
    sharing,
)

# Between results of equal cost and size, the earlier rule's is kept.
RULES = [
    Rule(polynomials.polynomial_fusion, Sum | Product | Poly),
    Rule(polynomials.singular_value_fusion, Sum | Product | Poly, level=2),
    Rule(polynomials.fuse_terms, Sum),
    Rule(polynomials.centre_polynomials, Sum, level=2, exploratory=True),
    Rule(polynomials.fuse_run, Product, level=2),
    Rule(polynomials.choose_method, PolynomialOperator, final=True),
    Rule(pauli_sums.gather_paulis, Sum, level=2),
    Rule(grids.cancel_transforms, Product, level=2, keeps_alpha=True),
    Rule(grids.transform_once, PolynomialOperator, level=2, keeps_alpha=True),
    Rule(lattices.merge_lattice_sums, Sum, level=2),
    Rule(factoring.factor_products, Sum, nests=True, keeps_alpha=True),
    Rule(factoring.factor_tensors, Sum, nests=True, keeps_alpha=True),
    Rule(direct_sums.merge_equal_branches, DirectSum, keeps_alpha=True),
    Rule(direct_sums.merge_branch_polynomials, DirectSum),
    Rule(direct_sums.factor_branch_products, DirectSum, keeps_alpha=True),
    Rule(direct_sums.factor_branch_tensors, DirectSum, keeps_alpha=True),
    Rule(factoring.factor_idle_wires, Sum, level=2),
    Rule(expanding.collect_powers, Sum, level=2, exploratory=True),
    Rule(
        expanding.expand_products,
        Sum | Product | Tensor | Poly | PauliSum,
        level=2,
        exploratory=True,
    ),
    Rule(expanding.expand_run, Product, level=2, exploratory=True),
    Rule(sharing.share_queries, Sum | DirectSum, level=2, final=True),
]

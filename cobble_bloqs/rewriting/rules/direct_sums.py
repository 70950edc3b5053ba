"""Rules for the branches of a direct sum."""

from __future__ import annotations

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.direct_sum import DirectSum, padded_as_needed, same_alpha
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled
from cobble_bloqs.rewriting.rules.factoring import (
    Join,
    factored_tensor,
    placed_factors,
    split_words,
)
from cobble_bloqs.rewriting.rules.polynomials import realized
from cobble_bloqs.rewriting.views import View
from cobble_bloqs.support.scalars import is_symbolic


def _cores(core: DirectSum, context: Context) -> tuple[list[Encoding], Join]:
    """The branches without their weights, and how to put the weights back on new ones."""
    weights, cores = zip(*map(context.normalize, core.branches), strict=True)

    def join(parts: list[Encoding]) -> Encoding:
        return padded_as_needed(
            [Scaled(*pair).program() for pair in zip(weights, parts, strict=True)]
        )

    return list(cores), join


def merge_equal_branches(core: DirectSum, context: Context) -> Iterator[Encoding]:
    """A ⊕ A ↦ I ⊗ A"""
    half = len(core.branches) // 2
    if not core.zero_blocks and core.branches[:half] == core.branches[half:]:
        yield Tensor([Identity(1), padded_as_needed(core.branches[:half])])


def merge_branch_polynomials(core: DirectSum, context: Context) -> Iterator[Encoding]:
    """f(A) ⊕ f(B) ↦ f(A ⊕ B), where α_A = α_B."""
    first, *others = core.branches
    if core.zero_blocks:
        return
    if type(first) is Poly and all(
        type(other) is Poly
        and (other.coeffs, other.basis) == (first.coeffs, first.basis)
        and same_alpha(other.operand.alpha, first.operand.alpha)
        for other in others
    ):
        yield first.with_operands([DirectSum([branch.operands[0] for branch in core.branches])])
        return
    views = [context.views.of_program(branch) for branch in core.branches]
    lead = views[0]
    bases = [v.base for v in views if v and lead and v.base and not v.singular and v.p == lead.p]
    if lead is None or len(bases) < len(views) or sum(c != 0 for c in lead.p) < 2:
        return
    if all(base.is_hermitian() and same_alpha(base.alpha, bases[0].alpha) for base in bases):
        yield realized(View(DirectSum(bases), lead.p), core, context)


def factor_branch_products(core: DirectSum, context: Context) -> Iterator[Encoding]:
    """(A·B·D) ⊕ (A·C·D) ↦ (I ⊗ A)·(B ⊕ C)·(I ⊗ D)"""
    cores, join = _cores(core, context)
    before, middles, after = split_words(cores)
    if before or after:
        selector = Identity(core.selector_bits)
        left, right = ([Tensor([selector, Product(w)])] if w else [] for w in (before, after))
        yield Product([*left, join(middles), *right])


def factor_branch_tensors(core: DirectSum, context: Context) -> Iterator[Encoding]:
    """(A ⊗ B) ⊕ (A ⊗ C) ↦ A ⊗ (B ⊕ C) with the selector moved first, and so at any position."""
    cores, join = _cores(core, context)
    placed = [placed_factors(each) for each in cores]
    common = set(placed[0]).intersection(*placed[1:])
    if len(set(cores)) == 1 or all(type(factor) is Identity for _, factor in common):
        return
    if not is_symbolic(core.system_bitsize):
        yield factored_tensor(cores, join, core.selector_bits)
    elif placed[0][0] in common:
        lead, inner = placed[0][0][1], core.branches[0].system_bitsize
        outside = Tensor(
            [Identity(core.selector_bits), lead, Identity(inner - lead.system_bitsize)]
        )
        rests = [Tensor([Identity(lead.system_bitsize), *each.operands[1:]]) for each in cores]
        yield Product([outside, join(list(rests))])
    elif placed[0][-1] in common:
        yield factored_tensor(cores, join, core.selector_bits)

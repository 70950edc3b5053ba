"""Proofs that one cost formula is at most another, for all values that its symbols allow."""

from __future__ import annotations

import math
from collections.abc import Iterable

import sympy

from cobble_bloqs.polynomials.symbolic import PolynomialNorm
from cobble_bloqs.support.scalars import Scalar, is_symbolic

ROUNDING = 1e-13
_MOST_TERMS = 5000


def at_most(new: Scalar, old: Scalar, positive: Iterable[sympy.Symbol] = ()) -> bool:
    """Whether new ≤ old is certain, up to a polynomial's margin.

    Args:
        positive: Symbols that stand for sizes, and so are positive even if not declared so.
    """
    if not is_symbolic(new, old):
        return new <= old or new <= old * (1 + ROUNDING)
    if new == old:
        return True
    sizes = {s: sympy.Dummy(positive=True) for s in positive if not s.is_nonnegative}
    new, old = (_split_moduli(sympy.sympify(side).xreplace(sizes)) for side in (new, old))
    kept = old.atoms(PolynomialNorm, sympy.Abs)
    bound = new.replace(
        lambda e: isinstance(e, PolynomialNorm) and e not in kept, lambda e: e.coefficient_sum()
    )
    bounds = [_split_moduli(bound)] if bound.has(sympy.Abs) else [bound]
    bounds += [_triangle(bounds[0], kept), _triangle(bounds[0], set())] * bound.has(sympy.Abs)
    if not any(_is_nonnegative(old * (1 + ROUNDING) - b) for b in dict.fromkeys(bounds)):
        return False
    # The bound leaves margins out, so make sure that they are not all that has changed.
    return bound == new or _holds_at_a_sample(new, old)


def _split_moduli(expression: sympy.Expr) -> sympy.Expr:
    def split(inner: sympy.Expr) -> sympy.Expr:
        powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(inner))
        return sympy.Mul(*(abs(b) ** e if e.is_Integer else abs(b**e) for b, e in powers))

    return expression.replace(sympy.Abs, split)


def _triangle(expression: sympy.Expr, kept: set[sympy.Expr]) -> sympy.Expr:
    """|a + b| ≤ |a| + |b|, outside of any function and in costs, which rise with each modulus."""
    if isinstance(expression, sympy.Abs) and expression not in kept:
        terms = sympy.Add.make_args(expression.args[0].expand())
        return _split_moduli(sympy.Add(*map(abs, terms)))
    if expression.is_Add or expression.is_Mul:
        return expression.func(*(_triangle(argument, kept) for argument in expression.args))
    if expression.is_Pow and expression.exp.is_positive:
        return _triangle(expression.base, kept) ** expression.exp
    return expression


def _expanded_terms(expression: sympy.Expr) -> int:
    if expression.is_Add:
        return sum(map(_expanded_terms, expression.args))
    if expression.is_Mul:
        return math.prod(map(_expanded_terms, expression.args))
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        return math.comb(_expanded_terms(expression.base) + int(expression.exp) - 1, expression.exp)
    return 1


def _is_nonnegative(expression: sympy.Expr) -> bool:
    if _expanded_terms(expression) > _MOST_TERMS:
        return False
    return bool(expression.expand().is_nonnegative)


def _holds_at_a_sample(new: sympy.Expr, old: sympy.Expr) -> bool:
    values = {}
    for k, symbol in enumerate(sympy.ordered(new.free_symbols | old.free_symbols)):
        size = k + 2 if symbol.is_integer else sympy.Rational(k + 11, 9)
        values[symbol] = -size if symbol.is_nonpositive else size
    difference = (old * (1 + ROUNDING) - new).xreplace(values)
    return bool(difference.is_nonnegative)

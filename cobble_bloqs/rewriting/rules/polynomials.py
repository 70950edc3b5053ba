"""Polynomial fusion, and the choice of a polynomial's method."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.chebyshev import chebval

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.methods import METHODS
from cobble_bloqs.operators.poly import Poly, PolynomialOperator
from cobble_bloqs.operators.product import Product, declared_hermitian
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.polynomials import exact
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of
from cobble_bloqs.rewriting.views import View, added
from cobble_bloqs.support import scalars
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, reciprocal, tidy

_LONG_POLYNOMIAL = 12


def polynomial_fusion(core: Encoding, context: Context) -> Iterator[Encoding]:
    """Σ aⱼ·Mʲ ↦ Poly(M, a), which takes in f(M) + g(M), f(M)·g(M) and g(f(M))."""
    view = context.views(core)
    if view is not None and not view.singular and worth_fusing(core, view, context):
        yield realized(view, core, context)


def singular_value_fusion(core: Encoding, context: Context) -> Iterator[Encoding]:
    """Σ aⱼ·(N†N)ʲ or N·Σ aⱼ·(N†N)ʲ ↦ SingularValuePoly(N, …)"""
    view = context.views(core)
    if view is not None and view.singular and worth_fusing(core, view, context):
        yield realized(view, core, context)


WHOLE_FUSIONS = (polynomial_fusion, singular_value_fusion)


def fuse_run(core: Product, context: Context) -> Iterator[Encoding]:
    """L·f(M)·g(M)·R ↦ L·Poly(M, f·g)·R"""
    runs: list[tuple[list[Encoding], View | None]] = []
    for factor in core.factors if core.power == 1 else ():
        view = context.views(factor)
        if runs and (longer := context.views.multiplied([runs[-1][1], view])):
            runs[-1] = [*runs[-1][0], factor], longer
        else:
            runs.append(([factor], view))
    factors = []
    for run, view in runs:
        fuses = (
            view and 1 < len(run) < len(core.factors) and worth_fusing(Product(run), view, context)
        )
        factors += [realized(view, Product(run), context)] if view and fuses else run
    if factors and tuple(factors) != core.factors:
        yield Product(factors)


def centre_polynomials(core: Sum, context: Context) -> Iterator[Encoding]:
    """f(A) + g(B) ↦ (f(A) − a) + (g(B) − b) + (a + b), where a and b centre f and g on zero."""
    groups, constant, rest = grouped_terms(core, context)
    shifts = [_centre(view) for view in groups]
    if len(groups) + bool(rest) > 1 and any(shifts):
        centred = [
            added([v, View(None, (-s,))]) if s else v for v, s in zip(groups, shifts, strict=True)
        ]
        yield from sums_of(
            [*centred, added([*constant, View(None, (sum(shifts),))])], rest, core, context
        )


def _centre(view: View) -> Scalar:
    """The middle of the range of an even half, for real numbers only."""
    assert view.base is not None
    if view.family[1] or is_symbolic(view.base.alpha, *view.p) or any(c.imag for c in view.p):
        return 0
    if not math.isfinite(view.base.alpha) or not (view.singular or view.base.is_hermitian()):
        return 0
    even = exact.to_chebyshev(view.p, view.base.alpha)[::2]
    values = chebval(np.cos(np.linspace(0, np.pi, 16 * len(even) + 1)), even)
    middle = float(values.max() + values.min()) / 2
    return (
        scalars.exact(middle)
        if math.isfinite(middle) and abs(middle) > 1e-9 * np.ptp(values)
        else 0
    )


def fuse_terms(core: Sum, context: Context) -> Iterator[Encoding]:
    """f(M) + g(M) + R ↦ Poly(M, f + g) + R"""
    groups, constant, rest = grouped_terms(core, context)
    if not groups or (len(groups) == 1 and not rest and added([*groups, *constant])):
        return
    # The constant may lower the norm of one of the polynomials.
    hosts = [i for i, view in enumerate(groups) if constant and not view.family[1]][:3]
    for host in (*hosts, None):
        views = [added([v, *constant]) if i == host else v for i, v in enumerate(groups)]
        views += constant if host is None else []
        yield from sums_of(views, rest, core, context)


def choose_method(core: PolynomialOperator, context: Context) -> Iterator[Encoding]:
    """Poly(M, p) ↦ Poly(M, p) by another method."""
    if math.inf in context.objective.score(core).counts and not isinstance(core, Poly):
        return
    for name in core.methods:
        if METHODS[name].level <= context.level and (other := core.with_method(name)) != core:
            yield other


def settles_the_search(core: Encoding, context: Context) -> bool:
    """Whether a core that gains by fusing whole needs no other rule, nor a look at its parts.

    One parity costs d × ‖p‖∞, which nothing beats unless known gates multiply out; and a long
    polynomial has too many parts.
    """
    view = context.views(core) if isinstance(core, Sum | Product | Poly) else None
    if view is None or view.degree < 2:
        return False
    optimal = len(exact.parities(view.p)) == 1 and context.objective.name == "queries"
    black_box = not any(oracle.is_gate for oracle in core.oracle_table.oracles())
    return (optimal and black_box) or view.degree > _LONG_POLYNOMIAL


def worth_fusing(core: Encoding, view: View, context: Context) -> bool:
    """Whether to try the core as one `Poly`: not if it is that already, or a bare power.

    The factors of a bare power may be shared with other terms instead.
    """
    if view.base == core:
        return False
    if isinstance(core, Poly):
        return view.base != context.normalize(core.operand).core or isinstance(view.base, Identity)
    parts = [context.views.of_program(operand) for operand in core.operands]
    if isinstance(core, Product):
        return any(part is None or sum(c != 0 for c in part.p) != 1 for part in parts) or any(
            isinstance(operand, Poly) for operand in core.operands
        )
    return view.degree != 1 or any(part is not None and part.degree > 1 for part in parts)


def grouped_terms(core: Sum, context: Context) -> tuple[list[View], list[View], list[Scaled]]:
    """A sum as polynomials worth fusing, at most one constant, and the other terms."""
    families: dict[object, list[tuple[Scaled, View]]] = {}
    constant, rest = [], []
    for term in context.views.regrouped(terms_of(core)):
        view = context.views(term.core)
        if view is None:
            rest.append(term)
        elif view.base is None:
            constant.append(view.times(term.weight))
        else:
            families.setdefault(view.family, []).append((term, view))
    groups = []
    for members in families.values():
        term, view = members[0]
        alone = len(members) == 1 and not constant and not isinstance(term.core, Poly)
        if alone and context.level == 1 or max(view.degree for _, view in members) < 2:
            rest += [term for term, _ in members]
        elif whole := added([view.times(term.weight) for term, view in members]):
            groups.append(whole)
    return groups, [c for c in [added(constant)] if c] if constant else [], rest


def sums_of(
    views: list[View | None], rest: list[Scaled], core: Encoding, context: Context
) -> Iterator[Encoding]:
    """The sum with each polynomial at its cheapest alone, and with each at its fewest queries."""
    results = (
        sum_program([Scaled(1, realized(v, core, context, frugal)) for v in views if v] + rest)
        for frugal in (False, True)
    )
    yield from dict.fromkeys(results)


def realized(view: View, source: Encoding, context: Context, frugal: bool = False) -> Encoding:
    """A view as a program, by its cheapest method or, if `frugal`, one of the fewest queries."""
    if view.base is None or view.degree <= 1:
        return _linear(view, source.system_bitsize)
    solver = next((n.solver for n in (source, *source.operands) if isinstance(n, Poly)), "auto")
    key = view, solver, frugal
    if key not in context.polynomials:
        context.polynomials[key] = _cheapest(_polynomial(view, solver, context), context, frugal)
    return context.polynomials[key]


def _cheapest(best: Poly, context: Context, frugal: bool) -> Encoding:
    options = [best, *choose_method(best, context)]
    if frugal and not context.objective.symbolic:
        fewest = min(context.objective.score(option).counts[0] for option in options)
        options = [o for o in options if context.objective.score(o).counts[0] == fewest]
    result = options[0]
    for option in options[1:]:
        result = option if context.objective.prefers(option, result) else result
    return result


def _linear(view: View, width: Count) -> Encoding:
    cores = [Identity(width), view.base or Identity(width)]
    return sum_program([Scaled(c, core) for c, core in zip(view.p or (0,), cores, strict=False)])


def _polynomial(view: View, solver: str, context: Context) -> Poly:
    assert view.base is not None
    if view.singular:
        return SingularValuePoly(view.base, [tidy(c) for c in view.p], solver=solver)
    factor = context.normalize.hermitian_factor(view.base)
    base = declared_hermitian(Scaled(factor, view.base).program())
    p = view.of_multiple(base, reciprocal(factor)).p if factor != 1 else view.p
    return Poly(base, [tidy(c) for c in p], solver=solver)

"""Reading a core as a polynomial in one base, however it is written."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.polynomials import exact
from cobble_bloqs.polynomials.exact import MAX_EXACT_DEGREE, Monomials
from cobble_bloqs.rewriting.normal_form import Normalizer, Scaled, terms_of
from cobble_bloqs.rewriting.weights import common_ratio, merged_weight
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Scalar, is_symbolic, reciprocal

# Up to this degree, dropping a monomial's rounding noise cannot move the polynomial's values.
_HIGHEST_CLEANED_DEGREE = 12


class View(NamedTuple):
    """p(base). A constant has no base.

    If `singular`, the base N is not Hermitian and p has one parity: x² stands for N†N and
    x³ for N·N†N.
    """

    base: Encoding | None
    p: Monomials
    singular: bool = False

    @property
    def degree(self) -> int:
        return len(self.p) - 1

    @property
    def family(self) -> tuple[Encoding | None, int]:
        """The base, and the parity if `singular`. Only views of one family can be added."""
        return self.base, self.degree % 2 if self.singular else 0

    def times(self, weight: Scalar) -> View:
        return self if weight == 1 else self._replace(p=exact.multiply(self.p, (weight,)))

    def of_multiple(self, base: Encoding, factor: Scalar) -> View:
        """The same matrix, given that the old base is `factor` times the new one."""
        other = factor.conjugate() if self.singular else factor
        scale, p = 1, []
        for j, coefficient in enumerate(self.p):
            p.append(coefficient * scale)
            scale = scale * (other if j % 2 else factor)
        return View(base, exact.trimmed(p), self.singular)


def added(views: Sequence[View]) -> View | None:
    varying = [view for view in views if view.base is not None]
    lead = varying[0] if varying else views[0]
    if any(view.family != lead.family for view in varying):
        return None
    if len(varying) < len(views) and lead.family[1]:
        return None
    length = max(len(view.p) for view in views)
    add: Any = merged_weight if length <= _HIGHEST_CLEANED_DEGREE + 1 else sum
    p = exact.trimmed(
        [add(parts) for parts in itertools.zip_longest(*(v.p for v in views), fillvalue=0)]
    )
    return View(lead.base, p, lead.singular) if len(p) > 1 else View(None, p)


class Views:
    """Finds and remembers views.

    Args:
        singular: Whether a base may be non-Hermitian.
    """

    def __init__(self, normalize: Normalizer, singular: bool) -> None:
        self._normalize, self._singular = normalize, singular
        self._done: dict[Encoding, View | None] = {}

    def __call__(self, core: Encoding) -> View | None:
        if core not in self._done:
            for node in bottom_up(core, self._unread_operands, itself):
                self._done[node] = self._read(node) or self._as_base(node)
        return self._done[core]

    def _unread_operands(self, core: Encoding) -> list[Encoding]:
        if not isinstance(core, Sum | Product | Poly):
            return []
        cores = [self._normalize(operand).core for operand in core.operands]
        return [operand for operand in cores if operand not in self._done]

    def of_program(self, program: Encoding) -> View | None:
        weight, core = self._normalize(program)
        view = self(core)
        return view and view.times(weight)

    def _as_base(self, core: Encoding) -> View | None:
        if self._normalize.hermitian_factor(core) is not None:
            return View(core, (0, 1))
        return View(core, (0, 1), singular=True) if self._singular else None

    def _read(self, core: Encoding) -> View | None:
        if isinstance(core, Identity):
            return View(None, (1,))
        if isinstance(core, Sum):
            return self._read_sum(core)
        if isinstance(core, Product):
            return self._read_product(core)
        if isinstance(core, Poly) and core.degree <= MAX_EXACT_DEGREE:
            return self._read_polynomial(core)
        return None

    def _read_polynomial(self, core: Poly) -> View | None:
        if isinstance(core, SingularValuePoly) and not core.operand.is_hermitian():
            weight, base = self._normalize(core.operand)
            if not self._singular or self._normalize.hermitian_factor(base) is not None:
                return None
            return View(base, core.monomials, singular=True).of_multiple(base, weight)
        inner = self.of_program(core.operand)
        if inner is None or inner.family[1] or inner.degree * core.degree > MAX_EXACT_DEGREE:
            weight, base = self._normalize(core.operand)
            if self._normalize.hermitian_factor(base) is None:
                return None
            inner = View(base, exact.trimmed((0, weight)))
        return inner._replace(p=exact.compose(core.monomials, inner.p))

    def _read_sum(self, core: Sum) -> View | None:
        terms = self.regrouped(terms_of(core))
        views = [self(term) if term != core else None for _, term in terms]
        if all(views) and len({v.base for v in views if v} - {None}) <= 1:
            whole = added([v.times(w) for v, (w, _) in zip(views, terms, strict=True) if v])
            if whole is not None:
                return whole
        constant = [term.weight for term in terms_of(core) if isinstance(term.core, Identity)]
        if not constant:
            return None
        rest = [term for term in terms_of(core) if not isinstance(term.core, Identity)]
        weight, base = self._normalize.sum_of(rest)
        if self._normalize.hermitian_factor(base) is None:
            return None
        return View(base, exact.trimmed((constant[0], weight)))

    def regrouped(self, terms: list[Scaled]) -> list[Scaled]:
        """Undo flattening where it hid a base: A + B + (A + B)² has the term (A + B)."""
        bases = [view.base for _, core in terms if (view := self(core))]
        return regroup(terms, bases)

    def _read_product(self, core: Product) -> View | None:
        if is_symbolic(core.power) or core.power > MAX_EXACT_DEGREE:
            return None
        word = core.factors
        if core.power != 1:
            return self.multiplied([self.of_program(factor) for factor in word] * core.power)
        # A base that is itself a product shows as a period of the word.
        for period in range(1, len(word) // 2 + 1):
            if len(word) % period == 0 and (period == 1 or len(word) <= 128):
                blocks = (word[i : i + period] for i in range(0, len(word), period))
                view = self.multiplied(
                    self.of_program(Product(block) if period > 1 else block[0]) for block in blocks
                )
                if view is not None:
                    return view
        return None

    def multiplied(self, views: Iterable[View | None]) -> View | None:
        result: View | None = View(None, (1,))
        for view in views:
            result = self._product(result, view) if result and view else None
            if result is None:
                break
        return result

    def _product(self, left: View, right: View) -> View | None:
        if left.degree + right.degree > MAX_EXACT_DEGREE:
            return None
        if left.base is None or right.base is None:
            return (left if right.base is None else right)._replace(
                p=exact.multiply(left.p, right.p)
            )
        if left.singular != right.singular:
            return None
        # An odd polynomial in N ends in the space on which N† begins.
        weight, wanted = self._normalize(right.base, adjoint=bool(right.family[1]))
        if left.base != wanted or is_symbolic(weight):
            return None
        if weight != 1:
            left = left.of_multiple(wanted, reciprocal(weight))
        return right._replace(p=exact.multiply(left.p, right.p))


def regroup(terms: list[Scaled], sums: Iterable[Encoding | None]) -> list[Scaled]:
    """Replace the terms of each given sum by the sum itself, where they all stand in proportion."""
    weights = {core: weight for weight, core in terms}
    for whole in dict.fromkeys(sums):
        if isinstance(whole, Sum) and all(term in weights for term in whole.terms):
            theirs = [weight for weight, _ in terms_of(whole)]
            ratio = common_ratio([weights[term] for term in whole.terms], theirs)
            if ratio is not None:
                for term in whole.terms:
                    del weights[term]
                weights[whole] = ratio
    return [Scaled(weight, core) for core, weight in weights.items()]

"""Matrix expressions up to bracketing, scalars and the order of terms.

Equal forms mean equal matrices, so a program whose form is that of its adjoint is Hermitian.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from cobble_bloqs.core.facts import Token, token_for
from cobble_bloqs.core.paulis import collect
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, product

_LONGEST_OPENED = 1024


class Form(NamedTuple):
    weight: Scalar
    token: Token

    def times(self, factor: Scalar) -> Form:
        return self if factor == 1 else Form(product(self.weight, factor), self.token)


def atom_form(*key: object) -> Form:
    return Form(1, token_for(("form", *key)))


def compound_form(kind: str, forms: Sequence[Form]) -> Form:
    form = atom_form(kind, *((weight, token.serial) for weight, token in forms))
    form.token.parts = (kind, forms)
    return form


def _opened(form: Form, kind: str) -> Sequence[Form]:
    """The parts of a form that is a `kind` itself, and otherwise the form alone, unweighted."""
    found, parts = form.token.parts
    return parts if found == kind and len(parts) <= _LONGEST_OPENED else [Form(1, form.token)]


def sum_form(terms: Sequence[Form]) -> Form:
    if len(terms) == 1:
        return terms[0]
    merged = collect(
        (t, product(form.weight, w)) for form in terms for w, t in _opened(form, "sum")
    )
    parts = [Form(merged[token], token) for token in sorted(merged, key=lambda t: t.serial)]
    if len(parts) == 1:
        return parts[0]
    # A sign comes out, so that a sum and its negative have one token.
    lead = parts[0].weight if parts else 1
    sign = -1 if not is_symbolic(lead) and (lead.real or lead.imag) < 0 else 1
    return compound_form("sum", [part.times(sign) for part in parts]).times(sign)


def product_form(kind: str, factors: Sequence[Form], power: Count = 1) -> Form:
    """For a "product" or a "tensor"."""
    parts = [part for form in factors for part in _opened(form, kind)]
    once = parts[0] if len(parts) == 1 else compound_form(kind, parts)
    once = once.times(reduce(product, [form.weight for form in factors]))
    return once if power == 1 else compound_form(f"power {power}", [once])


def both_forms(node: Any) -> tuple[Form, Form]:
    """Those of a matrix and of its adjoint."""
    own = node._form(adjoint=False)
    return own, own if node._hermitian else node._form(adjoint=True)

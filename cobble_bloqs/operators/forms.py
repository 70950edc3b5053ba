"""Matrix expressions up to bracketing, scalars and the order of terms.

Equal forms mean equal matrices, so a program whose form is that of its adjoint is Hermitian.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from cobble_bloqs.operators.facts import Token, token_for
from cobble_bloqs.operators.paulis import collect
from cobble_bloqs.polynomials.scalars import Count, Scalar, is_symbolic, reciprocal

_LONGEST_OPENED = 1024


class Form(NamedTuple):
    weight: Scalar
    token: Token

    def times(self, factor: Scalar) -> Form:
        return Form(self.weight * factor, self.token)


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
    merged = collect((t, form.weight * w) for form in terms for w, t in _opened(form, "sum"))
    parts = [Form(merged[token], token) for token in sorted(merged, key=lambda t: t.serial)]
    if len(parts) == 1:
        return parts[0]
    lead = 1 if not parts or is_symbolic(parts[0].weight) else parts[0].weight
    return compound_form("sum", [part.times(reciprocal(lead)) for part in parts]).times(lead)


def product_form(kind: str, factors: Sequence[Form], power: Count = 1) -> Form:
    """For a "product" or a "tensor"."""
    parts = [part for form in factors for part in _opened(form, kind)]
    once = parts[0] if len(parts) == 1 else compound_form(kind, parts)
    once = once.times(math.prod(form.weight for form in factors))
    return once if power == 1 else compound_form(f"power {power}", [once])

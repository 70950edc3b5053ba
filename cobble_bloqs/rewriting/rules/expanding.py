"""Rules that multiply out so that terms cancel, or find a polynomial in what is written out."""

from __future__ import annotations

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.expansion import MOST_TERMS
from cobble_bloqs.rewriting.inequalities import at_most
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of, word_of, word_program
from cobble_bloqs.rewriting.weights import nearly_equal
from cobble_bloqs.support.scalars import Scalar, is_symbolic, reciprocal

_FEW_TERMS = 32
_HIGHEST_POWER = 8


def expand_products(core: Encoding, context: Context) -> Iterator[Encoding]:
    """A·(B + C) ↦ A·B + A·C, and likewise in tensors and short polynomials."""
    if _has_distinct_strings(core):
        return
    expanded = context.expand(core)
    if expanded.core == core:
        return
    # Where nothing cancels, only a few terms can hope to gain by sharing.
    few = isinstance(core, Sum) and len(terms_of(expanded.core)) <= _FEW_TERMS
    if few or _cancels(expanded.program(), core):
        yield expanded.program()


def _has_distinct_strings(core: Encoding) -> bool:
    """A real Pauli sum, or a long sum of them, in which no string recurs and so none can cancel."""
    long = isinstance(core, Sum) and len(core.terms) > _FEW_TERMS and not core.symbols
    parts = core.operands if long else [core]
    tables = [part.table for part in parts if isinstance(part, PauliSum) and part.is_hermitian()]
    if len(tables) < len(parts) or min(map(len, tables)) < 2:
        return False
    return not long or len(PauliTable.joining(tables)) == sum(map(len, tables))


def expand_run(core: Product, context: Context) -> Iterator[Encoding]:
    """L·(A + B)·(A − B)·R ↦ L·(A² − A·B + B·A − B²)·R, where something cancels."""
    word, result, i = core.factors, [], 0
    while core.power == 1 and i < len(word):
        for length in (2, 3, 4):
            run = word[i : i + length]
            is_proper_part = len(run) == length and length < len(word)
            if is_proper_part and any(factor.operands for factor in run):
                written = Product(run)
                expanded = context.expand(written).program()
                if _cancels(expanded, written):
                    result.append(expanded)
                    i += length
                    break
        else:
            result.append(word[i])
            i += 1
    if result and len(result) < len(word):
        yield Product(result)


def _cancels(expanded: Encoding, original: Encoding) -> bool:
    new, old = expanded.alpha, original.alpha
    if is_symbolic(new, old, expanded.queries(), original.queries()):
        return at_most(new, old) and not at_most(old, new)
    return new < old * (1 - 1e-9) or expanded.queries() < original.queries()


def collect_powers(core: Sum, context: Context) -> Iterator[Encoding]:
    """A² + A·B + B·A + B² ↦ (A + B)², for any power and with the lower powers too."""
    if len(core.terms) > MOST_TERMS:
        return
    weights = {term: weight for weight, term in terms_of(core)}
    for degree in range(_HIGHEST_POWER, 1, -1):
        roots = [root for term in core.terms if (root := _root(term, degree, context))]
        for lead in roots[:8] if len(roots) > 1 else ():
            base = _base(lead, roots, degree, weights, context)
            if base is not None and (terms := _collected(base, lead, degree, weights, context)):
                yield sum_program(terms)
                return


def _root(term: Encoding, degree: int, context: Context) -> Encoding | None:
    """The R with Rᵈ = term, where the term is written that way."""
    if isinstance(term, Tensor):
        roots = [f if type(f) is Identity else _root(f, degree, context) for f in term.factors]
        return context.normalize(Tensor(roots)).core if all(roots) else None
    word = word_of(term)
    period = word[: len(word) // degree]
    return word_program(period, term.system_bitsize) if period and period * degree == word else None


def _base(
    lead: Encoding,
    roots: list[Encoding],
    degree: int,
    weights: dict[Encoding, Scalar],
    context: Context,
) -> Scaled | None:
    """The sum S whose d-th power would give these weights to the terms leadᵈ⁻¹·root."""
    one = Scaled(1, lead)
    top = context.expand.product([one] * degree)
    terms = [one]
    for root in roots:
        if root == lead or top is None or top.core not in weights or is_symbolic(weights[top.core]):
            continue
        cross = context.expand.product([one] * (degree - 1) + [Scaled(1, root)])
        pair = context.expand.product([context.normalize.sum_of([one, Scaled(1, root)])] * degree)
        if cross and pair and cross.core in weights:
            # Commuting factors give the cross term d times, and others once.
            times = {term: weight * pair.weight for weight, term in terms_of(pair.core)}
            if cross.core in times:
                ratio = weights[cross.core] * reciprocal(times[cross.core] * weights[top.core])
                terms.append(Scaled(ratio, root))
    return context.normalize.sum_of(terms) if len(terms) > 1 else None


def _collected(
    base: Scaled, lead: Encoding, degree: int, weights: dict[Encoding, Scalar], context: Context
) -> list[Scaled]:
    """The sum with each complete power of the base as one term. Empty if the highest is not."""
    rest, powers = dict(weights), list[Scaled]()
    for k in range(degree, 1, -1):
        power, mark = (context.expand.product([each] * k) for each in (base, Scaled(1, lead)))
        if power and mark and mark.core in rest:
            scale = rest[mark.core]
            parts = [term.times(power.weight * scale) for term in terms_of(power.core)]
            if all(term in rest and nearly_equal(rest[term], weight) for weight, term in parts):
                rest = {term: rest[term] for term in rest.keys() - {term for _, term in parts}}
                powers.append(Scaled(scale, base.program() ** k))
        if not powers:
            return []
    return powers + [Scaled(weights[term], term) for term in weights if term in rest]

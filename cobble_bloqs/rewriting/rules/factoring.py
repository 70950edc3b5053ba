"""Taking a common factor out of the terms of a sum."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.sharing.permuted import permuted
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import (
    Scaled,
    sum_program,
    tensor_program,
    terms_of,
    word_of,
    word_program,
)
from cobble_bloqs.rewriting.views import regroup
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# A place in a term, and the factor that stands there.
Site = tuple[Hashable, Encoding]
# Builds one program from what is left of each term once the common factors are out.
Join = Callable[[list[Encoding]], Encoding]


def factor_products(core: Sum, context: Context) -> Iterator[Encoding]:
    """A·B·D + A·C·D ↦ A·(B + C)·D"""

    def ends(term: Encoding) -> list[Site]:
        word = word_of(term)
        return [("left", word[0]), ("right", word[-1])] if word else []

    terms = terms_of(core)
    terms = regroup(terms, [factor for _, term in terms for _, factor in ends(term)])

    def factored(cores: list[Encoding], join: Join) -> Encoding:
        before, middles, after = split_words(cores)
        return word_program([*before, join(middles), *after], core.system_bitsize)

    return _factor_groups(terms, ends, factored)


def factor_tensors(core: Sum, context: Context) -> Iterator[Encoding]:
    """A⊗M⊗B + C⊗M⊗D ↦ M ⊗ (A⊗B + C⊗D), with the wires put back in order."""
    return _factor_groups(terms_of(core), _tensor_sites, lambda c, j: factored_tensor(c, j, 0))


def factor_idle_wires(core: Sum, context: Context) -> Iterator[Encoding]:
    """A²⊗I − I⊗I ↦ (A² − I) ⊗ I, which brings a polynomial on some of the wires into view."""
    supports: dict[tuple[tuple[Count, Count], ...], list[Scaled]] = {}
    for term in terms_of(core):
        sites = placed_factors(term.core)
        support = tuple((start, f.system_bitsize) for start, f in sites if type(f) is not Identity)
        supports.setdefault(support if len(support) < len(sites) else (), []).append(term)
    others = supports.pop((), [])
    constant = [term for term in others if type(term.core) is Identity]
    results = [term for term in others if type(term.core) is not Identity]
    changed = False
    for group in supports.values():
        layout = group[0].core.operands
        views = [context.views(factor) for _, term in group for factor in term.operands]
        if len(group) + len(constant) < 2 or not any(view and view.degree > 1 for view in views):
            results += group
            continue
        group += [
            Scaled(w, Tensor([Identity(f.system_bitsize) for f in layout])) for w, _ in constant
        ]
        weights, cores = zip(*group, strict=True)
        results.append(Scaled(1, factored_tensor(cores, _weighted(weights), 0)))
        constant, changed = [], True
    if changed:
        yield sum_program(results)


def _weighted(weights: Sequence[Scalar]) -> Join:
    return lambda parts: sum_program(list(map(Scaled, weights, parts)))


def _factor_groups(
    terms: list[Scaled],
    sites: Callable[[Encoding], Iterable[Site]],
    factored: Callable[[list[Encoding], Join], Encoding],
) -> Iterator[Encoding]:
    """Factor many disjoint groups of terms at once, the one that saves most queries first."""
    members: dict[Site, list[int]] = {}
    for i, term in enumerate(terms):
        for site in sites(term.core):
            members.setdefault(site, []).append(i)
    groups = [(_saving(factor), group) for (_, factor), group in members.items() if len(group) > 1]
    heap = [(-each * (len(group) - 1), k) for k, (each, group) in enumerate(groups)]
    heapq.heapify(heap)
    remaining, results = dict(enumerate(terms)), []
    while heap:
        expected, k = heapq.heappop(heap)
        each, group = groups[k]
        group[:] = [i for i in group if i in remaining]
        if len(group) > 1 and -each * (len(group) - 1) != expected:
            heapq.heappush(heap, (-each * (len(group) - 1), k))
        elif len(group) > 1:
            weights, cores = zip(*[remaining.pop(i) for i in group], strict=True)
            results.append(Scaled(1, factored(list(cores), _weighted(weights))))
    if results:
        yield sum_program([*results, *remaining.values()])


def _saving(factor: Encoding) -> int:
    return 1 if is_symbolic(factor.queries()) else max(factor.queries(), 1)


def split_words(
    cores: Sequence[Encoding],
) -> tuple[Sequence[Encoding], list[Encoding], Sequence[Encoding]]:
    """The factors that all cores begin with, the rest of each, and those that all end with."""
    words = [word_of(core) for core in cores]
    start = _common_length(words)
    end = _common_length([word[start:][::-1] for word in words])
    width = cores[0].system_bitsize
    middles = [word_program(word[start : len(word) - end], width) for word in words]
    return words[0][:start], middles, words[0][len(words[0]) - end :]


def _common_length(words: Sequence[Sequence[Encoding]]) -> int:
    columns = enumerate(zip(*words, strict=False))
    return next((i for i, column in columns if len(set(column)) > 1), min(map(len, words)))


def placed_factors(core: Encoding) -> list[tuple[Count, Encoding]]:
    return list(zip(core.starts, core.factors, strict=False)) if isinstance(core, Tensor) else []


def _tensor_sites(core: Encoding) -> list[Site]:
    placed = placed_factors(core)
    if is_symbolic(core.system_bitsize):  # Wires of symbolic number cannot be permuted.
        placed = placed[:1] + placed[-1:]
    return [(start, factor) for start, factor in placed if type(factor) is not Identity]


def factored_tensor(cores: Sequence[Encoding], join: Join, selectors: int) -> Encoding:
    """The factors that all the tensors have in place, around the join of the others.

    Args:
        selectors: How many wires the join adds, which come first in the result.
    """
    placed = [placed_factors(core) for core in cores]
    common = set(placed[0]).intersection(*placed[1:])
    outside = [site in common for site in placed[0]]
    lead, tail = outside.index(False), outside[::-1].index(False)
    ends = placed[0][:lead], placed[0][len(outside) - tail :]
    middle = [site for site in placed[0][lead : len(outside) - tail] if site in common]
    if is_symbolic(cores[0].system_bitsize) or all(type(f) is Identity for _, f in middle):
        common, middle = common.difference(middle), []
    inner = join([tensor_program([f for s, f in each if (s, f) not in common]) for each in placed])
    before = ends[0] + middle
    result = tensor_program([*(f for _, f in before), inner, *(f for _, f in ends[1])])
    if not middle and not (selectors and before):
        return result

    def wires(sites: Iterable[tuple[int, Encoding]]) -> list[int]:
        return [selectors + start + i for start, f in sites for i in range(f.system_bitsize)]

    others = wires(site for site in placed[0] if site not in common)
    return permuted(result, [*wires(before), *range(selectors), *others, *wires(ends[1])])

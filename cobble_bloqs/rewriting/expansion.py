"""Multiplying out products of sums, within limits that keep it cheap."""

from __future__ import annotations

from collections.abc import Sequence

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum, string_program
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sharing.permuted import Permuted
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.gate_algebra import AlgebraicNormalizer, aligned_blocks
from cobble_bloqs.rewriting.normal_form import Scaled, terms_of, word_of
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import exact

MOST_TERMS = 256
_MOST_PAIRS = 1024
_LONGEST_WORD = 64
_HIGHEST_DEGREE = 8


class Expander:
    """Gives a core as a sum of words. A part that would pass the limits stays whole."""

    def __init__(self, normalize: AlgebraicNormalizer) -> None:
        self._normalize = normalize
        self._done: dict[Encoding, Scaled] = {}
        self.terms_formed = 0

    def __call__(self, program: Encoding) -> Scaled:
        weight, core = self._normalize(program)
        if core not in self._done:
            for node in bottom_up(core, self._pending, itself):
                self._done[node] = self._expand(node) or Scaled(1, node)
        return self._done[core].times(weight)

    def _pending(self, core: Encoding) -> list[Encoding]:
        if not isinstance(core, Sum | Product | Tensor | Poly | Permuted):
            return []
        cores = [self._normalize(operand).core for operand in core.operands]
        return [each for each in cores if each not in self._done]

    def _expand(self, core: Encoding) -> Scaled | None:
        if isinstance(core, Sum):
            return self._normalize.sum_of([self(term).times(w) for w, term in terms_of(core)])
        if isinstance(core, Product) and core.power == 1:
            return self.product([self(factor) for factor in core.factors])
        if isinstance(core, Tensor):
            return self._tensor([self(factor) for factor in core.factors])
        if isinstance(core, Permuted):
            weight, inner = self(core.operand)
            terms = [self._normalize._placed(term, core.wires) for term in terms_of(inner)]
            return self._normalize.sum_of(terms).times(weight)
        if isinstance(core, PauliSum) and len(core.table) <= MOST_TERMS:
            strings = [(string_program(label), exact(c)) for label, c in core.terms.items()]
            return self._normalize.sum_of([self._normalize(s).times(c) for s, c in strings])
        if type(core) is Poly and core.degree <= _HIGHEST_DEGREE:
            return self._polynomial(core)
        return None

    def product(self, factors: Sequence[Scaled]) -> Scaled | None:
        result = factors[0]
        for factor in factors[1:]:
            left, right = terms_of(result.core), terms_of(factor.core)
            longest = sum(max(len(word_of(core)) for _, core in side) for side in (left, right))
            if len(left) * len(right) > _MOST_PAIRS or longest > _LONGEST_WORD:
                return None
            self.terms_formed += len(left) * len(right)
            terms = [self._word_product(a, b) for a in left for b in right]
            result = self._normalize.sum_of(terms).times(result.weight * factor.weight)
            if len(terms_of(result.core)) > MOST_TERMS:
                return None
        return result

    def _word_product(self, a: Scaled, b: Scaled) -> Scaled:
        if blocks := aligned_blocks(a.core, b.core):
            return self._normalize.blockwise(blocks).times(a.weight * b.weight)
        return self._normalize.product_of([a, b])

    def _tensor(self, factors: Sequence[Scaled]) -> Scaled | None:
        if not any(isinstance(core, Sum) for _, core in factors):
            return self._normalize.tensor_of(factors)
        rows: list[list[Scaled]] = [[]]
        for weight, core in factors:
            rows = [[*row, term.times(weight)] for row in rows for term in terms_of(core)]
            if len(rows) > MOST_TERMS:
                return None
        return self._normalize.sum_of([self._normalize.tensor_of(row) for row in rows])

    def _polynomial(self, core: Poly) -> Scaled | None:
        base, one = self(core.operand), Identity(core.system_bitsize)
        *lower, top = core.monomials
        result = Scaled(top, one)
        for coefficient in reversed(lower):
            if (product := self.product([result, base])) is None:
                return None
            result = self._normalize.sum_of([product, Scaled(coefficient, one)])
        return result

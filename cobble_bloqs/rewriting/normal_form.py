"""The form that rules match on. Reaching it takes only rewrites that never cost anything.

A program becomes a scalar times a core. In a core, sums, products and tensors are flat, like
terms are merged, scalars sit in sums' weights, adjoints sit on leaves, and two sums that are equal
up to a scalar and the order of their terms are the same node.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.band import Band
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.basic import IDENTITY
from cobble_bloqs.operators.direct_sum import DirectSum, padded_as_needed
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sharing.permuted import Permuted, permuted
from cobble_bloqs.operators.sharing.shared import Shared
from cobble_bloqs.operators.singular_value_poly import SingularValuePoly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.weights import common_ratio, merged_weight
from cobble_bloqs.support.graphs import Recursion, bottom_up, itself, run
from cobble_bloqs.support.scalars import (
    Count,
    Scalar,
    exact,
    is_real,
    is_symbolic,
    is_zero,
    product,
    reciprocal,
    tidy,
)
from cobble_bloqs.support.sizes import total

# Past these, a factor stays whole, so that a small graph cannot become a long list.
_LONGEST_OPENED_PRODUCT = 256
_HIGHEST_OPENED_POWER = 64


class Scaled(NamedTuple):
    """weight × core, where a core is a program in normal form with its scalar taken out.

    So 6·A·B has the weight 6 and the core A·B. Zero is 0 × the identity.
    """

    weight: Scalar
    core: Encoding

    def program(self) -> Encoding:
        return self.core if self.weight == 1 else Sum((self.core,), (tidy(self.weight),))

    def times(self, factor: Scalar) -> Scaled:
        return Scaled(product(self.weight, factor), self.core)


def terms_of(core: Encoding) -> list[Scaled]:
    if not isinstance(core, Sum):
        return [Scaled(1, core)]
    return list(map(Scaled, core.exact_weights, core.terms))


def sum_program(terms: Sequence[Scaled]) -> Encoding:
    if len(terms) == 1:
        return terms[0].program()
    return Sum([term.core for term in terms], [tidy(term.weight) for term in terms])


def word_of(core: Encoding) -> tuple[Encoding, ...]:
    """The factors of a core as a product."""
    if isinstance(core, Product) and core.power == 1:
        return core.factors
    return () if isinstance(core, Identity) else (core,)


def word_program(word: Sequence[Encoding], width: Count) -> Encoding:
    return Product(word) if len(word) > 1 else word[0] if word else Identity(width)


def tensor_program(factors: Sequence[Encoding]) -> Encoding:
    return Tensor(factors) if len(factors) > 1 else factors[0]


def _under_adjoints(node: Encoding, adjoint: bool) -> tuple[Encoding, bool]:
    while isinstance(node, Adjoint):
        node, adjoint = node.operand, not adjoint
    return node, adjoint and not node.is_hermitian()


class Normalizer:
    """Brings programs to normal form, and notes in `fired` the rules that it uses."""

    def __init__(self) -> None:
        self.fired: list[str] = []
        self._done: dict[tuple[Encoding, bool], Scaled] = {}
        self._sums: dict[frozenset[Encoding], list[Sum]] = {}
        # Cores that the user declared Hermitian when multiplied by the given scalar.
        self._declared: dict[Encoding, Scalar] = {}

    def __call__(self, program: Encoding, adjoint: bool = False) -> Scaled:
        return self._done.get((program, adjoint)) or run(self._visit(program, adjoint))

    @property
    def declarations(self) -> frozenset[tuple[Encoding, Scalar]]:
        """What it has learnt of Hermitian cores that the normal form alone does not show."""
        return frozenset(pair for pair in self._declared.items() if not pair[0].is_hermitian())

    def hermitian_factor(self, core: Encoding) -> Scalar | None:
        """A number s for which s × core is known to be Hermitian."""
        if core.is_hermitian():
            return 1
        if core in self._declared:
            return self._declared[core]
        own, adjoint = core.forms
        if own.token is not adjoint.token or is_symbolic(own.weight, adjoint.weight):
            return None
        # The adjoint is r × core for a phase r, which 1 + r, or i where r = −1, turns real.
        return 1 + exact(adjoint.weight) * reciprocal(own.weight) or exact(1j)

    def _visit(self, node: Encoding, adjoint: bool) -> Recursion[Scaled]:
        if (node, adjoint) in self._done:
            return self._done[node, adjoint]
        if adjoint and node.is_hermitian():
            self.fired.append("drop_hermitian_adjoint")
            result = yield self._visit(node, False)
        else:
            result = yield self._normalize(node, adjoint)
        if is_zero(result.weight):
            result = Scaled(0, Identity(node.system_bitsize))
        elif isinstance(node, Product) and node.hermitian and not is_symbolic(result.weight):
            self._declared[result.core] = result.weight
        self._done[node, adjoint] = result
        self._done.setdefault((result.core, False), Scaled(1, result.core))
        return result

    def _all(self, nodes: Iterable[Encoding], adjoint: bool) -> Recursion[list[Scaled]]:
        results = []
        for node in nodes:
            results.append(self._done.get((node, adjoint)) or (yield self._visit(node, adjoint)))
        return results

    def _normalize(self, node: Encoding, adjoint: bool) -> Recursion[Scaled]:
        if node.is_identity:
            return Scaled(1, Identity(node.system_bitsize))
        if isinstance(node, Adjoint):
            self.fired += ["cancel_adjoints"] * adjoint
            return (yield self._visit(node.operand, not adjoint))
        if adjoint and isinstance(node, Sum | Product | Tensor | DirectSum):
            self.fired.append("push_adjoint")
        if isinstance(node, Sum):
            return (yield self._normalize_sum(node, adjoint))
        if isinstance(node, Product):
            factors = yield self._all(node.factors[:: -1 if adjoint else 1], adjoint)
            return self._power_of(self.product_of(factors), node.power)
        if isinstance(node, Tensor):
            if not adjoint and self._is_normal_tensor(node):
                return Scaled(1, node)
            return self.tensor_of((yield self._all(node.factors, adjoint)))
        if isinstance(node, DirectSum):
            branches = yield self._all(node.branches, adjoint)
            programs = [branch.program() for branch in branches]
            return branches[0] if len(branches) == 1 else Scaled(1, padded_as_needed(programs))
        if isinstance(node, Permuted):
            return self._placed((yield self._visit(node.operand, adjoint)), node.wires)
        if isinstance(node, PauliSum) and (adjoint or not node.alpha):
            table = attrs.evolve(node.table, coefficients=node.table.coefficients.conj())
            return Scaled(int(node.alpha > 0), node.with_table(table))
        if isinstance(node, Band) and adjoint:
            upper, lower = node.lower.conjugate(), node.upper.conjugate()
            return Scaled(1, attrs.evolve(node, upper=upper, lower=lower))
        if node.choice is not None:
            return (yield self._visit(node.with_operands(node.operands), adjoint))
        if isinstance(node, Shared):
            return (yield self._visit(node.operand, adjoint))
        if isinstance(node, Poly):
            return (yield self._normalize_polynomial(node, adjoint))
        operands = yield self._all(node.operands, False)
        if operands:
            node = node.with_operands([operand.program() for operand in operands])
        return Scaled(1, node.adjoint() if adjoint else node)

    def _is_normal_tensor(self, node: Tensor) -> bool:
        """Whether it is known to be in normal form, as most tensors that factoring builds are."""
        identities = 0
        for factor in node.factors:
            known = self._done.get((factor, False))
            identities += factor is IDENTITY
            if factor is not IDENTITY and (
                known is None
                or known.core is not factor
                or known.weight != 1
                or type(factor) in (Tensor, Identity)
            ):
                return False
        return len(node.factors) > 1 and identities < len(node.factors)

    def _normalize_polynomial(self, node: Poly, adjoint: bool) -> Recursion[Scaled]:
        coefficients = [exact(c).conjugate() if adjoint else exact(c) for c in node.coeffs]
        odd = isinstance(node, SingularValuePoly) and node.degree % 2 == 1
        base = yield self._visit(node.operand, adjoint and odd)
        if node.degree <= 1:
            constant = Scaled(coefficients[0], Identity(node.system_bitsize))
            return self.sum_of([constant, *(base.times(c) for c in coefficients[1:])])
        if adjoint:
            self.fired.append("push_adjoint")
            node = node.with_coefficients(coefficients)
        return Scaled(1, node.with_operands([base.program()]))

    def _normalize_sum(self, root: Encoding, adjoint: bool) -> Recursion[Scaled]:
        """Σₖ Σⱼ aₖⱼ·Mⱼ ↦ Σⱼ (Σₖ aₖⱼ)·Mⱼ, with weights pushed down so each sum is read once."""
        if isinstance(root, Sum) and len(root.terms) == 1:
            weight = exact(root.weights[0])
            inner = yield self._visit(root.terms[0], adjoint)
            return inner.times(weight.conjugate() if adjoint else weight)

        def terms(state: tuple[Encoding, bool]) -> list[tuple[Encoding, bool]]:
            return [_under_adjoints(term, state[1]) for term in state[0].operands]

        def inner_sums(state: tuple[Encoding, bool]) -> list[tuple[Encoding, bool]]:
            return [term for term in terms(state) if isinstance(term[0], Sum)]

        reaching: dict[tuple[Encoding, bool], list[Scalar]] = {(root, adjoint): [1]}
        leaves = []
        for state in reversed(list(bottom_up((root, adjoint), inner_sums, itself))):
            node, flipped = state
            outer = merged_weight(reaching[state])
            if node is not root and len(node.operands) > 1:
                self.fired.append("sum_fusion")
            for (weight, term), inner in zip(terms_of(node), terms(state), strict=True):
                weight = product(outer, weight.conjugate() if flipped else weight)
                if isinstance(inner[0], Sum):
                    reaching.setdefault(inner, []).append(weight)
                else:
                    leaf = self._done.get((term, flipped)) or (yield self._visit(term, flipped))
                    leaves.append(leaf.times(weight))
        return self.sum_of(leaves)

    def sum_of(self, terms: Sequence[Scaled]) -> Scaled:
        like: dict[Encoding, list[Scalar]] = {}
        for outer, core in terms:
            for weight, term in terms_of(core):
                like.setdefault(term, []).append(product(outer, weight))
        merged = [Scaled(merged_weight(weights), term) for term, weights in like.items()]
        kept = [term for term in merged if not is_zero(term.weight)]
        if len(kept) != len(terms):
            self.fired.append("sum_fusion")
        if len(kept) > 1:
            return self._representative(kept)
        return kept[0] if kept else Scaled(0, Identity(terms[0].core.system_bitsize))

    def _representative(self, terms: list[Scaled]) -> Scaled:
        weight_of = {core: weight for weight, core in terms}
        alike = self._sums.setdefault(frozenset(weight_of), [])
        for known in alike[:32]:
            theirs = known.exact_weights
            ratio = common_ratio([weight_of[core] for core in known.terms], theirs)
            if ratio is not None:
                return Scaled(ratio, known)
        # A phase that all weights share comes out, so that a real sum stays real.
        first = terms[0].weight
        phase = first if is_real(first) is False and not is_symbolic(first) else 1
        unphased = [term.times(reciprocal(phase)) for term in terms] if phase != 1 else terms
        if not all(is_real(term.weight) for term in unphased):
            phase, unphased = 1, terms
        alike.append(Sum([core for _, core in unphased], [tidy(w) for w, _ in unphased]))
        self._done.setdefault((alike[-1], False), Scaled(1, alike[-1]))
        return Scaled(phase, alike[-1])

    def product_of(self, factors: Sequence[Scaled]) -> Scaled:
        """A·I ↦ A, and A·(B·C) ↦ A·B·C."""
        weight, word = 1, list[Encoding]()
        for factor, core in factors:
            weight = weight * factor
            letters = word_of(core)
            if not letters and len(factors) > 1:
                self.fired.append("drop_identity")
            word += letters if len(letters) <= _LONGEST_OPENED_PRODUCT else [core]
        return self._word(word, factors[0].core.system_bitsize).times(weight)

    def _word(self, word: list[Encoding], width: Count) -> Scaled:
        return Scaled(1, word_program(word, width))

    def _power_of(self, base: Scaled, power: Count) -> Scaled:
        if power == 1 or base == (1, Identity(base.core.system_bitsize)):
            return base
        if power == 0:
            return Scaled(1, Identity(base.core.system_bitsize))
        if is_symbolic(power) or power * max(len(word_of(base.core)), 1) > _HIGHEST_OPENED_POWER:
            return Scaled(1, Product((base.program(),), power=power))
        return self.product_of([base] * power)

    def tensor_of(self, factors: Sequence[Scaled]) -> Scaled:
        """A ⊗ (B ⊗ C) ↦ A ⊗ B ⊗ C, with a short identity spelled wire by wire."""
        weight, flat = 1, list[Encoding]()
        for factor, core in factors:
            weight = weight * factor if factor != 1 else weight
            if type(core) is Tensor and len(core.factors) <= 16 * _LONGEST_OPENED_PRODUCT:
                flat += core.factors
            elif type(core) is Identity and not is_symbolic(core.n) and core.n <= 64:
                flat += [IDENTITY] * core.n
            else:
                flat.append(core)
        if all(type(core) is Identity for core in flat):
            return Scaled(weight, Identity(total(core.system_bitsize for core in flat)))
        return Scaled(weight, tensor_program(flat))

    def _placed(self, inner: Scaled, wires: tuple[int, ...]) -> Scaled:
        """A permutation that only reorders the factors of a tensor is no permutation."""
        weight, core = inner
        if isinstance(core, Tensor):
            spans = [wires[a:b] for a, b in zip(core.starts, core.starts[1:], strict=False)]
            if all(span == tuple(range(span[0], span[0] + len(span))) for span in spans):
                order = sorted(range(len(spans)), key=spans.__getitem__)
                return Scaled(weight, Tensor([core.factors[i] for i in order]))
        return inner if isinstance(core, Identity) else Scaled(weight, permuted(core, wires))

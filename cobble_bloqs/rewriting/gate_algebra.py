"""The normal form of level 2, which also multiplies known gates and sorts commuting factors."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from cobble_bloqs.core.commutation import commute
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.band import Band, shift
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.basic import GATES, Basic
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.rewriting.normal_form import Normalizer, Scaled, word_of, word_program
from cobble_bloqs.support.scalars import Count, exact, is_symbolic

# Sorting compares factors in pairs, so it looks back only this far.
_LOOK_BACK = 32


class AlgebraicNormalizer(Normalizer):
    """Adds X·Y ↦ i·Z, U†·U ↦ I, (A⊗I)·(I⊗B) ↦ A⊗B, and B·A ↦ A·B where they commute.

    Args:
        reserved: The names of the program's own oracles, which no new gate may take.
    """

    def __init__(self, reserved: Collection[str]) -> None:
        super().__init__()
        self._reserved = reserved
        self._ranks: dict[Encoding, int] = {}
        self._commuting: dict[tuple[Encoding, Encoding], bool] = {}

    def _commute(self, a: Encoding, b: Encoding) -> bool:
        if (a, b) not in self._commuting:
            self._commuting[a, b] = self._commuting[b, a] = commute(a, b)
        return self._commuting[a, b]

    def _word(self, word: list[Encoding], width: Count) -> Scaled:
        weight, pending = 1, word[::-1]
        result: list[Encoding] = []
        for letter in word:
            self._ranks.setdefault(letter, len(self._ranks))
        while pending:
            letter = pending.pop()
            rank, place = self._ranks.setdefault(letter, len(self._ranks)), len(result)
            for i in range(len(result) - 1, max(len(result) - _LOOK_BACK, 0) - 1, -1):
                if (merged := self._merged(result[i], letter)) is not None:
                    weight = weight * merged.weight
                    pending += [*word_of(merged.core), *result[i + 1 :]][::-1]
                    del result[i:]
                    place = -1
                    break
                if result[i] == letter or not self._commute(result[i], letter):
                    break
                place = i if rank < self._ranks[result[i]] else place
            if place >= 0:
                if place < len(result):
                    self.fired.append("commute_factors")
                result.insert(place, letter)
        return Scaled(weight, word_program(result, width))

    def _merged(self, a: Encoding, b: Encoding) -> Scaled | None:
        if _is_gate(a) and _is_gate(b):
            product = _gate_product(a, b)
            if product is None or any(
                o.name in self._reserved for o in product.core.oracle_table.oracles()
            ):
                return None
            self.fired.append("multiply_gates")
            return product
        if (
            isinstance(a, Band)
            and isinstance(b, Band)
            and a.steps is not None
            and b.steps is not None
        ):
            self.fired.append("multiply_gates")
            return self(shift(a.n, a.steps + b.steps))
        blocks = aligned_blocks(a, b)
        if blocks and all(_only_gates(*pair) or any(map(_is_idle, pair)) for pair in blocks):
            self.fired.append("merge_tensors")
            return self.blockwise(blocks)
        return None

    def blockwise(self, blocks: Sequence[tuple[Sequence[Encoding], Sequence[Encoding]]]) -> Scaled:
        """(A ⊗ B)·(C ⊗ D) ↦ A·C ⊗ B·D"""
        sides = [[self.tensor_of([Scaled(1, f) for f in side]) for side in pair] for pair in blocks]
        return self.tensor_of([self.product_of(pair) for pair in sides])


def aligned_blocks(a: Encoding, b: Encoding) -> list[tuple[Sequence[Encoding], Sequence[Encoding]]]:
    """The factors of two tensors between the cuts that both have. Empty if they have none."""
    if type(a) is not Tensor or type(b) is not Tensor:
        return []
    if is_symbolic(a.system_bitsize) and a.starts != b.starts:
        return []
    theirs = {start: j for j, start in enumerate(b.starts)}
    cuts = [(i, theirs[start]) for i, start in enumerate(a.starts) if start in theirs]
    blocks = [(a.factors[i:k], b.factors[j:m]) for (i, j), (k, m) in itertools.pairwise(cuts)]
    return list(blocks) if len(blocks) > 1 else []


def _is_gate(core: Encoding) -> bool:
    return (core.operand if isinstance(core, Adjoint) else core).is_gate


def _is_idle(factors: Sequence[Encoding]) -> bool:
    return all(type(factor) is Identity for factor in factors)


def _only_gates(*sides: Sequence[Encoding]) -> bool:
    return all(_is_gate(letter) for side in sides for factor in side for letter in word_of(factor))


def _gate_matrix(gate: Encoding) -> np.ndarray:
    return gate.matrix_from([_gate_matrix(operand) for operand in gate.operands])


@cache
def _gate_product(a: Encoding, b: Encoding) -> Scaled | None:
    """a·b as a power of i times one known gate, if it is one."""
    product = _gate_matrix(a) @ _gate_matrix(b)
    gates = [Basic(name) for name in GATES if name != "I"]
    options = [
        Identity(a.system_bitsize),
        *gates,
        *(g.adjoint() for g in gates if not g.is_hermitian()),
    ]
    for gate, phase in itertools.product(options, (1, -1, 1j, -1j)):
        if gate.system_bitsize == a.system_bitsize and np.allclose(
            phase * _gate_matrix(gate), product
        ):
            return Scaled(exact(phase), gate)
    return None

"""Choosing a diagonal's circuit, and working between one pair of Fourier transforms."""

import itertools
import math
from collections.abc import Iterator, Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.lookup import lookup_ands
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.lookup_diagonal import LookupDiagonal
from cobble_bloqs.matrices.grids.qft import FourierTransform
from cobble_bloqs.matrices.padding import has_padding
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.operators.product import Product
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of, word_of, word_program

# A float holds no more of a value and its phase.
_MOST_BITS = 48
# The rough count of Ands may put the best layout second.
_LAYOUTS_TRIED = 2


def choose_diagonal_circuit(core: Diagonal, context: Context) -> Iterator[Encoding]:
    """A diagonal ↦ the same by exact rotations, or by a lookup of some precision and layout."""
    if core.symbols or not core.alpha:
        return
    rounded = core if isinstance(core, LookupDiagonal) else None
    if rounded is not None:
        yield Diagonal(core.length, core.values)
    if context.precision:
        rounded = _coarsest(core, core.epsilon + context.precision * core.alpha) or rounded
    if rounded is not None:
        yield from _promising_layouts(rounded, context)


def _coarsest(core: Diagonal, allowed: float) -> LookupDiagonal | None:
    """The lookup of fewest bits within the error. Round values need few at any precision."""
    enough = math.ceil(-math.log2(max(allowed / core.alpha, 2.0**-_MOST_BITS))) + 1
    best = None
    for bits in range(min(enough, _MOST_BITS), 0, -1):
        if (lookup := LookupDiagonal(core.length, core.values, bits)).epsilon > allowed:
            break
        best = lookup
    return best


def _promising_layouts(lookup: LookupDiagonal, context: Context) -> Iterator[Encoding]:
    """Those of fewest Ands that fit the qubits, and the smallest."""
    n, width = lookup.system_bitsize, lookup.bits + lookup.phase_bits
    layouts = sorted(
        itertools.product([2**k for k in range(n)], (False, True)),
        key=lambda layout: lookup_ands(2**n // layout[0], layout[0], width, layout[1]),
    )
    options = (attrs.evolve(lookup, block=block, one_hot=hot) for block, hot in layouts)
    fitting = (option for option in options if not context.objective.excess(option))
    yield from itertools.islice(fitting, _LAYOUTS_TRIED)
    yield attrs.evolve(lookup, block=1, one_hot=False)


def _are_opposite_transforms(a: Encoding, b: Encoding) -> bool:
    plain = a.operand if isinstance(a, Adjoint) else a
    return isinstance(plain, FourierTransform) and a.adjoint() == b


def _is_transformed(word: Sequence[Encoding]) -> bool:
    return len(word) > 2 and _are_opposite_transforms(word[0], word[-1])


def cancel_transforms(core: Product, context: Context) -> Iterator[Encoding]:
    """A·F†·F·B ↦ A·B, and (F·M·F†)ᵏ ↦ F·Mᵏ·F†"""
    if core.power != 1:
        word = word_of(core.factors[0]) if len(core.factors) == 1 else core.factors
        if _is_transformed(word):
            yield Product([word[0], Product(word[1:-1], power=core.power), word[-1]])
        return
    kept: list[Encoding] = []
    for factor in core.factors:
        if kept and _are_opposite_transforms(kept[-1], factor):
            kept.pop()
        else:
            kept.append(factor)
    if len(kept) < len(core.factors):
        yield word_program(kept, core.system_bitsize)


def transform_once(core: PolynomialOperator, context: Context) -> Iterator[Encoding]:
    """p(F·M·F† + c·I) ↦ F·p(M + c·I)·F†"""
    outer = context.normalize(core.operands[0])
    terms = [term.times(outer.weight) for term in terms_of(outer.core)]
    words = [word for term in terms if (word := word_of(term.core))]
    if len({word[0] for word in words}) != 1 or not all(map(_is_transformed, words)):
        return
    if core.has_strict_shape or has_padding(core):  # A function of M alone would skip its padding.
        return
    width = core.system_bitsize
    inner = sum_program([Scaled(w, word_program(word_of(t)[1:-1], width)) for w, t in terms])
    if inner.is_hermitian() == core.operands[0].is_hermitian():
        yield Product([words[0][0], core.with_operands([inner]), words[0][-1]])

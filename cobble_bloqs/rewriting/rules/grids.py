"""Working between one pair of Fourier transforms."""

from collections.abc import Iterator, Sequence

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.qft import FourierTransform
from cobble_bloqs.matrices.padding import has_padding
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.operators.product import Product
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of, word_of, word_program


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

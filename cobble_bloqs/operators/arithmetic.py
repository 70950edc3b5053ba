"""Python's operators on encodings.

Chains of + and of * become one n-ary node, which needs fewer ancillas than nested pairs.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import operand_of, require_same_width
from cobble_bloqs.core.oracles.table import merged
from cobble_bloqs.core.shapes.checks import require_addable, require_multipliable
from cobble_bloqs.core.shapes.extents import product_extent, sum_extent
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product, declared_hermitian
from cobble_bloqs.operators.sum import Sum, zero
from cobble_bloqs.operators.widened import of_one_width
from cobble_bloqs.support.checks import as_count, as_scalar
from cobble_bloqs.support.scalars import (
    ExactComplex,
    Scalar,
    exact,
    inexact,
    is_real,
    is_scalar,
    is_zero,
    reciprocal,
    tidy,
)

# Of two operands only the longer is opened whatever its length, or S + S would double forever.
_ALWAYS_OPENED = 64
_LONGEST_FRACTION = 4096


def _times(a: Scalar, b: Scalar) -> Scalar:
    """An exact product, so that scaling a sum does not spoil its cancellations."""
    if a == 1 or b == 1:
        return b if a == 1 else a
    product = tidy(exact(a) * exact(b))
    if isinstance(product, Fraction | ExactComplex):
        bits = max(Fraction(part).denominator.bit_length() for part in (product.real, product.imag))
        if bits > _LONGEST_FRACTION:
            return inexact(product) or product
    return product


def _unscaled(program: Encoding) -> tuple[Scalar, Encoding]:
    if isinstance(program, Sum) and len(program.terms) == 1:
        return program.weights[0], program.terms[0]
    return 1, program


def scaled(weight: Any, program: Encoding) -> Encoding:
    inner, core = _unscaled(program)
    return Sum((core,), (_times(as_scalar(weight, "A weight"), inner),))


def _joined(kind: type[Encoding], left: Encoding, right: Encoding, **fields: Any) -> Encoding:
    """An n-ary node whose operands are checked already, built in time independent of n."""
    node = object.__new__(kind)
    oracles = merged([left.oracle_table, right.oracle_table])
    vars(node).update(fields, system_bitsize=left.system_bitsize, oracle_table=oracles)
    vars(node)["has_strict_shape"] = left.has_strict_shape or right.has_strict_shape
    if node.has_strict_shape:
        (require_addable if kind is Sum else require_multipliable)([left, right])
        combined = sum_extent if kind is Sum else product_extent
        vars(node)["extent"] = combined([left.extent, right.extent])
    return node


def _matched(operation: str, left: Encoding, right: Encoding) -> tuple[Encoding, Encoding]:
    """Both operands on one width. Where shapes are checked, the narrower one is padded."""
    is_strict = left.has_strict_shape or right.has_strict_shape
    if is_strict and not (left.extent.elastic or right.extent.elastic):
        left, right = of_one_width([left, right])
    require_same_width(operation, [left, right])
    return left, right


def _length(program: Encoding) -> int:
    return len(_unscaled(program)[1].operands)


def _terms(program: Encoding, longer: bool) -> tuple[tuple[Encoding, ...], tuple[Scalar, ...]]:
    weight, core = _unscaled(program)
    if isinstance(core, Sum) and weight == 1 and longer:
        return core.terms, core.weights
    if isinstance(core, Sum) and len(core.terms) <= _ALWAYS_OPENED:
        return core.terms, tuple(_times(weight, inner) for inner in core.weights)
    return (core,), (weight,)


def add(left: Any, right: Any) -> Encoding:
    if is_scalar(left) or is_scalar(right):
        constant, program = (left, right) if is_scalar(left) else (right, left)
        if is_zero(as_scalar(constant, "A constant term")):
            return program
        multiple = scaled(constant, Identity(program.system_bitsize))
        return add(multiple, program) if program is right else add(program, multiple)
    left, right = _matched("add", operand_of("+", left), operand_of("+", right))
    left_is_longer = _length(left) >= _length(right)
    first, second = _terms(left, left_is_longer), _terms(right, not left_is_longer)
    return _joined(Sum, left, right, terms=first[0] + second[0], weights=first[1] + second[1])


def subtract(left: Any, right: Any) -> Encoding:
    if is_scalar(right):
        return add(left, -as_scalar(right, "A constant term"))
    return add(left, scaled(-1, operand_of("-", right)))


def _factors(program: Encoding, longer: bool) -> tuple[Encoding, ...]:
    plain = isinstance(program, Product) and program.power == 1 and not program.hermitian
    opened = plain and (longer or len(program.operands) <= _ALWAYS_OPENED)
    return program.operands if opened else (program,)


def matmul(left: Encoding, right: object) -> Encoding:
    return multiply(left, operand_of("@", right))


def multiply(left: Any, right: Any) -> Encoding:
    if is_scalar(left) or is_scalar(right):
        return scaled(left, right) if is_scalar(left) else scaled(right, left)
    (a, left), (b, right) = _unscaled(operand_of("*", left)), _unscaled(operand_of("*", right))
    left, right = _matched("multiply", left, right)
    left_is_longer = _length(left) >= _length(right)
    factors = _factors(left, left_is_longer) + _factors(right, not left_is_longer)
    product = _joined(Product, left, right, factors=factors, hermitian=False, power=1)
    return product if a == 1 and b == 1 else scaled(_times(a, b), product)


def sum_anew(old: Sum, terms: Sequence[Encoding], weights: Sequence[Scalar]) -> Encoding:
    """The sum that + gives with these in place of its terms, which opens those that became sums."""
    if len(terms) == 1:
        return scaled(weights[0], terms[0])
    longest = max(terms, key=_length)
    parts = [
        ((term,), (weight,))
        if isinstance(was, Sum)
        else _terms(term if weight == 1 else scaled(weight, term), term is longest)
        for was, term, weight in zip(old.terms, terms, weights, strict=True)
    ]
    return Sum([t for each, _ in parts for t in each], [w for _, each in parts for w in each])


def product_anew(old: Product, factors: Sequence[Encoding]) -> Encoding:
    """The product that * gives with these factors. It opens products and takes scalars out."""
    longest, weight, opened = max(factors, key=_length), 1, list[Encoding]()
    for was, factor in zip(old.factors, factors, strict=True):
        scalar, core = (1, factor) if _unscaled(was)[1] is not was else _unscaled(factor)
        is_nested = _factors(was, longer=True) != (was,)
        opened += (core,) if is_nested else _factors(core, factor is longest)
        weight = _times(weight, scalar)
    return Product(opened) if weight == 1 else scaled(weight, Product(opened))


def divide(program: Encoding, divisor: Any) -> Encoding:
    if isinstance(divisor, Encoding):
        raise CobbleError(f"Cannot divide by the matrix {brief(divisor)}. Multiply by inverse().")
    if is_zero(as_scalar(divisor, "A divisor")):
        raise CobbleError(f"Cannot divide {brief(program)} by zero.")
    return scaled(tidy(reciprocal(as_scalar(divisor, "A divisor"))), program)


def raise_to(program: Encoding, exponent: Any) -> Encoding:
    exponent = as_count(exponent, "An exponent (use inverse() or matrix_function() for others)")
    if exponent == 0:
        return Identity(program.system_bitsize)
    return program if exponent == 1 else Product((program,), power=exponent)


def split_constant(program: Encoding) -> tuple[Scalar, Encoding]:
    if program.is_identity:
        return 1, zero(program.system_bitsize)
    constant, rest = program.constant_split
    stays_hermitian = program.is_hermitian() and is_real(constant)
    return constant, declared_hermitian(rest) if stays_hermitian else rest

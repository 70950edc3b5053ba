"""Formulas that are upper bounds, and so may be rounded up until they are short."""

import decimal

import sympy

from cobble_bloqs.stored import Stored
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, settle

# Rounding a constant to this many digits moves it by at most 0.1%.
DIGITS = 4


class ceiling(Stored, sympy.ceiling):
    """The ceiling of a bound. It marks the counts that hold it as bounds too.

    It has sympy's name so that printers, `lambdify` and Bartiq take it for sympy's.
    """


def count_above(bound: Scalar) -> Count:
    """A whole number that is at least `bound`, as a short formula."""
    return settle(ceiling(shortened(bound)))


def rounded(value: float, up: bool) -> float:
    """A number to DIGITS digits, on the side where it still holds as a bound."""
    context = decimal.Context(DIGITS, decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)
    # Twelve digits first, so that 0.5 less its rounding error does not become 0.4999.
    return float(context.create_decimal(f"{value:.12g}"))


def shortened(formula: Scalar, up: bool = True) -> Scalar:
    """A formula that is no lower, or no higher. Constants whose effect is known are rounded."""
    if not is_symbolic(formula):
        return formula
    if not formula.free_symbols:
        return _short_number(formula, up)
    if formula.is_Add:
        constant, rest = formula.as_independent(*formula.free_symbols, as_Add=True)
        terms = (constant, *sympy.Add.make_args(rest))
        return sympy.Add(*(shortened(term, up) for term in terms))
    if formula.is_Mul:
        constant, rest = formula.as_independent(*formula.free_symbols, as_Add=False)
        factors = sympy.Mul.make_args(rest)
        if constant.is_real and all(map(_is_nonnegative, factors)):
            short = [shortened(factor, up == bool(constant > 0)) for factor in factors]
            if all(map(_is_nonnegative, short)):
                return sympy.Mul(_short_number(constant, up), *short)
    elif formula.is_Pow and formula.exp.is_Number:
        if (base := shortened(formula.base, up == bool(formula.exp > 0))).is_positive:
            return base**formula.exp
    elif isinstance(formula, sympy.log) and (inner := shortened(formula.args[0], up)).is_positive:
        return sympy.log(inner)
    return formula


def without_cube_roots(formula: sympy.Expr) -> sympy.Expr:
    """A sum with each term ∛(x·y²) raised to x/48 + 8y/3, the mean of x/16, 4y and 4y.

    That is close where x is the larger by far, and serves under a logarithm.
    """
    terms = []
    for term in sympy.Add.make_args(formula):
        powers = sympy.Mul.make_args(term)
        y = next((p.base for p in powers if p.is_Pow and p.exp == sympy.Rational(2, 3)), None)
        if y is not None and all(map(_is_nonnegative, powers)):
            term = term**3 / y**2 / 48 + 8 * y / 3
        terms.append(term)
    return sympy.Add(*terms)


def _is_nonnegative(factor: sympy.Expr) -> bool:
    """A cost is real, so a root within it is not negative, however its symbols were declared."""
    return bool(factor.is_nonnegative or factor.is_Pow and factor.exp.is_integer is False)


def _short_number(number: sympy.Expr, up: bool) -> sympy.Expr:
    is_short = number.is_Integer or number.is_Rational and abs(number.p) * number.q < 10**DIGITS
    if is_short or not number.is_real:
        return number
    value = rounded(float(number), up)
    return sympy.Integer(value) if value.is_integer() and abs(value) < 1e9 else sympy.Float(value)

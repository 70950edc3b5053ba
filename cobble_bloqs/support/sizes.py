"""Arithmetic on sizes and counts, which may be formulas."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import sympy

from cobble_bloqs.support.named_functions import NamedFunction
from cobble_bloqs.support.scalars import Count, Scalar, inexact, is_symbolic, readable, settle


def _split(values: Iterable[Scalar]) -> tuple[list[Scalar], list[sympy.Expr]]:
    plain: list[Scalar] = []
    symbolic: list[sympy.Expr] = []
    for value in values:
        (symbolic if isinstance(value, sympy.Basic) else plain).append(value)
    return plain, symbolic


def total(values: Iterable[Scalar]) -> Scalar:
    plain, symbolic = _split(values)
    number: Scalar = sum(plain)
    if isinstance(number, float) and math.isfinite(number):
        number = math.fsum(plain)
    return settle(sympy.Add(readable(number), *symbolic)) if symbolic else number


def compact(value: Scalar) -> Scalar:
    """Multiply out a long formula in few symbols, which a recurrence would double at each step."""
    if is_symbolic(value) and len(value.free_symbols) <= 2 and _length(value) > 100:
        return min(value, value.expand(), key=_length)
    return value


def _length(expression: sympy.Expr) -> int:
    return sum(1 for _ in sympy.preorder_traversal(expression))


def times(*values: Scalar) -> Scalar:
    """A product of sizes: infinite where it overflows, and NaN where it underflows."""
    plain, symbolic = _split(values)
    if 0 in plain:
        return 0.0
    number = math.prod(map(inexact, plain), start=1.0) or math.nan
    return settle(sympy.Mul(readable(number), *symbolic)) if symbolic else number


def power(base: Scalar, exponent: Count) -> Scalar:
    """A power of a size, with the range conventions of `times`."""
    if is_symbolic(base, exponent):
        return settle(sympy.sympify(readable(base)) ** exponent)
    if base in (0, 1):
        return float(base or exponent == 0)
    try:
        return float(base) ** exponent or math.nan
    except OverflowError:
        return math.inf


def largest(values: Iterable[Scalar]) -> Scalar:
    plain, symbolic = _split(values)
    if not symbolic:
        return max(plain, default=0)
    return settle(sympy.Max(*([readable(max(plain))] if plain else []), *set(symbolic)))


def if_positive(count: Count, value: Scalar) -> Scalar:
    """`value` where `count` is above zero, and 0 where it is not."""
    if not is_symbolic(count):
        return value if count > 0 else 0
    return settle(sympy.Piecewise((value, count > 0), (0, True)))


class ceil_log2(NamedFunction):
    """⌈log₂ n⌉, and 0 for n below 2. Exact at powers of two, where logarithms round."""

    is_integer = True
    is_nonnegative = True

    @classmethod
    def eval(cls, n: sympy.Expr) -> sympy.Expr | None:
        return sympy.Integer(cls.at(n)) if n.is_number else None

    @classmethod
    def at(cls, *values: Any) -> int:
        return max(int(math.ceil(values[0])) - 1, 0).bit_length()

    def closed_form(self) -> sympy.Expr:
        # The logarithm of an odd number is not whole, so its rounding error does not matter.
        n = sympy.Max(1, sympy.ceiling(self.args[0]))
        return sympy.floor(sympy.log(2 * n - 1, 2))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        n = printer._print(self.args[0])
        n = n if self.args[0].is_Atom else rf"\left({n}\right)"
        text = rf"\left\lceil \log_2 {n} \right\rceil"
        return text if exp is None else f"{text}^{{{exp}}}"


def index_bits(count: Count) -> Count:
    """The number of qubits that index `count` things."""
    return ceil_log2(count) if is_symbolic(count) else max(count - 1, 0).bit_length()


def rounded_up(value: float) -> float:
    """Two decimals, for a constant in a formula that is an upper bound."""
    return math.ceil(100 * value) / 100


def least_where(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The least integer from `low` at which something holds, or `high`. Any size will do."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low

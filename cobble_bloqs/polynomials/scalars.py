"""Scalars that are floats, exact rationals or sympy expressions, and arithmetic across them."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
import numpy as np
import sympy

from cobble_bloqs.errors import CobbleError

# An int, float, complex, Fraction, ExactComplex or sympy expression with free symbols.
Scalar: TypeAlias = Any
# An int or a sympy expression with free symbols.
Count: TypeAlias = Any


@attrs.frozen
class ExactComplex:
    """A complex number with rational parts, the imaginary one not zero."""

    real: Fraction
    imag: Fraction

    def __add__(self, other: Scalar) -> Scalar:
        if is_symbolic(other):
            return self._sympy_() + other
        return _exact_complex(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Scalar) -> Scalar:
        if is_symbolic(other):
            return self._sympy_() * other
        return _exact_complex(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> ExactComplex:
        return ExactComplex(-self.real, -self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def conjugate(self) -> ExactComplex:
        return ExactComplex(self.real, -self.imag)

    def _sympy_(self) -> sympy.Expr:
        return sympy.sympify(self.real) + sympy.I * sympy.sympify(self.imag)


def _exact_complex(real: Scalar, imag: Scalar) -> Scalar:
    return ExactComplex(Fraction(real), Fraction(imag)) if imag else real


def is_symbolic(*values: object) -> bool:
    for value in values:  # noqa: SIM110  (this is hot, and a generator triples its time)
        if isinstance(value, sympy.Basic):
            return True
    return False


def is_scalar(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.shape == () and value.dtype.kind in "iufc"
    if isinstance(value, sympy.Expr):
        return not value.is_Matrix
    return isinstance(value, numbers.Complex | ExactComplex)


def settle(value: Scalar) -> Scalar:
    """The plain Python number that a value stands for, or the value if it has free symbols."""
    if not isinstance(value, sympy.Basic) or value.free_symbols:
        return value
    real, imag = value.as_real_imag()
    if real.is_Rational and imag.is_Rational:
        return tidy(_exact_complex(Fraction(real.p, real.q), Fraction(imag.p, imag.q)))
    number = complex(value) if value.is_finite else complex("nan")
    return number if number.imag else number.real


def as_scalar(value: object, what: str) -> Scalar:
    """A user's scalar in one of our forms, refused unless it is finite."""
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return value
    if not is_scalar(value):
        raise CobbleError(f"{what} must be a number or a sympy expression, not {value!r}.")
    number: Scalar = value.item() if isinstance(value, np.generic | np.ndarray) else settle(value)
    if is_symbolic(number):
        finite = not number.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
    elif isinstance(number, int | Fraction | ExactComplex):
        return number
    else:
        number = complex(number) if number.imag else float(number.real)
        finite = cmath.isfinite(number)
    if not finite:
        raise CobbleError(f"{what} must be finite, not NaN or infinite; got {value}.")
    return number


def as_real(value: object, what: str) -> Scalar:
    number = as_scalar(value, what)
    if is_real(number) is False:
        raise CobbleError(f"{what} must be real; got {value}.")
    return inexact(number)


def as_positive(value: object, what: str, or_zero: bool = False) -> Scalar:
    number = as_real(value, what)
    if is_symbolic(number):
        refused = number.is_negative if or_zero else number.is_nonpositive
    else:
        refused = number < 0 if or_zero else number <= 0
    if refused:
        wanted = "zero or positive" if or_zero else "positive"
        raise CobbleError(f"{what} must be {wanted}; got {value}.")
    return number


def as_count(value: object, what: str, least: int | None = 0) -> Count:
    number = as_scalar(value, what)
    if is_symbolic(number):
        if number.is_integer is not False and (least is None or not (number - least).is_negative):
            return number
    elif is_real(number) and number == int(number) and (least is None or number >= least):
        return int(number)
    bound = "" if least is None else f" of at least {least}"
    raise CobbleError(f"{what} must be a whole number{bound}; got {value}.")


def is_real(value: Scalar) -> bool | None:
    """Whether a scalar is real, or None where its symbols leave that open."""
    return value.is_extended_real if is_symbolic(value) else not value.imag


def is_zero(value: Scalar) -> bool:
    return bool(value.is_zero) if isinstance(value, sympy.Basic) else value == 0


def exact(value: Scalar) -> Scalar:
    """The same scalar in a form whose sums and products do not round."""
    if isinstance(value, float):
        return int(value) if value.is_integer() else Fraction(value)
    if isinstance(value, complex):
        return _exact_complex(exact(value.real), exact(value.imag))
    return value


def inexact(value: Scalar) -> Scalar:
    """The nearest float or complex, infinite past their range. Symbols stay."""
    if isinstance(value, float | complex | sympy.Basic):
        return value
    try:
        return complex(value) if value.imag else float(value)
    except OverflowError:
        return math.inf


def tidy(value: Scalar) -> Scalar:
    """An exact scalar as an int, float or complex wherever that loses nothing."""
    if isinstance(value, sympy.Basic):
        # Binary fractions came from floats, and read better as floats.
        floats = {r: sympy.Float(r) for r in value.atoms(sympy.Rational) if r.q % 2**20 == 0}
        return value.xreplace(floats) if value.free_symbols else settle(value)
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()
        if bottom == 1:
            return top
        fits = not bottom & (bottom - 1) and top.bit_length() <= 53 and bottom.bit_length() <= 1000
        return top / bottom if fits else value
    if isinstance(value, ExactComplex):
        rounded = inexact(value)
        if cmath.isfinite(rounded) and exact(rounded) == value:
            return rounded
    return value


def product(a: Scalar, b: Scalar) -> Scalar:
    """a·b without rounding. Most factors are ±1, which need no fractions."""
    if type(b) is int and b in (1, -1):
        return a if b == 1 else -a
    if type(a) is int and a in (1, -1):
        return b if a == 1 else -b
    return exact(a) * exact(b)


def reciprocal(value: Scalar) -> Scalar:
    value = exact(value)
    if isinstance(value, ExactComplex):
        return value.conjugate() * (1 / (value.real**2 + value.imag**2))
    return 1 / value if is_symbolic(value) else 1 / Fraction(value)


def magnitude(value: Scalar) -> Scalar:
    return abs(inexact(value))


def argument(value: Scalar) -> float | None:
    """The angle of a scalar. For symbols it is only fit for counting: π if real, else None."""
    if not is_symbolic(value):
        return cmath.phase(inexact(value)) if value != 0 else 0.0
    return 0.0 if value.is_nonnegative else math.pi if value.is_extended_real else None


def readable(value: Scalar) -> Scalar:
    """A whole float as an int, so that formulas show 2*x and not 2.0*x."""
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if whole else value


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


class ceil_log2(sympy.Function):
    """⌈log₂ n⌉, and 0 for n below 2. Exact at powers of two, where logarithms round."""

    is_integer = True
    is_nonnegative = True

    @classmethod
    def eval(cls, n: sympy.Expr) -> sympy.Expr | None:
        return sympy.Integer(cls._imp_(n)) if n.is_number else None

    @staticmethod
    def _imp_(n: float) -> int:
        return max(int(math.ceil(n)) - 1, 0).bit_length()


def index_bits(count: Count) -> Count:
    """The number of qubits that index `count` things."""
    return ceil_log2(count) if is_symbolic(count) else max(count - 1, 0).bit_length()


def substitute(value: Scalar, values: Mapping[Any, Any]) -> Scalar:
    """Put values in for symbols, which may be given by name."""
    if not isinstance(value, sympy.Basic):
        return value
    pairs = {}
    for symbol in value.free_symbols:
        for key in (symbol, str(symbol)):
            if key in values:
                pairs[symbol] = _checked_value(symbol, values[key])
    result = settle(value.xreplace(pairs))
    return as_scalar(result, f"The value of {value}") if is_scalar(result) else result


def _checked_value(symbol: sympy.Symbol, value: object) -> sympy.Expr:
    """Types and rewrites rest on a symbol's assumptions, so a value must meet them."""
    number = sympy.sympify(readable(as_scalar(value, f"The value of {symbol}")))
    # The plainest facts come first, for the message.
    for name in ("real", "integer", "positive", "negative", *sorted(symbol.assumptions0)):
        declared = symbol.assumptions0.get(name)
        if declared is not None and getattr(number, f"is_{name}") is (not declared):
            fact = name if declared else f"not {name}"
            raise CobbleError(f"{symbol} is declared {fact}, so it cannot be {value}.")
    return number

"""Scalars that are floats, exact rationals or sympy expressions, and arithmetic across them."""

from __future__ import annotations

import cmath
import math
import numbers
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
import numpy as np
import sympy

from cobble_bloqs.stored import Stored

# An int, float, complex, Fraction, ExactComplex or sympy expression with free symbols.
Scalar: TypeAlias = Any
# An int or a sympy expression with free symbols.
Count: TypeAlias = Any


@attrs.frozen
class ExactComplex(Stored):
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

"""A user's numbers and symbols, checked and brought to our forms."""

import cmath
import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.support.scalars import (
    Count,
    ExactComplex,
    Scalar,
    inexact,
    is_real,
    is_scalar,
    is_symbolic,
    readable,
    settle,
)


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


def as_fixed_count(value: object, what: str, least: int | None = 0) -> int:
    if is_symbolic(count := as_count(value, what, least)):
        raise CobbleError(f"{what} sets the circuit's shape, so it cannot be symbolic: {value}.")
    return count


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

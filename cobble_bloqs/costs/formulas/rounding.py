"""Short constants in a formula that is an upper bound, each rounded so that it stays one."""

import sympy

from cobble_bloqs.matrices.lattices.folds import extra_swaps
from cobble_bloqs.polynomials import bounds
from cobble_bloqs.support.scalars import Scalar, is_symbolic, settle
from cobble_bloqs.support.sizes import ceil_log2

_RISING = (sympy.Add, sympy.Max, sympy.Min, sympy.ceiling, sympy.floor, sympy.exp, ceil_log2)


def finished(figures: dict[str, Scalar], is_fitted: bool) -> dict[str, Scalar]:
    """An estimate's figures, with short constants in those that are bounds. The rest are exact.

    Errors are bounds. So is every cost of a fitted task, or of one with a bound on a degree.
    """
    is_bound = is_fitted or any(is_symbolic(v) and v.has(bounds.ceiling) for v in figures.values())
    return {
        name: with_short_constants(settle(value), up=name != "lower_bound")
        if is_bound or name in ("epsilon", "synthesis_error")
        else settle(value)
        for name, value in figures.items()
    }


def with_short_constants(formula: Scalar, up: bool = True) -> Scalar:
    """A formula that is no lower, or no higher. A float whose effect is not known stays."""
    if not is_symbolic(formula) or not any(map(_is_long, formula.atoms(sympy.Float))):
        return formula
    if formula.is_Float:
        return bounds.shortened(formula, up)
    if isinstance(formula, _RISING):
        return formula.func(*(with_short_constants(part, up) for part in formula.args))
    if isinstance(formula, sympy.Piecewise):
        return formula.func(*((with_short_constants(v, up), test) for v, test in formula.args))
    if formula.is_Mul:
        factors = list(formula.args)
        for k, factor in enumerate(factors):
            if any(map(_is_long, factor.atoms(sympy.Float))):
                sign = sympy.prod(map(_sign, factors[:k] + factors[k + 1 :]))
                factors[k] = with_short_constants(factor, up == (sign > 0)) if sign else factor
        return sympy.Mul(*factors)
    if isinstance(formula, sympy.log):
        return sympy.log(_still_positive(formula.args[0], up))
    if formula.is_Pow and formula.exp.is_Number and _sign(formula.base) > 0:
        return _still_positive(formula.base, up == bool(formula.exp > 0)) ** formula.exp
    return formula


def _is_long(number: sympy.Float) -> bool:
    """Whole floats count too, as they print with a point."""
    value = float(number)
    return value.is_integer() or value != float(f"{value:.{bounds.DIGITS}g}")


def _still_positive(formula: sympy.Expr, up: bool) -> sympy.Expr:
    short = with_short_constants(formula, up)
    return short if up or _sign(short) > 0 else formula


def _sign(factor: sympy.Expr) -> int:
    """1 if it is never negative, −1 if it is never positive, and 0 if we cannot tell."""
    # A degree is not negative, and a cost is real, however their symbols were declared.
    is_root = factor.is_Pow and factor.exp.is_integer is False
    if factor.is_nonnegative or is_root or isinstance(factor, bounds.ceiling):
        return 1
    if factor.is_nonpositive:
        return -1
    # Sympy sees more once each count is its least value plus something that is not negative.
    least = {
        s: 1 for s in factor.atoms(sympy.Symbol, sympy.ceiling) if s.is_integer and s.is_positive
    }
    swaps = {call: 1 - call.args[1] for call in factor.atoms(extra_swaps)}
    for counts in (swaps, least):
        factor = factor.xreplace(
            {n: low + sympy.Dummy(integer=True, nonnegative=True) for n, low in counts.items()}
        )
    factor = sympy.expand_log(factor)
    return 1 if factor.is_nonnegative else -1 if factor.is_nonpositive else 0

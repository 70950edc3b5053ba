"""The largest size of a real polynomial of low degree on [−1, 1], as a formula."""

from collections.abc import Callable, Sequence

import sympy

# With one parity, a derivative is quadratic in x² up to here.
_MOST_SOLVED_DEGREE = 5
# With both, it is quadratic in x up to here.
_MOST_MIXED_DEGREE = 3
# Keeps a quotient finite where a coefficient turns out to be zero.
_TINY = sympy.Float("1e-300")

# Sympy's own Max compares its arguments in pairs, which is slow. These only print.
lazy_max, lazy_min, lazy_abs = (sympy.Function(name) for name in ("Max", "Min", "Abs"))


def solved_maximum(p: Sequence[sympy.Expr]) -> sympy.Expr | None:
    """max |Σ pⱼxʲ|, or None if the degree is too high. A spurious candidate does no harm."""
    powers = [j for j, c in enumerate(p) if c != 0]
    if not powers:
        return sympy.Integer(0)
    degree, parity = powers[-1], powers[-1] % 2
    if all(j % 2 == parity for j in powers) and degree <= _MOST_SOLVED_DEGREE:
        q = p[parity : degree + 1 : 2]
        slope = [(2 * k + parity) * c for k, c in enumerate(q)][1 - parity :]
        squares = [sympy.Integer(1), *[sympy.Integer(0)] * (1 - parity), *_root_sizes(slope)]
        return _largest(lambda y: sympy.sqrt(y) ** parity * _value(q, y), squares)
    if degree > _MOST_MIXED_DEGREE:
        return None
    sizes = [sympy.Integer(1), *_root_sizes([j * p[j] for j in range(1, degree + 1)])]
    return _largest(lambda x: _value(p, x), [sign * x for x in sizes for sign in (1, -1)])


def _value(p: Sequence[sympy.Expr], x: sympy.Expr) -> sympy.Expr:
    return sympy.Add(*(c * x**j for j, c in enumerate(p)))


def _largest(f: Callable[[sympy.Expr], sympy.Expr], points: Sequence[sympy.Expr]) -> sympy.Expr:
    return lazy_max(*(lazy_abs(f(point)) for point in points))


def _root_sizes(slope: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Points of [0, 1], among them the size of each root there of a line or a quadratic."""
    sizes = []
    if len(slope) > 1:
        sizes.append(lazy_abs(slope[0]) / (lazy_abs(slope[1]) + _TINY))
    if len(slope) > 2:
        c, b, a = slope
        root = sympy.sqrt(lazy_abs(b**2 - 4 * a * c))
        sizes += [lazy_abs(b + sign * root) / (2 * lazy_abs(a) + _TINY) for sign in (1, -1)]
    return [lazy_min(1, size) for size in sizes]

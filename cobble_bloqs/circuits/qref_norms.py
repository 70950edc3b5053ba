"""Polynomial norms in elementary functions, since Bartiq cannot search for a maximum."""

import math
from collections.abc import Sequence

import numpy as np
import sympy
from numpy.polynomial.chebyshev import chebval, poly2cheb
from numpy.polynomial.polynomial import polyval

from cobble_bloqs.polynomials.series import margin, nodes
from cobble_bloqs.polynomials.symbolic import PolynomialNorm, circle_norm, qsvt_norm

# With one parity, a derivative is quadratic in x² up to here.
MOST_SOLVED_DEGREE = 5
# Eight samples a degree miss a maximum by at most 2%.
SAMPLES_PER_DEGREE = 8
# The 1024-norm of 4000 samples is under 1% above the largest, and unlike max takes linear time.
_SOFT_MAXIMUM = 1024
# Sampling repeats each coefficient; past this many operations Bartiq takes too long.
MOST_SAMPLED_OPERATIONS = 4000
# Our own norms are rounded up by less, so Bartiq's α never falls below ours.
_ROUNDED_UP = 1 + 1e-9
# Keeps a quotient finite where a coefficient turns out to be zero.
_TINY = sympy.Float("1e-300")

_max, _min, _abs = (sympy.Function(name) for name in ("max", "min", "abs"))


def elementary(norm: PolynomialNorm) -> sympy.Expr:
    """The norm where it has a closed form, and otherwise an upper bound."""
    alpha, *given = norm.args
    if given[-1] != 0 and alpha.is_number:
        ratios = [sympy.cancel(c / given[-1]) for c in given]
        if all(ratio.is_number for ratio in ratios):
            return _abs(given[-1]) * type(norm)(alpha, *ratios)
    p = [c * alpha**j for j, c in enumerate(given)]
    is_real = all(c.is_extended_real for c in given)
    if not isinstance(norm, qsvt_norm):
        return _ROUNDED_UP * _largest(p, is_real, on_circle=isinstance(norm, circle_norm))
    # Real and imaginary parts are built apart, so their norms add.
    takes = [sympy.re, sympy.im]
    parts = [p] if is_real else [[f(c) * alpha**j for j, c in enumerate(given)] for f in takes]
    room = _ROUNDED_UP * (1 + margin(len(p) - 1))
    return room * sympy.Add(*(_largest(part, True) for part in parts))


def _largest(p: Sequence[sympy.Expr], is_real: bool, on_circle: bool = False) -> sympy.Expr:
    powers = [j for j, c in enumerate(p) if c != 0]
    if not powers:
        return sympy.Integer(0)
    degree = powers[-1]
    one_parity = len({j % 2 for j in powers}) == 1
    if is_real and one_parity and degree <= MOST_SOLVED_DEGREE and not on_circle:
        return _at_critical_points(p[degree % 2 : degree + 1 : 2], degree % 2)
    count = SAMPLES_PER_DEGREE * max(degree, 1)
    # xʲ is at most 1 on the interval, and its Chebyshev series is at most 1 on the circle.
    by_sizes = sympy.Add(*(_abs(p[j]) for j in powers))
    if count * sum(1 + sympy.count_ops(p[j]) for j in powers) > MOST_SAMPLED_OPERATIONS:
        return by_sizes
    points = np.exp(2j * np.pi * np.arange(count) / count) if on_circle else nodes(count)
    evaluate = polyval if on_circle else chebval
    values = {j: evaluate(points, poly2cheb([0] * j + [1])) for j in powers}
    samples = [sympy.Add(*(p[j] * values[j][k].item() for j in powers)) for k in range(count)]
    soft = sympy.Add(*(_abs(sample) ** _SOFT_MAXIMUM for sample in samples))
    # Ehlich and Zeller's bound on how far a polynomial rises between its samples.
    return soft ** (1 / _SOFT_MAXIMUM) / math.cos(math.pi * degree / (2 * count))


def _at_critical_points(q: Sequence[sympy.Expr], parity: int) -> sympy.Expr:
    """max |x^parity·q(x²)| for q up to quadratic. A spurious candidate in [0, 1] does no harm."""
    slope = [(2 * k + parity) * c for k, c in enumerate(q)][1 - parity :]
    squares = [sympy.Integer(1)] + [sympy.Integer(0)] * (1 - parity)
    if len(slope) > 1:
        squares.append(_min(1, _abs(slope[0]) / (_abs(slope[1]) + _TINY)))
    if len(slope) > 2:
        c, b, a = slope
        root = sympy.sqrt(_abs(b**2 - 4 * a * c))
        squares += [_min(1, _abs(b + sign * root) / (2 * _abs(a) + _TINY)) for sign in (1, -1)]
    values = [sympy.sqrt(y) ** parity * sum(c * y**k for k, c in enumerate(q)) for y in squares]
    return _max(*map(_abs, values))

"""Polynomial norms in elementary functions, since Bartiq cannot search for a maximum."""

import math
from collections.abc import Sequence

import numpy as np
import sympy
from numpy.polynomial.chebyshev import chebval, poly2cheb
from numpy.polynomial.polynomial import polyval

from cobble_bloqs.polynomials.critical_points import lazy_abs, solved_maximum
from cobble_bloqs.polynomials.series import margin, nodes
from cobble_bloqs.polynomials.symbolic import PolynomialNorm, circle_norm, qsvt_norm

# Eight samples a degree miss a maximum by at most 2%.
SAMPLES_PER_DEGREE = 8
# The 1024-norm of 4000 samples is under 1% above the largest, and unlike max takes linear time.
_SOFT_MAXIMUM = 1024
# Sampling repeats each coefficient; past this many operations Bartiq takes too long.
MOST_SAMPLED_OPERATIONS = 4000
# Our own norms are rounded up by less, so Bartiq's α never falls below ours.
_ROUNDED_UP = 1 + 1e-9


def elementary(norm: PolynomialNorm) -> sympy.Expr:
    """The norm where it has a closed form, and otherwise an upper bound."""
    alpha, *given = norm.args
    if given[-1] != 0 and alpha.is_number:
        ratios = [sympy.cancel(c / given[-1]) for c in given]
        if all(ratio.is_number for ratio in ratios):
            return lazy_abs(given[-1]) * type(norm)(alpha, *ratios)
    p = [c * alpha**j for j, c in enumerate(given)]
    is_real = all(c.is_extended_real for c in given)
    if not isinstance(norm, qsvt_norm):
        return _ROUNDED_UP * _largest(p, is_real, on_circle=isinstance(norm, circle_norm))
    # Real and imaginary parts are built apart, so their norms add.
    takes = [sympy.re, sympy.im]
    parts = [p] if is_real else [[f(c) * alpha**j for j, c in enumerate(given)] for f in takes]
    factor = _ROUNDED_UP * (1 + margin(len(p) - 1))
    return factor * sympy.Add(*(_largest(part, True) for part in parts))


def _largest(p: Sequence[sympy.Expr], is_real: bool, on_circle: bool = False) -> sympy.Expr:
    powers = [j for j, c in enumerate(p) if c != 0]
    if not powers:
        return sympy.Integer(0)
    degree = powers[-1]
    if is_real and not on_circle and (solved := solved_maximum(p)) is not None:
        return solved
    count = SAMPLES_PER_DEGREE * max(degree, 1)
    # xʲ is at most 1 on the interval, and its Chebyshev series is at most 1 on the circle.
    by_sizes = sympy.Add(*(lazy_abs(p[j]) for j in powers))
    if count * sum(1 + sympy.count_ops(p[j]) for j in powers) > MOST_SAMPLED_OPERATIONS:
        return by_sizes
    points = np.exp(2j * np.pi * np.arange(count) / count) if on_circle else nodes(count)
    evaluate = polyval if on_circle else chebval
    values = {j: evaluate(points, poly2cheb([0] * j + [1])) for j in powers}
    samples = [sympy.Add(*(p[j] * values[j][k].item() for j in powers)) for k in range(count)]
    soft = sympy.Add(*(lazy_abs(sample) ** _SOFT_MAXIMUM for sample in samples))
    # Ehlich and Zeller's bound on how far a polynomial rises between its samples.
    return soft ** (1 / _SOFT_MAXIMUM) / math.cos(math.pi * degree / (2 * count))

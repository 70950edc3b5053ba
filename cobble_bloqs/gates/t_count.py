"""T counts, with rotation synthesis charged from an error budget."""

import math
from typing import NamedTuple

import sympy
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import BeverlandEtAlRotationCost

from cobble_bloqs.polynomials import bounds
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, readable
from cobble_bloqs.support.sizes import largest, total

DEFAULT_ERROR_BUDGET = 1e-3
T_PER_TOFFOLI = 4
# Synthesis, magic states and stored qubits each get a third of the budget.
BUDGET_SHARE = 1 / 3
# A bound may charge the gates outside a function's loop as up to this many more turns of it.
# Our methods need two or three, and each is under 1% of a degree of 100.
MOST_EXTRA_TURNS = 4


class Protocol(NamedTuple):
    """A rotation within an error e takes slope·log₂(1/e) + overhead T gates, as a mean over angles.

    References:
        V. Kliuchnikov et al., Shorter quantum circuits via single-qubit gate approximation, 2023.
    """

    name: str
    slope: float
    overhead: float


MIXED_FALLBACK = Protocol(
    "mixed-fallback", BeverlandEtAlRotationCost.slope, BeverlandEtAlRotationCost.overhead
)
# The paper's fits are in the diamond distance, which is twice the spectral norm: one slope less.
PROTOCOLS = {
    each.name: each
    for each in (MIXED_FALLBACK, Protocol("fallback", 1.03, 4.72), Protocol("unitary", 3.02, -1.25))
}


def toffolis(gates: GateCounts) -> Count:
    return total([gates.toffoli, gates.and_bloq, gates.cswap])


def plain_t_count(gates: GateCounts) -> Count:
    """Without the rotations, whose cost depends on their error."""
    return total([gates.t, T_PER_TOFFOLI * toffolis(gates)])


def t_per_rotation(rotations: Count, error: Scalar, model: Protocol = MIXED_FALLBACK) -> Count:
    """T gates for each rotation, when all of them share an error in the unitary equally."""
    if _is_bound(rotations):
        return _t_per_rotation_above(rotations, error, model)
    rotations = largest([rotations, 1])
    if is_symbolic(rotations, error):
        # Exact, with the model's own constants.
        share = rotations * readable(1 / error)
        return sympy.ceiling(model.slope * sympy.log(share, 2) + model.overhead)
    bits = math.log2(rotations) - math.log2(error)
    return max(math.ceil(model.slope * bits + model.overhead), 0)


def least_error(rotations: int, t_each: int, model: Protocol = MIXED_FALLBACK) -> float:
    """The least at which `t_per_rotation` gives so many, with a margin for its floats."""
    return rotations * 2 ** ((model.overhead - t_each) / model.slope) * (1 + 1e-9)


def t_count(
    gates: GateCounts,
    error: Scalar = DEFAULT_ERROR_BUDGET * BUDGET_SHARE,
    model: Protocol = MIXED_FALLBACK,
) -> Count:
    """Exact, but where the counts hold a bound on a function's degree. Then it is a short bound."""
    plain, rotations = plain_t_count(gates), gates.rotation
    if (
        _is_bound(rotations)
        and (short := _short_t_count(plain, rotations, error, model)) is not None
    ):
        return short
    return total([plain, rotations * t_per_rotation(rotations, error, model)])


def _is_bound(count: Count) -> bool:
    return is_symbolic(count) and count.has(bounds.ceiling)


def _t_per_rotation_above(
    rotations: Count, error: Scalar, model: Protocol, factor: float = 1
) -> Count:
    """For `factor` times the rotations. Numbers move out of the logarithm, and are rounded up."""
    slope = model.slope / math.log(2)
    scale, error = sympy.sympify(error).as_coeff_Mul()
    constant = bounds.rounded(model.overhead + slope * math.log(factor / scale), up=True)
    return sympy.ceiling(bounds.rounded(slope, up=True) * sympy.log(rotations / error) + constant)


def _short_t_count(plain: Count, rotations: Count, error: Scalar, model: Protocol) -> Count | None:
    """Turns of a loop times the T gates of one, where both counts are linear in one degree."""
    counts = sympy.Tuple(plain, rotations)
    if len(degrees := counts.atoms(bounds.ceiling)) != 1:
        return None
    (degree,), d = degrees, sympy.Dummy()
    # The cases of a count are for its smallest sizes, and differ by a gate or two.
    lines = counts.xreplace({degree: d}).replace(
        lambda part: isinstance(part, sympy.Piecewise),
        lambda cases: sympy.Max(*(value for value, _ in cases.args)),
    )
    each_plain, each_rotations = slopes = [line.diff(d).expand() for line in lines]
    if any(slope.has(d) for slope in slopes):
        return None
    for extra in range(MOST_EXTRA_TURNS + 1):
        # At d = −extra a line is what `extra` more turns leave unpaid.
        unpaid_plain, unpaid_rotations = lines.xreplace({d: sympy.Integer(-extra)})
        constant = max(unpaid_plain.expand().as_coeff_Add()[0], 0)
        if _is_never_positive(unpaid_plain - constant) and _is_never_positive(unpaid_rotations):
            turns = bounds.shortened(degree.args[0] + 1 + extra)
            factor, rest = each_rotations.as_coeff_Mul()
            rough = bounds.shortened(bounds.without_cube_roots(turns))
            each = _t_per_rotation_above(rest * rough, error, model, factor)
            return turns * (each_plain + each_rotations * each) + constant
    return None


def _is_never_positive(count: sympy.Expr) -> bool:
    sizes = [s for s in count.free_symbols if s.is_integer and s.is_positive]
    from_one = {s: 1 + sympy.Dummy(integer=True, nonnegative=True) for s in sizes}
    return bool(count.expand().xreplace(from_one).expand().is_nonpositive)

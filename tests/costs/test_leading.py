import mpmath
import pytest
import sympy
from sympy import Max, Min, Piecewise, ceiling, log, sqrt

import cobble_bloqs as cb
from cobble_bloqs.matrices.lattices.uniform import odd_log2
from cobble_bloqs.polynomials.symbolic import sup_norm
from cobble_bloqs.support.sizes import ceil_log2
from tests.costs.formula_cases import VALUES, N, alpha, cost_of, e, kappa, t

LARGE = {"evolve": [t], "solve": [kappa, 1 / e], "energy": [alpha, 1 / e], "ring": [N, t]}
LARGE |= {"plain " + name: LARGE[name] for name in ("evolve", "solve", "energy")}
LARGE["square"] = [N, 1 / e]


def ratio(formula, top, values):
    """In mpmath, whose exponents have no limit."""
    functions = {"ceil_log2": lambda x: mpmath.ceil(mpmath.log(x, 2))}
    both = sympy.lambdify([*VALUES], top / formula, [functions, "mpmath"], use_imps=False)
    return both(*(mpmath.mpf(values.get(s, v)) for s, v in VALUES.items()))


@pytest.mark.parametrize("name", LARGE)
def test_a_total_t_counts_leading_terms_are_short_and_tend_to_it(name):
    formula = cost_of(name).total_t_count
    assert len(str(cb.leading(formula, *LARGE[name]))) <= 100
    for large in (LARGE[name], {*LARGE[name], 1 / e}):
        # A lattice's own functions need a whole length, and so a smaller one.
        length = {N: 3**200}
        whole, top = formula.subs(length), cb.leading(formula, *large).subs(length)
        for rates in ([1, 1, 1], [1, 5, 2], [7, 1, 3]):
            values = {}
            for entry, rate in zip(sorted(large, key=str), rates, strict=False):
                symbol, power = entry.as_base_exp()
                values[symbol] = mpmath.mpf(2) ** (int(power) * rate * 10**9)
            # Three constants are each rounded up by at most 0.1%.
            assert abs(ratio(whole, top, values) - 1) < 3e-3


def test_the_cross_term_stays_where_time_and_digits_grow_alike():
    formula = cost_of("evolve").queries
    values = {t: 10**9, e: mpmath.exp(-(10**9))}
    assert abs(ratio(formula, cb.leading(formula, t, 1 / e), values) - 1) < 1e-3


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        (alpha * t + log(2 + 1 / e) + 7, alpha * t + log(1 / e)),
        (ceiling(t / 3) * ceil_log2(5 * t**2), 2 * t * log(t) / (3 * log(2))),
        (Max(t, 5, sqrt(t)) + Min(t**2, 4 * t), 5 * t),
        (Max(t + 1, N + 1), Max(t, N)),
        (Max(3, 10 - t), 3),
        (Piecewise((t**2, t < 100), (2 * t + 1, True)), 2 * t),
        (
            Piecewise((t + 1, alpha > 2), (3 * t, True)),
            Piecewise((t, alpha > 2), (3 * t, True)),
        ),
        ((t + 1) ** 2 - t**2, 2 * t),
        (log(1 + e), e),
        (log(2 * t / N + 3), log(2 * t / N + 3)),
        (2**N + N**9, 2**N),
        (2 ** ceil_log2(N) + sqrt(N), 2 ** ceil_log2(N)),
        (t**alpha + t, t**alpha + t),
        (odd_log2(N) + 1, odd_log2(N) + 1),
        (odd_log2(N) + N, N),
        (sup_norm(t, 1, 0, -3), 3 * t**2),
        (ceiling(e) + 1 / (t + 1), 1),
        (7, 7),
    ],
)
def test_known_limits(formula, wanted):
    assert cb.leading(formula, t, N, 1 / e) == wanted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((t,), "Say what grows"),
        ((t, t**2), "a symbol or one over"),
        ((t, t, 1 / t), "both grow and shrink"),
        (("t + 1", t), "takes a formula"),
        ((sympy.Function("f")(t) + t, t), "does not know"),
        ((ceiling(t) - t, t), "cancel"),
        ((t - N + 1, t, N), "against each other"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(cb.CobbleError, match=message):
        cb.leading(*arguments)

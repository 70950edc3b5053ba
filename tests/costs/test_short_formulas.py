import math
import pickle

import pytest
import sympy
from bartiq import compile_routine
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.polynomials import bounds
from cobble_bloqs.polynomials.approximations import reciprocal
from cobble_bloqs.polynomials.norms import sup_norm

x, e = sympy.symbols("x e", positive=True)
n = sympy.Symbol("n", positive=True, integer=True)
PROGRAMS = {
    "evolve": lambda n, x, e: cb.evolve(cb.laplacian(n), x, e),
    "controlled": lambda n, x, e: cb.evolve(cb.laplacian(n), x, e) + 1,
    "shared": lambda n, x, e: cb.evolve(cb.Basic("A", n), x, e) + 1,
    "inverse": lambda n, x, e: cb.inverse(cb.Basic("A", n), e, kappa=x),
    "sign": lambda n, x, e: cb.sign(cb.Basic("A", n), e, gap=1 / x),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_formulas_are_upper_bounds_within_five_percent(name):
    cost = cb.estimate(PROGRAMS[name](n, x, e))
    formulas = sympy.Tuple(cost.queries, cost.subnormalization, cost.t_count)
    assert not formulas.has(sympy.Piecewise, sympy.Mod, sympy.floor)
    for values in [(10, 500, 1e-3), (2, 1e7, 1e-9), (30, 1e12, 1e-2), (4, 1e15, 1e-40)]:
        real = cb.estimate(PROGRAMS[name](*values))
        found = formulas.subs(dict(zip((n, x, e), map(sympy.Rational, values), strict=True)))
        wanted = real.queries, real.subnormalization, real.t_count
        for bound, value in zip(found, wanted, strict=True):
            assert 1 - 1e-14 <= float(bound / value) <= 1.05


def test_evolves_t_count_is_short_and_travels():
    program = PROGRAMS["evolve"](n, x, e)
    cost = cb.estimate(program)
    undeclared = cb.evolve(cb.laplacian(n), sympy.Symbol("t", real=True), sympy.Symbol("e"))
    assert max(len(str(c.t_count)) for c in (cost, cb.estimate(undeclared))) < 170
    assert pickle.loads(pickle.dumps(cost.queries)) == cost.queries
    assert sympy.lambdify((x, e), cost.queries)(9, 0.01) == int(cost.queries.subs({x: 9, e: 0.01}))
    assert "ceiling" in str(compile_routine(program.to_qref()).routine.resources)


@pytest.mark.parametrize("outside", [0, 7, 1000])
def test_gates_outside_the_loop_are_paid_for(outside):
    def gates(d):
        return GateCounts(t=5 * d + 3 * outside, toffoli=n * d + n * outside, rotation=2 * d + 1)

    bound = t_count(gates(bounds.count_above(x))).subs({x: 300.2, n: 3})
    assert 1 <= bound / t_count(gates(301)).subs(n, 3) <= 1.05


def test_constants_are_rounded_to_the_safe_side():
    c = sympy.Float(1.23456)
    formula = c * x - c * sympy.log(c + e) + 1 / (c + x)
    assert str(bounds.shortened(formula)) == "1.235*x - 1.234*log(e + 1.234) + 1/(x + 1.234)"
    unknown_sign = c * sympy.Symbol("y")
    assert bounds.shortened(unknown_sign) == unknown_sign


@pytest.mark.parametrize("a", [0.01, 0.2, 0.39, 0.45, 0.55, 0.9])
def test_the_inverses_peak_where_its_order_has_just_risen(a):
    for order in range(2, 16):
        loosest = (1 + a) * ((1 - a) / (1 + a)) ** (order - 1) / 0.9
        peak = sup_norm(reciprocal.reciprocal_series(a, order))
        assert a * peak <= reciprocal.reciprocal_peak_bound(loosest)
        below, above = reciprocal.reciprocal_peak(a, order)
        assert below <= peak <= above < math.inf

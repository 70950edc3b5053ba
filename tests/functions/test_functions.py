import math
import pickle
import sys

import numpy as np
import pytest
import scipy.linalg
import sympy
from numpy.polynomial.chebyshev import chebval, chebvander
from scipy.optimize import linprog
from scipy.special import jv

import cobble_bloqs as cb
from cobble_bloqs import suite
from tests.support import assert_costs_are_the_circuits, distance, encoded, oracle

A, SELF_INVERSE = cb.Basic("A", 1), cb.Basic("A", 1, self_inverse=True)
both_kinds = pytest.mark.parametrize("self_inverse", [False, True])


def check(program, wanted, epsilon):
    assert program.epsilon == epsilon
    assert distance(encoded(program), wanted) <= epsilon
    np.testing.assert_allclose(program.to_matrix(), wanted, atol=1e-9)
    assert program.verify() <= epsilon
    assert_costs_are_the_circuits(program)


@both_kinds
@pytest.mark.parametrize(
    ("t", "epsilon", "degree"),
    [
        (0, 1e-3, 0),
        (1e-5, 1e-3, 0),
        (-0.01, 1e-3, 1),
        (0.1, 1e-3, 2),
        (-4, 1e-6, 17),
        (3, 1e-10, 19),
    ],
)
def test_evolve(self_inverse, t, epsilon, degree):
    h, matrix = oracle("H0", alpha=1.6, self_inverse=self_inverse)
    program = cb.evolve(h, t, epsilon)
    check(program, scipy.linalg.expm(-1j * t * matrix), epsilon)
    tails = [2 * abs(jv(np.arange(d + 1, 80), 1.6 * t)).sum() for d in (degree, degree - 1)]
    assert program.series.degree == degree and tails[0] <= epsilon < tails[1]


def test_evolve_takes_a_constant_out_of_alpha():
    h, matrix = oracle("H0", self_inverse=True)
    program = cb.evolve(2 * (h + 50), -1.5, 1e-5)
    assert program.queries() == cb.evolve(2 * h, -1.5, 1e-5).queries()
    wanted = scipy.linalg.expm(3j * (matrix + 50 * np.eye(2)))
    check(program, wanted, 1e-5)
    assert distance(encoded(program - 1), wanted - np.eye(2)) <= 1e-5
    check(cb.evolve(3 * cb.Identity(1), 1, 1e-5), np.exp(-3j) * np.eye(2), 1e-5)


@pytest.mark.parametrize("facts", [{}, {"self_inverse": True}, {"hermitian": False}])
def test_inverse(facts):
    a, matrix = oracle("M", alpha=2.5, **facts)
    check(cb.inverse(a, 1e-4, kappa=4), scipy.linalg.inv(matrix), 1e-4)
    assert cb.inverse(a, 1e-4, sigma_min=2.5 / 4) == cb.inverse(a, 1e-4, kappa=4)
    check(cb.inverse(2 * cb.Basic("S"), 1e-4, kappa=1), np.diag([0.5, -0.5j]), 1e-4)


@both_kinds
@pytest.mark.parametrize("epsilon", [0.6, 1e-2, 1e-7])
def test_sign(self_inverse, epsilon):
    h, matrix = oracle("M", alpha=2.5, self_inverse=self_inverse)
    check(cb.sign(h, epsilon, gap=0.75), scipy.linalg.signm(matrix), epsilon)


@pytest.mark.parametrize(("gap", "epsilon"), [(0.2, 1e-2), (0.1, 1e-3), (0.05, 0.2)])
def test_no_polynomial_of_lower_degree_meets_signs_epsilon(gap, epsilon):
    degree = cb.sign(A, epsilon, gap=gap).queries() - 2
    basis = chebvander(np.linspace(gap, 1, 2000), degree)[:, 1::2]
    ones = np.ones((len(basis), 1))
    cost = [0] * basis.shape[1] + [1]
    best = linprog(
        cost, np.block([[basis, -ones], [-basis, -ones]]), np.r_[ones, -ones], bounds=(None, None)
    )
    assert best.fun > epsilon / 1.02


@pytest.mark.parametrize(
    ("gap", "epsilon"), [(0.3, 1e-12), (0.01, 1e-6), (0.001, 0.1), (0.003, 1e-3)]
)
def test_long_series_meet_epsilon_and_stay_bounded(gap, epsilon):
    inside, outside = np.linspace(0, gap, 200), np.geomspace(gap, 1, 20000)
    step = cb.sign(A, epsilon, gap=gap)
    assert abs(chebval(outside, step.series.chebyshev) - 1).max() <= epsilon
    assert step.alpha <= (1 + epsilon) * 1.001001
    inverse = cb.inverse(A, 100 * epsilon, sigma_min=gap)
    assert abs(chebval(outside, inverse.series.chebyshev) - 1 / outside).max() <= 100 * epsilon
    assert abs(chebval(inside, inverse.series.chebyshev)).max() <= inverse.alpha < 3 / gap


@both_kinds
@pytest.mark.parametrize(
    ("f", "reference", "degree"),
    [
        (lambda x: 2.5, lambda m: 2.5 * np.eye(2), 0),
        (lambda x: 1 - x, lambda m: np.eye(2) - m, 1),
        (sympy.Symbol("x") ** 2, lambda m: m @ m, 2),
        (math.cos, scipy.linalg.cosm, 8),
        (sympy.exp, scipy.linalg.expm, 8),
        (lambda x: np.exp(-1j * x), lambda m: scipy.linalg.expm(-1j * m), 8),
    ],
)
def test_matrix_function(self_inverse, f, reference, degree):
    h, matrix = oracle("M", alpha=1.5, self_inverse=self_inverse)
    program = cb.matrix_function(h, f, 1e-6)
    check(program, reference(matrix), 1e-6)
    assert program.series.degree == degree


def test_a_domain_avoids_singular_points_and_the_rest_stays_bounded():
    h, matrix = oracle("M")
    root = cb.matrix_function(h * h, math.sqrt, 1e-4, domain=(0.09, 1))
    check(root, scipy.linalg.sqrtm(matrix @ matrix), 1e-4)
    assert root.series.sup_norm <= 2.001
    odd = cb.matrix_function(h, lambda x: 1 / x, 1e-3, domain=[(-1, -0.3), (0.3, 1)])
    check(odd, np.linalg.inv(matrix), 1e-3)
    assert not odd.series.parts(0)


def test_a_cusp_between_grid_points_is_within_epsilon():
    series = cb.matrix_function(A, lambda x: abs(x - 0.3) ** 0.5, 0.03).series.chebyshev
    assert abs(chebval(0.3, series)) <= 0.03


def test_the_degree_follows_the_optimized_operand():
    wasteful = 3 * SELF_INVERSE - 2 * SELF_INVERSE
    for build in (
        lambda h: cb.evolve(h, 9, 1e-6),
        lambda h: cb.inverse(h, 1e-3, sigma_min=0.2),
        lambda h: cb.sign(h, 1e-3, gap=0.2),
        lambda h: cb.matrix_function(h, np.sin, 1e-9),
    ):
        assert build(wasteful).optimize().total_cost() == build(SELF_INVERSE).total_cost()
        assert build(wasteful).verify() <= build(wasteful).epsilon
    assert cb.inverse(wasteful, 1e-3, kappa=25).optimize() == cb.inverse(
        SELF_INVERSE, 1e-3, kappa=5
    )


@pytest.mark.parametrize(
    ("name", "most"), [("time-evolution", 17.1), ("long-evolution", 1060), ("sign-series", 22.42)]
)
def test_benchmark_costs(name, most):
    cost = cb.estimate(suite.find(name))
    assert 0.88 * cost.total_cost <= cost.lower_bound <= cost.total_cost <= most
    assert suite.find(name).verify() <= cost.epsilon


def test_linear_solve():
    assert suite.find("linear-solve").queries() == 1153
    assert suite.find("linear-solve").verify() <= 1e-3


def test_a_cost_solves_no_phase(monkeypatch):
    for module, name in (
        ("qsvt", "solve_phases"),
        ("gqet", "gqsp_angles"),
        ("two_phase", "two_phase_angles"),
    ):
        monkeypatch.setattr(sys.modules[f"cobble_bloqs.operators.methods.{module}"], name, None)
    long = [
        cb.evolve(SELF_INVERSE, 1e5, 1e-6),
        cb.inverse(A, 1e-3, kappa=6500),
        cb.sign(A, 1e-6, gap=1e-4),
    ]
    assert all(cb.estimate(program).rotations > 10**5 for program in long)


@both_kinds
def test_closed_forms_bound_the_numeric_costs_closely(self_inverse):
    t, kappa, gap, alpha, eps = symbols = sympy.symbols("t kappa gap alpha epsilon", positive=True)

    def programs(t, kappa, gap, alpha, eps):
        h = cb.Basic("H0", 1, alpha=alpha, self_inverse=self_inverse)
        return cb.evolve(h, t, eps), cb.inverse(h, eps, kappa=kappa), cb.sign(h, eps, gap=gap)

    general = programs(*symbols)
    assert pickle.loads(pickle.dumps(general)) == general
    for values in [(20, 10, 0.2, 2, 1e-3), (500, 300, 0.002, 0.5, 1e-8), (30, 30, 0.03, 1, 1e-6)]:
        known = dict(zip(symbols, values, strict=True))
        for formula, program in zip(general, programs(*values), strict=True):
            assert 1 <= formula.queries().subs(known) / program.queries() <= 1.25
            assert 1 <= formula.total_cost().subs(known) / program.total_cost() <= 1.35
            assert cb.estimate(formula).t_count.subs(known) >= cb.estimate(program).t_count
            assert cb.estimate(formula).subs(known).queries == program.queries()


def test_closed_forms_hold_over_a_wide_grid():
    x, eps = sympy.symbols("x epsilon", positive=True)
    kinds = [
        (lambda x, eps: cb.evolve(A, x, eps), [1e-4, 0.03, 0.5, 3, 40, 2000]),
        (lambda x, eps: cb.inverse(A, eps, kappa=x), [1, 1.05, 2, 9, 150]),
        (lambda x, eps: cb.sign(A, eps, gap=x), [1, 0.9, 0.4, 0.07, 0.002]),
    ]
    for build, sizes in kinds:
        formula = build(x, eps).total_cost()
        for size in sizes:
            for error in (0.9, 0.1, 1e-3, 1e-7, 1e-11):
                assert formula.subs({x: size, eps: error}) >= build(size, error).total_cost()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cb.evolve(A, 1, 0), "epsilon must be positive"),
        (lambda: cb.evolve(A, 1j, 1e-3), "t must be real"),
        (lambda: cb.evolve(1j * A, 1, 1e-3), "Hermitian"),
        (lambda: cb.evolve(A, 1e301, 1e-3), "floating point ends. Shorten t"),
        (lambda: cb.inverse(A, -1, kappa=2), "epsilon must be positive"),
        (lambda: cb.inverse(A, 1e-3, kappa=0.5), "kappa must be at least 1"),
        (lambda: cb.inverse(A, 1e-3), "out of reach.*Give kappa"),
        (lambda: cb.inverse(A, 1e-3, kappa=2, sigma_min=0.5), "at most one"),
        (lambda: cb.inverse(A, 1e-3, sigma_min=2), "Lower sigma_min"),
        (lambda: cb.inverse(A, 1e-3, kappa=1e299), "floating point ends.*lower kappa"),
        (lambda: cb.inverse(cb.Basic("Q", 1, epsilon=0.2), 1e-3, kappa=10), "closes the gap"),
        (lambda: cb.sign(A, 1e-3, gap=0), "gap.*positive"),
        (lambda: cb.sign(A, 1e-3, gap=1e-320), "floating point ends"),
        (lambda: cb.matrix_function(A, np.sign, 1e-3), "jumps.*domain"),
        (lambda: cb.matrix_function(A, abs, 1e-9), "No polynomial.*Raise epsilon"),
        (lambda: cb.matrix_function(A, math.log, 1e-3), "fails at.*domain"),
        (lambda: cb.matrix_function(A, lambda x: 1 / x, 1e-3), "not finite"),
        (lambda: cb.matrix_function(A, np.exp, 1e-3, domain=(2, 3)), "outside"),
        (lambda: cb.matrix_function(A, np.exp, 1e-3, domain=(1, 0)), "domain must be"),
        (lambda: cb.matrix_function(A, "exp", 1e-3), "callable"),
        (lambda: cb.Poly(A, np.ones(10**6 + 2)), "limit"),
    ],
)
def test_errors_say_what_to_change(build, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        build()

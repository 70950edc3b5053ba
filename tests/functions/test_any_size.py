import pickle
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from scipy.special import airy, jv

import cobble_bloqs as cb
from cobble_bloqs.polynomials.approximations.exponential import exponential_degree
from cobble_bloqs.polynomials.closed_form import ClosedForm
from tests.support import oracle

A, PLAIN = cb.Basic("A", 1, self_inverse=True), cb.Basic("A", 1)
FUNCTIONS = {
    "evolve": lambda h, size, e: cb.evolve(h, -size, e),
    "inverse": lambda h, size, e: cb.inverse(h, e, sigma_min=1 / size),
    "sign": lambda h, size, e: cb.sign(h, e, gap=1 / size),
}
each_function = pytest.mark.parametrize("name", FUNCTIONS)


def move_seam(monkeypatch, degree):
    for module in ("approximation", "evolution"):
        monkeypatch.setattr(sys.modules[f"cobble_bloqs.functions.{module}"], "MAX_DEGREE", degree)


def test_targets():
    assert 6800 < cb.evolve(A, 1e10, 1e-3).queries() - 10**10 <= 7040
    assert 6.7e19 < cb.inverse(A, 1e-3, kappa=1e9).total_cost() <= 7.01e19
    assert 6.1e9 < cb.sign(A, 1e-3, gap=1e-9).queries() <= 6.31e9


@each_function
@pytest.mark.parametrize("size", [2e6, 1e40])
def test_costs_at_any_size(name, size):
    build, x = FUNCTIONS[name], sympy.Symbol("x", positive=True)
    program = build(A, size, 1e-3)
    cost = cb.estimate(program)
    assert {type(n) for n in (cost.queries, cost.rotations, cost.t_count)} == {int}
    assert cost.epsilon == 1e-3 and 0.98 * cost.total_cost < cost.lower_bound < cost.total_cost
    assert any("not proved" in s for s in cost.assumptions) == (name == "sign")
    assert any("phase solvers" in s for s in cost.assumptions)
    assert cb.sweep(build(A, x, 1e-3), {x: [size]}).queries[0] == pytest.approx(cost.queries)
    assert pickle.loads(pickle.dumps(cost)) == cost
    for objective in ("queries", "t"):
        best = build(3 * A - 2 * A, size, 1e-3).optimize(objective=objective, epsilon=1e-4)
        assert best.total_cost() == pytest.approx(cost.total_cost)


@each_function
@pytest.mark.parametrize("operand", [A, PLAIN])
@pytest.mark.parametrize("epsilon", [0.1, 1e-3, 1e-7])
def test_closed_forms_lie_just_above_built_polynomials(monkeypatch, name, operand, epsilon):
    built = cb.estimate(FUNCTIONS[name](operand, 1200, epsilon))
    move_seam(monkeypatch, 100)
    program = FUNCTIONS[name](operand, 1200, epsilon)
    closed = cb.estimate(program)
    assert isinstance(program.series, ClosedForm)
    # Halves of equal weight are prepared without their two rotations.
    assert built.rotations - 2 <= closed.rotations <= 1.02 * built.rotations
    for field in ("queries", "toffolis", "logical_qubits"):
        assert getattr(built, field) <= getattr(closed, field) <= 1.02 * getattr(built, field)
    assert 1 <= closed.subnormalization / built.subnormalization <= 1.002 + epsilon


@each_function
def test_queries_do_not_fall_across_the_seam(monkeypatch, name):
    build, errors = FUNCTIONS[name], np.geomspace(2e-3, 5e-4, 12)
    move_seam(monkeypatch, build(PLAIN, 150, 1e-3).queries())
    programs = [build(PLAIN, 150, float(e)) for e in errors]
    assert {isinstance(p.series, ClosedForm) for p in programs} == {False, True}
    queries = [p.queries() for p in programs]
    assert queries == sorted(queries)


@pytest.mark.parametrize("error", [1e-2, 1e-9])
def test_evolves_degree_against_bessel_tails(error):
    for tau in (50, 10**4, 10**7):
        degree = exponential_degree(Fraction(tau), error)
        terms = 2 * abs(jv(np.arange(tau, degree + 3000), tau))
        assert terms[degree + 1 - tau :].sum() <= error
        assert terms[int(0.97 * (degree - tau)) - 1 :].sum() > error
    # Where τ + 1 rounds to τ, the tail is that of Airy's function.
    start = (exponential_degree(Fraction(10**45), error) - 10**45) * 2 ** (1 / 3) / 1e15
    tail = 2 * mpmath.quad(lambda x: airy(float(x))[0], [start, start + 3, 30])
    assert 0.7 * error < tail <= error


@each_function
def test_only_a_circuit_is_refused(name):
    h, matrix = oracle("H0", self_inverse=True)
    program = FUNCTIONS[name](h, 2e6, 1e-3)
    with pytest.raises(cb.CobbleError, match="past the limit of 1,000,000 for a circuit"):
        FUNCTIONS[name](h, 1e15, 1e-3)._body.decompose_bloq()
    for refused in (program.to_qasm, program.verify):
        with pytest.raises(cb.CobbleError, match="limit|too large"):
            refused()
    np.testing.assert_allclose(
        program.to_matrix() @ matrix, matrix @ program.to_matrix(), atol=1e-6
    )


def test_a_large_grid_finds_its_own_sigma_min():
    cost = cb.estimate(cb.inverse(cb.laplacian(20, "dirichlet"), 1e-3))
    kappa = 4 * (2**20 / np.pi) ** 2
    assert cost.queries == pytest.approx(kappa * np.log(kappa / 4e-3), rel=0.01)


def test_drift_bounds_that_of_the_coefficients():
    built = cb.sign(A, 1e-3, gap=0.01).series
    closed = ClosedForm(built.degree, built.sup_norm, (1,))
    assert built.drift(1e-9) < closed.drift(1e-9) < 1
    assert ClosedForm(10**12, 1.0, (1,)).drift(1e-3) == np.inf

"""A long function is costed without coefficients, and its circuit is the one that was costed."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from numpy.polynomial.chebyshev import chebval, chebvander
from scipy import fft
from scipy.optimize import linprog
from scipy.special import jv

import cobble_bloqs as cb
from cobble_bloqs.polynomials.approximations import exponential, remez, sampled, step
from cobble_bloqs.polynomials.deferred import MEASURED_DEGREE, Deferred
from cobble_bloqs.polynomials.series import NumericSeries
from tests.functions.test_any_size import FUNCTIONS, PLAIN, A, each_function
from tests.support import assert_costs_are_the_circuits, distance, encoded, oracle


def values_of(chebyshev, density=64):
    """At the cosines of evenly spaced angles, with those cosines."""
    cells = fft.next_fast_len(density * len(chebyshev), real=True)
    values = (fft.dct(chebyshev, type=1, n=cells + 1) + chebyshev[0]) / 2
    return np.cos(np.linspace(0, np.pi, cells + 1)), values


@each_function
@pytest.mark.parametrize("size", [300, 5e4])
def test_a_cost_builds_no_coefficient(monkeypatch, name, size):
    for kind in Deferred.__subclasses__():
        monkeypatch.setattr(kind, "_find_chebyshev", None)
    for operand in (A, PLAIN, cb.Basic("A", 1, self_inverse=True, epsilon=1e-12)):
        program = FUNCTIONS[name](operand, size, 1e-3)
        for each in (program.optimize(objective="t"), *map(program.with_method, program.methods)):
            cost = cb.estimate(each)
            assert cost.queries > size and 0 < cost.lower_bound <= cost.total_cost
            assert not any("not proved" in s or "phase solvers" in s for s in cost.assumptions)


@each_function
@pytest.mark.parametrize(("size", "epsilon"), [(700, 0.2), (300, 1e-2), (900, 1e-3), (260, 1e-9)])
def test_the_norms_bound_the_coefficients_closely(name, size, epsilon):
    series = FUNCTIONS[name](A, size, epsilon).series
    built, slack = NumericSeries(series.chebyshev), 1 + 1e-9 + 0.02 * epsilon
    assert isinstance(series, Deferred) and built.degree == series.degree
    peak = abs(values_of(series.chebyshev)[1]).max()
    assert series.sup_norm_from_below <= built.sup_norm * (1 + 1e-12)
    assert peak <= series.sup_norm <= slack * built.sup_norm
    for parity in (0, 1):
        for part, wanted in zip(series.parts(parity), built.parts(parity), strict=True):
            assert part.degree == wanted.degree
            assert 1 - 1e-11 <= part.weight / wanted.weight <= slack


@pytest.mark.parametrize(
    ("name", "size", "method"),
    [
        ("evolve", 260, "two-phase"),
        ("evolve", 261, "shared-qsvt"),
        ("evolve", 260, "qsvt"),
        ("evolve", 260, "gqet"),
        ("inverse", 30, "qsvt"),
        ("sign", 45, "qsvt"),
    ],
)
def test_the_circuit_is_the_one_that_was_costed(name, size, method):
    h, matrix = oracle("H0", self_inverse=True)
    program = FUNCTIONS[name](h, size, 1e-3).with_method(method)
    cost = cb.estimate(program)
    wanted = {
        "evolve": scipy.linalg.expm(1j * size * matrix),
        "inverse": scipy.linalg.inv(matrix),
        "sign": scipy.linalg.signm(matrix),
    }
    assert isinstance(program.series, Deferred)
    assert distance(encoded(program), wanted[name]) <= 1e-3 <= cost.epsilon < 1.000001e-3
    assert_costs_are_the_circuits(program)
    assert cb.estimate(program) == cost
    assert pickle.loads(pickle.dumps(program._body)) == program._body


@pytest.mark.parametrize("tau", [MEASURED_DEGREE, MEASURED_DEGREE + 0.01, 5432.1, 987654.3])
@pytest.mark.parametrize("error", [0.5, 1e-3, 1e-13, 1e-200])
def test_evolves_degree_is_the_least(tau, error):
    degree = exponential.exponential_series(tau, error).degree
    terms = 2 * abs(jv(np.arange(degree, degree + 3000), tau))
    assert terms[1:].sum() <= error < terms.sum()


def test_a_run_of_bessel_values_is_scaled_to_lie_just_above_the_whole():
    for tau in (257.3, 40000.9, 999000.5):
        count, turn = int(tau) + 2000, int(tau)
        run, whole = (exponential.bessel_values(tau, count, first) for first in (turn, 0))
        assert 1 < run[0] / whole[turn] < 1 + 1e-7


def test_gqet_is_not_on_offer_where_it_is_beaten_but_can_be_asked_for():
    assert "gqet" in cb.evolve(A, MEASURED_DEGREE, 1e-3).methods
    for t, epsilon in [(257, 0.3), (300, 1e-3), (2000, 1e-9)]:
        program = cb.evolve(A, t, epsilon)
        gqet, shared = (cb.estimate(program.with_method(m)) for m in ("gqet", "shared-qsvt"))
        assert "gqet" not in program.methods and gqet.queries == shared.queries
        assert gqet.subnormalization > 1.05 * shared.subnormalization
        assert gqet.t_count > shared.t_count


@pytest.mark.parametrize(
    ("gap", "error"),
    [
        (0.6, 1e-12),
        (0.1, 5e-12),
        (0.07, 3e-14),
        (0.04, 2e-11),
        (0.011, 1e-4),
        (0.009, 1e-4),
        (0.002, 0.25),
        (1e-3, 0.1),
        (1e-4, 0.8),
        (0.004, 1e-10),
    ],
)
def test_signs_stated_error_is_that_of_its_coefficients(gap, error):
    series, stated = step.sign_series(gap, error)
    x, values = values_of(series.chebyshev)
    found = abs(np.append(values[x >= gap], chebval(gap, series.chebyshev)) - 1).max()
    assert 0.97 * stated - 1e-14 <= found <= stated <= error + 1e-14
    assert abs(values).max() <= series.sup_norm * (1 + 1e-13)


@pytest.mark.parametrize(("gap", "n"), [(0.5, 1), (0.1, 12), (0.02, 40)])
def test_the_exchange_finds_the_best_polynomial(gap, n):
    x = np.sqrt(gap**2 + (1 - gap**2) * np.sin(np.linspace(0, np.pi / 2, 1500)) ** 2)
    basis, ones = chebvander(x, 2 * n + 1)[:, 1::2], np.ones((len(x), 1))
    limits = np.block([[basis, -ones], [-basis, -ones]]), np.r_[ones, -ones]
    best = linprog([0] * (n + 1) + [1], *limits, bounds=(None, None)).fun
    found = abs(chebval(x, remez.remez_series(gap, n)) - 1).max()
    assert found == pytest.approx(best, rel=3e-3)


@pytest.mark.parametrize(
    ("name", "size", "loosest", "tightest"),
    [
        ("evolve", 256.5, 0.9, 1e-14),
        ("inverse", 22, 1e-2, 1e-5),
        ("sign", 36, 1e-3, 1e-4),  # Across the degree that is measured
        ("sign", 115, 4e-4, 2e-4),  # Across the last order of the exchange
        ("sign", 9, 3e-11, 3e-12),  # Across its finest error
        ("sign", 1e4, 0.99, 0.3),  # Across the loosest window
        ("sign", 1e5, 1.0001e-3, 1e-3),
    ],
)
def test_costs_do_not_fall_as_epsilon_tightens(name, size, loosest, tightest):
    errors = np.geomspace(loosest, tightest, 25).tolist()
    costs = [cb.estimate(FUNCTIONS[name](A, size, error)) for error in errors]
    for field in ("queries", "t_count"):
        counts = [getattr(cost, field) for cost in costs]
        assert counts == sorted(counts) and counts[0] < counts[-1]


@each_function
def test_nearby_errors_share_a_short_polynomial(name):
    assert FUNCTIONS[name](A, 5, 1e-3).series is FUNCTIONS[name](A, 5, 1.0001e-3).series


def test_a_general_function_is_approximated_once_unless_its_values_change(monkeypatch):
    rates = [3]

    def wave(x):
        return np.cos(rates[0] * x)

    first = cb.matrix_function(A, wave, 1e-6).series
    with monkeypatch.context() as patch:
        patch.setattr(sampled, "approximate", None)
        assert cb.matrix_function(PLAIN, wave, 1e-6).series is first
    rates[0] = 30
    again = cb.matrix_function(A, wave, 1e-6).series
    assert chebval(0.5, again.chebyshev) == pytest.approx(np.cos(15), abs=1e-6)

"""A looser error or a narrower promise makes no state dearer, over all its repetitions."""

import math
import pickle

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.algorithms.solving.guesses import guesses_for
from cobble_bloqs.algorithms.solving.plan import default_guess_bits, solve_plan
from tests.algorithms.support import assert_prepares
from tests.support import oracle_for

BARE, ZERO = cb.Basic("A", 1), cb.basis_state(1, 0)
OPERANDS = {
    "bare": BARE,
    "dear": cb.Basic("A", 4, gates=GateCounts(toffoli=2000)),
    "grid": cb.laplacian(20, "dirichlet") + 0.04,
}
pytestmark = pytest.mark.filterwarnings("ignore::cobble_bloqs.errors.PromiseWarning")


def cost(algorithm):
    return cb.estimate(algorithm).total_t_count


def solver(A, epsilon, kappa, reach, confidence=0.95):
    norm = [math.sqrt(kappa) * math.exp(side * reach) / A.alpha for side in (-1, 1)]
    b = cb.basis_state(A.system_bitsize, 0)
    return cb.solve(A, b, epsilon, kappa=kappa, norm=norm, confidence=confidence)


def worst_rise(algorithms):
    costs = np.array([cost(each) for each in algorithms], float)
    return (costs / np.minimum.accumulate(costs)).max()


def test_a_screened_grid():
    A, b = OPERANDS["grid"], cb.basis_state(20, 0)
    first = cost(cb.solve(A, b, 1e-3, sigma_min=0.04))
    assert cost(cb.solve(A, b, 2e-3, sigma_min=0.04)) <= first <= 600_000
    assert cost(cb.solve(A, b, 1e-3, sigma_min=0.04, norm=(0.5, 8))) <= first


@pytest.mark.parametrize("name", OPERANDS)
@pytest.mark.parametrize("seed", range(3))
def test_seeded_solves(name, seed):
    random, A = np.random.default_rng(seed), OPERANDS[name]
    kappa, epsilon = 10 ** random.uniform(2, 8), 10 ** random.uniform(-6, -1)
    confidence, widest = (0.95, 0.99, 0.9)[seed], math.log(kappa) / 2
    reach = random.uniform() ** 2 * widest
    errors, reaches = np.geomspace(1e-9, 0.3, 15).tolist(), np.linspace(1, 0, 20) ** 2 * widest
    assert worst_rise(solver(A, e, kappa, reach, confidence) for e in errors) == 1
    assert worst_rise(solver(A, epsilon, kappa, r, confidence) for r in reaches) <= 1.002
    b, kappas = cb.basis_state(A.system_bitsize, 0), np.geomspace(kappa, 20, 15).tolist()
    assert worst_rise(cb.solve(A, b, epsilon, kappa=k, confidence=confidence) for k in kappas) == 1


@pytest.mark.parametrize(("norm", "most"), [(30, 7_956), ((15, 60), 15_750), (None, 18_906)])
def test_one_run_reaches_the_confidence(norm, most):
    algorithm = cb.solve(BARE, ZERO, 1e-3, kappa=1e3, norm=norm)
    assert algorithm.repetitions == 1
    assert algorithm.total_queries() == pytest.approx(most, rel=2e-3)


@pytest.mark.parametrize("confidence", [0.8, 0.9, 0.95, 0.99, 1 - 1e-9])
def test_the_guesses_rise_with_the_range_and_at_little_saving(confidence):
    reaches = np.arange(0, 22 * 64) / 64
    bits = [default_guess_bits(reach, confidence) for reach in reaches]
    assert bits == sorted(bits) and set(bits) == set(range(7))
    for k in np.flatnonzero(np.diff(bits)):
        plans = [solve_plan(reaches[j], 1e-3, 1e-9, confidence, bits[j]) for j in (k, k + 1)]
        fewer, more = (p.runs * (p.calls * p.depths[0] + sum(p.depths[1:])) for p in plans)
        assert fewer <= 1.025 * more


@pytest.mark.parametrize(("bits", "reach"), [(0, 0.5), (1, 1.25), (2, 3.5), (5, 19)])
def test_the_guesses_bound_every_norm(bits, reach):
    guesses, norms = guesses_for(bits, reach), np.exp(np.linspace(-reach, reach, 4001))[:, None]
    for k in range(0, len(guesses.spacing), 5):
        each = guesses.choice(k)
        t = np.exp(each.logarithms())
        weights = ((2 * norms * t / (norms**2 + t**2)) ** 2).mean(axis=1)
        strays = (norms**2 / (norms**2 + t**2)).mean(axis=1) / weights
        ratios = weights.min() / each.least, each.most / weights.max(), each.stray / strays.max()
        assert all(1 - 1e-12 <= ratio <= 1.001 for ratio in ratios)


@pytest.mark.parametrize(("bits", "confidence"), [(0, 0.95), (0, 0.5), (1, 0.95), (2, 0.99)])
@pytest.mark.parametrize("norm", [1.0, 1.6, 2.5])
def test_any_number_of_guesses_keeps_the_promise_across_the_range(bits, confidence, norm):
    matrix = np.diag([0.9999, 0.4])
    share = (norm**2 - 1) / (2.5**2 - 1)  # So that the solution has about that norm.
    b = np.sqrt([1 - share, share])
    algorithm = cb.solve(oracle_for("M", matrix), b, 0.02, kappa=2.5, confidence=confidence)
    algorithm = algorithm.changed(guess_bits=bits)
    assert algorithm.ancilla_bitsize == bits
    assert pickle.loads(pickle.dumps(algorithm)).guess_bits == bits
    if bits < 2 and norm == 2.5:
        assert_prepares(algorithm, np.linalg.solve(matrix, b))
    assert algorithm.verify()[0] >= algorithm.success_probability


def test_fewer_guesses_can_suit_a_cheap_operand():
    algorithm = solver(OPERANDS["grid"], 1e-3, 100, 1.2)
    assert cost(algorithm.changed(guess_bits=1)) < cost(algorithm)


def test_guesses_that_cannot_work_are_refused():
    wide = cb.solve(BARE, ZERO, 1e-3, kappa=1e6)
    for bits in (0, 1, -1, 11, 1.5):
        with pytest.raises(cb.CobbleError, match="guess_bits"):
            wide.changed(guess_bits=bits)
    with pytest.raises(cb.CobbleError, match="in numbers"):
        cb.solve(BARE, ZERO, 1e-3, kappa=sympy.Symbol("k", positive=True)).changed(guess_bits=3)


def test_a_range_of_norms_as_wide_as_floats_allow():
    algorithm = cb.solve(BARE, ZERO, 1e-3, kappa=1e150)
    assert algorithm.repetitions == 1 and algorithm.epsilon == 1e-3
    assert algorithm.queries() < 150e150


@pytest.mark.parametrize("confidence", [0.6, 0.95, 0.999])
@pytest.mark.parametrize("norm", [2, (1, 1.5), (1, 4), None])
def test_formulas_bound_the_expected_queries(confidence, norm):
    k, e = sympy.symbols("k e", positive=True)
    A = cb.Basic("A", 1, epsilon=1e-13)
    general = cb.solve(A, ZERO, e, kappa=k, norm=norm, confidence=confidence)
    formula = sympy.lambdify((k, e), general.expected_queries(), "math")
    for kappa in (4, 12, 999, 1040, 6e4, 1.75e9, 5e10):
        for error in (1e-3, 1e-7):
            exact = cb.solve(A, ZERO, error, kappa=kappa, norm=norm, confidence=confidence)
            assert formula(kappa, error) >= exact.expected_queries()


@pytest.mark.parametrize("confidence", [0.7, 0.95, 0.99])
@pytest.mark.parametrize("high", [0.037, 0.15, 0.59, 0.85])
def test_a_narrower_norm_makes_no_preparation_dearer(confidence, high):
    ranges = [(high / (1 + x), high) for x in np.geomspace(3, 1e-3, 40).tolist()]
    column = OPERANDS["dear"] @ ZERO
    assert worst_rise(cb.prepare(column, norm=r, confidence=confidence) for r in ranges) == 1


def test_a_looser_error_or_a_larger_overlap_makes_no_ground_state_dearer():
    def ground(epsilon, overlap):
        return cb.ground_state(BARE, epsilon, state=ZERO, overlap=overlap, energy=-0.5, gap=0.01)

    assert worst_rise(ground(e, 0.1) for e in np.geomspace(1e-8, 0.3, 20).tolist()) == 1
    assert worst_rise(ground(1e-3, p) for p in np.geomspace(1e-3, 0.99, 20).tolist()) == 1

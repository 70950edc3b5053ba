"""A formula is no lower than the same call with numbers, and `subs` gives that call."""

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.algorithms.phases.sampling import losses_for, sampling_for, sampling_for_any_less
from tests.bounds.formula_search import CALLS, FIELDS, ZERO, ground_state, pipeline, shortfalls
from tests.marks import slow

S = cb.Basic("S", 1, self_inverse=True)
x, y = sympy.symbols("x y", positive=True)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
@pytest.mark.parametrize("is_long", [False, slow(True)])
def test_no_formula_is_below_its_number(call, is_long):
    count = 1 if call in (ground_state, pipeline) else 3
    seeds = range(count, 15 * count) if is_long else range(count)
    assert [found for seed in seeds for found in shortfalls(call, seed)] == []


def ground(gap, energy):
    return cb.ground_state(S, 1e-3, state=ZERO, overlap=0.3, energy=energy, gap=gap)


HARD = {
    "RMS near −α": (lambda e: cb.energy(S, e, confidence=None, below=-0.99999), 1e-6),
    "a bracket at −α": (lambda gap: ground(gap, (-1, -0.996)), 0.01),
    "a small overlap": (lambda p: cb.energy(S, 1e-4, overlap=p, confidence=0.68), 1e-4),
    "a range of norms": (lambda k: cb.solve(S, ZERO, 1e-4, kappa=k, norm=(2, 20)), 1000),
    "a narrow range": (lambda e: cb.solve(S, ZERO, e, kappa=100, norm=(2, 3)), 1e-8),
    "an inexact column": (
        lambda norm: cb.prepare(cb.Basic("V", 1, epsilon=0.005) @ ZERO, norm=norm),
        0.1,
    ),
    "a very inexact column": (
        lambda alpha: cb.prepare(cb.Basic("V", 1, alpha=alpha, epsilon=0.05) @ ZERO, norm=0.1),
        2,
    ),
}


@pytest.mark.parametrize(("call", "value"), HARD.values(), ids=HARD)
def test_hard_cases(call, value):
    formula, numbers = cb.estimate(call(x)), cb.estimate(call(value))
    for field in FIELDS:
        bound = float(sympy.sympify(getattr(formula, field)).subs(x, value))
        assert bound >= getattr(numbers, field) * (1 - 1e-9), field


@pytest.mark.parametrize("failure", [0.05, slow(0.5), slow(0.01), slow(1e-4)])
@pytest.mark.parametrize("can_stray", [False, True])
def test_a_formula_has_enough_runs_and_long_enough_ones(failure, can_stray):
    for overlap, ratio in 10 ** np.random.default_rng(0).uniform([-3.5, -6], [0, 1], (8, 2)):
        exact = sampling_for(overlap, failure, losses_for(overlap, failure, ratio, can_stray))
        for p in (x, overlap):
            bound = sampling_for_any_less(p, failure, losses_for(p, failure, y, can_stray))
            runs, miss = sympy.Tuple(*bound).subs(x, overlap)
            assert runs >= exact.runs and miss <= exact.miss


def test_a_formula_names_the_error_that_it_allows_a_column():
    formula = cb.estimate(cb.prepare(cb.Basic("V", 1, epsilon=x) @ ZERO, norm=0.1))
    assert any("at most 0.07117 of its norm" in each for each in formula.assumptions)
    assert formula.total_t_count > 0


@pytest.mark.parametrize("toffolis", [0, slow(2000)])
@pytest.mark.parametrize("norm", [None, slow(3), slow((2, 10))])
def test_the_total_t_count_of_solve_is_near(norm, toffolis):
    A = cb.Basic("A", 1, gates=GateCounts(toffoli=toffolis))
    formula = cb.estimate(cb.solve(A, ZERO, y, kappa=x, norm=norm)).total_t_count
    for kappa in (20, 100, 500, *np.geomspace(2e3, 1e8, 6).tolist()):
        for error in (1e-3, 1e-8):
            found = cb.estimate(cb.solve(A, ZERO, error, kappa=kappa, norm=norm)).total_t_count
            assert 1 <= formula.subs({x: kappa, y: error}) / found <= 1.3


TASKS = {
    "energy": lambda H: cb.energy(H, 1e-3),
    "evolve": lambda H: cb.evolve(H, 3, 1e-3),
    "inverse": lambda H: cb.inverse(H, 1e-3, kappa=10),
    "sign": lambda H: cb.sign(H, 1e-3, gap=5),
    "solve": lambda H: cb.solve(H, ZERO, 1e-3, kappa=10),
    "expectation": lambda H: cb.expectation(H, ZERO, 1e-3),
    "ground_state": lambda H: cb.ground_state(
        H, 1e-3, state=ZERO, overlap=0.3, energy=20.1, gap=0.1
    ),
}


@pytest.mark.parametrize("task", TASKS.values(), ids=TASKS)
@pytest.mark.parametrize("rest", [[0, 1], [1, 1]])
def test_subs_finds_a_constant_that_a_symbol_hid(task, rest):
    found = task(cb.Poly(S, [x, *rest])).subs({x: 20})
    assert cb.estimate(found) == cb.estimate(task(cb.Poly(S, [20, *rest])))

"""An algorithm as the state of another, against NumPy and a simulator that is not ours."""

import pickle

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import get_cost_value

import cobble_bloqs as cb
from cobble_bloqs.algorithms.amplification import near_certain
from tests.algorithms.sparse_simulator import density_given_success, outcome_chances
from tests.algorithms.support import assert_costs_are_the_circuits
from tests.algorithms.test_amplitudes import PARTS, assert_within, complex_normal
from tests.marks import slow_after

A, ZERO = cb.Basic("A", 1), cb.basis_state(1, 0)


def unit(vector):
    return vector / np.linalg.norm(vector)


def hermitian(random, size):
    matrix = complex_normal(random, size, size)
    return matrix + matrix.conj().T


def random_state(random, size, kind):
    """An algorithm that fails often and errs visibly, and the unit vector that it aims at."""
    start, confidence = unit(complex_normal(random, size)), random.choice([0.6, 0.9])
    values = random.uniform(0.6, 1, size) * np.exp(2j * random.random(size))
    if kind == "prepare":
        column, norm = cb.diagonal(values) @ cb.state(start), np.linalg.norm(values * start)
        ends = 0.8 * norm, min(1.2 * norm, column.alpha)
        return cb.prepare(column, norm=ends, confidence=confidence), unit(values * start)
    if kind == "solve":
        solver = cb.solve(cb.diagonal(values), start, 0.05, confidence=confidence)
        return solver.changed(guess_bits=1), unit(start / values)
    levels, start = (
        np.array([-1, *random.uniform(0.2, 1, size - 1)]),
        unit(start + np.eye(size)[0] * 2),
    )
    promised = {"overlap": abs(start[0]) ** 2, "energy": -1, "gap": 1.2, "confidence": confidence}
    return cb.ground_state(cb.diagonal(levels), 0.05, state=start, **promised), np.eye(size)[0]


KINDS = ["prepare", "solve", "ground_state"]
CASES = slow_after(1, [(seed, KINDS[seed % 3], 2 + seed // 3 % 2) for seed in range(9)])


def test_an_observable_of_a_solution():
    solver = cb.solve(cb.diagonal([1, 2]), [1, 1], 1e-2)
    algorithm = cb.expectation(cb.PauliSum({"Z": 1}), solver, 0.2)
    chances = algorithm.verify()
    assert algorithm.epsilon <= 0.225
    assert sum(p for k, p in chances.items() if abs(algorithm.decode(k) - 0.6) <= 0.2) >= 0.95


@pytest.mark.parametrize("error", [1e-2, 1e-3])
@pytest.mark.parametrize("norm", [None, 300])
def test_it_costs_at_most_four_solves_a_preparation(norm, error):
    solver = cb.solve(A, ZERO, 1e-3, kappa=1e4, norm=norm)
    algorithm = cb.expectation(cb.PauliSum({"Z": 1}), solver, error)
    assert algorithm.queries(by_oracle=True)["A"] <= 8 * algorithm.steps * solver.expected_queries()


@pytest.mark.parametrize("success", [0.05, 0.5, 0.95])
@pytest.mark.parametrize("failure", [0.1, 1e-3, 1e-9])
def test_the_fixed_point_holds_for_every_higher_chance(success, failure):
    plan, left = near_certain(success, failure)
    worst = 0
    for chance in np.linspace(success, 1, 200):
        start = np.sqrt([chance, 1 - chance]).astype(complex)
        state, phases = start.copy(), np.exp(1j * np.array([*plan.phases()] if plan.rounds else []))
        for good, back in phases.reshape(-1, 2):
            state[0] *= good
            state += (back - 1) * start * (start @ state)
        worst = max(worst, abs(state[1]) ** 2)
    assert left <= failure and worst == pytest.approx(left, rel=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_a_value_in_a_state(case):
    seed, kind, size = case
    random = np.random.default_rng(seed)
    state, vector = random_state(random, size, kind)
    matrix, part = complex_normal(random, size, size), [*PARTS][(seed + seed // 3) % 3]
    operand = cb.encode(matrix)
    algorithm = cb.amplitude(state, operand, state, 0.45 * operand.alpha, part=part, confidence=0.8)
    assert_within(algorithm, PARTS[part](vector.conj() @ matrix @ vector))
    assert_costs_are_the_circuits(algorithm)


@pytest.mark.parametrize("case", CASES)
def test_a_magnitude_between_two_states(case):
    seed, kind, size = case
    random = np.random.default_rng(seed)
    (bra, left), (ket, right) = (random_state(random, size, kind) for _ in range(2))
    if seed % 2 == 0 and seed != 4:
        ket = right = unit(complex_normal(random, size))
    values = np.exp(2j * random.random(size))
    algorithm = cb.amplitude(bra, cb.diagonal(values), ket, 0.3, confidence=0.8)
    assert_within(algorithm, abs(left.conj() @ (values * right)))
    assert_costs_are_the_circuits(algorithm)


@pytest.mark.parametrize("case", CASES)
def test_an_energy_and_a_ground_state_from_a_state(case):
    seed, kind, size = case
    random = np.random.default_rng(seed)
    state, vector = random_state(random, size, kind)
    lowest = int(abs(vector).argmax())
    levels, overlap = np.where(np.arange(size) == lowest, 2.0, 3.0), abs(vector[lowest]) ** 2
    H = cb.diagonal(levels)  # Its padding, at 0, lies below its ground state.

    algorithm = cb.energy(H, 0.2, state=state, overlap=overlap, confidence=0.8)
    chances = outcome_chances(algorithm)
    errors = np.array([algorithm.decode(k) for k in range(len(chances))]) - 2
    not_low, high = chances[errors >= -0.2].sum(), chances[errors > 0.2].sum()
    assert not_low**algorithm.repetitions - high**algorithm.repetitions >= 0.8

    algorithm = cb.ground_state(H, 0.05, state=state, overlap=overlap, energy=2, gap=1)
    chance, density = density_given_success(algorithm)
    assert chance >= 0.95 and 1 - density[lowest, lowest].real <= algorithm.epsilon**2
    assert_costs_are_the_circuits(algorithm)


def test_a_failure_that_is_left_counts_in_the_error():
    """With no amplification, a tenth of the state is orthogonal and has the opposite value."""
    column = cb.diagonal([0.9**0.5, 1]) @ ZERO
    state = cb.prepare(column, norm=(0.9**0.5, 1), confidence=0.8)
    algorithm = cb.expectation(cb.Basic("Z"), state, 2.5)
    assert algorithm.queries(by_oracle=True)["diagonal"] == 2 * (algorithm.steps + 1)
    assert algorithm.epsilon >= 2.5 + 2 * 0.1


def test_promises_and_oracles_carry_through():
    ground = cb.ground_state(A, 1e-3, state=ZERO, overlap=0.3, energy=-0.5, gap=0.1)
    cost = cb.estimate(cb.expectation(cb.Basic("Z"), ground, 1e-2))
    assert cost.uncosted_oracles == ("A",)
    assert set(cb.estimate(ground).assumptions[:-1]) < set(cost.assumptions)
    assert any("degenerate" in sentence for sentence in cost.assumptions)
    with pytest.warns(cb.PromiseWarning):
        false = cb.prepare(cb.diagonal([0.5, 1]) @ ZERO, norm=0.9)
    with pytest.raises(cb.CobbleError, match=r"It is 0\.5"):
        cb.expectation(cb.Basic("Z"), false, 0.3).verify()


def pipelines(kappa, error):
    solver = cb.solve(A, ZERO, error, kappa=kappa)
    B = cb.Basic("B", 1)
    yield cb.expectation(B, solver, error)
    yield cb.amplitude(ZERO, B, solver, error)
    yield cb.energy(B, error, state=solver, overlap=0.2)
    yield cb.ground_state(B, error, state=solver, overlap=0.2, energy=-0.5, gap=0.1)


def test_symbols_pickles_and_call_graphs():
    kappa, error = sympy.symbols("kappa epsilon", positive=True)
    values = {kappa: 1000, error: 1e-3}
    for formula, number in zip(pipelines(kappa, error), pipelines(1000, 1e-3), strict=True):
        cost = cb.estimate(number)
        assert cb.estimate(formula.subs(values)) == cost
        assert (
            cost.total_cost <= cb.estimate(formula).total_cost.subs(values) <= 3 * cost.total_cost
        )
        assert pickle.loads(pickle.dumps(formula.optimize())) == formula.optimize()
        assert get_cost_value(number, cb.QueryCount()) == number.queries(by_oracle=True)
        assert cb.breakdown(number).own_t_count.sum() == cost.t_count


def poisson(inner, outer):
    solver = cb.solve(cb.laplacian(5, "dirichlet"), cb.basis_state(5, 16), inner)
    return cb.expectation(cb.projector(5, [16]), solver, outer)


def test_cheapest_splits_the_error_across_the_pipeline():
    best = cb.cheapest(poisson(1e-2, 1e-2), 1e-2)
    cost = cb.estimate(best).total_t_count
    assert best.epsilon <= 1e-2 and pickle.loads(pickle.dumps(best)) == best
    for inner in (1e-5, 1e-4, 1e-3, 5e-3):
        by_hand = poisson(inner, 0.00998 - 1.2 * inner).optimize(objective="t")
        assert by_hand.epsilon <= 1e-2 and cost < cb.estimate(by_hand).total_t_count
    assert cb.estimate(cb.cheapest(best, 2e-2)).total_t_count < 0.6 * cost


@pytest.mark.parametrize("case", CASES[:6])
def test_the_cheapest_pipeline_keeps_its_promise(case):
    seed, kind, size = case
    random = np.random.default_rng(seed)
    (state, vector), matrix = random_state(random, size, kind), hermitian(random, size)
    task = cb.expectation(observable := cb.encode(matrix), state, 0.1, confidence=0.8)
    narrowest = cb.frontier(task, 0.45 * observable.alpha).circuits[0]
    assert narrowest.epsilon <= 0.45 * observable.alpha
    assert_within(narrowest, (vector.conj() @ matrix @ vector).real)

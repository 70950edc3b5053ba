"""An algorithm's promise, against operands that err in the worst direction."""

import math

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from tests.algorithms.support import amplitudes
from tests.bounds.support import full_oracle, sine_between, turn, turned_state
from tests.support import I2, X, Z, oracle_for

ZERO = cb.basis_state(1, 0)


def errors_and_chances(algorithm, answer):
    chances = (abs(amplitudes(algorithm)) ** 2).sum(axis=(1, 2))
    return np.array([algorithm.decode(k) for k in range(len(chances))]) - answer, chances


def success(algorithm):
    """The system's vector where the outcome is zero. Its square is the chance of that."""
    return amplitudes(algorithm)[0, 0]


def column_along(vector, epsilon=0):
    held = np.column_stack([vector, [0, 0]])
    return oracle_for("M", held, hermitian=False, epsilon=epsilon) @ ZERO


def test_an_expectation_meets_its_states_error_in_the_bra_and_the_ket():
    observable, column = full_oracle("O", 3, 0.3), full_oracle("V", 2, 0.4) @ ZERO
    algorithm, answer = cb.expectation(observable, column, 4), 2.4 * 3.3 * 2.4
    errors, chances = errors_and_chances(algorithm, answer)
    assert chances[abs(errors) <= algorithm.epsilon].sum() >= 0.95
    assert algorithm.epsilon - 4 == pytest.approx(abs(errors).min())


def test_an_rms_energy_of_an_operand_that_is_shifted():
    H = oracle_for("H", 0.2 * Z + 0.7 * I2, self_inverse=True, epsilon=0.7)
    algorithm = cb.energy(H, 0.15, state=[0, 1], confidence=None)
    errors, chances = errors_and_chances(algorithm, -0.2)
    assert 0.8 * algorithm.epsilon <= math.sqrt(chances @ errors**2) <= algorithm.epsilon


def test_an_rms_energy_of_a_state_that_leans_to_the_top_level():
    algorithm = cb.energy(-cb.Basic("Z"), 0.15, state=turned_state(0, 0.4), confidence=None)
    errors, chances = errors_and_chances(algorithm, -1)
    assert 0.8 * algorithm.epsilon <= math.sqrt(chances @ errors**2) <= algorithm.epsilon


def test_an_energy_runs_often_enough_for_a_state_that_turns_away():
    state = turned_state(math.acos(0.3**0.5), 0.25)
    algorithm = cb.energy(-cb.Basic("Z"), 0.4, state=state, overlap=0.3)
    errors, chances = errors_and_chances(algorithm, -1)
    not_low, high = (chances[errors >= side * algorithm.epsilon].sum() for side in (-1, 1))
    assert 0.95 <= not_low**algorithm.repetitions - high**algorithm.repetitions < 0.99


@pytest.mark.parametrize("norm", [0.2, (0.2, 0.6)])
def test_the_shortest_column_turns_furthest(norm):
    held = turn(math.asin(0.02 / 0.2))[:, 0] * math.sqrt(0.2**2 - 0.02**2)
    algorithm = cb.prepare(column_along(held, 0.02), norm=norm)
    assert sine_between(success(algorithm), [1, 0]) == pytest.approx(algorithm.epsilon)


@pytest.mark.parametrize(("low", "high", "error"), [(0.2, 0.2, 0.02), (0.19, 0.21, 0.01)])
def test_a_columns_error_moves_its_norm_past_the_promise(low, high, error):
    columns = [column_along([held, 0], error) for held in (low - error, high + error)]
    algorithms = [cb.prepare(column, norm=(low, high)) for column in columns]
    least = min(np.linalg.norm(success(each)) ** 2 for each in algorithms)
    assert least == pytest.approx(algorithms[0].success_probability) and least >= 0.95


def test_a_formula_for_success_allows_for_the_columns_error():
    error = sympy.Symbol("delta", positive=True)
    formula = cb.prepare(cb.Basic("M", 1, epsilon=error) @ ZERO, norm=0.2).success_probability
    found = np.linalg.norm(success(cb.prepare(column_along([0.22, 0], 0.02), norm=0.2))) ** 2
    assert 1 - found <= 1 - formula <= 5 * (1 - found)


def ground_state_of(held):
    """The user's matrix has the levels −0.5 and 0, and |0⟩ is the ground state."""
    H = oracle_for("H", np.diag([-0.5, 0]) + held, self_inverse=True, epsilon=0.03)
    return cb.ground_state(H, 1e-3, state=turn(np.pi / 4)[:, 0], overlap=0.5, energy=-0.5, gap=0.5)


def test_a_ground_state_that_is_coupled_to_the_next_level():
    algorithm = ground_state_of(0.03 * X)
    error = sine_between(success(algorithm), [1, 0])
    assert 0.9 * algorithm.epsilon <= error <= algorithm.epsilon


@pytest.mark.parametrize("moved", [Z, -I2], ids=["together", "down"])
def test_a_ground_state_is_filtered_from_levels_that_move(moved):
    algorithm = ground_state_of(0.03 * moved)
    state = success(algorithm)
    assert sine_between(state, [1, 0]) <= 1e-3
    assert np.linalg.norm(state) ** 2 >= algorithm.success_probability


def test_a_right_hand_side_that_leans_to_the_least_singular_vector():
    algorithm = cb.solve(cb.diagonal([1, 0.1]), turned_state(0, 0.005), 1e-4, sigma_min=0.1)
    error = sine_between(turn(0.005)[:, 0] / [1, 0.1], [1, 0])
    assert 0.99 * algorithm.epsilon <= error <= algorithm.epsilon


@pytest.mark.parametrize("norm", [None, 10])
@pytest.mark.parametrize("confidence", [0.95, 0.999, 0.9999, 1 - 1e-8])
def test_a_state_takes_the_fewest_runs_that_reach_its_confidence(confidence, norm):
    algorithm = cb.solve(cb.Basic("A", 1), ZERO, 1e-3, kappa=100, norm=norm, confidence=confidence)
    failure, runs = 1 - algorithm.success_probability, algorithm.repetitions
    assert failure**runs <= 1 - confidence < failure ** (runs - 1)


def test_post_selection_magnifies_the_error_of_synthesis():
    vector = 0.01 * turn(0.3)[:, 0]
    algorithm = cb.prepare(column_along(vector), norm=(0.01, 0.9), confidence=5e-5)
    cost, state = cb.estimate(algorithm, error_budget=3e-5), success(algorithm)
    # A third of the budget moves the circuit's whole state, at worst within the part that is kept.
    moved = state + 1e-5 * turn(0.3)[:, 1]
    assert sine_between(moved, vector) == pytest.approx(cost.synthesis_error, rel=1e-3)
    assert cb.estimate(algorithm, 0.5, cost.synthesis_error).t_count == cost.t_count

"""An operand's error mixes close levels, and `energy` must keep its promise all the same."""

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb

M = np.array([[6, 3, 2], [3, 6, 1], [2, 1, 4]])


def ground(matrix):
    return np.linalg.eigh(matrix)[1][:, 0]


def test_rounding_that_mixes_close_levels():
    H = cb.PauliSum({"ZZ": -1, "ZI": 0.09, "XX": 0.08})
    algorithm = cb.energy(H, 0.06, state=ground(H.to_matrix())).optimize(objective="t", epsilon=0.2)
    lowest = np.linalg.eigvalsh(H.to_matrix())[0]
    hits = [p for k, p in algorithm.verify().items() if abs(algorithm.decode(k) - lowest) <= 0.26]
    assert algorithm.epsilon <= 0.26 and sum(hits) >= 0.95


def test_rounding_that_reaches_the_padding():
    algorithm = cb.energy(cb.encode(M), 1, state=ground(M), overlap=0.01)
    assert algorithm.optimize(objective="t", epsilon=1).verify()


def chance_of_a_hit(algorithm, held, state, answer):
    """By NumPy, from the window alone, where the circuit holds this matrix at α = 1."""
    levels, bits, heights = algorithm._window
    window = np.repeat(heights, levels // len(heights))
    values, vectors = np.linalg.eigh(held)
    waves = window * np.exp(1j * np.outer(np.arccos(values), np.arange(levels)))
    chances = abs(state @ vectors) ** 2 @ abs(np.fft.fft(waves, 2**bits)) ** 2
    errors = np.cos(2 * np.pi * np.arange(2**bits) / 2**bits) - answer
    not_low, high = (
        chances[errors >= s * algorithm.epsilon].sum() / chances.sum() for s in (-1, 1)
    )
    return not_low**algorithm.repetitions - high**algorithm.repetitions


@pytest.mark.parametrize("overlap", [1, 0.9, 0.2])
@pytest.mark.parametrize("error", [1e-4, 7e-4, 5e-3])
@pytest.mark.parametrize(("lowest", "below"), [(0, None), (-0.9, -0.9)])
def test_the_worst_coupling_to_a_level_at_any_distance(overlap, error, lowest, below):
    operand = cb.Basic("H", 1, epsilon=error, self_inverse=True)
    algorithm = cb.energy(operand, 0.02, overlap=overlap, below=below)
    for gap in np.geomspace(1e-4, 0.5, 25):
        for sign in (1, -1):
            held = np.array([[lowest, sign * error], [sign * error, lowest + gap]])
            state = np.sqrt([overlap, 1 - overlap])
            assert chance_of_a_hit(algorithm, held, state, lowest) >= 0.95


@pytest.mark.parametrize("error", [1e-4, 2e-3])
def test_the_worst_coupling_to_a_false_level(error):
    three = cb.direct_sum(*[cb.Basic("H", 1, epsilon=error, self_inverse=True)] * 3)
    algorithm = cb.energy(three, 0.02, overlap=0.02)
    for gap in np.geomspace(1e-4, 0.5, 25):
        held = np.array([[0, error], [error, -gap]])
        assert chance_of_a_hit(algorithm, held, np.array([1, 0]), 0) >= 0.95


@pytest.mark.parametrize(("overlap", "error"), [(1, 2e-5), (0.5, 2e-6)])
def test_a_small_error_costs_a_few_percent(overlap, error):
    exact = cb.energy(cb.Basic("H", 1), 1e-3, overlap=overlap)
    rounded = cb.energy(cb.Basic("H", 1, epsilon=error), 1e-3, overlap=overlap)
    assert rounded.epsilon == pytest.approx(1e-3 + error)
    assert 1 < rounded.total_queries() / exact.total_queries() < 1.05


@pytest.mark.parametrize("overlap", [1, 0.1])
def test_a_formula_allows_for_the_operands_error(overlap):
    error = sympy.Symbol("delta", positive=True)
    formula = cb.energy(cb.Basic("H", 1, epsilon=error), 1e-3, overlap=overlap)
    for value in (1e-8, 1e-5, 1e-3):
        numbers = formula.subs({error: value})
        assert formula.epsilon.subs(error, value) >= numbers.epsilon
        assert sympy.sympify(formula.total_queries()).subs(error, value) >= numbers.total_queries()

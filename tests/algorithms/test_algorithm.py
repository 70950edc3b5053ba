"""What every algorithm does: estimates, promises, errors and `optimize`."""

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from tests.matrices.test_pauli_sum import random_terms

A, ZERO = cb.Basic("A", 1), cb.basis_state(1, 0)
PADDED = cb.diagonal([1, 2, 3])
H = cb.PauliSum({"X": 0.3, "Z": 0.4, "I": 1})  # Its eigenvalues are 0.5 and 1.5.


def test_an_estimate_covers_the_repetitions():
    once, several = (cb.energy(H, 1e-3, overlap=overlap) for overlap in (1, 0.1))
    cost = cb.estimate(several)
    assert (cost.repetitions, cost.total_t_count) == (31, 31 * cost.t_count)
    assert cost.physical().hours > 31 * cb.estimate(once).physical().hours
    assert "preparation is left out" in cost.assumptions[0]
    error = sympy.Symbol("error", positive=True)
    table = cb.sweep(cb.energy(H, error, overlap=0.1), {error: [1e-3]})
    assert table.total_t_count[0] == cost.total_t_count


def test_costs_need_no_circuit_at_any_size():
    for algorithm in (
        cb.energy(H, 1e-11),
        cb.solve(cb.laplacian(20, "dirichlet"), cb.basis_state(20, 5), 1e-3),
        cb.prepare(A @ ZERO, norm=(1e-10, 1)),
        cb.ground_state(A, 1e-3, state=ZERO, overlap=0.1, energy=-0.5, gap=1e-10),
    ):
        cost = cb.estimate(algorithm.optimize(objective="t"))
        assert type(cost.queries) is int and cost.queries > 10**10
        assert cost.epsilon <= 1e-3
        with pytest.raises(cb.CobbleError, match="too large"):
            algorithm.to_qasm()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cb.energy(H, 0.1, state=ZERO), "It is 0.1. Give overlap=0.1"),
        (lambda: cb.energy(H, 0.1, below=0.4), "It is 0.5"),
        (lambda: cb.prepare(H @ ZERO, norm=1), "It is 1.43"),
        (lambda: cb.solve(H, ZERO, 0.1, sigma_min=0.6), "sigma_min=0.5"),
        (lambda: cb.solve(H, ZERO, 0.1, norm=(1, 2)), "It is 0.894"),
        (lambda: cb.ground_state(H, 0.1, state=ZERO, overlap=0.1, energy=0.6, gap=1), "It is 0.5"),
        (lambda: cb.ground_state(H, 0.1, state=ZERO, overlap=0.1, energy=0.5, gap=1.1), "gap=1"),
    ],
)
def test_false_promises(build, cause):
    with pytest.warns(cb.PromiseWarning, match=cause):
        algorithm = build()
    with pytest.raises(cb.CobbleError, match="False promise"):
        algorithm.optimize().verify()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cb.energy(A * H, 0.1), "Hermitian"),
        (lambda: cb.energy(cb.encode([[1, 2], [0, 1]]), 0.1), "is not one"),
        (lambda: cb.expectation(cb.kron(PADDED, PADDED), np.ones(9), 0.5), "Padding lies between"),
        (lambda: cb.solve(PADDED, [1, 2, 3, 4], 0.1), "does not fit"),
        (lambda: cb.solve(PADDED, cb.basis_state(2, 3), 0.1), "does not fit"),
        (lambda: cb.energy(PADDED, 0.3, state=[1, 0, 0, 1], overlap=0.5), "does not fit"),
        (lambda: cb.energy(A, 0), "positive"),
        (lambda: cb.energy(A, 0.1, overlap=0.5, confidence=None), "overlap=1"),
        (lambda: cb.energy(A, 0.1, confidence=1), "confidence"),
        (lambda: cb.energy(A, 0.1, overlap=2), "at most 1"),
        (lambda: cb.energy(A, 0.1, below=-2), "Raise below"),
        (lambda: cb.energy(A, 0.1, state=A), "column"),
        (lambda: cb.energy(A, 0.1, state=A @ ZERO), "post-selected"),
        (lambda: cb.energy(A, 0.1, state=[1, 0, 0, 0]), "does not fit"),
        (lambda: cb.energy(A, 1e-3, max_qubits=5), "Raise max_qubits"),
        (lambda: cb.energy(A, 0.1).decode(-1), "bits"),
        (lambda: cb.prepare(A @ ZERO, norm=2), "at most"),
        (lambda: cb.prepare(A @ ZERO, norm=(0.5, 0.1)), "low, high"),
        (lambda: cb.solve(A, ZERO, 0.1), "Give kappa"),
        (lambda: cb.solve(A, ZERO, 0.1, kappa=10, norm=11), "Correct norm"),
        (lambda: cb.solve(A, ZERO, 0.1, kappa=10).verify(), "stand-in"),
        (lambda: cb.solve(cb.encode([[1, 2]]), ZERO, 0.1, kappa=10), "square"),
        (lambda: cb.solve(A, ZERO, 0.1, kappa=sympy.Symbol("k")).subs({"k": 0.1}), "kappa"),
        (
            lambda: cb.ground_state(A, 0.1, state=ZERO, overlap=0.5, energy=(0, 0.2), gap=0.1),
            "Narrow",
        ),
    ],
)
def test_errors_say_what_to_change(build, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        build()


def test_verify_finds_a_wrong_circuit(monkeypatch):
    monkeypatch.setattr(
        "cobble_bloqs.algorithms.phases.phase_estimation.inverse_fourier", lambda *_: None
    )
    with pytest.raises(cb.CobbleError, match="below the stated"):
        cb.energy(H, 0.123).verify()


def test_an_algorithm_gets_shorter_when_its_operands_alpha_falls():
    written = cb.energy(A + 3 * A - 2 * A + 5, 1e-3)
    assert written.optimize() == cb.energy(2 * A + 5, 1e-3).optimize()
    assert written.optimize().queries() < written.queries() / 8


@pytest.mark.slow
def test_optimize_spends_epsilon_on_the_operands_within_the_qubits():
    operand = cb.PauliSum(random_terms(300, 5))
    vector = cb.state(np.random.default_rng(0).normal(size=32))
    for algorithm in (cb.energy(operand, 1e-2), cb.solve(operand + 300, vector, 1e-2)):
        costs = [cb.estimate(algorithm.optimize(2, "t", 1e-3, most)) for most in (None, 100)]
        assert all(cost.epsilon <= 1.1e-2 for cost in costs) and costs[1].logical_qubits <= 100
        assert costs[0].t_count < costs[1].t_count < cb.estimate(algorithm).t_count

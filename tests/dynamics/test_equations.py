"""`decay` and `solve_ode` against SciPy."""

import pickle

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import cobble_bloqs as cb
from cobble_bloqs.dynamics.equations.weights import weights_for
from tests.algorithms.sparse_simulator import density_given_success
from tests.marks import slow_after
from tests.support import assert_encodes, distance, pauli_matrix


def flows(n):
    return 0.1 * cb.laplacian(n, "dirichlet"), cb.toeplitz(n, {1: -0.5j, -1: 0.5j})


def random_pair(random, size):
    root, other = random.normal(size=(2, size, size)) + 1j * random.normal(size=(2, size, size))
    return root[:, 1:] @ root[:, 1:].conj().T / size**2, (other + other.conj().T) / size


@pytest.mark.parametrize("error", [1e-1, 1e-3, 1e-6, 1e-9])
def test_the_weights_on_pairs_that_do_not_commute(error):
    for seed in range(4):
        (L, H), t = random_pair(np.random.default_rng(seed), 3), 0.3 * 3**seed
        reach, weights = weights_for(np.linalg.norm(L, 2) * t, error)
        k = np.linspace(-reach, reach, len(weights), endpoint=False)[:, None, None]
        summed = np.tensordot(weights, expm(-1j * t * (k * L + H)), 1)
        assert distance(summed, expm(-t * (L + 1j * H))) <= error


@pytest.mark.parametrize("t", [0, 0.5, 30])
def test_heat(t):
    A = cb.laplacian(2, "dirichlet")
    program = cb.decay(A, t, 1e-4)
    assert_encodes(program, expm(-t * A.to_matrix()))
    assert program.epsilon <= 1e-4 and program.alpha <= 1.002


@pytest.mark.slow
def test_a_spectrum_far_from_the_encodings_edge_keeps_a_small_alpha():
    A = cb.PauliSum({"X": 1, "Z": 1, "I": 2**0.5})
    program = cb.decay(A, 6, 0.05)
    assert program.alpha < 2.5
    assert distance(program.to_matrix(rounded=True), expm(-6 * A.to_matrix())) <= 0.05


@pytest.mark.parametrize("form", ["pair", "Paulis", "matrix", "any"])
def test_a_matrix_that_is_not_hermitian(form):
    terms = [("I", 0.4), ("Z", 0.3), ("X", 0.6j)]
    matrix = pauli_matrix(terms)
    A = {
        "pair": (cb.PauliSum(terms[:2]), cb.PauliSum({"X": 0.6})),
        "Paulis": cb.PauliSum(terms),
        "matrix": cb.encode(matrix),
        "any": 0.4 + 0.3 * cb.Basic("Z") + 0.6j * cb.Basic("X"),
    }[form]
    program = cb.decay(A, 0.7, 0.05)
    assert program.epsilon <= 0.05 and pickle.loads(pickle.dumps(program)) == program
    assert distance(program.to_matrix(rounded=True), expm(-0.7 * matrix)) <= 0.05
    assert distance(program.to_matrix(), expm(-0.7 * matrix)) <= 1e-12


@pytest.mark.parametrize("case", slow_after(2, [(0, 0), (1, 0), (1, 1), (0, 1)]))
def test_the_state_of_a_solution(case):
    turns, is_driven = case
    L, H = cb.PauliSum({"I": 0.3, "Z": 0.3}), cb.PauliSum({"X": 0.5})
    start, source = np.array([0.6, 0.8j]), np.array([0.5, -0.2]) * is_driven
    matrix = L.to_matrix() + 1j * turns * H.to_matrix()
    wanted = solve_ivp(lambda _, u: source - matrix @ u, (0, 0.6), start, rtol=1e-10, atol=1e-12).y[
        :, -1
    ]
    solver = cb.solve_ode(
        (L, H) if turns else L, start, 0.6, 0.1, source=source if is_driven else None
    )
    assert solver.norm[0] == pytest.approx(np.linalg.norm(wanted))
    chance, density = density_given_success(solver)
    fidelity = (wanted.conj() @ density @ wanted).real / solver.norm[0] ** 2
    assert chance >= 0.95 and 1 - fidelity <= solver.epsilon**2 <= 0.1**2


def test_the_targets():
    assert cb.estimate(cb.decay(cb.laplacian(10, "dirichlet"), 1e4, 1e-3)).t_count <= 3.2e4
    assert cb.estimate(cb.decay(flows(10), 256, 1e-3)).t_count <= 2.7e5


@pytest.mark.slow
def test_the_targets_of_states():
    packet = np.exp(-((np.arange(1024) - 512) ** 2) / 2048)
    start = cb.state(packet / np.linalg.norm(packet), 1e-5)
    solver = cb.solve_ode(flows(10), start, 256, 1e-3, norm=(0.9, 1))
    assert cb.estimate(solver).total_t_count <= 8.3e5
    driven = cb.solve_ode(flows(10), start, 256, 1e-3, source=start / 256)
    assert cb.estimate(driven._driven(1e-3)).t_count <= 3.8e5


@pytest.mark.slow
def test_cheapest_splits_the_error_of_each():
    column = cb.decay(flows(3), 4, 1e-9) @ cb.basis_state(3, 4)
    solver = cb.solve_ode(flows(3), cb.basis_state(3, 4), 4, 1e-9)
    for task in (column, solver, cb.norm(column, 1e-3)):
        best = cb.estimate(cb.cheapest(task, 1e-2))
        assert best.epsilon <= 1e-2 and best.t_count < cb.estimate(task).t_count / 2


def test_the_promise_is_checked_or_named():
    with pytest.warns(cb.PromiseWarning, match="eigenvalue -0.5"):
        cb.decay((cb.PauliSum({"Z": 1, "I": 0.5}), cb.Basic("X")), 1, 1e-2)
    sentences = cb.estimate(cb.decay(cb.Basic("A", 1), 10, 1e-2)).assumptions
    assert any("not checked" in each and "semidefinite" in each for each in sentences)
    n = sympy.Symbol("n", positive=True, integer=True)
    assert cb.estimate(cb.decay(flows(n), 3, 1e-2)).subs({n: 4}) == cb.estimate(
        cb.decay(flows(4), 3, 1e-2)
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cb.decay(cb.laplacian(2), -1, 0.1), "zero or positive"),
        (lambda: cb.decay(cb.laplacian(2), sympy.Symbol("t", positive=True), 0.1), "needs numbers"),
        (lambda: cb.decay((cb.laplacian(2), cb.shift(2)), 1, 0.1), "Hermitian"),
        (lambda: cb.solve_ode(cb.laplacian(20), cb.basis_state(20, 0), 1, 0.1), "as norm"),
        (lambda: cb.solve_ode(cb.laplacian(2) + 50, [1, 0, 0, 0], 1, 0.1), "too small"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(cb.CobbleError, match=words):
        call()


def test_a_padded_matrix_keeps_its_shape():
    A = cb.encode(np.diag([1.0, 2, 3]))
    assert cb.decay(A, 1, 1e-2).shape == (3, 3)
    wanted = np.array([np.exp(-1), 0, np.exp(-3), 0])
    found = cb.simulate(cb.solve_ode(A, [1, 0, 1], 1, 1e-2)).state
    assert abs(np.vdot(found, wanted)) / np.linalg.norm(wanted) > 1 - 1e-4
    assert cb.decay(cb.encode(np.diag([1, 2 + 1j, 3])), 1, 1e-2).shape == (3, 3)


def test_a_start_from_rest_and_a_source_of_zero():
    A = cb.PauliSum({"I": 2, "Z": 1})
    driven = cb.solve_ode(A, [0, 0], 1, 1e-2, source=[0, 2])
    assert driven.norm[0] == pytest.approx(2 * (1 - np.exp(-1))) and driven.epsilon <= 1e-2
    assert cb.solve_ode(A, [1, 0], 1, 1e-2, source=[0, 0]) == cb.solve_ode(A, [1, 0], 1, 1e-2)

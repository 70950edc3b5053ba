"""`prepare`, `solve` and `ground_state`."""

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from tests.algorithms.support import assert_prepares
from tests.support import oracle, oracle_for

A, ZERO = cb.Basic("A", 1), cb.basis_state(1, 0)
B = np.array([1, -2j])


@pytest.mark.parametrize("factors", [(1, 1), (0.9, 1.1), (0.3, 3), (1, 9)])
def test_prepare(factors):
    matrix = np.array([[0.1, 0.02j], [0, -0.05]])
    norm = np.linalg.norm(matrix @ B)
    column = oracle_for("M", matrix) @ cb.state(B)
    algorithm = cb.prepare(column, norm=[factor * norm for factor in factors])
    assert_prepares(algorithm, matrix @ B)
    assert algorithm.success_probability >= (1 if factors == (1, 1) else 0.95)


@pytest.mark.parametrize("factors", [(1, 1), (0.5, 2), None])
@pytest.mark.parametrize("hermitian", [False, True])
def test_solve(factors, hermitian):
    program, matrix = oracle("A", alpha=2.0, hermitian=hermitian, least=0.4)
    solution = np.linalg.solve(matrix, B)
    norm = factors and [factor * np.linalg.norm(solution) for factor in factors]
    assert_prepares(cb.solve(program, B, 1e-2, norm=norm), solution)


def test_a_solve_with_several_guesses_and_a_projection():
    matrix = np.array([[0.5, 0.45], [0.45, 0.5]])
    algorithm = cb.solve(cb.encode(matrix), [1, 0.9], 1e-4, kappa=20)
    assert algorithm.ancilla_bitsize > 1 and algorithm.outcome_qubits == 7
    assert algorithm.verify()[0] >= algorithm.success_probability > 0.8


def test_a_padded_system():
    matrix = np.array([[3, 1, 0], [0, 2, -1], [1, 0, 4]])
    solution = np.linalg.solve(matrix, [1, 2, 3])
    algorithm = cb.solve(cb.encode(matrix), cb.state([1, 2, 3]), 0.1, norm=np.linalg.norm(solution))
    assert_prepares(algorithm, solution)


@pytest.mark.slow
def test_a_system_with_padding_between_its_rows():
    part = cb.diagonal([1, 2, 3])
    algorithm = cb.solve(cb.block([[part, None], [None, part]]), [1, 2, 3, 0, 4, 5, 6], 0.1)
    assert_prepares(algorithm, np.array([1, 1, 1, 0, 4, 2.5, 2]))


def test_normal_equations_on_more_qubits_than_their_vector():
    tall = np.array([[1, 0.2], [0, 1], [0.3, 0]])
    algorithm = cb.solve(cb.encode(tall).adjoint() @ cb.encode(tall), [1, 2], 0.1)
    assert algorithm.verify()[0] >= algorithm.success_probability


def test_a_ground_states_formula_holds_at_a_coarse_error():
    algorithm = cb.ground_state(A, epsilon, state=B, overlap=0.9, energy=-0.5, gap=1e-4)
    assert algorithm.queries().subs(epsilon, 0.3) >= algorithm.subs({epsilon: 0.3}).queries()


def test_the_operands_errors_come_on_top():
    matrix = np.array([[0.9, 0.1], [0, 0.5]])
    noisy = oracle_for("M", matrix + 0.01 * np.eye(2)[::-1], epsilon=0.01)
    solution = np.linalg.solve(matrix, B)
    algorithm = cb.solve(noisy, B, 1e-3, sigma_min=0.49, norm=np.linalg.norm(solution))
    assert_prepares(algorithm, solution)
    assert 0.02 < algorithm.epsilon < 0.03


@pytest.mark.parametrize("lowest", [-1, -0.5, -0.05])
@pytest.mark.parametrize("bracket", [0, 0.05])
def test_ground_state(lowest, bracket):
    vectors = np.linalg.qr(np.random.default_rng(0).normal(size=(2, 2)))[0]
    matrix = vectors * [0.999 * lowest, lowest + 0.401] @ vectors.T
    algorithm = cb.ground_state(
        oracle_for("H", matrix) + 3,
        1e-2,
        state=vectors @ np.sqrt([0.2, 0.8]),
        overlap=0.2,
        energy=(3 + 0.999 * lowest - bracket, 3 + 0.999 * lowest + bracket),
        gap=0.4,
    )
    assert_prepares(algorithm, vectors[:, 0])


@pytest.mark.parametrize(
    ("algorithm", "most"),
    [
        (lambda: cb.solve(A, ZERO, 1e-3, kappa=1e3, norm=30), 8_230),
        (lambda: cb.solve(A, ZERO, 1e-3, kappa=1e3, norm=(15, 60), confidence=0.6), 13_550),
        (lambda: cb.solve(A, ZERO, 1e-3, kappa=1e3), 19_960),
        (lambda: cb.prepare(A @ ZERO, norm=0.01), 159),
        (lambda: cb.prepare(A @ ZERO, norm=(0.01, 1)), 225),
        (lambda: cb.ground_state(A, 1e-3, state=ZERO, overlap=0.1, energy=-0.5, gap=1e-3), 58_700),
    ],
)
def test_queries_are_within_three_percent_of_the_constructions_limit(algorithm, most):
    built = algorithm()
    queries = (
        built.queries()
        if built.repetitions == 1 and "solve" not in str(built)
        else built.expected_queries()
    )
    assert most / 1.04 <= queries <= most


kappa, epsilon, alpha = sympy.symbols("kappa epsilon alpha", positive=True)
COSTED = cb.Basic("A", 4, alpha=alpha, gates=GateCounts(toffoli=2000))


@pytest.mark.parametrize(
    ("algorithm", "most"),
    [
        (cb.solve(COSTED, ZERO, epsilon, kappa=kappa, norm=3), 1.05),
        (cb.solve(COSTED, ZERO, epsilon, kappa=kappa, norm=(1, 4)), 1.05),
        (cb.solve(COSTED, ZERO, epsilon, kappa=kappa), 1.3),
        (cb.prepare(COSTED @ ZERO, norm=1 / kappa), 1.05),
        (cb.ground_state(COSTED, epsilon, state=ZERO, overlap=0.1, energy=-1, gap=1 / kappa), 1.05),
    ],
    ids=str,
)
def test_formulas_are_close(algorithm, most):
    formula = algorithm.expected_queries()
    assert len(str(formula)) < (200 if formula.has(sympy.Piecewise) else 130)
    for value in np.geomspace(1e3, 1e10, 15):
        for error in (1e-3, 1e-8):
            values = {alpha: 2, kappa: value, epsilon: error}
            assert 1 <= formula.subs(values) / algorithm.subs(values).expected_queries() <= most

"""`energy` and `expectation`, and the walk that they rest on."""

import math

import cirq
import numpy as np
import pytest
import sympy
from qiskit import qasm2
from qiskit.quantum_info import Statevector
from qualtran.bloqs.phase_estimation import RectangularWindowState, TextbookQPE
from qualtran.resource_counting import GateCounts, QECGatesCost, get_cost_value
from qualtran.testing import assert_valid_bloq_decomposition

import cobble_bloqs as cb
from cobble_bloqs.polynomials import windows
from tests.algorithms.support import chances_of, errors_and_chances
from tests.support import oracle, pauli_matrix

A = cb.Basic("A", 1)
TERMS = [("X", 0.5), ("Z", -0.8), ("I", 2.0)]
PADDED = np.array([[3, 1, 0], [1, 2, -1], [0, -1, 4]])
OPERANDS = {
    "not self-inverse": oracle("A"),
    "with a constant": (cb.PauliSum(TERMS), pauli_matrix(TERMS)),
    "no ancilla": (cb.Basic("H"), cirq.unitary(cirq.H)),
    "padded": (cb.encode(PADDED), PADDED),
}


@pytest.mark.parametrize("name", OPERANDS)
@pytest.mark.parametrize("confidence", [None, 0.95])
def test_energy_from_the_ground_state(name, confidence):
    program, matrix = OPERANDS[name]
    values, vectors = np.linalg.eigh(matrix)
    epsilon = 0.27 * program.split_constant()[1].alpha
    algorithm = cb.energy(program, epsilon, state=cb.state(vectors[:, 0]), confidence=confidence)
    errors, chances = errors_and_chances(algorithm, values[0])
    assert chances[abs(errors) <= epsilon].sum() >= algorithm.success_probability
    assert confidence or chances @ errors**2 <= epsilon**2


def test_an_overlap_below_one_takes_the_least_of_several_runs():
    program, matrix = oracle("A")
    values, vectors = np.linalg.eigh(matrix)
    algorithm = cb.energy(program, 0.3, state=vectors @ np.sqrt([0.3, 0.7]), overlap=0.3)
    errors, chances = errors_and_chances(algorithm, values[0])
    runs = algorithm.repetitions
    assert chances[errors >= -0.3].sum() ** runs - chances[errors > 0.3].sum() ** runs >= 0.95
    assert algorithm.combine([0.4, -0.9, 0.3]) == -0.9
    assert algorithm.total_queries() == runs * algorithm.queries() > 5 * algorithm.queries()


@pytest.mark.parametrize("confidence", [None, 0.9])
def test_an_energy_near_the_edge_takes_fewer_steps(confidence):
    program = cb.PauliSum({"Z": 1, "X": 0.02})
    values, vectors = np.linalg.eigh(program.to_matrix())
    plain = cb.energy(program, 0.06, confidence=confidence)
    edge = cb.energy(program, 0.06, state=vectors[:, 0], confidence=confidence, below=-1)
    errors, chances = errors_and_chances(edge, values[0])
    assert chances[abs(errors) <= 0.06].sum() >= edge.success_probability
    assert confidence or chances @ errors**2 <= 0.06**2
    assert edge.queries() < plain.queries() / 2


def test_an_error_below_the_rounding_of_the_edge():
    assert cb.energy(A, 1e-18, below=-1).queries() == pytest.approx(2.5635 / 2e-18**0.5, rel=0.02)


@pytest.mark.parametrize("width", [1, 0.3, 0.011])
@pytest.mark.parametrize("miss", [0.5, 0.05, 1e-3, 1e-6])
def test_a_window_holds_at_every_offset_of_the_grid(width, miss):
    levels, bits, heights = windows.confidence_window(width, miss)
    window = np.repeat(heights, levels // len(heights))
    for phase in np.linspace(0, 2 * np.pi / 2**bits, 7):
        chances = abs(np.fft.fft(window * np.exp(1j * phase * np.arange(levels)), 2**bits)) ** 2
        near = abs(2 * np.pi * np.fft.fftfreq(2**bits) - phase) <= width
        assert chances[near].sum() >= (1 - miss) * chances.sum()


@pytest.mark.parametrize(
    "column", [cb.state([1, 2j]), oracle("B")[0] @ cb.state([0.6, 0.8])], ids=str
)
def test_expectation(column):
    vector, (program, matrix) = column.to_matrix()[:, 0], OPERANDS["with a constant"]
    epsilon = 0.35 * program.alpha * column.alpha**2
    algorithm = cb.expectation(program, column, epsilon)
    errors, chances = errors_and_chances(algorithm, (vector.conj() @ matrix @ vector).real)
    assert chances[abs(errors) <= epsilon].sum() >= 0.95


@pytest.mark.parametrize(
    ("algorithm", "most"),
    [
        (lambda: cb.energy(A, 1e-4, confidence=None), 16_180),
        (lambda: cb.energy(A, 1e-4), 26_500),
        (lambda: cb.expectation(A, cb.basis_state(1, 0), 1e-4), 26_500),
        (lambda: cb.energy(A, 1e-4, confidence=0.999), 49_400),
        (lambda: cb.energy(A, 1e-4, overlap=0.1), 1_577_000),
    ],
)
def test_queries_are_within_three_percent_of_the_constructions_limit(algorithm, most):
    assert most / 1.04 <= algorithm().total_queries() <= most


@pytest.mark.parametrize("options", [{}, {"confidence": None}, {"overlap": 0.2}, {"below": -9}])
def test_formulas_are_short_and_close(options):
    alpha, epsilon = sympy.symbols("alpha epsilon", positive=True)
    operand = cb.Basic("H", 5, alpha=alpha, gates=GateCounts(toffoli=100))
    formula = cb.estimate(cb.energy(operand, epsilon, **options))
    assert "below" in options or len(str(formula.queries)) < 30 < len(str(formula.t_count)) < 190
    for error in (1, 1e-3, 1e-9):
        values = {alpha: 10, epsilon: error}
        for field in ("queries", "t_count", "total_t_count", "toffolis", "logical_qubits"):
            ratio = getattr(formula, field).subs(values) / getattr(formula.subs(values), field)
            assert 1 <= ratio <= (1.05 if error < 1 and field != "logical_qubits" else math.inf)


def test_the_qasm_gives_qiskit_the_same_outcomes():
    algorithm = cb.energy(cb.Basic("X"), 0.4, state=[1, -1], confidence=0.8)
    state = Statevector(qasm2.loads(algorithm.to_qasm()).reverse_bits()).data
    chances = (abs(state.reshape(2**algorithm.outcome_qubits, -1)) ** 2).sum(axis=1)
    np.testing.assert_allclose(chances, chances_of(algorithm)[1], atol=1e-9)
    assert_valid_bloq_decomposition(algorithm.controlled())
    assert algorithm.decode("1" + "0" * (algorithm.outcome_qubits - 1)) == -1


@pytest.mark.parametrize("self_inverse", [False, True])
def test_the_walks_eigenphases_are_the_eigenvalues(self_inverse):
    program, matrix = oracle("A", alpha=2.0, self_inverse=self_inverse)
    step = cb.walk(program)
    unitary, angles = step.tensor_contract(), np.arccos(np.linalg.eigvalsh(matrix) / 2)
    phases = np.angle(np.linalg.eigvals(unitary))
    assert all(abs(phases - angle).min() < 1e-9 for angle in (*angles, *-angles))
    np.testing.assert_allclose(
        (step**-3).tensor_contract(), np.linalg.matrix_power(unitary, -3), atol=1e-9
    )
    assert step.queries() == 2 - self_inverse


def test_an_even_power_of_the_walk_controls_only_its_reflections():
    step = cb.walk(oracle("A", self_inverse=True)[0]) ** 4
    plain, controlled = (get_cost_value(b, QECGatesCost()) for b in (step, step.controlled()))
    assert controlled.rotation == plain.rotation
    np.testing.assert_allclose(step.controlled().tensor_contract()[:4, :4], np.eye(4), atol=1e-9)


def test_the_walk_in_qualtrans_phase_estimation():
    program = cb.PauliSum({"X": 0.5, "Z": 0.5})  # Its eigenvalues are ±cos(π/4).
    estimation = TextbookQPE(cb.walk(program), RectangularWindowState(3))
    ground = np.linalg.eigh(program.to_matrix())[1][:, 0]
    state = estimation.tensor_contract() @ np.kron(ground, [1, 0])
    chances = (abs(state.reshape(8, -1)) ** 2).sum(axis=1)
    np.testing.assert_allclose(chances, [0, 0, 0, 0.5, 0, 0.5, 0, 0], atol=1e-9)
    assert get_cost_value(estimation, cb.QueryCount()) == {"X": 7, "Z": 7}

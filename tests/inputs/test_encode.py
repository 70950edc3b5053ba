import cirq
import numpy as np
import openfermion
import pytest
import scipy.linalg
from qiskit.quantum_info import SparsePauliOp
from scipy import sparse
from scipy.linalg import block_diag

import cobble_bloqs as cb
from cobble_bloqs.choosing.forms.general import choose_construction
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from tests.support import assert_encodes, distance, encoded

a, b, c = cirq.LineQubit.range(3)
random = np.random.default_rng(0)


def test_cirq():
    terms = 0.5 * cirq.X(a) * cirq.Z(c) - 1j * cirq.Y(b) + 2
    assert_encodes(cb.encode(terms), terms.matrix())
    assert_encodes(
        cb.encode(-2 * cirq.Y(b) * cirq.Z(a)), (-2 * cirq.Y(b) * cirq.Z(a)).matrix([a, b])
    )
    circuit = cirq.Circuit(cirq.H(c), cirq.CNOT(c, a), cirq.T(a), cirq.ISWAP(a, b) ** 0.3)
    for obj in (circuit, cirq.CNOT(b, a), cirq.CCZ, cirq.rx(0.3), cirq.S**-1, cirq.I):
        wanted = cirq.unitary(cirq.Circuit(obj) if isinstance(obj, cirq.Operation) else obj)
        assert_encodes(cb.encode(obj) + 1, wanted + np.eye(len(wanted)))
    assert cb.encode(cirq.X) == cb.Basic("X")
    assert cb.estimate(cb.encode(cirq.Circuit(cirq.T(a), cirq.H(a), cirq.T(a)))).t_count == 2


def test_openfermion():
    fermionic = openfermion.FermionOperator("0^ 2", 0.5j) + openfermion.FermionOperator("1^ 1")
    operator = openfermion.jordan_wigner(fermionic)
    assert_encodes(cb.encode(operator), openfermion.get_sparse_operator(operator).toarray())


def test_qiskits_qubits_keep_their_numbers():
    operator = SparsePauliOp.from_sparse_list([("XY", [0, 1], 0.5), ("Z", [2], -1j)], 3)
    assert cb.encode(operator).terms == {"XYI": 0.5, "IIZ": -1j}
    wanted = operator.to_operator().reverse_qargs().data
    assert_encodes(cb.encode(operator), wanted)


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[3]]),
        np.zeros((2, 3)),
        random.normal(size=(4, 4)),
        random.normal(size=(3, 5, 2)) @ [1, 1j],
        np.diag(random.normal(size=8)) + np.diag(random.normal(size=7), 1),
        scipy.linalg.toeplitz([2, 1j, 0, 0, 0, 0, 0, 0]),
        np.eye(4, dtype=bool)[::-1],
        1e-20 * random.normal(size=(2, 2)),
    ],
    ids=lambda matrix: str(matrix.shape),
)
def test_a_general_matrix_by_every_construction(matrix):
    program = cb.encode(matrix)
    padded = np.zeros((2**program.system_bitsize,) * 2, complex)
    padded[: len(matrix), : matrix.shape[1]] = matrix
    assert program == cb.encode(sparse.coo_matrix(matrix)) == cb.encode(matrix.tolist())
    assert program.is_hermitian() == (padded == padded.conj().T).all()
    for form in (program, *(choose_construction(program) if program.alpha else ())):
        assert_encodes(form, padded)
        assert (
            cb.estimate(form).t_count * form.alpha >= cb.estimate(program).t_count * program.alpha
        )


def test_each_construction_wins_somewhere():
    banded = cb.encode(sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(2**16,) * 2))
    assert cb.estimate(banded).t_count == cb.estimate(cb.laplacian(16, "dirichlet")).t_count
    assert isinstance(cb.encode(cirq.unitary(cirq.DensePauliString("XZYX"))).operand, PauliSum)


def test_inverse_and_sign_act_on_the_original_block():
    square, tall = np.array([[2, 1, 0], [1, -2, 0.5], [0, 0.5, 1]]), random.normal(size=(3, 2))
    least = np.linalg.svd(tall)[1].min()
    for program, wanted in (
        (cb.inverse(cb.encode(square), 1e-3, sigma_min=1), np.linalg.inv(square)),
        (cb.sign(cb.encode(square), 1e-3, gap=1), scipy.linalg.signm(square)),
        (cb.inverse(cb.encode(tall), 1e-2, sigma_min=least), np.linalg.pinv(tall)),
    ):
        wanted = np.pad(wanted, ((0, 4 - len(wanted)), (0, 1)))
        np.testing.assert_allclose(program.to_matrix(), wanted, atol=1e-9)
        assert program.verify() <= program.epsilon
    assert distance(encoded(program), wanted) <= program.epsilon


@pytest.mark.parametrize(
    ("obj", "cause"),
    [
        ("file.txt", "load"),
        (np.ones(4), "two non-empty axes"),
        (np.array([[np.nan]]), "finite"),
        ([["a"]], "numbers"),
        ([[1], [1, 2]], "one length"),
        (sparse.coo_array((2**40, 2**40)), "limit"),
        (cirq.Circuit(cirq.measure(a)), "unitary"),
        (cirq.Circuit(cirq.measure(a), cirq.CZ(a, b)), "follows a measurement"),
        (cirq.Circuit(cirq.measure(a, key="m"), cirq.X(b).with_classical_controls("m")), "unitary"),
        (cirq.Circuit(cirq.reset(a)), "unitary"),
        (cirq.XPowGate(dimension=3), "qudits"),
    ],
)
def test_errors(obj, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.encode(obj)


@pytest.mark.parametrize("value", [False, True])
@pytest.mark.parametrize("gate", [cirq.X, cirq.H, cirq.ry(0.3)], ids=str)
def test_a_control_value_that_is_a_bool(gate, value):
    blocks = [np.eye(2), cirq.unitary(gate)][:: 1 if value else -1]
    controlled = cirq.ControlledGate(gate, control_values=[value])
    for obj in (controlled, cirq.Circuit(controlled.on(*cirq.LineQubit.range(2)))):
        assert_encodes(cb.encode(obj), block_diag(*blocks))


def test_a_uniform_superposition_within_a_circuit():
    circuit = cirq.Circuit(cirq.UniformSuperpositionGate(3, 2).on(*cirq.LineQubit.range(2)))
    np.testing.assert_allclose(cb.encode(circuit).to_matrix()[:, 0], [3**-0.5] * 3 + [0], atol=1e-9)


def test_final_measurements_of_a_cirq_circuit_are_named():
    ending = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.T(a), cirq.measure(a)))
    circuit = cirq.Circuit(cirq.H(a), ending, cirq.measure(b, c, invert_mask=(True,)))
    program = cb.encode(circuit)
    assert_encodes(program, circuit.unitary())
    assert "measurements, of qubit(s) q(0), q(1), q(2)," in cb.estimate(program).assumptions[0]


def test_further_cirq_objects():
    terms = cirq.X(a) * cirq.X(b) + 0.5 * cirq.Z(a) * cirq.Z(b) + 2
    unhashable = openfermion.QuadraticFermionicSimulationGate((0.3, 0.2))
    string = cirq.DensePauliString("IX")
    for obj, wanted in (
        (cirq.PauliSumExponential(terms, 0.3), scipy.linalg.expm(0.3j * terms.matrix())),
        (unhashable, cirq.unitary(unhashable)),
        (cirq.ControlledGate(string), block_diag(np.eye(4), cirq.unitary(string))),
    ):
        assert_encodes(cb.encode(obj), wanted)

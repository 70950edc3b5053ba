"""A library's state has the qubit order that `encode` gives its operators."""

import cirq
import numpy as np
import pennylane as qml
import pytest
from qiskit import QuantumCircuit
from qiskit import quantum_info as info
from scipy import sparse

import cobble_bloqs as cb

a, b, c = cirq.LineQubit.range(3)
VECTOR = np.array([0.1, 0.7j, -0.5, 0.5])


def mean(operator, state):
    column = cb.state(state).to_matrix()[:, 0]
    return np.vdot(column, cb.encode(operator).to_matrix() @ column)


def test_qiskit():
    assert mean(info.SparsePauliOp("IZ"), info.Statevector.from_label("01")) == -1
    operator = info.SparsePauliOp(["IXZ", "YZI", "ZII", "IIX"], [1, 2, 3, 4])
    for state in (info.random_statevector(8, 1), info.StabilizerState(info.random_clifford(3, 5))):
        wanted = sum(k * state.expectation_value(p) for k, p in enumerate(operator.paulis, 1))
        assert mean(operator, state) == pytest.approx(wanted)
        assert mean(operator.to_operator(), state) == pytest.approx(wanted)
    state, operator = info.random_statevector((2, 4), 1), info.random_hermitian((2, 4), seed=1)
    assert mean(operator, state) == pytest.approx(state.expectation_value(operator))


def test_cirq():
    operator = cirq.Z(a) + 2 * cirq.X(b) + 4 * cirq.Z(c)
    product = cirq.KET_ONE(c) * cirq.KET_ZERO(a) * cirq.KET_PLUS(b)
    circuit = cirq.Circuit(cirq.H(b), cirq.X(c))
    result = cirq.Simulator(dtype=complex).simulate(circuit, qubit_order=[b, c, a])
    for state in (product, result, cirq.quantum_state(product, dtype=complex)):
        assert mean(operator, state) == pytest.approx(-1)


@pytest.mark.parametrize(
    "preparation",
    [
        qml.StatePrep(VECTOR, [2, 0]),
        qml.StatePrep(sparse.csr_matrix(VECTOR), [2, 1]),
        qml.BasisState(np.array([1, 0]), [2, 1]),
    ],
    ids=range(3),
)
def test_pennylane(preparation):
    operator = qml.Z(2) + 2 * qml.Y(0) @ qml.X(2) + 4 * qml.Z(1)
    tape = qml.tape.QuantumScript([preparation], [qml.expval(operator)])
    assert mean(operator, preparation) == pytest.approx(qml.device("default.qubit").execute(tape))


@pytest.mark.parametrize(
    ("obj", "cause"),
    [
        (info.DensityMatrix.from_label("0+"), "density matrix"),
        (cirq.density_matrix(np.eye(2) / 2, qid_shape=(2,), validate=False), "density matrix"),
        (QuantumCircuit(1), "basis_state"),
        (info.StabilizerState(QuantumCircuit(40)), "limit"),
        (qml.BasisState(np.ones(40), range(40)), "limit"),
        (qml.StatePrep(np.eye(2), 0), "not one state"),
    ],
    ids=range(6),
)
def test_refusals(obj, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.state(obj)

import pickle

import cirq
import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts, QubitCount, get_cost_value

import cobble_bloqs as cb

a, s, t = cirq.LineQubit.range(3)
CIRCUITS = [
    cirq.Circuit(cirq.H(a), cirq.CZ(a, s), cirq.ry(0.3)(t), cirq.CNOT(a, t), cirq.H(a)),
    cirq.Circuit(cirq.CNOT(s, a)),
    cirq.Moment(cirq.ry(0.4)(a), cirq.T(s)),
    cirq.CNOT(a, s),
    cirq.ISWAP(a, s) ** 0.3,
    cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=1))(a, s),
]


@pytest.mark.parametrize("wrap", [lambda circuit: circuit, cb.encode])
@pytest.mark.parametrize("ancillas", [0, 1])
@pytest.mark.parametrize("circuit", CIRCUITS)
def test_a_cirq_circuit_has_its_ancillas_first(circuit, ancillas, wrap):
    oracle = cb.Basic("U", ancillas, alpha=2, hermitian=False, circuit=wrap(circuit))
    unitary = cirq.unitary(cirq.Circuit(circuit))
    size = len(unitary) >> ancillas
    assert np.allclose(oracle.to_matrix(), 2 * unitary[:size, :size])
    assert pickle.loads(pickle.dumps(oracle)) == oracle


def test_a_qiskit_circuit_has_its_ancillas_first():
    circuit = pytest.importorskip("qiskit").QuantumCircuit(2)
    circuit.ry(0.7, 0)
    circuit.cx(0, 1)
    circuit.h(0)
    block = cb.encode(circuit).to_matrix()[:2, :2]
    for given in (circuit, cb.encode(circuit)):
        assert np.allclose(cb.Basic("U", 1, hermitian=False, circuit=given).to_matrix(), block)


def test_work_qubits_are_counted_once_for_all_queries():
    def task(work):
        A = cb.Basic("A", 1, gates=GateCounts(t=5), work_qubits=work)
        return cb.evolve(A * A + A, 1, 1e-2)

    wide = task(20)
    assert 20 <= task(30).logical_qubits - 10 == wide.logical_qubits > task(0).logical_qubits
    assert get_cost_value(wide, QubitCount()) == wide.logical_qubits
    assert len(wide.to_cirq().all_qubits()) == wide.logical_qubits
    w = sympy.Symbol("w", positive=True, integer=True)
    assert cb.estimate(task(w)).subs({w: 20}) == cb.estimate(wide)
    alone = cb.Basic("A", 1, work_qubits=3)
    assert cb.estimate(alone).logical_qubits == 5
    assert cb.estimate(alone).uncosted_oracles == ("A",)
    assert (alone + cb.Basic("Z")).verify() < 1e-9


@pytest.mark.parametrize(
    "arguments",
    [
        {"work_qubits": -1},
        {"work_qubits": 1, "circuit": cirq.X},
        {"circuit": np.eye(2)},
        {"circuit": CIRCUITS[0], "num_ancillas": 3},
        {"circuit": CIRCUITS[0], "num_qubits": 2},
    ],
)
def test_refusals(arguments):
    with pytest.raises(cb.CobbleError):
        cb.Basic("U", **arguments)

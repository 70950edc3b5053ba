"""Qiskit's gates and circuits, against its own `Operator`."""

import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit import library as gates
from qiskit.quantum_info import Clifford, Operator, SparseObservable, SparsePauliOp, random_clifford
from qiskit.synthesis import LieTrotter, MatrixExponential, QDrift, SuzukiTrotter
from scipy.linalg import block_diag, expm

import cobble_bloqs as cb
from cobble_bloqs.inputs.circuits.qiskit_circuit import MOST_CLIFFORD_QUBITS
from cobble_bloqs.inputs.circuits.qiskit_evolution import MOST_COMPARED_QUBITS
from tests.support import assert_encodes, distance, encoded

# Qiskit's own matrix of an evolution warns.
pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
H = SparsePauliOp(["ZZ", "XI", "IY"], [1, 0.7, 0.2])


def matrix(obj):
    return Operator(obj).reverse_qargs().data


def within(gate):
    circuit = QuantumCircuit(gate.num_qubits, global_phase=0.3)
    circuit.append(gate, [*range(1, gate.num_qubits), 0])
    return circuit


def assumptions(program):
    return " ".join(cb.estimate(program).assumptions)


class ByMatrix(Gate):
    def __init__(self, rows):
        super().__init__("mine", 1, [])
        self.rows = rows

    def __array__(self, dtype=None, copy=None):
        return np.array(self.rows, dtype)


PART = within(gates.RZXGate(0.4)).to_gate()
GATES = {
    "cycle": gates.PermutationGate([1, 2, 0]),
    "two cycles": gates.PermutationGate([3, 4, 5, 2, 1, 0]),
    "clifford": random_clifford(3, seed=2),
    "controlled": PART.control(2, ctrl_state=1, annotated=True),
    "controlled gate": gates.RYGate(0.3).control(2, ctrl_state=2, annotated=True),
    "controlled permutation": gates.PermutationGate([1, 2, 0]).control(1, annotated=True),
    "inverse": PART.inverse(annotated=True),
    "root": PART.power(0.5, annotated=True),
    "power 0": PART.power(0, annotated=True),
    "all modifiers": PART.power(-2, annotated=True).control(1, ctrl_state=0).inverse(),
    "matrix": ByMatrix([[0, 1j], [1, 0]]),
    "commuting evolution": gates.PauliEvolutionGate(SparsePauliOp(["ZZ", "XX", "II"]), 0.4),
    "exact evolution": gates.PauliEvolutionGate(H, 0.4, synthesis=MatrixExponential()),
}


@pytest.mark.parametrize("name", GATES)
def test_a_gate_alone_and_in_a_circuit(name):
    for obj in (GATES[name], within(GATES[name])):
        program = cb.encode(obj)
        assert program.epsilon == 0 and pickle.loads(pickle.dumps(program)) == program
        assert_encodes(program, matrix(obj))
    one = np.eye(len(matrix(obj)))
    assert_encodes(cb.encode(program.controlled()), block_diag(one, matrix(obj)))


def evolution(qubits, formula, kind=SparsePauliOp):
    terms = [("ZZ", [k, k + 1], 1) for k in range(qubits - 1)]
    terms += [("X", [k], 0.7) for k in range(qubits)]
    operator = SparsePauliOp.from_sparse_list(terms, qubits)
    gate = gates.PauliEvolutionGate(kind(operator), 0.2, synthesis=formula)
    return gate, expm(-0.2j * matrix(operator))


@pytest.mark.parametrize("qubits", [2, MOST_COMPARED_QUBITS + 1])
@pytest.mark.parametrize(
    ("formula", "kind"),
    [
        (None, SparsePauliOp),
        (LieTrotter(reps=3), SparseObservable),
        (SuzukiTrotter(2, reps=4), SparsePauliOp),
        (SuzukiTrotter(2), lambda operator: [operator[::2], operator[1::2]]),
        (SuzukiTrotter(4, reps=2), SparsePauliOp),
        (QDrift(seed=1), SparsePauliOp),
    ],
    ids=range(6),
)
def test_trotter_error_is_in_epsilon(qubits, formula, kind):
    gate, exact = evolution(qubits, formula, kind)
    program = cb.encode(gate)
    error = distance(program.to_matrix(), exact)
    assert 0 < error <= program.epsilon + 1e-12
    assert qubits > MOST_COMPARED_QUBITS or program.epsilon < 1.1 * error
    assert "Trotterized" in assumptions(program)


def test_trotter_error_adds_up_wherever_the_gate_is():
    gate, exact = evolution(2, LieTrotter(reps=2))
    assert cb.estimate(cb.encode(gate)).t_count == cb.estimate(cb.encode(gate.definition)).t_count
    circuit = QuantumCircuit(3)
    circuit.append(within(gate).to_gate().power(3, annotated=True).control(1), range(3))
    circuit.append(gate, [2, 0])
    for program in (cb.encode(circuit), cb.Basic("U", hermitian=False, circuit=cb.encode(circuit))):
        assert program.epsilon == pytest.approx(4 * cb.encode(gate).epsilon)
        assert distance(encoded(program), matrix(circuit)) <= program.epsilon
        assert "Trotterized" in assumptions(program)


def test_final_measurements_are_named():
    circuit = QuantumCircuit(3, 1)
    circuit.h(0)
    circuit.measure(0, 0)
    circuit.cx(1, 2)
    wanted = matrix(circuit.remove_final_measurements(inplace=False))
    assert "measurements, of qubit(s) 0," in assumptions(cb.encode(circuit))
    outer = QuantumCircuit(3, 1)
    outer.append(circuit.to_instruction(), range(3), [0])
    outer.measure_all()
    assert_encodes(cb.encode(outer), wanted)
    assert "of qubit(s) 0, 1, 2," in assumptions(cb.encode(outer))
    outer.cz(0, 1)
    with pytest.raises(cb.CobbleError, match="follows a measurement"):
        cb.encode(outer)


def test_a_layout_is_named():
    routed = transpile(within(gates.CXGate()), coupling_map=[[0, 1], [1, 0]], initial_layout=[1, 0])
    assert "layout" in assumptions(cb.encode(routed))


@pytest.mark.parametrize(
    ("obj", "cause"),
    [
        (gates.RXGate(Parameter("t")), "parameter"),
        (gates.Initialize([0, 1]), "resets"),
        (ByMatrix([[1, 1], [0, 1]]), "not unitary"),
        (Clifford(QuantumCircuit(MOST_CLIFFORD_QUBITS + 1)), "limit"),
        (gates.PauliEvolutionGate(H, 1, synthesis=SuzukiTrotter(40)), "limit"),
        (gates.PauliEvolutionGate(H, 1e6, synthesis=QDrift()), "limit"),
        (PART.power(10**9, annotated=True).power(0.5), "limit"),
    ],
    ids=range(7),
)
def test_refusals(obj, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.encode(obj)

"""Plain terms and the objects of Qiskit, PennyLane and NetworkX, held to their own matrices."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.stats import unitary_group

import cobble_bloqs as cb

HERMITIAN = np.array([[1, 2j, 0, 3], [-2j, 0, 1, 0], [0, 1, 5, 0], [3, 0, 0, -1]])


def assert_encodes(obj, matrix):
    found = cb.encode(obj).to_matrix()
    np.testing.assert_allclose(found, np.pad(matrix, (0, len(found) - len(matrix))), atol=1e-12)


def test_terms_in_plain_containers():
    terms = {"XIZ": 0.5, "III": -2}
    pairs, indexed = list(terms.items()), {"X0 Z2": 0.5, "": -2}
    for obj in (terms, terms.items(), pairs, [[c, p] for p, c in pairs], indexed):
        assert cb.encode(obj) == cb.PauliSum(terms)
    assert_encodes([(1, 2), (3, 4)], [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("obj", "cause"),
    [
        ({}, "at least one"),
        ({(0, 1): 2}, "label"),
        ([("XZ", 1), 3], "label"),
        ({"X0 Z0": 1}, "once"),
        ({"X0": 1, "XZ": 1}, "once"),
        ({"X99999999": 1}, "limit"),
        (nx.Graph(), "no nodes"),
        (nx.Graph([(0, 1, {"weight": "2"})]), "no number"),
    ],
)
def test_refusals(obj, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.encode(obj)


def test_a_molecule_is_sent_to_its_method():
    with pytest.raises(cb.CobbleError, match=r"\.encode\(\)"):
        cb.encode(cb.molecule((np.eye(1), np.ones((1, 1, 1, 1))), electrons=2))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs(kind):
    graph = kind([(2, 0, {"weight": 0.5}), (0, 2, {"weight": -3}), (1, 1, {}), (4, 1, {})])
    graph.add_node(3)
    assert_encodes(graph, nx.to_numpy_array(graph, range(5)))
    named = nx.relabel_nodes(graph, {0: "z"})
    assert_encodes(named, nx.to_numpy_array(named))
    assert_encodes(nx.empty_graph(2, kind), np.zeros((2, 2)))


def test_qiskit_operators():
    info = pytest.importorskip("qiskit.quantum_info")
    for label in ("XYI", "-iXYZ", "iZI", "-YI"):
        assert_encodes(info.Pauli(label), info.Operator(info.Pauli(label)).reverse_qargs().data)
    operator = info.SparsePauliOp(["XIZ", "IYY"], [0.5, 2j])
    assert_encodes(operator.to_operator(), cb.encode(operator).to_matrix())
    assert_encodes(info.Operator(np.diag([1, 2, 3])), np.diag([1, 2, 3]))
    terms = [("I0+X", 0.5), ("Irl1", 2j), ("I-ZY", -1)]
    matrix = sum(c * info.Operator.from_label(label[::-1]).data for label, c in terms)
    assert_encodes(info.SparseObservable.from_list(terms), matrix)
    with pytest.raises(cb.CobbleError, match="limit"):
        cb.encode(info.SparseObservable("0" * 60))


def test_a_qiskit_circuit_keeps_its_phase():
    qiskit = pytest.importorskip("qiskit")
    inner = qiskit.QuantumCircuit(2, global_phase=0.4, name="h")
    inner.ecr(0, 1)
    circuit = qiskit.QuantumCircuit(4, global_phase=0.3)
    circuit.append(inner.to_gate(), [2, 0])
    circuit.barrier()
    circuit.cu(0.1, 0.2, 0.3, 0.4, 1, 0, ctrl_state=0)
    circuit.mcx([3, 0, 1], 2, ctrl_state=1)
    circuit.unitary(unitary_group.rvs(4, random_state=1), [3, 1])
    circuit.rz(0.7, 2)
    assert_encodes(circuit, qiskit.quantum_info.Operator(circuit).reverse_qargs().data)
    circuit.reset(0)
    with pytest.raises(cb.CobbleError, match="reset"):
        cb.encode(circuit)


def test_pennylane_operators():
    qml = pytest.importorskip("pennylane")
    total = 0.5 * qml.X(2) @ qml.Y(0) - 2j * qml.Z(2) + qml.I(0)
    for operator in (
        total,
        total.pauli_rep,
        qml.pauli.PauliWord({2: "X", 0: "Y"}),
        qml.Hamiltonian([0.5, 1], [qml.Z(0), qml.I(2)]),
        qml.Hermitian(HERMITIAN, [2, 0]),
        qml.SparseHamiltonian(sparse.csr_matrix(HERMITIAN), [2, 0]),
        qml.Projector([1], [2]) + qml.X(0),
        qml.CRX(0.3, [2, 1]),
        qml.exp(qml.X(2) @ qml.Z(0), 0.3j),
    ):
        assert_encodes(operator, qml.matrix(operator, wire_order=range(3)))
    for operator in (qml.X("b") @ qml.Z(0) + qml.Y("a"), qml.Hermitian(HERMITIAN, ["b", "a"])):
        assert_encodes(operator, qml.matrix(operator))
    hop = qml.FermiC(0) * qml.FermiA(2)
    for operator in (hop, 0.5 * hop + 2 * qml.FermiC(1) * qml.FermiA(1)):
        assert_encodes(operator, operator.to_mat())
    for operator in (qml.Hermitian(np.eye(2), 40), qml.BitFlip(0.1, 0), qml.RX([0.1, 0.2], 0)):
        with pytest.raises(cb.CobbleError):
            cb.encode(operator)

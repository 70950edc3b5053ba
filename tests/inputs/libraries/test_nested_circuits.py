"""Repeated and nested circuits are costed at any size, as if they were written out."""

import pickle

import attrs
import cirq
import numpy as np
import pytest
import qiskit
from qiskit.circuit import library
from qiskit.quantum_info import Operator, SparsePauliOp
from qiskit.synthesis import LieTrotter
from qualtran import Bloq, Signature
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs.mcmt import MultiControlX
from scipy.linalg import block_diag

import cobble_bloqs as cb
from cobble_bloqs.gates.lowering import parts
from cobble_bloqs.gates.lowering.cirq_parts import MOST_TRIED_QUBITS
from cobble_bloqs.gates.lowering.costs import MOST_STEPS
from cobble_bloqs.inputs.libraries.from_cirq import MOST_KEPT_GATES
from cobble_bloqs.matrices.states.lookup_state import LookupState
from tests.marks import slow_after
from tests.support import assert_encodes, distance, encoded

a, b, c = cirq.LineQubit.range(3)
ONE_T = cirq.FrozenCircuit(cirq.H(a), cirq.T(a), cirq.CNOT(a, b))


def cirq_subcircuits(levels):
    circuit = ONE_T
    for _ in range(levels):
        once = cirq.CircuitOperation(circuit)
        circuit = cirq.FrozenCircuit(once, once.with_qubits(b, a))
    return circuit


class CirqGate(cirq.Gate):
    """With a label, no two gates within are alike."""

    def __init__(self, levels, label=0):
        self.levels, self.label = levels, label

    def _num_qubits_(self):
        return 2

    def _decompose_(self, qubits):
        if not self.levels:
            return [cirq.H(qubits[0]), cirq.T(qubits[0]), cirq.CNOT(*qubits)]
        labels = [self.label and 2 * self.label + k for k in (0, 1)]
        first, second = (CirqGate(self.levels - 1, label) for label in labels)
        return [first(*qubits), second(*qubits[::-1])]


def qiskit_gates(levels):
    circuit = qiskit.QuantumCircuit(2)
    circuit.h(0)
    circuit.t(0)
    circuit.cx(0, 1)
    for _ in range(levels):
        gate = qiskit.circuit.Gate("g", 2, [])
        gate.definition, circuit = circuit, qiskit.QuantumCircuit(2)
        circuit.append(gate, [0, 1])
        circuit.append(gate, [1, 0])
    return circuit


def qiskit_from_qasm(levels):
    """Each definition makes new gates when it is asked for."""
    lines = "".join(f"gate g{k + 1} a,b {{ g{k} a,b; g{k} b,a; }}" for k in range(levels))
    head = 'include "qelib1.inc"; qreg q[2]; gate g0 a,b { h a; t a; cx a,b; }'
    return qiskit.qasm2.loads(f"{head} {lines} g{levels} q[0],q[1];")


@attrs.frozen
class NestedBloq(Bloq):
    """It swaps by relabelling."""

    levels: int
    signature = Signature.build(x=1, y=1)

    def build_composite_bloq(self, bb, x, y):
        if not self.levels:
            x = bb.add(gates.TGate(), q=bb.add(gates.Hadamard(), q=x))
            return dict(zip("xy", bb.add(gates.CNOT(), ctrl=x, target=y), strict=True))
        x, y = bb.add(NestedBloq(self.levels - 1), x=x, y=y)
        y, x = bb.add(NestedBloq(self.levels - 1), x=y, y=x)
        return {"x": x, "y": y}


NESTED = [cirq_subcircuits, CirqGate, qiskit_gates, qiskit_from_qasm, NestedBloq]


@pytest.fixture
def little_written_out(monkeypatch):
    monkeypatch.setattr(parts, "MOST_WRITTEN_OUT", 4)
    monkeypatch.setattr(parts, "SHORT_PART", 2)


def assert_is(program, unitary):
    assert_encodes(program, unitary)
    assert_encodes(program.adjoint(), unitary.conj().T)
    assert_encodes(cb.direct_sum(program, -program), block_diag(unitary, -unitary))
    assert pickle.loads(pickle.dumps(program)) == program


@pytest.mark.parametrize("build", NESTED)
def test_parts_that_stay_whole_are_the_same_circuit(build, little_written_out):
    program = cb.encode(build(3))
    assert program.netlist.has_parts
    assert_is(program, cirq_subcircuits(3).unitary())
    assert cb.estimate(cb.encode(build(30))).t_count == 2**30


@pytest.mark.parametrize("build", slow_after(2, NESTED))
def test_thirty_doublings(build):
    program = cb.encode(build(30))
    assert cb.estimate(program).t_count == 2**30
    assert cb.encode(build(30)) == program == pickle.loads(pickle.dumps(program))


@attrs.frozen
class Turn(Bloq):
    signature = Signature.build(x=1, y=1, z=1)

    def build_composite_bloq(self, bb, x, y, z):
        (x, y), z = bb.add(MultiControlX([1, 0]), controls=np.array([x, y]), target=z)
        return {"x": y, "y": bb.add(gates.TGate(), q=z), "z": x}


def test_relabelling_and_work_qubits_in_whole_parts(little_written_out):
    power = np.linalg.matrix_power(Turn().tensor_contract(), 5)
    assert_is(cb.encode(gates.Power(Turn(), 5)), power)


def test_a_whole_program_of_ours_is_lent_the_phase_gradient(little_written_out):
    column = LookupState(2, cb.state([0.6, 0.8]).entries, 4)
    oracle = cb.Basic("B", column.ancilla_bitsize, hermitian=False, circuit=column)
    assert oracle.netlist.has_parts and oracle.gradient_bits
    wanted = column.to_matrix(rounded=True)
    assert distance(encoded(oracle + 1), wanted + np.eye(2)) < 1e-9


@pytest.mark.parametrize("times", [-3, 0, 40])
def test_cirq_repetitions(times, little_written_out):
    repeated = cirq.CircuitOperation(ONE_T, repetitions=times, qubit_map={a: b, b: a})
    for operation in (repeated, repeated.controlled_by(c, control_values=[0])):
        circuit = cirq.Circuit(operation, cirq.S(a))
        assert_is(cb.encode(circuit), circuit.unitary())


def test_a_billion_repetitions():
    times, once = 10**9, qiskit_gates(0).to_gate()
    assert np.allclose(Operator(once).reverse_qargs().data, ONE_T.unitary())
    for obj in (
        cirq.CircuitOperation(ONE_T, repetitions=times),
        cirq.CircuitOperation(cirq.FrozenCircuit(cirq.T(a)), repetitions=-times),
        once.power(times, annotated=True),
        gates.Power(gates.TGate(), times),
        gates.OnEach(MOST_STEPS * 500, gates.TGate()),
    ):
        assert cb.estimate(cb.encode(obj)).t_count == times
    H, formula = SparsePauliOp(["ZZ", "XI"]), LieTrotter(reps=times)
    cost = cb.estimate(cb.encode(library.PauliEvolutionGate(H, 1, synthesis=formula)))
    assert cost.rotations == 2 * times and cost.epsilon == pytest.approx(1 / times)


def test_a_decomposition_too_long_to_build_is_costed_by_its_call_graph():
    @attrs.frozen
    class Loop(Bloq):
        signature = Signature.build(q=1)

        def build_call_graph(self, ssa):
            return {gates.TGate(): MOST_STEPS + 1}

        def build_composite_bloq(self, bb, q):
            pytest.fail("It would take minutes.")

    assert cb.estimate(cb.encode(Loop())).t_count == MOST_STEPS + 1


def test_a_control_skips_what_cancels_across_written_out_parts():
    turn = cirq.CircuitOperation(ONE_T, repetitions=parts.SHORT_PART)
    circuit = cirq.Circuit(turn, cirq.Z(a), turn**-1)
    written_out = cirq.unroll_circuit_op(circuit, tags_to_check=None)
    nested, flat = (cb.encode(each).controlled().resources.gates for each in (circuit, written_out))
    assert nested == flat


def test_only_a_short_circuit_is_kept_as_cirq_gave_it():
    short, long = (cirq.Circuit([cirq.T(a)] * (MOST_KEPT_GATES + more)) for more in (0, 1))
    assert cb.encode(short).circuit.circuit == short
    assert cb.encode(long).circuit == cb.encode(long).netlist


def test_gates_that_differ_in_a_phase_are_not_taken_for_one():
    turns = [
        cirq.PhasedXZGate(x_exponent=x, z_exponent=0, axis_phase_exponent=0) for x in (1.5, -0.5)
    ]
    circuit = cirq.Circuit(turns[0](a), turns[1](b), cirq.rz(1)(a), cirq.rz(1 + 2 * np.pi)(b))
    assert_encodes(cb.encode(circuit), circuit.unitary())


class Increment(cirq.ArithmeticGate):
    def __init__(self, qubits):
        self.qubits = qubits

    def registers(self):
        return [[2] * self.qubits]

    def with_registers(self, register):
        return Increment(len(register))

    def apply(self, value):
        return value + 1


def test_a_gate_without_a_decomposition_is_uncosted_or_refused():
    assert cb.estimate(cb.encode(Increment(9))).uncosted_oracles
    wide = Increment(MOST_TRIED_QUBITS + 1)
    for obj in (wide, cirq.Circuit(wide.on(*cirq.LineQubit.range(wide.qubits)), cirq.H(a))):
        with pytest.raises(cb.CobbleError, match="limit"):
            cb.encode(obj)


def test_refusals(monkeypatch):
    monkeypatch.setattr(parts, "MOST_DEEP_PARTS", 50)
    wide = parts.MOST_GATE_QUBITS + 1
    for obj in (
        CirqGate(30, label=1),
        qiskit_gates(300),
        cirq.QuantumFourierTransformGate(wide),
        cirq.ParallelGate(cirq.T, 10**9),
        library.QFTGate(wide),
    ):
        with pytest.raises(cb.CobbleError, match="limit"):
            cb.encode(obj)

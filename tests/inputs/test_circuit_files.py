"""OpenQASM and Cirq's JSON, held to the matrices of Qiskit and Cirq."""

import json
import pickle

import cirq
import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs.inputs.circuits.cirq_objects import MAX_DECLARED_SIZE
from cobble_bloqs.inputs.circuits.limits import MAX_NESTING
from cobble_bloqs.inputs.circuits.standard_gates import STANDARD_GATES
from cobble_bloqs.inputs.formats import circuit_files
from cobble_bloqs.inputs.reading.source import opened
from tests.inputs.circuit_samples import SAMPLES

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[5];\n'
A, B, C, D = cirq.LineQubit.range(4)


@pytest.fixture
def load(tmp_path):
    def read(text, reverse=False):
        path = tmp_path / "circuit"
        path.write_text(text if isinstance(text, str) else cirq.to_json(text), encoding="utf-8")
        with opened(path, None, reverse) as source:
            assert circuit_files.recognizes(source)
            return circuit_files.read(source)

    return read


def by_qiskit(text):
    qiskit = pytest.importorskip("qiskit")
    legacy = qiskit.qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    circuit = qiskit.qasm2.loads(text, custom_instructions=legacy)
    return qiskit.quantum_info.Operator(circuit).reverse_qargs().data


def assert_is(program, matrix):
    np.testing.assert_allclose(program.to_matrix(), matrix, atol=1e-12)


@pytest.mark.parametrize("name", sorted(STANDARD_GATES.keys() - {"cs", "csdg", "ccz"}))
def test_each_standard_gate_has_qiskits_matrix(load, name):
    gate = STANDARD_GATES[name]
    angles = ",".join(["1", "-0.7", "8.1", "0.4"][: gate.angles])
    wires = ",".join(f"q[{k}]" for k in [3, 0, 4, 1, 2][: gate.qubits])
    text = f"{HEAD}{name}({angles}) {wires};"
    assert_is(load(text), by_qiskit(text))


@pytest.mark.parametrize(
    "text",
    [
        SAMPLES["circuit.qasm"],
        HEAD + "u3(pi,0.3,0.9) q[0]; u3(-pi,0.3,0.9) q[1]; cu(0,1,2,3) q[2],q[3]; rz(1e17) q[4];",
        HEAD + "rz(-2^2) q[0]; rz(2^-1^2) q[1]; rz(1-2-3/4/5) q[2]; rx(-(ln(2)+.5)*sqrt(2.)) q[3];",
        HEAD + "cu3(pi,0.3,0.9) q[0],q[1]; cp(pi) q[1],q[2]; crz(2*pi) q[2],q[3]; rz(pi/4) q[4];",
        'include "qelib1.inc"; qreg b[2]; qreg idle[1]; qreg a[2]; cx a,b; ch b[0],a;',
    ],
)
def test_programs_have_qiskits_matrix(load, text):
    program = load(text)
    assert_is(program, by_qiskit(text))
    np.testing.assert_allclose(cirq.unitary(program.circuit), by_qiskit(text), atol=1e-12)


def test_the_global_phase_shows_under_a_control(load):
    text = "qreg q[2]; rz(pi/4) q[0]; sx q[1]; cp(0.3) q[0],q[1]; rz(0.2) q[1]; u3(pi,1,2) q[0];"
    expected = by_qiskit(f'include "qelib1.inc"; {text}')
    controlled = load(text).controlled().tensor_contract()
    np.testing.assert_allclose(controlled, cirq.block_diag(np.eye(4), expected), atol=1e-12)


def test_a_files_own_definition_counts(load):
    assert_is(load("qreg q[1]; gate sx a { z a; } sx q;"), np.diag([1, -1]))


def test_reverse_puts_qubit_0_last(load):
    assert_is(load("qreg q[2]; z q[0];", reverse=True), np.diag([1, -1, 1, -1]))


@pytest.mark.parametrize(
    ("gates", "t_count"),
    [
        ("t q[0];", 1),
        ("rz(pi/4) q[0];", 1),
        ("rx(pi*0.25) q[0];", 1),
        ("u3(0,pi/8,pi/8) q[0];", 1),
        ("u3(pi,pi/4,pi/4) q[0]; u2(0,pi) q[1]; sx q[2]; cp(pi) q[0],q[1];", 0),
        ("ccx q[0],q[1],q[2];", 4),
        ("cswap q[0],q[1],q[2];", 4),
        ("c4x q[0],q[1],q[2],q[3],q[4];", 12),
        (cirq.CCZ(A, B, C), 4),
        (cirq.X(D).controlled_by(A, B, C, control_values=[0, 1, 0]), 8),
        (cirq.Circuit(cirq.rz(np.pi / 4)(A), cirq.Y(B) ** 0.25, cirq.ISWAP(A, B)), 2),
    ],
)
def test_t_counts_are_the_gates_own(load, gates, t_count):
    assert cb.estimate(load(HEAD + gates if isinstance(gates, str) else gates)).t_count == t_count


@pytest.mark.parametrize("gateset", [None, "nam"])
def test_an_exported_block_encoding_comes_back(load, gateset):
    original = cb.PauliSum({"XZ": 0.5, "ZI": -0.25, "YY": 1.0})
    circuit = load(original.to_qasm(gateset))
    ancillas = original.logical_qubits - 2
    back = cb.Basic("H", ancillas, alpha=original.alpha, hermitian=False, circuit=circuit)
    assert (back.system_bitsize, back.ancilla_bitsize) == (2, ancillas)
    cirq.testing.assert_allclose_up_to_global_phase(
        back.to_matrix(), original.to_matrix(), atol=1e-12
    )


def test_a_loaded_block_encoding_takes_part_in_programs(load):
    circuit = load("qreg a[1]; qreg s[1]; h a; cz a,s; x a; cx a,s; x a; h a;")
    oracle = cb.Basic("A", 1, alpha=2, circuit=circuit)
    assert_is(oracle, [[1, 1], [1, -1]])
    assert (oracle @ oracle + oracle).verify() < 1e-12
    assert pickle.loads(pickle.dumps(oracle)) == oracle
    assert cb.Basic("U", circuit=circuit).system_bitsize == 2
    with pytest.raises(cb.CobbleError, match="below"):
        cb.Basic("A", 2, circuit=circuit)
    with pytest.raises(cb.CobbleError, match="match"):
        cb.Basic("A", 1, num_qubits=2, circuit=circuit)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_gives_one_program(load, name):
    program = load(SAMPLES[name])
    assert program == load(SAMPLES[name]) == pickle.loads(pickle.dumps(program))


@pytest.mark.parametrize(
    "circuit",
    [
        "qreg a[1]; qreg s[1]; creg c[1]; h a; cz a,s; h a; measure a[0] -> c[0]; barrier a; z s;",
        cirq.Circuit(cirq.H(A), cirq.CZ(A, B), cirq.H(A), cirq.measure(A), cirq.Z(B)),
    ],
    ids=["qasm", "json"],
)
def test_final_measurements_are_left_out_and_named(load, circuit):
    oracle = cb.Basic("P", 1, circuit=load(circuit))
    assert_is(oracle, np.diag([1, 0]))
    note = "its final measurements, of qubit(s) {}, are left out."
    assert f"P: {note.format(0)}" in cb.estimate(pickle.loads(pickle.dumps(oracle))).assumptions
    assert cb.estimate(load(circuit, reverse=True)).assumptions[0].endswith(note.format(1))


def doublings(count):
    lines = "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }} " for k in range(count))
    return f"gate g0 a {{ }} {lines} g{count} q[0];"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("measure q[0] -> c[0];", "measurement"),
        ("creg c[5]; measure q -> c; x q[4];", "follows a measurement"),
        ("reset q;", "reset"),
        ("if (c==1) x q[0];", "`if`"),
        ("opaque box a;", "opaque"),
        ('include "other.inc";', "no other file"),
        ("OPENQASM 3.0;", "OpenQASM 3"),
        ("OPENQASM 2.0;", "second program"),
        ("cx q[0],q[0];", "twice"),
        ("cx q[0];", "2 qubit"),
        ("x q[5];", "no index 5"),
        ("x q[0]", "cut short"),
        ("rz q[0];", "1 angle"),
        ("rz(theta) q[0];", "theta"),
        ("rz(1/0) q[0];", "no real value"),
        ("rz(1e999) q[0];", "too large"),
        ("qreg r[2]; cx q,r;", "different sizes"),
        ("qreg r[1000000000];", "limit"),
        (f"qreg r[{'9' * 5000}];", "digits"),
        ("gate g a { g a; }", "nor defined"),
        (f"rz({'(' * 1000}1{')' * 1000}) q[0];", "nested"),
        (doublings(40), "written out"),
        (doublings(MAX_NESTING), "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_qasm_is_refused_with_its_line(load, line, cause):
    with pytest.raises(cb.CobbleError, match=f"line 4: .*{cause}"):
        load(HEAD + line)


PART = cirq.FrozenCircuit(cirq.T(A), cirq.CNOT(A, B), cirq.X(B) ** 0.3, cirq.Y(A) ** 0.2)
POWERS = ["X", "Y", "Z", "H", "CX", "CZ", "CCX", "CCZ", "XX", "YY", "ZZ", "Swap", "ISwap"]
GATES = [
    *(getattr(cirq, f"{name}PowGate")(exponent=-2.3, global_shift=0.2) for name in POWERS),
    *(cirq.X, cirq.Y, cirq.H, cirq.S, cirq.CCX, cirq.CSWAP, cirq.rx(7), cirq.ry(1), cirq.ms(0.3)),
    cirq.FSimGate(0.2, 0.4),
    cirq.PhasedXZGate(x_exponent=0.1, z_exponent=0.2, axis_phase_exponent=0.3),
    cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=1), name="M"),
    cirq.DiagonalGate([0.1, 0.2, 0.4, 0.9]),
    cirq.IdentityGate(2),
    cirq.QubitPermutationGate([1, 2, 0]),
    cirq.QuantumFourierTransformGate(3),
    cirq.QuantumFourierTransformGate(3, without_reverse=True) ** -1,
    cirq.PhaseGradientGate(num_qubits=3, exponent=0.3),
    cirq.ParallelGate(cirq.T, 2),
    cirq.SingleQubitCliffordGate.X_sqrt,
    cirq.ControlledGate(cirq.rx(0.3), control_values=[0, (0, 1), 1]),
    cirq.ControlledGate(cirq.Y.controlled(), control_values=[0]),
    cirq.ControlledGate(cirq.ISWAP, control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
    cirq.ControlledGate(cirq.GlobalPhaseGate(1j)),
]
OPERATIONS = [
    *(gate.on(*[C, A, D, B][: cirq.num_qubits(gate)]) for gate in GATES),
    1j * cirq.X(C) * cirq.Y(A),
    cirq.PauliStringPhasor(-cirq.Y(C) * cirq.X(A), exponent_neg=0.3, exponent_pos=0.1),
    cirq.T(A).with_tags("note"),
    [cirq.H(A), cirq.measure(A, C, invert_mask=(True,))],
    cirq.CircuitOperation(PART, repetitions=-2, qubit_map={A: C}).controlled_by(A),
    [cirq.CircuitOperation(PART), cirq.CircuitOperation(PART, qubit_map={A: B, B: A})],
    [cirq.CNOT(cirq.q("q10"), cirq.q("q9")), cirq.H(cirq.GridQubit(1, 2)), cirq.S(A)],
]


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda op: repr(op)[5:35])
def test_cirq_circuits_have_cirqs_matrix(load, operation):
    circuit = cirq.Circuit(operation)
    assert_is(load(circuit), circuit.unitary())


def test_cirq_objects_other_than_circuits(load):
    for unitary in (cirq.CNOT, cirq.Y.controlled(), cirq.Moment(cirq.H(B), cirq.T(A)), PART):
        assert_is(load(unitary), cirq.unitary(unitary))
    assert_is(load(cirq.rx(sympy.pi / 3)), cirq.unitary(cirq.rx(np.pi / 3)))
    string = 2j * cirq.X(D) * cirq.Y(A)
    for operator in (string, string - 0.5 * cirq.Z(B) + 3, cirq.X(A), string.dense([A, B, D])):
        assert load(operator) == cb.encode(operator)


def edited(obj, **fields):
    return json.dumps(json.loads(cirq.to_json(obj)) | fields)


def shared_doublings(count):
    def circuit(key, moments):
        return {"cirq_type": "VAL", "key": key, "val": {"cirq_type": "Circuit", "moments": moments}}

    parts = [circuit(k + 1, [{"cirq_type": "REF", "key": k}] * 2) for k in range(count)]
    big = json.loads(edited(cirq.CircuitOperation(PART), repetitions=10**5))
    return json.dumps([circuit(0, [big]), *parts])


@pytest.mark.parametrize(
    ("obj", "cause"),
    [
        (cirq.Circuit(cirq.measure(A), cirq.H(A)), "follows a measurement"),
        (cirq.Circuit(cirq.H(A), cirq.depolarize(0.1)(A)), r"line \d\d: .*not unitary"),
        (cirq.Circuit(2 * cirq.X(A) * cirq.X(B)), "not unitary"),
        (cirq.rz(sympy.Symbol("t")), "resolve_parameters"),
        (cirq.BooleanHamiltonianGate(["a"], ["a"], 0.1), "not read"),
        (cirq.XPowGate(dimension=3), "qudit"),
        (cirq.Circuit(), "no qubits"),
        ([PART, cirq.Circuit(cirq.H(A))], "list of circuits"),
        (edited(cirq.T, exponent="1 + 1"), "number belongs"),
        (edited(cirq.T, exponent=float("nan")), "number belongs"),
        (edited(cirq.H(A), qubits=[]), "is given 0"),
        (edited(cirq.I, num_qubits=10**12), "limit"),
        (edited(cirq.QuantumFourierTransformGate(2), num_qubits=MAX_DECLARED_SIZE + 1), "limit"),
        (edited(cirq.ParallelGate(cirq.T, 2), num_copies=10**12), "limit"),
        (edited(cirq.CircuitOperation(PART), repetitions=10**12), "limit"),
        (shared_doublings(50), "limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_cirq_json_is_refused_with_its_cause(load, obj, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        load(obj)

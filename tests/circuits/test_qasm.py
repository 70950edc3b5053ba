import re
import statistics

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Operator, Statevector

import cobble_bloqs as cb
from cobble_bloqs import suite
from cobble_bloqs.circuits.one_qubit_runs import as_h_x_rz
from cobble_bloqs.gates.primitives import Gate, matrix_of
from cobble_bloqs.reporting.gate_tables import gate_benchmarks, non_clifford_gates
from cobble_bloqs.suite import beyond, published
from cobble_bloqs.suite.oracles import generic_oracle
from tests.marks import slow_among
from tests.random_programs import random_program
from tests.support import oracle

both_gate_sets = pytest.mark.parametrize("gateset", [None, "nam"])


def assert_equal_up_to_phase(actual, wanted, tolerance):
    overlap = np.vdot(actual, wanted)
    phase = overlap / abs(overlap) if overlap else 1
    assert np.linalg.norm(phase * actual - wanted, 2) <= tolerance


def check(program, gateset):
    # Qiskit's qubit 0 is the least significant.
    circuit = qasm2.loads(program.to_qasm(gateset), strict=True).reverse_bits()
    assert circuit.num_qubits == cb.estimate(program).logical_qubits
    assert not gateset or set(circuit.count_ops()) <= {"h", "x", "cx", "rz"}
    size = 2**program.system_bitsize
    if circuit.num_qubits <= 6:
        block = Operator(circuit).data[:size, :size]
    else:
        states = (Statevector.from_int(k, 2**circuit.num_qubits) for k in range(size))
        block = np.array([state.evolve(circuit).data[:size] for state in states]).T
    tolerance = 2 * program.epsilon + 1e-8 * program.alpha
    assert_equal_up_to_phase(program.alpha * block, program.to_matrix(), tolerance)


def concrete(name):
    """A suite program on oracles with circuits, of the kind that it asks for."""
    build = suite.PROGRAMS[name]
    facts = build.__defaults__[0]("A")
    return build(lambda n: oracle(n, hermitian=facts.hermitian, self_inverse=facts.self_inverse)[0])


@both_gate_sets
@pytest.mark.parametrize("name", slow_among(suite.PROGRAMS, "long-evolution", "linear-solve"))
def test_qiskit_reads_the_suite(name, gateset):
    long = name in ("long-evolution", "linear-solve")
    if not (long and gateset):
        check(concrete(name).optimize(), gateset)
    if concrete(name).logical_qubits <= 11 and name not in beyond.FUNCTIONS:
        check(concrete(name), gateset)
    assert qasm2.loads(suite.find(name).optimize().to_qasm(gateset), strict=True).size() > 0


@both_gate_sets
@pytest.mark.parametrize("seed", range(2000, 2015))
def test_random_programs(seed, gateset):
    check(random_program(seed, most_qubits=9, most_queries=10).program, gateset)


@both_gate_sets
def test_every_primitive(gateset):
    s, t, y, swap, cz = map(cb.Basic, ["S", "T", "Y", "SWAP", "CZ"])
    check(swap * cb.kron(s, t) - 1j * cz * cb.kron(y, t.adjoint()), gateset)
    check(swap * cz, gateset)
    check(suite.paper.chebyshev(7, generic_oracle).optimize(), gateset)


def test_the_readmes_non_clifford_gates():
    ratios, programs = [], gate_benchmarks()
    for name, (theirs, _) in published.GATES.items():
        program = programs[name]["Ours"]
        check(program, "nam")
        angles = [g.params[0] for g in qasm2.loads(program.to_qasm("nam")).data if g.name == "rz"]
        count = sum(abs(np.sin(2 * angle)) > 1e-9 for angle in angles)
        assert count == non_clifford_gates(program.to_qasm("nam"))
        ratios.append(count / theirs)
    assert max(ratios) <= 2.6 and statistics.geometric_mean(ratios) <= 0.745


def test_a_run_of_one_qubit_gates_is_merged():
    random = np.random.default_rng(0)
    choices = [*map(Gate, ["x", "y", "z", "h", "s", "tdg"]), Gate("ry", 0.3), Gate("rz", -1.1)]
    for _ in range(400):
        run = tuple(choices[k] for k in random.integers(len(choices), size=random.integers(1, 9)))
        merged = as_h_x_rz(run)
        before, after = (
            np.linalg.multi_dot([*map(matrix_of, g[::-1]), np.eye(2), np.eye(2)])
            for g in (run, merged)
        )
        assert_equal_up_to_phase(after, before, 1e-12)
        assert sum(abs(np.sin(2 * gate.angle)) > 1e-9 for gate in merged) <= 3
    h, t = cb.Basic("H"), cb.Basic("T")
    assert qasm2.loads((h * t * h * t * h).to_qasm()).size() == 1
    assert qasm2.loads((t * h * h * t.adjoint()).to_qasm("nam")).size() == 0


def test_any_name_gives_a_valid_and_distinct_identifier():
    names = ["<b>&", "=1+1", "a|b_%", "U†;", "U", "U_dg", "U;", "†", "x", "q", "a\nqreg r[1];", "1"]
    oracles = [cb.Basic(name, 1, hermitian=False) for name in names]
    plain, adjoints = cb.Product(oracles), cb.Product([each.adjoint() for each in oracles])
    text = (plain * adjoints * (plain + adjoints)).to_qasm()
    identifiers = re.findall(r"^opaque (\w+)", text, re.MULTILINE)
    assert len(set(identifiers)) == 4 * len(names) and text.isascii()
    counts = qasm2.loads(text, strict=True).count_ops()
    assert [counts[name] for name in identifiers] == [1] * len(identifiers)

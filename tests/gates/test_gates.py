import cirq
import numpy as np
import pytest
import sympy
from qualtran import QUInt
from qualtran.bloqs import basic_gates
from qualtran.bloqs.arithmetic import Add
from qualtran.bloqs.mcmt import MultiControlX
from qualtran.bloqs.qft import QFTTextBook
from scipy.linalg import block_diag
from scipy.stats import unitary_group

import cobble_bloqs as cb
from cobble_bloqs.gates.arithmetic import add_constant
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.prepare import Prepare
from cobble_bloqs.gates.primitives import FIXED_BLOQS, Gate, counts_of, matrix_of
from cobble_bloqs.gates.projector import FlagCounter, Reflection
from cobble_bloqs.gates.unary_iteration import select, tally_select
from tests.support import assert_control_is_exact, assert_encodes


class Described(CircuitBloq):
    def __init__(self, size, describe):
        self.size, self.describe = size, describe

    @property
    def register_sizes(self):
        return {"q": self.size}

    def _describe(self, c):
        self.describe(c, c.registers["q"])


def check(bloq, wanted):
    """Plain, controlled and inverted, with the counted gates equal to the listed ones."""
    controlled = block_diag(np.eye(len(wanted)), wanted)
    for form, matrix in (
        (bloq, wanted),
        (bloq.controlled(), controlled),
        (bloq.adjoint(), wanted.conj().T),
    ):
        np.testing.assert_allclose(form.tensor_contract(), matrix, atol=1e-10)
        listed = [counts_of(gate) for gate, _ in expand(form)]
        assert sum(listed, counts_of(Gate("gphase"))) == form.resources.gates


@pytest.mark.parametrize("name", sorted(set(FIXED_BLOQS) - {"and", "unand"}))
def test_fixed_gates(name):
    wanted = FIXED_BLOQS[name].tensor_contract()
    np.testing.assert_allclose(matrix_of(Gate(name)), wanted, atol=1e-12)
    check(Described(len(wanted).bit_length() - 1, lambda c, q: c.gate(name, *q)), wanted)


@pytest.mark.parametrize("angle", [0.3, *(k * np.pi / 4 for k in range(-3, 17))])
def test_rotations_at_special_angles_are_exact_and_not_counted_as_rotations(angle):
    gates = {"ry": cirq.ry(angle), "rz": cirq.rz(angle), "p": cirq.Z ** (angle / np.pi)}
    for name, gate in gates.items():
        bloq = Described(1, lambda c, q, name=name: c.rotate(name, angle, q[0]))
        check(bloq, cirq.unitary(gate))
        assert bloq.resources.gates.rotation == (angle == 0.3)


@pytest.mark.parametrize("count", [2, 3, 5, 6, 7, 11, 16])
def test_prepare_takes_about_a_rotation_a_weight(count):
    weights = np.random.default_rng(count).random(count)
    bloq = Prepare(tuple(weights))
    state = bloq.tensor_contract()[:, 0]
    np.testing.assert_allclose(state[:count], np.sqrt(weights / weights.sum()), atol=1e-12)
    assert bloq.resources.gates.rotation < count + np.log2(count)


@pytest.mark.parametrize("count", [1, 2, 3, 5, 8])
def test_select_visits_each_value_at_one_and_a_value(count):
    def visit(c, q):
        for j in select(c, q, count):
            c.rotate("gphase", 0.1 * (j + 1))

    bits = max((count - 1).bit_length(), 1)
    phases = np.angle(np.diag(Described(bits, visit).tensor_contract()))
    np.testing.assert_allclose(phases[:count], 0.1 * np.arange(1, count + 1))
    walked = Described(bits, lambda c, q: list(select(c, q, count)))
    tallied = Described(bits, lambda c, q: tally_select(c, count))
    assert walked.controlled().resources.gates.and_bloq == count - 1
    for a, b in ((walked, tallied), (walked.controlled(), tallied.controlled())):
        assert a.resources.gates.and_bloq == b.resources.gates.and_bloq
        assert a.resources.work_qubits == b.resources.work_qubits


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_add_constant(size):
    n = sympy.Symbol("n", positive=True, integer=True)
    for k in range(1, 2**size):
        bloq = Described(size, lambda c, q, k=k: add_constant(c, q, size, k))
        check(bloq, np.roll(np.eye(2**size), k, axis=0))
        general = Described(n, lambda c, q, k=k: add_constant(c, q, n, k)).controlled()
        wide = Described(9, lambda c, q, k=k: add_constant(c, q, 9, k)).controlled()
        assert general.resources.gates.and_bloq.subs(n, 9) == wide.resources.gates.and_bloq


@pytest.mark.parametrize("size", [1, 2, 3])
def test_reflection_and_flag_counter(size):
    zero = np.diag([1] + [0] * (2**size - 1))
    check(Reflection(size), 2 * zero - np.eye(2**size))
    step = np.roll(np.eye(4), 1, axis=0)
    check(FlagCounter(2, size), np.kron(np.eye(4), zero) + np.kron(step, np.eye(2**size) - zero))


@pytest.mark.parametrize(
    "circuit",
    [
        *(cirq.MatrixGate(unitary_group.rvs(2**n, random_state=n)) for n in (1, 2, 3)),
        cirq.ISWAP**0.3,
        cirq.CCZ,
        cirq.X**0.2,
        cirq.QuantumFourierTransformGate(3),
        basic_gates.Toffoli(),
        basic_gates.Rx(0.4),
        basic_gates.XPowGate(0.3),
        basic_gates.CHadamard(),
        basic_gates.Swap(2),
        basic_gates.SU2RotationGate(0.1, 0.2, 0.3, 0.4),
        MultiControlX((1, 0, 1)),
        Add(QUInt(2)),
        QFTTextBook(3),
    ],
    ids=str,
)
def test_a_supplied_circuit_keeps_its_unitary_under_control(circuit):
    is_bloq = hasattr(circuit, "tensor_contract")
    unitary = circuit.tensor_contract() if is_bloq else cirq.unitary(circuit)
    gate = cb.Basic("G", num_qubits=len(unitary).bit_length() - 1, hermitian=False, circuit=circuit)
    assert_encodes(gate.adjoint() + 2, unitary.conj().T + 2 * np.eye(len(unitary)))
    np.testing.assert_allclose(gate.tensor_contract(), unitary, atol=1e-9)
    if len(unitary) < 8 or is_bloq:
        assert_control_is_exact(gate)

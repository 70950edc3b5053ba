"""The phase gradient: its adder, and that a whole circuit prepares it once."""

import pickle

import attrs
import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts, QECGatesCost, QubitCount, get_cost_value

import cobble_bloqs as cb
from cobble_bloqs.gates.catalyst import PhaseGradient
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.gradient import add_to_gradient
from cobble_bloqs.gates.primitives import counts_of
from tests.support import assert_encodes


@attrs.frozen(eq=False, repr=False, slots=False)
class Ramp(cb.Identity):
    """diag(exp(−2πi·x/2^bits))"""

    is_identity = False
    apply = cb.Encoding.apply
    bits: int = 1

    def _find_hermitian(self):
        return False

    _find_self_inverse = _find_hermitian

    def _find_paulis(self):
        return None

    def _matrix(self, operands):
        return np.diag(np.exp(-2j * np.pi * np.arange(2**self.n) / 2**self.bits))

    def _describe(self, c):
        add_to_gradient(c, c.registers["system"], self.n, self.bits)


@pytest.mark.parametrize(("size", "bits"), [(1, 1), (1, 2), (2, 2), (1, 4), (2, 5), (3, 4), (4, 4)])
def test_adding_a_word_gives_its_phase(size, bits):
    ramp = Ramp(size, bits)
    assert_encodes(ramp, ramp.to_matrix())
    assert ramp.resources.gates.and_bloq == max(bits - 2, 0)
    general = Ramp(*sympy.symbols("n b", positive=True, integer=True)).resources.gates
    values = dict(zip(sympy.symbols("n b", positive=True, integer=True), (size, bits), strict=True))
    counts = {kind: sympy.sympify(n).subs(values) for kind, n in attrs.asdict(general).items()}
    assert GateCounts(**counts) == ramp.resources.gates


def test_users_of_different_widths_share_it_under_controls_and_adjoints():
    wide, narrow = Ramp(1, 4), Ramp(1, 3)
    program = wide**2 + narrow.adjoint() * wide
    a, b = wide.to_matrix(), narrow.to_matrix()
    assert_encodes(program, a @ a + b.conj() @ a)
    assert program.verify() < 1e-9
    assert program.resources.gates.rotation == 2
    assert [register.name for register in program.signature] == ["system", "ancilla"]


@pytest.mark.parametrize("form", [lambda p: p, lambda p: p.adjoint(), lambda p: p.controlled()])
def test_every_count_sees_one_preparation(form):
    ramp = Ramp(2, 6)
    bloq = form(cb.Poly(ramp + ramp.adjoint(), [0, 0.3, 0, 1]) * Ramp(2, 7) ** 3)
    gates = list(expand(bloq))
    assert sum(gate.name == "p" and abs(gate.angle) == np.pi / 64 for gate, _ in gates) == 2
    listed = sum((counts_of(gate) for gate, _ in gates), GateCounts())
    assert listed.and_bloq == bloq.resources.gates.and_bloq
    assert max(max(wires, default=0) for _, wires in gates) + 1 == bloq.logical_qubits
    for whole in (bloq, bloq.decompose_bloq()):
        assert get_cost_value(whole, QECGatesCost()) == bloq.resources.gates
        assert get_cost_value(whole, QubitCount()) == bloq.logical_qubits
    _, leaves = bloq.call_graph(keep=lambda b: isinstance(b, PhaseGradient), max_depth=3)
    assert leaves[PhaseGradient(7)] == 1


def test_qualtran_contracts_the_decomposition():
    ramp = Ramp(2, 3)
    np.testing.assert_allclose(ramp.tensor_contract(), ramp.to_matrix(), atol=1e-9)
    assert pickle.loads(pickle.dumps(PhaseGradient(3))) == PhaseGradient(3)


def test_depth_costs_no_recursion():
    program = Ramp(1, 5)
    for _ in range(600):
        program = cb.Product([cb.Tensor([program])])
    assert sum(gate.name == "p" for gate, _ in expand(program)) == 4

import pickle

import attrs
import numpy as np
import pytest
import sympy
from qualtran import Bloq, CtrlSpec, DecomposeTypeError, QUInt, Signature
from qualtran.bloqs.block_encoding import BlockEncoding, TensorProduct
from qualtran.drawing import GraphvizCallGraph, PrettyGraphDrawer, get_musical_score_data
from qualtran.resource_counting import GateCounts, QECGatesCost, QubitCount, get_cost_value
from qualtran.testing import assert_valid_bloq_decomposition
from scipy.linalg import block_diag

import cobble_bloqs as cb
from tests.support import assert_control_is_exact, oracle

A, N = oracle("A", self_inverse=True)[0], oracle("N", hermitian=False)[0]
x, z, h, s = map(cb.Basic, "XZHS")
PROGRAMS = [
    N,
    cb.Identity(2),
    0.3 * x + 1j * s - h,
    A * N.adjoint(),
    (x + z) ** 3,
    cb.kron(x + 2 * z, h),
    cb.direct_sum(x + z, h, s, pad=True),
    *(cb.Poly(x + z / 2, [1, 2, -3], method=method) for method in ("lcu", "horner", "qsvt")),
    *(cb.Poly(x + z / 2, [1, 2j, -3], method=m) for m in ("shared-qsvt", "gqet", "two-phase")),
    cb.Poly(x + z, [1 + 1j, 2, -3, 1], method="shared-qsvt"),
    cb.Poly(x + z, [0, 1], method="two-phase"),
    cb.evolve(x + z + 1, 0.1, 1e-2),
    cb.Poly(A, [0, 1, 0, -2]),
    cb.Poly(A, [0, 0, 0, 1], basis="chebyshev"),
]
every_program = pytest.mark.parametrize("program", PROGRAMS, ids=str)


def block(bloq):
    size = 2**bloq.system_bitsize
    return (
        bloq.alpha
        * bloq.tensor_contract().reshape(size, -1, size, 2**bloq.ancilla_bitsize)[:, 0, :, 0]
    )


@every_program
def test_contraction_adjoint_and_control(program):
    tolerance = program.epsilon + 1e-9
    np.testing.assert_allclose(block(program), program.to_matrix(), atol=tolerance)
    assert isinstance(program.adjoint(), BlockEncoding)
    np.testing.assert_allclose(
        block(program.adjoint()), program.to_matrix().conj().T, atol=tolerance
    )
    assert_control_is_exact(program)


@every_program
def test_costs_agree_with_the_decomposition(program):
    for bloq in (
        program,
        program.adjoint(),
        program.controlled(),
        program.controlled().controlled(),
    ):
        assert_valid_bloq_decomposition(bloq)
        assert get_cost_value(bloq, QECGatesCost()) == bloq.resources.gates
        flat = bloq.decompose_bloq()
        assert (
            get_cost_value(flat, QECGatesCost()).total_t_count()
            <= bloq.resources.gates.total_t_count()
        )
        assert get_cost_value(flat, QubitCount()) <= get_cost_value(bloq, QubitCount())
        assert pickle.loads(pickle.dumps(bloq)) == bloq
    assert get_cost_value(program, QubitCount()) == len(program.to_cirq().all_qubits())


@every_program
def test_drawing(program):
    graph, _ = program.call_graph()
    assert "digraph" in GraphvizCallGraph(graph).get_graph().to_string()
    assert "digraph" in PrettyGraphDrawer(program.decompose_bloq()).get_graph().to_string()
    assert get_musical_score_data(program.controlled().as_composite_bloq()).soqs


@pytest.mark.parametrize(
    ("control", "active", "states"),
    [
        (lambda b: b.controlled().controlled(), 3, 4),
        (lambda b: b.controlled(CtrlSpec(cvs=0)), 0, 2),
        (lambda b: b.controlled(CtrlSpec(cvs=[1, 0])), 2, 4),
        (lambda b: b.controlled(CtrlSpec(QUInt(3), 5)), 5, 8),
        (lambda b: b.adjoint().controlled(CtrlSpec(cvs=0)).controlled().adjoint(), 2, 4),
    ],
)
def test_any_control(control, active, states):
    program = 0.3 * x + 1j * s - h
    unitary = program.tensor_contract()
    wanted = block_diag(*(unitary if k == active else np.eye(8) for k in range(states)))
    np.testing.assert_allclose(control(program).tensor_contract(), wanted, atol=1e-9)


def test_as_operands_of_qualtrans_tensor_product():
    left, right = x + 2 * z, cb.Poly(h, [0, 1, 0, -2])
    wanted = np.kron(left.to_matrix(), right.to_matrix())
    np.testing.assert_allclose(block(TensorProduct((left, right))), wanted, atol=1e-9)


@attrs.frozen
class ThreeTimes(Bloq):
    inner: Bloq

    @property
    def signature(self):
        return Signature(self.inner.signature)

    def build_composite_bloq(self, bb, **soqs):
        for bloq in (self.inner, self.inner.adjoint(), self.inner):
            soqs = bb.add_d(bloq, **soqs)
        return soqs


def test_query_count_sees_into_a_users_bloq():
    outer = ThreeTimes((cb.Basic("P", 1) ** 2 + x).controlled())
    for bloq in (outer, outer.adjoint(), outer.controlled(), outer.decompose_bloq()):
        assert get_cost_value(bloq, cb.QueryCount()) == {"P": 6, "X": 3}


def test_stated_gates_survive_adjoint_and_control():
    oracle = cb.Basic("P", 1, hermitian=False, gates=GateCounts(t=100))
    for bloq in (oracle, oracle.adjoint(), oracle.adjoint().controlled().controlled(), oracle - 1):
        assert get_cost_value(bloq, QECGatesCost()).t == 100
    assert cb.estimate(oracle + cb.Basic("Q")).uncosted_oracles == ("Q",)


def test_deep_programs_are_costed_without_recursion():
    program = cb.Poly(cb.Basic("P", 1), [1.5] * 600, method="horner")
    assert get_cost_value(program, QECGatesCost()).rotation > 1000
    assert get_cost_value(program, QubitCount()) >= 1200


def test_what_has_no_circuit_says_so():
    for bloq in (cb.Basic("P"), sympy.Symbol("w") * x + z, A ** sympy.Symbol("k")):
        with pytest.raises(DecomposeTypeError):
            bloq.decompose_bloq()

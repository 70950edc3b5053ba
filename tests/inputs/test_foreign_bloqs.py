"""What we state about other people's bloqs is true, or says what it rests on."""

import importlib
import pickle

import attrs
import cirq
import numpy as np
import pytest
import sympy
from qualtran import Adjoint, Bloq, BloqBuilder, Controlled, CtrlSpec, Signature
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import block_encoding as theirs
from qualtran.bloqs.block_encoding import sparse_matrix
from qualtran.bloqs.multiplexers.select_pauli_lcu import SelectPauliLCU
from qualtran.bloqs.reflections.reflection_using_prepare import ReflectionUsingPrepare
from qualtran.bloqs.state_preparation import (
    SparseStatePreparationAliasSampling,
    StatePreparationAliasSampling,
)
from qualtran.resource_counting import GateCounts, QECGatesCost, get_cost_value
from scipy.linalg import block_diag

import cobble_bloqs as cb
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.inputs.libraries.declared import (
    MOST_CHECKED_GATES,
    MOST_CHECKED_QUBITS,
    SAME_ALPHA,
)
from tests.support import I2, X, Z, pauli_matrix

A, x, z = cb.Basic("A", 1), cb.Basic("X"), cb.Basic("Z")
mix, MIX = 0.5 * x + 1.5 * z, 0.5 * X + 1.5 * Z
n = sympy.Symbol("n", positive=True, integer=True)


@attrs.frozen
class Mystery(Bloq):
    signature = Signature.build(q=1)


@attrs.frozen
class Sequence(Bloq):
    """Bloqs one after another on the registers of the first, which claims to be its adjoint."""

    parts: tuple

    @property
    def signature(self):
        return self.parts[0].signature

    def build_composite_bloq(self, bb, **soqs):
        for part in self.parts:
            soqs = bb.add_d(part, **soqs)
        return soqs

    def adjoint(self):
        return self


def renamed(program):
    bb = BloqBuilder()
    data, flag = bb.add(
        program, system=bb.add_register("data", 1), ancilla=bb.add_register("flag", 1)
    )
    return bb.finalize(data=data, flag=flag)


def assumptions(program):
    return " ".join(program._own_assumptions())


def example(module, name):
    return getattr(importlib.import_module(f"qualtran.bloqs.{module}"), name).make()


@pytest.mark.parametrize(
    ("bloq", "left_out", "qubits"),
    [
        (A.controlled(), {"A": 1}, (2, 1)),
        (Controlled(Adjoint(A), CtrlSpec(cvs=[0, 1])), {"A": 1}, (3, 1)),
        (A.as_composite_bloq(), {"A": 1}, (1, 1)),
        (Sequence((A.controlled(),) * 3).controlled(), {"A": 3}, (3, 1)),
        (Sequence((Mystery(), gates.TGate(), Mystery().adjoint())), {"Mystery": 2}, (1, 0)),
        (cb.Basic("W", 1, circuit=A.adjoint()), {"A": 1}, (1, 1)),
        (renamed(A), {"A": 1}, (2, 0)),
    ],
    ids=range(7),
)
def test_what_has_no_cost_is_named(bloq, left_out, qubits):
    program = cb.encode(bloq)
    cost = cb.estimate(program)
    assert cost.uncosted_oracles == tuple(left_out)
    assert uncosted_queries(program**2) == {name: 2 * runs for name, runs in left_out.items()}
    assert (cost.system_qubits, cost.ancilla_qubits) == qubits


def test_gates_beside_a_leaf_without_a_cost_still_count():
    assert cb.estimate(cb.encode(Sequence((Mystery(), gates.TGate())))).t_gates == 1
    stated = cb.Basic("P", 1, gates=GateCounts(t=100))
    cost = cb.estimate(cb.encode(Sequence((Controlled(stated, CtrlSpec()),) * 2)))
    assert (cost.t_gates, cost.uncosted_oracles) == (200, ())


def test_a_controlled_encoding_is_the_block_of_its_circuit():
    program = cb.encode(mix.controlled(CtrlSpec(cvs=[1, 0])))
    np.testing.assert_allclose(program.to_matrix(), block_diag(2 * I2, 2 * I2, MIX, 2 * I2))
    assert program.alpha == 2 and program.verify() < 1e-9


def test_registers_go_by_their_names():
    wrapped = cb.Basic("Q", 1, alpha=2, circuit=mix), cb.encode(mix.decompose_bloq(), alpha=2)
    for program in wrapped:
        np.testing.assert_allclose(program.to_matrix(), MIX, atol=1e-9)
    with pytest.raises(cb.CobbleError, match="name 2 ancilla"):
        cb.Basic("Q", 1, num_qubits=2, circuit=x + z + cb.Basic("Y"))


@pytest.mark.parametrize("sparse", [False, True])
def test_alias_sampling_states_its_rounding(sparse):
    terms = {"X": 0.37, "Y": 0.22, "Z": 0.41}
    prepare = (
        SparseStatePreparationAliasSampling.from_dense_probabilities
        if sparse
        else StatePreparationAliasSampling.from_probabilities
    )(list(terms.values()), precision=0.1)
    select = SelectPauliLCU(2, 1, tuple(map(cirq.DensePauliString, terms)))
    bloq = theirs.LCUBlockEncoding(select=select, prepare=prepare)
    program = cb.encode(bloq)
    error = np.linalg.norm(program.to_matrix() - pauli_matrix(terms.items()), 2)
    assert 0.01 < error <= program.epsilon < 0.17
    assert cb.encode(bloq.controlled()).epsilon == program.epsilon
    hidden = assumptions(cb.encode(bloq.as_composite_bloq()))
    assert "nothing post-selects" in hidden and "does not add the errors" in hidden


def test_a_sparse_matrix_states_its_rounding():
    data = np.array([[0.1, 0.25], [0.6, 0.75]])
    rows = sparse_matrix.TopLeftRowColumnOracle(1)
    entries = sparse_matrix.ExplicitEntryOracle(1, data, 4)
    program = cb.encode(theirs.SparseMatrix(rows, rows, entries, eps=0))
    error = np.linalg.norm(program.to_matrix() - data, 2)
    assert error <= program.epsilon < 1.5 * error


@pytest.mark.parametrize("qubits", [2, MOST_CHECKED_QUBITS + 1])
@pytest.mark.parametrize("phase", [1, -1, 1j])
def test_being_its_own_adjoint_is_no_proof(qubits, phase):
    program = cb.encode(ReflectionUsingPrepare.reflection_around_zero([qubits], global_phase=phase))
    assert program.is_hermitian() == program.is_self_inverse() == (phase != 1j)


def test_a_users_claim_is_believed_only_where_it_is_checked():
    assert cb.encode(Sequence((gates.Hadamard(),))).is_hermitian()
    assert not cb.encode(Sequence((gates.TGate(),))).is_hermitian()
    long = Sequence((Sequence((gates.Hadamard(),) * 50),) * (MOST_CHECKED_GATES // 50 + 1))
    assert not cb.encode(long).is_hermitian()
    assert cb.encode(long, hermitian=True).is_self_inverse()


def test_declared_facts_are_used():
    assert cb.encode(cirq.CCZ, hermitian=True).is_self_inverse()
    assert cb.encode(Mystery().adjoint(), self_inverse=True).is_hermitian()
    assert cb.encode(A * cb.Basic("B", 1), hermitian=True).is_hermitian()
    assert not cb.encode(gates.Swap(2), hermitian=False).is_hermitian()
    assert cb.encode(mix, alpha=2 + SAME_ALPHA) == mix


@pytest.mark.parametrize(
    ("obj", "facts", "cause"),
    [
        (gates.Ry(0.3), {"hermitian": True}, "declared Hermitian"),
        (gates.TGate(), {"hermitian": True}, "contradicts"),
        (x * z, {"hermitian": True}, "declared Hermitian"),
        (np.array([[0, 1], [0, 0]]), {"hermitian": True}, "contradicts"),
        (Mystery(), {"hermitian": True, "self_inverse": False}, "cannot differ"),
        (Mystery(), {"alpha": 2}, "has α = 1"),
        (mix, {"alpha": 2 + 10 * SAME_ALPHA}, "has α = 2"),
        (Mystery(), {"alpha": -1}, "positive"),
        (Mystery(), {"hermitian": "yes"}, "True, False or None"),
    ],
    ids=range(9),
)
def test_false_facts_are_refused(obj, facts, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.encode(obj, **facts)


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("chemistry.df.double_factorization", "_df_block_encoding"),
        ("chemistry.sf.single_factorization", "_sf_one_body"),
    ],
)
def test_chemistry_is_costed_once_alpha_is_given(module, name):
    bloq = example(module, name)
    with pytest.raises(cb.CobbleError, match="alpha="):
        cb.encode(bloq)
    program = cb.encode(bloq, alpha=30, hermitian=True)
    cost, counts = cb.estimate(program), get_cost_value(bloq, QECGatesCost())
    assert cost.toffolis == counts.toffoli + counts.and_bloq + counts.cswap
    assert (cost.subnormalization, cost.system_qubits) == (30, bloq.num_spin_orb)
    assert "states no epsilon" in assumptions(program)


def test_a_broken_decomposition_leaves_the_call_graph():
    bloq = example("optimization.k_xor_sat.kikuchi_block_encoding", "_kikuchi_matrix")
    assert cb.estimate(cb.encode(bloq)).t_gates == get_cost_value(bloq, QECGatesCost()).t


def test_symbols_inside_a_bloq_survive_subs():
    def bloq(size):
        rows = sparse_matrix.TopLeftRowColumnOracle(size)
        return theirs.SparseMatrix(rows, rows, sparse_matrix.UniformEntryOracle(size, 0.3), eps=0)

    program = pickle.loads(pickle.dumps(cb.encode(bloq(n))))
    assert cb.estimate(program).subnormalization == 2**n
    np.testing.assert_allclose(program.subs({n: 2}).to_matrix(), np.full((4, 4), 0.3))
    wanted = cirq.unitary(cirq.ry(3))
    for circuit in (gates.Ry(n), gates.Ry(n).as_composite_bloq(), cirq.ry(n)):
        turn = cb.Basic("R", hermitian=False, circuit=circuit)
        np.testing.assert_allclose((2 * turn).subs({"n": 3}).to_matrix(), 2 * wanted)


def test_a_symbol_that_we_cannot_reach_is_refused():
    class Plain(Bloq):
        signature = Signature.build(q=n)

    with pytest.raises(cb.CobbleError, match="value in for n inside"):
        cb.encode(Plain()).subs({n: 2})


def test_assumptions():
    assert assumptions(x) == assumptions(cb.encode(gates.Ry(0.3))) == ""
    assert assumptions(cb.Basic("P", alpha=2, self_inverse=True, commutes_with="A")) == (
        "Oracle P is taken as stated: α = 2, epsilon = 0; Hermitian; self-inverse; "
        "commutes with A; its gates are left out."
    )
    assert "its `gates`" in assumptions(cb.Basic("P", gates=GateCounts(t=1)))
    text = assumptions(cb.encode(renamed(A)))
    assert "nothing post-selects" in text and "Oracle A is taken" in text

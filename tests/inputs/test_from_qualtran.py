import cirq
import numpy as np
import pytest
from qualtran import BloqBuilder
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs import block_encoding as theirs
from qualtran.bloqs.block_encoding import sparse_matrix
from qualtran.bloqs.mcmt import And
from qualtran.bloqs.multiplexers.select_pauli_lcu import SelectPauliLCU
from qualtran.bloqs.state_preparation import StatePreparationAliasSampling
from qualtran.resource_counting import QECGatesCost, get_cost_value

import cobble_bloqs as cb
from cobble_bloqs import suite
from cobble_bloqs.suite import in_qualtran
from tests.support import I2, X, Y, Z, assert_encodes

H, T = cirq.unitary(cirq.H), cirq.unitary(cirq.T)
h, t, z = (theirs.Unitary(gate) for gate in (gates.Hadamard(), gates.TGate(), gates.ZGate()))
mix = theirs.LinearCombination((h, z), (0.3, -1.1), lambd_bits=1)
MIX = 0.3 * H - 1.1 * Z


@pytest.mark.parametrize(
    ("bloq", "matrix"),
    [
        (mix, MIX),
        (mix.adjoint(), MIX),
        (theirs.Product((h, t)), H @ T),
        (theirs.TensorProduct((mix, t)), np.kron(MIX, T)),
        (theirs.Phase(t, 0.3, 0), np.exp(0.3j * np.pi) * T),
        (theirs.Phase(t, 1, 0).adjoint(), -T.conj()),
        (theirs.Unitary(gates.TGate().adjoint(), alpha=2), 2 * T.conj()),
        (theirs.Unitary(gates.Toffoli()), cirq.unitary(cirq.CCX)),
        (theirs.ChebyshevPolynomial(mix, 2), 2 * MIX @ MIX / 1.4**2 - I2),
        (theirs.ScaledChebyshevPolynomial(mix, 3), 4 * MIX @ MIX @ MIX - 3 * MIX),
        (gates.Ry(0.4), cirq.unitary(cirq.ry(0.4))),
    ],
    ids=lambda value: type(value).__name__,
)
def test_lifting(bloq, matrix):
    assert_encodes(cb.encode(bloq), matrix)
    assert_encodes(cb.encode(bloq).optimize(), matrix)


def test_the_order_of_a_product_is_qualtrans():
    product = theirs.Product((h, t))
    np.testing.assert_allclose(product.tensor_contract()[::2, ::2], cb.encode(product).to_matrix())


def test_a_composite_bloq_that_swaps_by_relabelling():
    bb = BloqBuilder()
    a, b = bb.add_register("a", 1), bb.add_register("b", 1)
    composite = bb.finalize(a=b, b=bb.add(gates.TGate(), q=a))
    assert_encodes(cb.encode(composite) - 1, composite.tensor_contract() - np.eye(4))


def test_a_sparse_matrix_is_wrapped():
    data = np.array([[0.1, 0.25], [0.5, 0.75]])
    rows = sparse_matrix.TopLeftRowColumnOracle(1)
    bloq = theirs.SparseMatrix(rows, rows, sparse_matrix.ExplicitEntryOracle(1, data, 6), eps=0)
    wanted = bloq.alpha * bloq.tensor_contract().reshape(2, 4, 2, 4)[:, 0, :, 0]
    program = cb.encode(bloq)
    np.testing.assert_allclose(program.to_matrix(), wanted, atol=1e-9)
    np.testing.assert_allclose(wanted, data, atol=0.05)
    assert (2 * program.adjoint() * program - 1).optimize().verify() < 1e-9


@pytest.mark.parametrize("kind", [theirs.LCUBlockEncoding, theirs.SelectBlockEncoding])
def test_any_signal_state_and_junk(kind):
    prepare = StatePreparationAliasSampling.from_probabilities([1.5, 0.5], precision=0.25)
    strings = (cirq.DensePauliString("X"), cirq.DensePauliString("Y"))
    program = cb.encode(kind(select=SelectPauliLCU(1, 1, strings), prepare=prepare))
    np.testing.assert_allclose(program.to_matrix(), 1.5 * X + 0.5 * Y, atol=1e-9)
    assert cb.Poly(cb.Product([program], hermitian=True), [1, 0, -2]).verify() < 1e-9


def test_different_bloqs_get_different_names():
    first, second = cb.encode(gates.Ry(0.1)), cb.encode(gates.Ry(0.2))
    assert (first + second - cb.encode(gates.Ry(0.1))).optimize() == second


def test_what_is_no_unitary_is_refused():
    with pytest.raises(cb.CobbleError, match="THRU"):
        cb.encode(And())


@pytest.mark.parametrize("name", in_qualtran.PROGRAMS)
def test_the_papers_programs_gain(name):
    bloq = in_qualtran.PROGRAMS[name]()
    lifted = cb.encode(bloq)
    oracles = {"A": cb.encode(in_qualtran._A), "B": cb.encode(in_qualtran._B)}
    wanted = suite.PROGRAMS[name](oracles.__getitem__).to_matrix()
    optimized = lifted.optimize(objective="t")
    np.testing.assert_allclose(optimized.to_matrix(), wanted, atol=1e-9)
    assert optimized.verify() < 1e-9
    ours, qualtrans = (
        get_cost_value(b, QECGatesCost()).total_t_count() * b.alpha for b in (optimized, bloq)
    )
    assert ours < qualtrans / 5

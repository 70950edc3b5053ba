"""PennyLane's operators where its own shortcuts are wrong, against NumPy."""

import numpy as np
import pennylane as qml
import pytest
from scipy.linalg import block_diag, expm

import cobble_bloqs as cb
from tests.support import I2, X, Y, Z, distance

# S†·X·S
TURNED = qml.change_op_basis(qml.S(0), qml.X(0))
RX = expm(-0.15j * X)
H, MATRIX = qml.Z(0) + 0.7 * qml.X(0), Z + 0.7 * X
CASES = {
    "change of basis": (TURNED, -Y),
    "adjoint": (qml.adjoint(TURNED), -Y),
    "nested": (qml.change_op_basis(qml.S(0), TURNED), -X),
    "in a product": (TURNED @ qml.Z(0), -Y @ Z),
    "in a Hamiltonian": (qml.Hamiltonian([2, 1], [TURNED, qml.Z(0)]), Z - 2 * Y),
    "in an exponent": (qml.exp(TURNED + qml.Z(0), 0.3j), expm(0.3j * (Z - Y))),
    "under a control": (qml.ctrl(qml.change_op_basis(qml.S(1), qml.X(1)), 0), block_diag(I2, -Y)),
    "a constant": (2 * qml.I() + qml.RX(0.3, 0), 2 * I2 + RX),
    "a phase": (qml.GlobalPhase(0.3) + qml.RX(0.3, 0), np.exp(-0.3j) * I2 + RX),
    "a negative power": (qml.pow(qml.RX(0.3, 0), -1), RX.conj()),
    "an evolution": (qml.evolve(H, 0.4), expm(-0.4j * MATRIX)),
}


@pytest.mark.parametrize("name", CASES)
def test_matrices(name):
    operator, matrix = CASES[name]
    assert distance(cb.encode(operator).to_matrix(), matrix) < 1e-12


def test_encoding_queues_nothing():
    with qml.queuing.AnnotatedQueue() as queue:
        cb.encode(TURNED)
    assert not queue


@pytest.mark.parametrize(
    "formula",
    [
        qml.TrotterProduct(H, 0.4, n=2),
        qml.ApproxTimeEvolution(H, 0.4, 1),
        qml.CommutingEvolution(H, 0.4),
        qml.QDrift(H, 0.4, n=2, seed=1),
    ],
    ids=lambda formula: formula.name,
)
def test_a_product_formula_is_named(formula):
    for operator in (formula, qml.ctrl(formula, 1)):
        program = cb.encode(operator)
        assert (
            distance(program.to_matrix(), qml.matrix(operator, wire_order=sorted(operator.wires)))
            < 1e-12
        )
        assert f"{formula.name} is taken as its Trotter" in " ".join(
            cb.estimate(program).assumptions
        )


def test_too_many_factors_are_refused():
    doubled = qml.RX(0.3, 0)
    for _ in range(30):
        doubled = qml.prod(doubled, doubled)
    for operator in (doubled, qml.TrotterProduct(H, 1, n=10**9), qml.QDrift(H, 1, n=10**9)):
        with pytest.raises(cb.CobbleError, match="limit"):
            cb.encode(operator)


def test_fermions_that_are_small_or_long():
    assert cb.encode(1e-20 * qml.FermiC(0) * qml.FermiA(0)).terms == {"I": 5e-21, "Z": -5e-21}
    assert cb.encode(qml.FermiWord({(k, k): "+-"[k % 2] for k in range(24)})).alpha == 1
    assert cb.encode(qml.FermiWord({})).terms == {"I": 1}

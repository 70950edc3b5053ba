import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval

import cobble_bloqs as cb
from cobble_bloqs import suite
from cobble_bloqs.operators.methods import METHODS
from tests.support import X, assert_encodes, oracle

OPERANDS = {
    "self-inverse": oracle("C", alpha=1.4, self_inverse=True),
    "other": oracle("B", alpha=0.7),
    "no ancilla": (cb.Basic("X"), X),
}


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 6])
@pytest.mark.parametrize("imaginary", [0, 1j])
@pytest.mark.parametrize("operand", OPERANDS)
@pytest.mark.parametrize("method", ["qsvt", "shared-qsvt", "gqet", "two-phase"])
def test_each_method_plain_controlled_and_inverted(method, operand, imaginary, degree):
    base, matrix = OPERANDS[operand]
    coeffs = np.random.default_rng(degree).normal(size=(degree + 1, 2)) @ [1, imaginary]
    if METHODS[method].needs_self_inverse and operand == "other":
        with pytest.raises(cb.CobbleError, match="self-inverse.*shared-qsvt"):
            cb.Poly(base, coeffs, method=method)
        return
    wanted = sum(c * np.linalg.matrix_power(matrix, j) for j, c in enumerate(coeffs))
    program = cb.Poly(base, coeffs, method=method)
    assert_encodes(program, wanted)
    assert_encodes(1 + program.adjoint(), np.eye(2) + wanted.conj().T)
    queries = {"qsvt": 2 * degree - 1, "two-phase": degree + 2}.get(method, degree)
    assert program.queries() == (queries if degree else 0)


@pytest.mark.parametrize("method", ["shared-qsvt", "gqet", "two-phase"])
def test_a_long_complex_series(method):
    base, matrix = oracle("C", self_inverse=True)
    coeffs = np.random.default_rng(0).normal(size=(151, 2)) @ [1, 1j]
    values, vectors = np.linalg.eigh(matrix)
    wanted = (vectors * chebval(values, coeffs)) @ vectors.conj().T
    assert_encodes(cb.Poly(base, coeffs, basis="chebyshev", method=method), wanted)


def test_subnormalizations_of_the_papers_series():
    program = suite.find("hamiltonian-simulation-self-inverse")
    wanted = {"shared-qsvt": (15, 2.0), "gqet": (15, 1.686), "two-phase": (17, 2**0.5 * 1.001)}
    for method, (queries, alpha) in wanted.items():
        other = program.with_method(method)
        assert (other.queries(), other.alpha) == (queries, pytest.approx(alpha, rel=3e-4))
        assert other.verify() < 1e-9


def test_self_inverse_circuits_are_tracked():
    c, b, x = (program for program, _ in OPERANDS.values())
    for program in (c - 2 * x + 1, cb.kron(c, x), cb.direct_sum(c, x, x, pad=True), c.adjoint()):
        assert program.is_self_inverse()
        unitary = program.tensor_contract()
        np.testing.assert_allclose(unitary @ unitary, np.eye(len(unitary)), atol=1e-9)
    assert not any(p.is_self_inverse() for p in (c + b, 1j * c, c * c, cb.Poly(c, [1, 0, 2])))


def test_singular_value_polynomials():
    base, n = oracle("N", alpha=1.3, hermitian=False)
    gram = n.conj().T @ n
    assert_encodes(
        cb.SingularValuePoly(base, [1, 0, -2, 0, 1j]), np.eye(2) - 2 * gram + 1j * gram @ gram
    )
    assert_encodes(cb.SingularValuePoly(base, [0, 1, 0, -2]), n - 2 * n @ gram)
    assert_encodes(cb.SingularValuePoly(base.adjoint(), [1, 0, -3]), np.eye(2) - 3 * n @ n.conj().T)
    with pytest.raises(cb.CobbleError, match="even or odd"):
        cb.SingularValuePoly(base, [1, 1])

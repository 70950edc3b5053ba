import pickle

import attrs
import cirq
import numpy as np
import pytest
import sympy
from numpy.polynomial import Chebyshev, Legendre, Polynomial
from scipy.linalg import block_diag

import cobble_bloqs as cb
from cobble_bloqs.core import hooks
from cobble_bloqs.core.wrapper import Wrapper
from tests.support import I2, X, Y, Z, assert_encodes, oracle

(A, a), (B, b), (N, n) = oracle("A"), oracle("B", alpha=1.7), oracle("N", hermitian=False)
x, y, z = map(cb.Basic, "XYZ")


@pytest.mark.parametrize("name", ["I", "X", "Y", "Z", "H", "S", "T", "CNOT", "CZ", "SWAP"])
def test_named_gates_have_their_true_facts(name):
    gate, matrix = cb.Basic(name), cirq.unitary(getattr(cirq, name))
    assert_encodes(gate, matrix)
    assert gate.is_hermitian() == np.allclose(matrix, matrix.conj().T)
    assert gate.queries() == (name != "I")


def test_a_gate_name_with_any_other_argument_is_opaque():
    for opaque in (cb.Basic("H", 1), cb.Basic("T", hermitian=True), cb.Basic("X", alpha=1)):
        assert cb.estimate(opaque).uncosted_oracles == (opaque.name,)


@pytest.mark.parametrize(
    "weight", [2, -0.5, 1j, np.float32(0.5), np.int64(3), np.complex128(1 + 1j), sympy.sqrt(2)]
)
def test_any_scalar_is_a_weight(weight):
    value = complex(weight)
    assert_encodes(weight * A + B / weight - weight, value * a + b / value - value * I2)
    assert type((A * weight).subnormalization()) is float


def test_operators_follow_numpy():
    assert_encodes(A @ N.adjoint() * B, a @ n.conj().T @ b)
    assert_encodes(cb.kron(N, x, B), np.kron(np.kron(n, X), b))
    assert_encodes(N**3 - A**0, n @ n @ n - I2)
    assert_encodes(cb.direct_sum(x, y, z, A), block_diag(X, Y, Z, a))
    assert_encodes(cb.direct_sum(x, B, N, pad=True), block_diag(X, b, n, 0 * I2))
    assert_encodes(cb.Adjoint(cb.Adjoint(N)), n)


def test_ancillas_follow_the_cost_model():
    assert sum([A, B, N, A, B]).ancilla_qubits() == 3 + 1
    assert (A * B * N * A * B).ancilla_qubits() == 3 + 1
    assert (A**1000).ancilla_qubits() == 10 + 1
    assert (x * y * A * z).ancilla_qubits() == 1
    assert (x * y * z).ancilla_qubits() == 0
    assert cb.kron(A, B).ancilla_qubits() == 2


def test_gates_are_linear_in_the_terms():
    def cost(count):
        return cb.estimate(sum((k + 1.5) * cb.Basic(f"O{k}", 1) for k in range(count)))

    assert cost(1000).toffolis == 998
    assert cost(1000).rotations < 2 * (1000 + 10)


def test_a_control_reaches_only_the_middle_of_a_sum():
    inner = 0.3 * x + 0.9 * y + z
    assert inner.controlled().resources.gates.rotation == inner.resources.gates.rotation


@pytest.mark.parametrize("method", ["lcu", "horner", "qsvt"])
@pytest.mark.parametrize(
    "coeffs", [[0], [2], [0, -1], [1, 2, 3], [0, 1, 0, -2, 0], [1j, 0, 2, 1 - 1j]]
)
def test_poly_is_in_the_matrix_itself(method, coeffs):
    wanted = sum(c * np.linalg.matrix_power(b, j) for j, c in enumerate(coeffs))
    assert_encodes(cb.Poly(B, coeffs, method=method), wanted)


@pytest.mark.parametrize("kind", [Polynomial, Chebyshev, Legendre])
@pytest.mark.parametrize("domain", [[-1, 1], [0, 3]])
def test_numpy_polynomials_keep_their_basis_and_domain(kind, domain):
    polynomial = kind([1, -2, 0.5, 1], domain=domain)
    values, vectors = np.linalg.eigh(b)
    assert_encodes(cb.Poly(B, polynomial), (vectors * polynomial(values)) @ vectors.conj().T)


def test_hermiticity():
    p, q = cb.Basic("P", 1, commutes_with=["Q"]), cb.Basic("Q", 1)
    real = sympy.Symbol("w", real=True)
    hermitian = [p * q, q * p * q * q, A * A, N.adjoint() * N, N * A * N.adjoint(), N + N.adjoint()]
    hermitian += [A * B + B * A, 1j * (A * B - B * A), real * A, cb.Product([A, B], hermitian=True)]
    hermitian += [cb.kron(A, cb.Identity(1)) * cb.kron(cb.Identity(1), B), 1j * x * y]
    hermitian += [cb.kron(x, x) * cb.kron(z, z), (A + B) * cb.Poly(A + B, [1, 2, 3])]
    assert [program for program in hermitian if not program.is_hermitian()] == []
    others = [A * B, N, N * N, 1j * A, x * y, sympy.Symbol("w") * A, cb.Poly(A, [1j]), p * q * A]
    others += [cb.kron(p, A) * cb.kron(A, q), cb.direct_sum(A, N), A * B - B * A]
    assert [program for program in others if program.is_hermitian()] == []


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: A + cb.kron(A, B), "different widths"),
        (lambda: A * cb.Identity(2), "different widths"),
        (lambda: cb.direct_sum(A, cb.Identity(2)), "different widths"),
        (lambda: cb.direct_sum(A, B), "pad=True"),
        (lambda: cb.Poly(N, [1, 2]), "Hermitian"),
        (lambda: float("nan") * A, "NaN"),
        (lambda: A + float("inf"), "finite"),
        (lambda: cb.Poly(A, [1, np.nan]), "NaN"),
        (lambda: cb.Basic("Q", alpha=-1), "alpha.*positive"),
        (lambda: cb.Basic("Q", -1), "ancillas"),
        (lambda: cb.Basic("Q", 1, circuit=cirq.X), "acts on 1"),
        (lambda: cb.Basic("Q", circuit=cirq.MeasurementGate(1, "m")), "unitary"),
        (lambda: A + cb.Basic("A", 2), "Two different oracles"),
        (lambda: cb.kron(x, cb.Basic("X", 1)), "Two different oracles"),
        (lambda: A**-1, "inverse"),
        (lambda: A**0.5, "whole number"),
        (lambda: A / 0, "zero"),
        (lambda: A + np.eye(2), "encode"),
        (lambda: cb.kron(), "at least one"),
        (lambda: cb.Poly(A, [1], method="magic"), "Unknown method"),
        (lambda: cb.Poly(A, [1], solver="magic"), "Unknown solver"),
        (lambda: cb.Basic("Q").to_matrix(), "opaque"),
        (lambda: cb.kron(*[x] * 40).to_matrix(), "too large to simulate"),
        (lambda: (A**10**9).verify(), "too large to simulate"),
        (lambda: (A**10**9).to_cirq(), "too large to build"),
        (lambda: (B**10**4).subnormalization(), "floating-point range"),
        (lambda: (sympy.Symbol("w") * A).to_cirq(), "subs"),
        (lambda: A.optimize(level=3), "level"),
    ],
)
def test_errors_name_their_cause(build, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        build()


def test_a_name_clash_is_found_in_a_long_program_and_in_no_other():
    shared = sum(cb.Basic(f"O{k}", 1) for k in range(100))
    first, second = shared + cb.Basic("Q", 1), shared + cb.Basic("Q", 2)
    assert (first.ancilla_qubits(), second.ancilla_qubits()) == (8, 9)
    with pytest.raises(cb.CobbleError, match="'Q'"):
        first * second


def test_deep_and_shared_graphs_need_no_recursion():
    def deep():
        program = cb.Basic("Q", 1)
        for _ in range(1500):
            program = cb.Sum([program, program.adjoint()], [0.5, 0.5])
        return program

    program = deep()
    assert program == deep() == pickle.loads(pickle.dumps(program))
    assert program.queries() == 2**1500
    assert len(str(program)) < 3000
    assert program.optimize() == cb.Basic("Q", 1)


def test_attrs_can_evolve_an_operator():
    assert attrs.evolve(A, alpha=2).subnormalization() == 2
    assert attrs.evolve(cb.Poly(A, [1, 2, 3]), method="horner").queries() == 2
    assert attrs.evolve(A + B, weights=(1, -1)) == A - B


def test_a_long_sum_looks_at_each_terms_oracles_once(monkeypatch):
    seen = []
    merge = hooks.merged
    monkeypatch.setattr(hooks, "merged", lambda tables: seen.append(len(tables)) or merge(tables))
    assert sum(cb.Basic(f"O{k}", 1) for k in range(100)).oracle_table.size == 100
    assert sum(seen) <= 100


def test_a_missing_hook_or_operand_is_named():
    @attrs.frozen(eq=False, repr=False, slots=False)
    class Forgetful(Wrapper):
        inner: cb.Encoding

    with pytest.raises(cb.CobbleError, match="Forgetful declares no operand"):
        Forgetful(cb.Basic("A", 1)).subnormalization()
    with pytest.raises(NotImplementedError, match="Forgetful lacks the hook _text"):
        str(Forgetful(cb.Basic("A", 1)))

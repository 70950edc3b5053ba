import itertools
from functools import reduce

import numpy as np
import pytest
from numpy.polynomial.chebyshev import cheb2poly

import cobble_bloqs as cb
from cobble_bloqs import Poly, direct_sum, kron
from tests.support import I2, X, Z, assert_encodes, light_oracle, oracle

(A, a), (B, _), (C, _), (D, _) = map(oracle, "ABCD")
(N, n), (M, _) = oracle("N", hermitian=False), oracle("M", hermitian=False)
(P, _), (Q, _) = light_oracle("P", 0.3), light_oracle("Q", 0.8)
x, z, i = map(cb.Basic, "XZI")
F, G = [0, 1, 0, -2], [1, 0, -3]

# The rule, a program on which it fires, and the queries that are left.
REWRITES = [
    ("sum_fusion", (A + B) + 0.5 * (A - 2 * B), 1),
    ("polynomial_fusion", A - 2 * A**3, 3),
    ("polynomial_fusion", Poly(A, F) * Poly(A, G), 5),
    ("polynomial_fusion", Poly(A, F) + Poly(A, [0, 1, 0, 1]), 3),
    ("polynomial_fusion", Poly(Poly(A, G), F), 6),
    ("polynomial_fusion", (A + B) - (2 * B + 2 * A) ** 3 / 16, 6),
    ("polynomial_fusion", (0.1 * A + 0.3 * B) * (3 * B + A) - 1, 4),
    ("fuse_terms", A - 2 * A**3 + B, 4),
    ("choose_method", Poly(A, F, method="lcu"), 3),
    ("merge_branch_polynomials", direct_sum(Poly(P, F), Poly(Q, F)), 6),
    ("factor_products", A * B + A * C, 3),
    ("factor_products", B * A + C * A, 3),
    ("factor_products", N * B * D - N * C * D, 4),
    ("factor_products", (A + B) * C + A + B, 3),
    ("factor_tensors", kron(A, B) + kron(A, C), 3),
    ("factor_tensors", kron(B, A) + kron(C, A), 3),
    ("factor_tensors", kron(A, N, x) + 2 * kron(z, N, B), 5),
    ("factor_branch_products", direct_sum(A * B, A * C), 3),
    ("factor_branch_products", direct_sum(B * A, C * A), 3),
    ("factor_branch_tensors", direct_sum(kron(A, B), kron(A, C)), 3),
    ("factor_branch_tensors", direct_sum(kron(B, A), kron(C, A)), 3),
    ("factor_branch_tensors", direct_sum(kron(x, N, B), kron(z, N, C)), 5),
    ("merge_equal_branches", direct_sum(N, N), 1),
    ("drop_identity", N * i, 1),
    ("drop_hermitian_adjoint", A.adjoint(), 1),
    ("cancel_adjoints", cb.Adjoint(cb.Adjoint(N)), 1),
    ("push_adjoint", (N * M).adjoint(), 2),
    ("push_adjoint", (N + 1j * M).adjoint(), 2),
    ("push_adjoint", kron(N, M).adjoint(), 2),
    ("push_adjoint", direct_sum(N, M).adjoint(), 2),
]


@pytest.mark.parametrize(("rule", "program", "queries"), REWRITES, ids=str)
def test_each_rule_fires_and_keeps_the_matrix(rule, program, queries):
    optimized, steps = program.optimize(level=1), program.explain(level=1)
    assert rule in [step.rule for step in steps]
    assert steps[-1].cost == optimized.total_cost()
    assert optimized.queries() == queries
    assert_encodes(optimized, program.to_matrix())


def test_a_tensor_with_the_identity_keeps_its_width():
    assert_encodes(kron(z, i).optimize(), np.kron(Z, I2))


def test_a_complex_constant_stays():
    optimized = (x + z + 1j).optimize()
    assert_encodes(optimized, X + Z + 1j * I2)
    assert not optimized.is_hermitian()


def test_the_adjoint_conjugates_a_constant():
    assert_encodes((1j * i).adjoint().optimize(), -1j * I2)


def test_horner_keeps_the_order_of_the_coefficients():
    assert_encodes(Poly(A, [1, 2, 3], method="horner"), I2 + 2 * a + 3 * a @ a)


def test_a_non_hermitian_square_stays_a_product():
    assert isinstance((N * N).optimize(), cb.Product)
    assert_encodes((N * N).optimize(), n @ n)


def test_t50_from_its_monomials_has_alpha_1():
    coeffs = cheb2poly([0] * 50 + [1])
    assert Poly(A, coeffs).subnormalization() == 1
    written = sum(c * A**j for j, c in enumerate(coeffs))
    assert written.optimize(level=1).total_cost() == 50
    assert written.optimize(level=1).verify() < 1e-12


def test_a_mixed_polynomial_falls_back_to_horner():
    optimized = (1 + A + A**2 + A**3 + A**4).optimize(level=1)
    assert (optimized.total_cost(), optimized.method) == (20, "horner")


def test_branch_polynomials_merge_only_at_equal_alpha():
    program = direct_sum(Poly(A, F), Poly(oracle("E", alpha=1.3)[0], F), pad=True)
    assert_encodes(program.optimize(level=1), program.to_matrix())


def test_optimizing_one_branch_pads_the_direct_sum():
    program = direct_sum(2 * A - A + 0 * C, 3 * B)
    assert_encodes(program.optimize(level=1), program.to_matrix())


@pytest.mark.parametrize("zero", [A - A, 0.1 * A + 0.2 * A - 0.3 * A, N * (B - B), 0 * kron(A, B)])
def test_a_program_that_cancels_is_a_valid_zero(zero):
    optimized = zero.optimize()
    assert (optimized.queries(), optimized.subnormalization(), optimized.verify()) == (0, 0, 0)
    size = 2**zero.system_bitsize
    assert_encodes(Poly(optimized, [2, 1, 3]) + optimized, 2 * np.eye(size))


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_small_is_not_zero(scale):
    program = scale * (A - B) - scale * 2 * (A - B) ** 3 + scale * C
    plain = ((A - B) - 2 * (A - B) ** 3 + C).optimize()
    assert program.optimize().queries() == plain.queries()
    assert program.optimize().alpha == pytest.approx(scale * plain.alpha, rel=1e-12)
    assert (A + scale * B).optimize().queries() == 2
    assert (scale * A + A - scale * A).optimize() == A
    assert ((1 + 1e-13) * A - A).optimize().queries() == 1


def test_a_declared_hermitian_product_stays_a_valid_base():
    p, q = cb.Basic("P", 1), cb.Basic("Q", 1)
    base = cb.Product([p, q], hermitian=True)
    optimized = (2 * base * base - 1).optimize(level=1)
    assert (optimized.queries(), optimized.subnormalization()) == (4, 1)
    assert cb.Product([p, q + q], hermitian=True).optimize().is_hermitian()


def test_ten_thousand_terms():
    oracles = [cb.Basic(f"O{k}", 1) for k in range(5000)]
    program = sum(weight * each for weight in (3, -1) for each in oracles)
    assert program.ancilla_qubits() == 14 + 1
    optimized = program.optimize(level=1)
    assert (optimized.queries(), optimized.subnormalization()) == (5000, 10000)


@pytest.mark.parametrize("base", [A, (A + 3 * B) / 4], ids=str)
def test_t100_by_its_recurrence(base):
    previous, current = cb.Identity(1), base
    for _ in range(99):
        previous, current = current, 2 * base * current - previous
    assert current.queries() > 10**20
    optimized = current.optimize(level=1)
    assert (optimized.queries(), optimized.subnormalization()) == (100 * base.queries(), 1)
    np.testing.assert_allclose(optimized.to_matrix(), current.to_matrix(), atol=1e-10)
    assert optimized.verify() < 1e-10


def test_the_order_of_terms_does_not_change_the_cost():
    terms = [A * B, A * C, 2 * D, D**3, -B]
    costs = {
        round(reduce(lambda p, q: p + q, order).optimize(level=1).total_cost(), 6)
        for order in itertools.permutations(terms)
    }
    assert len(costs) == 1

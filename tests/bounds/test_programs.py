"""The `epsilon` of a program, against operands that err in the worst direction."""

import numpy as np
import pytest
import scipy.linalg
import sympy

import cobble_bloqs as cb
from cobble_bloqs.polynomials.lipschitz import most_drift
from tests.bounds.support import full_oracle
from tests.support import I2, X, Z, distance, encoded, oracle_for

ALPHA, ERROR = 2.0, 0.05
ZERO = cb.basis_state(1, 0)

# A program of an oracle, and its matrix where the oracle's is x·I.
PROGRAMS = {
    "sum": (lambda q: -3 * q - 0.5 * q * q, lambda x: (-3 * x - 0.5 * x * x) * I2),
    "power": (lambda q: q**5, lambda x: x**5 * I2),
    "tensor": (lambda q: cb.kron(q, 3 * q), lambda x: 3 * x * x * np.eye(4)),
    "direct sum": (lambda q: cb.direct_sum(q, -q), lambda x: x * np.kron(Z, I2)),
    "block": (
        lambda q: cb.block([[q, 2 * q], [2 * q, 4 * q]]),
        lambda x: x * np.kron([[1, 2], [2, 4]], I2),
    ),
    "lattice": (lambda q: cb.lattice_sum(q, 3, 1), lambda x: 3 * x * np.eye(8)),
    "Chebyshev": (
        lambda q: cb.Poly(q, [0, 5 / 2, 0, -20 / 8, 0, 16 / 32], method="qsvt"),
        lambda x: np.cosh(5 * np.arccosh(x / 2)) * I2,
    ),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_worst_operand_attains_the_bound(name):
    build, matrix = PROGRAMS[name]
    program = build(full_oracle("Q", ALPHA, ERROR))
    error = distance(encoded(program), matrix(ALPHA + ERROR))
    assert error == pytest.approx(program.epsilon, rel=1e-3)


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("error", [1e-4, ERROR])
def test_a_formula_covers_the_worst_operand(name, error):
    (build, matrix), symbol = PROGRAMS[name], sympy.Symbol("delta", positive=True)
    formula = build(cb.Basic("Q", 1, alpha=ALPHA, epsilon=symbol)).epsilon
    worst = distance(matrix(ALPHA), matrix(ALPHA + error))
    assert 1 - 1e-6 <= formula.subs(symbol, error) / worst < 3


def test_a_projector_without_its_constant():
    column = full_oracle("Q", ALPHA, ERROR) @ ZERO
    constant, rest = cb.Product([column, column.adjoint()]).split_constant()
    error = distance(encoded(rest) + constant * I2, np.diag([(ALPHA + ERROR) ** 2, 0]))
    assert constant > 0 and error == pytest.approx(rest.epsilon, rel=1e-3)


def test_an_inverse_whose_least_singular_value_shrinks():
    A = oracle_for("A", np.diag([0.9, 0.4]), self_inverse=True, epsilon=0.1)
    program = cb.inverse(A, 1e-3, sigma_min=0.5)
    error = distance(encoded(program), np.diag([1 / 0.9, 1 / 0.5]))
    assert 0.99 * program.epsilon <= error <= program.epsilon


def test_a_sign_whose_levels_are_coupled_across_the_gap():
    H = oracle_for("H", 0.5 * Z + 0.02 * X, self_inverse=True, epsilon=0.02)
    program = cb.sign(H, 1e-4, gap=0.5)
    assert 0.95 * program.epsilon <= distance(encoded(program), Z) <= program.epsilon


def test_an_evolution_whose_levels_all_move():
    H = oracle_for("H", 0.5 * Z + 0.01 * I2, self_inverse=True, epsilon=0.01)
    program = cb.evolve(H, -3, 1e-5)
    error = distance(encoded(program), scipy.linalg.expm(1.5j * Z))
    assert 0.99 * program.epsilon <= error <= program.epsilon


def test_an_evolution_moves_further_where_the_block_is_not_hermitian():
    H = oracle_for("H", (0.5 + 1e-3 * np.exp(-0.7j)) * I2, hermitian=True, epsilon=1e-3)
    program = cb.evolve(H, 2, 1e-6)
    assert 1.2 * 2 * 1e-3 <= distance(encoded(program), np.exp(-1j) * I2) <= program.epsilon


def test_a_kink_between_many_scales_moves_several_times_its_slope():
    """To first order, |H| moves by the error times divided differences (Daleckii and Krein)."""
    size = 300
    levels, apart = 8.0 ** -np.arange(size), np.subtract.outer(range(size), range(size))
    coupling = np.divide(1, apart, where=apart != 0, out=np.zeros(apart.shape))
    slopes = np.subtract.outer(levels, levels) / np.add.outer(levels, levels)
    growth = np.linalg.norm(slopes * coupling, 2) / np.linalg.norm(coupling, 2)
    error = 1e-9 * levels[-1]
    assert 3 < growth <= most_drift(1, 0.5, error, 2 * size) / error


def test_a_steep_function_can_cross_its_whole_range():
    moved = np.tanh(100 * 0.1) - np.tanh(100 * -0.1)
    assert moved <= most_drift(100, 1, 0.2, 1) <= 1.001 * moved

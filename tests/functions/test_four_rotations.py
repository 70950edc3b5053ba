import numpy as np
import pytest
import scipy.linalg
import sympy

import cobble_bloqs as cb
from tests.support import assert_control_is_exact, assert_encodes, oracle

A = cb.Basic("A", 1, self_inverse=True)


@pytest.mark.parametrize(("t", "degree"), [(1.5, 7), (-2, 8), (-2.5, 9), (3.2, 10)])
def test_evolve_in_four_rotations_a_query(t, degree):
    h, matrix = oracle("H0", self_inverse=True)
    program, wanted = cb.evolve(h, t, 1e-5), scipy.linalg.expm(-1j * t * matrix)
    assert program.queries() == degree + 2
    assert cb.estimate(cb.evolve(A, t, 1e-5)).rotations == 4 * (degree + 1) + 1
    assert_encodes(program, wanted)
    assert_encodes(program.adjoint(), wanted.conj().T)
    assert_encodes(program - 1, wanted - np.eye(2))


@pytest.mark.parametrize(("t", "degree"), [(-0.01, 1), (0.1, 2)])
def test_the_control_is_exact(t, degree):
    program = cb.evolve(oracle("H0", self_inverse=True)[0], t, 1e-3).with_method("two-phase")
    assert program.queries() == degree + 2
    assert_control_is_exact(program)


@pytest.mark.parametrize(
    ("coeffs", "each"), [([1, 2j, -3, 0.7j], 4), ([0.3, 0, -1, 0, 2], 4), ([1, 2, -3, 0.7j], 8)]
)
def test_any_series_with_a_real_even_and_an_imaginary_odd_half_gains(coeffs, each):
    h, matrix = oracle("H0", self_inverse=True)
    wanted = sum(c * np.linalg.matrix_power(matrix, j) for j, c in enumerate(coeffs))
    assert_encodes(cb.Poly(h, coeffs, method="two-phase"), wanted)
    for operand in (A, cb.Basic("A", 1, self_inverse=True, alpha=sympy.Symbol("a", positive=True))):
        rotations = cb.estimate(cb.Poly(operand, coeffs, method="two-phase")).rotations
        assert rotations // len(coeffs) == each


def test_a_long_evolution_is_solved_and_meets_its_target():
    assert cb.estimate(cb.evolve(A, 1000, 1e-6)).rotations == 4221
    assert cb.evolve(A, -150, 1e-9).verify() <= 1e-9

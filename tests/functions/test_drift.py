"""What an operand's error adds to a general function of it."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

import cobble_bloqs as cb
from cobble_bloqs.polynomials.lipschitz import most_drift
from tests.support import distance, encoded, oracle_for


@pytest.mark.parametrize(("qubits", "most"), [(1, 1.5e-4), (40, 7e-3)])
def test_a_cosine_moves_about_as_far_as_an_evolution(qubits, most):
    H = cb.Basic("O", 1, num_qubits=qubits, alpha=1e4, epsilon=1e-4, self_inverse=True)
    assert 1e-4 <= cb.matrix_function(H, np.cos, 1e-3).epsilon - 1e-3 <= most


@pytest.mark.parametrize("self_inverse", [True, False])
@pytest.mark.parametrize("domain", [None, (-1, 2)])
def test_the_circuit_stays_within_the_stated_error(self_inverse, domain):
    matrix, noise = np.diag([0.3, 1.6]), np.array([[0.7, 0.7], [0.7 if self_inverse else -0.7, 0]])
    noise *= 0.01 / np.linalg.norm(noise, 2)
    H = oracle_for("H", matrix + noise, 3, self_inverse, hermitian=True, epsilon=0.01)
    function = cb.matrix_function(H, lambda x: np.sin(4 * x + 1), 1e-3, domain=domain)
    error = distance(encoded(function), np.diag(np.sin(4 * np.diag(matrix) + 1)))
    assert function.epsilon / 20 < error <= function.epsilon


def test_a_kink_moves_a_large_matrix_further_than_its_slope():
    size = 200
    levels = np.concatenate([-(1.1 ** -np.arange(size)), 1.1 ** -np.arange(size)[::-1]])
    hilbert = toeplitz(np.r_[0, 1 / np.arange(1, size)], -np.r_[0, 1 / np.arange(1, size)])[:, ::-1]
    noise = np.block([[0 * hilbert, hilbert], [hilbert.T, 0 * hilbert]])
    noise *= 1e-9 / np.linalg.norm(noise, 2)
    values, vectors = np.linalg.eigh(np.diag(levels) + noise)
    moved = distance(vectors * abs(values) @ vectors.T, np.diag(abs(levels)))
    assert 1e-9 * 0.9 < moved <= most_drift(1, 0.5, 1e-9, 2 * size)

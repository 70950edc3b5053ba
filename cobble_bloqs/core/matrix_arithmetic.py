"""Matrix arithmetic that stays sparse while it can, so that long Pauli sums fit in memory."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

# A NumPy array or a SciPy sparse array.
Matrix: TypeAlias = Any

SpectralFunction: TypeAlias = Callable[[np.ndarray], np.ndarray]

_DENSE_UP_TO = 64


def dense(matrix: Matrix) -> np.ndarray:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix, complex)


def identity_matrix(size: int) -> Matrix:
    if size <= _DENSE_UP_TO:
        return np.eye(size, dtype=complex)
    return sparse.eye_array(size, dtype=complex, format="csr")


def kronecker(factors: Sequence[Matrix]) -> Matrix:
    def pair(a: Matrix, b: Matrix) -> Matrix:
        if a.shape[0] * b.shape[0] <= _DENSE_UP_TO:
            return np.kron(dense(a), dense(b))
        return sparse.kron(sparse.csr_array(a), sparse.csr_array(b), format="csr")

    return reduce(pair, factors)


def of_eigenvalues(matrix: Matrix, function: SpectralFunction) -> np.ndarray:
    values, vectors = np.linalg.eigh(dense(matrix))
    return (vectors * function(values)) @ vectors.conj().T


def of_singular_values(matrix: Matrix, function: SpectralFunction, odd: bool) -> np.ndarray:
    """W·f(Σ)·V† for an odd function of W·Σ·V†, and V·f(Σ)·V† for an even one."""
    left, values, right = np.linalg.svd(dense(matrix), full_matrices=False)
    return ((left if odd else right.conj().T) * function(values)) @ right

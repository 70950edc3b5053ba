"""The least singular value of a matrix, by Lanczos iteration on the inverse of its Gram matrix."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, eigsh, splu

# Up to this many rows, all singular values cost no more than finding the least by iteration.
_MOST_DECOMPOSED_ROWS = 256
# A pivot below this, beside the largest entry, would overflow the iteration.
_ZERO_PIVOT = 1e-29
# Where the least values crowd together, the iteration reaches only the second tolerance.
_FINE, _COARSE = 1e-11, 1e-4
# Past this share of the rows, the factors of a band are about as full as a dense matrix's.
_WIDEST_BAND = 1 / 4
# The factors of a band hold up to rows × width numbers: about a gigabyte of them.
_MOST_BAND_ENTRIES = 2**27


class Least(NamedTuple):
    value: float
    slack: float = 0
    is_proved: bool = True


def least_of_dense(matrix: np.ndarray) -> Least:
    size, scale = min(matrix.shape), float(abs(matrix).max())
    if size <= _MOST_DECOMPOSED_ROWS or not scale:
        return Least(float(linalg.svdvals(matrix)[-1]))
    square = (matrix.T if len(matrix) == size else matrix) / scale
    if len(square) > size:
        square = linalg.qr(square, mode="r")[0][:size]
    factors, pivots, singular = linalg.get_lapack_funcs("getrf", (square,))(square, True)
    if singular or abs(factors.diagonal()).min() < _ZERO_PIVOT:
        return Least(0.0)

    def solve(vector: np.ndarray) -> np.ndarray:
        half = linalg.lu_solve((factors, pivots), vector, check_finite=False)
        return linalg.lu_solve((factors, pivots), half, trans=2, check_finite=False)

    least = _iterated(solve, size, square.dtype, _FINE)
    if least is None:
        return Least(float(linalg.svdvals(matrix)[-1]))
    return Least(scale * least, is_proved=False)


def least_of_sparse(matrix: sparse.csr_array, most_work: int) -> Least | None:
    """None unless it is square and large, with factors that take at most so many steps."""
    size, scale = matrix.shape[0], float(abs(matrix.data).max(initial=0))
    if size <= _MOST_DECOMPOSED_ROWS or matrix.shape[1] != size or not scale:
        return None
    width = _band_width(matrix)
    if width > _WIDEST_BAND * size or size * width > min(_MOST_BAND_ENTRIES, most_work / width):
        return None
    try:
        factors = splu(sparse.csc_array(matrix / scale))
    except RuntimeError:  # A pivot is zero.
        return Least(0.0)
    if abs(factors.U.diagonal()).min() < _ZERO_PIVOT:
        return Least(0.0)
    for tolerance in (_FINE, _COARSE):
        least = _iterated(
            lambda vector: factors.solve(factors.solve(vector), "H"), size, matrix.dtype, tolerance
        )
        if least is not None:
            return Least(scale * least, scale * least * tolerance, is_proved=False)
    return None


def _band_width(matrix: sparse.csr_array) -> int:
    """How far from the diagonal its entries lie, with the rows in a good order."""
    places = np.argsort(reverse_cuthill_mckee(sparse.csr_matrix(abs(matrix))))
    rows, columns = matrix.nonzero()
    return int(abs(places[rows] - places[columns]).max()) + 1


def _iterated(
    solve: Callable[[np.ndarray], np.ndarray], size: int, kind: np.dtype, tolerance: float
) -> float | None:
    start = np.random.default_rng(0).normal(size=size).astype(kind)
    operator = LinearOperator((size, size), solve, dtype=kind)
    with suppress(RuntimeError):  # ARPACK gives up.
        (top,) = eigsh(operator, 1, v0=start, tol=tolerance, maxiter=20, return_eigenvectors=False)
        return 1 / math.sqrt(top.real)
    return None

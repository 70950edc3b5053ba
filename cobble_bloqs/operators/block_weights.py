"""The amplitudes with which a block matrix goes from a column of blocks to a row."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import sympy
from scipy.sparse.csgraph import connected_components

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.amplitudes import Tree
from cobble_bloqs.gates.multiplexed import beyond_rounding, multiplexed_drift
from cobble_bloqs.support.scalars import Scalar, is_symbolic, readable, settle
from cobble_bloqs.support.sizes import index_bits, times

# Enough to part any two singular values that floating point tells apart.
_SQUARINGS = 60


class Weights(NamedTuple):
    """Ry angles, each array for one multiplexed rotation. None stands for generic ones.

    Args:
        to_rows: For each wire of a row's number, given the column.
        to_columns: For each wire of a column's number, given the row.
        damping: For each column, what scales its part's α to the largest.
    """

    to_rows: list[np.ndarray | None]
    to_columns: list[np.ndarray | None]
    damping: np.ndarray | None


def connected_parts(alphas: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of each set of nonzero blocks that share no line with the others."""
    size, empty = len(alphas), np.zeros(alphas.shape, bool)
    count, labels = connected_components(np.block([[empty, alphas != 0], [empty, empty]]), False)
    for label in range(count):
        rows, columns = (np.flatnonzero(side == label) for side in (labels[:size], labels[size:]))
        if len(rows) and len(columns):
            yield rows, columns


def top_singular_value(alphas: np.ndarray) -> Scalar:
    if not is_symbolic(*alphas.flat):
        numbers = alphas.astype(float)
        return float(np.linalg.norm(numbers, 2) if np.isfinite(numbers).all() else numbers.sum())
    common = next(alpha for alpha in alphas.flat if is_symbolic(alpha))
    ratios = [settle(alpha / common) for alpha in alphas.flat]
    if not is_symbolic(*ratios):
        return times(common, top_singular_value(np.reshape(ratios, alphas.shape)))
    if min(alphas.shape) > 2:
        raise CobbleError(
            "The α of a block matrix has no formula where more than two rows and columns of blocks "
            "meet with different symbolic α. Put numbers in with subs(), or nest smaller blocks."
        )
    lines = sympy.Matrix([[readable(alpha) for alpha in row] for row in alphas])
    gram = lines * lines.T if lines.rows <= lines.cols else lines.T * lines
    if gram.rows == 1:
        return settle(sympy.sqrt(gram[0]))
    gap = sympy.sqrt((gram[0] - gram[3]) ** 2 + 4 * gram[1] ** 2)
    return settle(sympy.sqrt((gram.trace() + gap) / 2))


def weights_of(alphas: np.ndarray, alpha: Scalar) -> Weights:
    """For a square of α whose side is a power of two, and whose top singular value is `alpha`."""
    size = len(alphas)
    if is_symbolic(alpha) or not np.isfinite(alpha):
        return Weights([None] * index_bits(size), [None] * index_bits(size), None)
    ratios = alphas.astype(float) / (alpha or 1)
    u, v, shares = np.zeros((3, size))
    for rows, columns in connected_parts(ratios):
        part = ratios[np.ix_(rows, columns)]
        shares[columns] = share = np.linalg.norm(part, 2)
        v[columns] = _top_right_vector(part / share)
        u[rows] = part @ v[columns] / share
    # Rounding just below 1 would become a rotation of its square root.
    shares = np.array([share if beyond_rounding(1 - share) else 1 for share in shares])
    return Weights(_angles(ratios.T * u), _angles(ratios * v), 2 * np.arccos(shares))


def _top_right_vector(part: np.ndarray) -> np.ndarray:
    """The top right singular vector, up to scale, by repeated squaring.

    It never subtracts, so unlike an SVD it gets tiny entries right.
    """
    power = part.T @ part
    for _ in range(_SQUARINGS):
        power = power @ power
        power /= power.max()
    return power.sum(axis=1)


def _angles(weights: np.ndarray) -> list[np.ndarray | None]:
    """The Ry angles that prepare each row of `weights`, under the control of the row's number."""
    tree = Tree.of(np.sqrt(weights).ravel())
    return [2 * tilts for tilts in tree.tilts[index_bits(len(weights)) :]]


def weighting_error(weights: Weights, alphas: np.ndarray, alpha: Scalar) -> float:
    """The spectral norm by which the circuit's weights miss the α, rounded angles and all."""
    if (damping := weights.damping) is None or not alpha:
        return 0.0

    def amplitudes(levels: list[np.ndarray | None], controlled: bool) -> np.ndarray:
        values = np.ones(len(alphas))
        for angles in (angles for angles in levels if angles is not None):
            halves = (angles + multiplexed_drift(angles, controlled)) / 2
            values = np.column_stack([values * np.cos(halves), values * np.sin(halves)]).ravel()
        return values.reshape(alphas.shape)

    def error(controlled: bool) -> float:
        made = amplitudes(weights.to_rows, controlled).T * amplitudes(
            weights.to_columns, controlled
        )
        made *= np.cos((damping + multiplexed_drift(damping, controlled)) / 2)
        return float(np.linalg.norm(abs(made - alphas.astype(float) / alpha), 2))

    return beyond_rounding(max(error(False), error(True))) * alpha

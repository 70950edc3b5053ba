"""From a fit to squares that a circuit holds exactly, and the integrals that those stand for."""

import attrs
import numpy as np

from cobble_bloqs.chemistry.error_bound import distance_bound
from cobble_bloqs.chemistry.fitting.mean_field import Repulsion, energy_of
from cobble_bloqs.chemistry.fitting.objective import pair_matrix, traceless_parts
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.squares import Expanded, FittedSquares, packed, unpacked
from cobble_bloqs.gates.givens import angle_words, orbitals_of
from cobble_bloqs.support.sizes import index_bits


def rounded_squares(
    exact: Integrals,
    densities: np.ndarray,
    directions: np.ndarray,
    sizes: np.ndarray,
    offsets: np.ndarray,
    bits: int,
) -> FittedSquares:
    """They have the exact mean field's energy and, but for rounding, its Fock matrix.

    Args:
        directions: Unit vectors of shape (R, B, N).
        sizes: Their weights in each square, of shape (R, C, B).
        bits: Of the angles. A threshold's error is shared among a row's terms, so it has one fewer.
    """
    (groups, each, count), size = sizes.shape, len(exact.h)
    directions = _on_angles(directions.reshape(-1, size), bits).reshape(directions.shape)
    levels, orbitals = _one_body(exact, densities, directions, sizes, offsets)
    values = np.zeros((1 + groups * each, max(size, count)))
    vectors = np.zeros((*values.shape, size))
    values[0, :size], vectors[0, :size] = levels, _on_angles(orbitals, bits)
    values[1:, :count], vectors[1:, :count] = (
        sizes.reshape(-1, count),
        directions.repeat(each, axis=0),
    )
    terms = _on_thresholds(np.column_stack([values, np.append(0, offsets)]), bits - 1)
    squares = FittedSquares(
        0.0,
        np.ones(len(terms)),
        terms[:, :-1],
        vectors,
        terms[:, -1],
        group_numbers=np.append(0, 1 + np.arange(groups).repeat(each)),
        angle_bits=bits,
        threshold_bits=bits - 1,
    )
    missing = energy_of(exact, densities) - energy_of(squares.expanded.integrals(), densities)
    return attrs.evolve(squares, constant=missing)


def _on_angles(vectors: np.ndarray, bits: int) -> np.ndarray:
    return orbitals_of(angle_words(vectors, bits), bits)


def _one_body(
    exact: Integrals,
    densities: np.ndarray,
    directions: np.ndarray,
    sizes: np.ndarray,
    offsets: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The eigenvalues from the Fermi level, and eigenvectors as rows, of what the squares leave.

    It takes in the mean field of the two-body residual, which costs nothing.
    """
    size, filled = len(exact.h), round(np.trace(densities[0]))
    one_body, two_body = traceless_parts(exact, 2 * filled - size)
    projectors = packed(directions[..., None] * directions[..., None, :] - np.eye(size) / size)
    factors = np.vstack(sizes @ projectors)
    linear = -offsets - (2 * filled - size) / size * sizes.sum(axis=-1).ravel()
    residual = unpacked(unpacked(two_body - factors.T @ factors).transpose(1, 2, 0))
    field = Repulsion(residual).field(densities - np.eye(size) / 2)[0]
    levels, orbitals = np.linalg.eigh(one_body + unpacked(linear @ factors) + field)
    return levels - levels[filled - 1 : filled + 1].mean(), orbitals.T


def _on_thresholds(terms: np.ndarray, bits: int) -> np.ndarray:
    """Rows of coefficients that alias sampling holds exactly, however its lookups are laid out."""
    terms = terms * terms[:, :-1].any(axis=1, keepdims=True)
    norms = abs(terms).sum(axis=1)
    powers = np.where(np.arange(len(terms)) == 0, 1, 2)
    weights = _on_grid(norms**powers / powers**2, bits)
    rounded = np.array([_on_grid(abs(row), bits) for row in terms]) * np.sign(terms)
    return rounded * ((weights * powers**2) ** (1 / powers) / np.where(norms, norms, 1))[:, None]


def _on_grid(weights: np.ndarray, bits: int) -> np.ndarray:
    """With the same sum, as whole numbers of the step of the coarsest bucket, which has size 2."""
    while weights.any():
        count = np.count_nonzero(weights)
        steps = 2 ** (index_bits(int(count)) + bits - 1)
        exact = weights * (steps / weights.sum())
        whole = np.floor(exact)
        whole[np.argsort(whole - exact, kind="stable")[: steps - int(whole.sum())]] += 1
        weights = whole * (weights.sum() / steps)
        if np.count_nonzero(weights) == count:  # With fewer, the buckets may be coarser.
            break
    return weights


def unshifted(squares: FittedSquares, exact: Integrals, excess: int) -> tuple[Integrals, float]:
    """The squares with the symmetry shift undone that they have against the exact integrals, and a
    rigorous bound on their distance from those."""
    held, size = squares.expanded, len(exact.h)
    wanted = Expanded(*exact.centred(), pair_matrix(exact.g))
    # Q(1) is the number `excess`, so Q(S)·(Q(1) − excess) and Q(1) − excess may be added freely.
    unit = packed(np.eye(size))
    lost = (wanted.two_body - held.two_body) @ unit
    shift = lost / size - unit * (unit @ lost) / (2 * size**2)
    one_body = held.one_body - excess * unpacked(shift)
    level = np.trace(wanted.one_body - one_body) / size
    form = Expanded(
        held.constant - level * excess,
        one_body + level * np.eye(size),
        held.two_body + np.outer(shift, unit) + np.outer(unit, shift),
    )
    middle, spread = distance_bound(wanted, form)
    return form.integrals(), abs(middle) + spread

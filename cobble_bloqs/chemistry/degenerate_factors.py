"""The basis of a degenerate eigenspace of the integrals that gives the least α.

Factors of one sign can be mixed by any orthogonal matrix, and Σ L ⊗ L stays as it is. But α goes as
Σ ‖L‖₁², which is least where each L has few eigenvalues: one site each, for a Hubbard model.
"""

from itertools import combinations

import numpy as np

# Eigenvalues within this share are mixed. That is exact at any distance, so it can be wide enough
# for integrals that were rounded to a few digits.
_DEGENERATE = 1e-4
# A gain below this share of Σ ‖L‖₁² is not worth a search, nor a change of the factors.
_LEAST_GAIN = 1e-4
# The ascent converges cubically where the factors commute, and ends once no factor turns further.
_MOST_STEPS, _SETTLED = 200, 1e-14
# Up to this many factors are turned in pairs, by the best of so many angles. A point group makes
# at most five degenerate.
_MOST_PAIRED, _ANGLES = 6, 32


def with_least_norms(strengths: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """Factors with the same Σ ±L ⊗ L, given the eigenvalue that each was scaled by."""
    order = np.argsort(strengths, kind="stable")
    apart = np.diff(strengths[order]) > _DEGENERATE * abs(strengths[order][1:])
    groups = [group for group in np.split(order, np.flatnonzero(apart) + 1) if len(group) > 1]
    if not groups:
        return factors
    factors, costs = factors.copy(), _costs(factors)
    least_gain = _LEAST_GAIN * costs.sum()
    for group in groups:
        if (cost := costs[group].sum()) > least_gain:
            mixed = min(factors[group], _concentrated(factors[group]), key=_total)
            if len(group) <= _MOST_PAIRED:
                mixed = _turned_in_pairs(mixed, least_gain)
            if _total(mixed) < cost - least_gain:
                factors[group] = mixed
    return factors


def _costs(factors: np.ndarray) -> np.ndarray:
    return abs(np.linalg.eigvalsh(factors)).sum(axis=-1) ** 2


def _total(factors: np.ndarray) -> float:
    return float(_costs(factors).sum())


def _concentrated(factors: np.ndarray) -> np.ndarray:
    """A mix at which Σ tr L⁴ peaks. That is convex, so a step to its gradient never loses."""
    # The given basis may be a saddle.
    slope = np.random.default_rng(0).normal(size=(len(factors),) * 2)
    unit, mix = factors / np.linalg.norm(factors[0]), np.zeros_like(slope)
    for _ in range(_MOST_STEPS):
        left, _, right = np.linalg.svd(slope)
        last, mix = mix, left @ right
        if abs(mix - last).max() <= _SETTLED:
            break
        cubes = np.linalg.matrix_power(np.tensordot(mix, unit, 1), 3)
        slope = np.tensordot(cubes, unit, ((1, 2), (1, 2)))
    return np.tensordot(mix, factors, 1)


def _turned_in_pairs(factors: np.ndarray, least_gain: float) -> np.ndarray:
    """For factors such as a ring's cosine and sine, whose fourth powers no turn changes."""
    angles = np.arange(_ANGLES) * np.pi / 2 / _ANGLES
    cos, sin = np.cos(angles), np.sin(angles)
    turns = np.array([[cos, sin], [-sin, cos]]).transpose(2, 0, 1)
    factors, gained = factors.copy(), True
    while gained:
        gained = False
        for pair in map(list, combinations(range(len(factors)), 2)):
            turned = np.tensordot(turns, factors[pair], 1)
            costs = _costs(turned).sum(axis=1)
            if costs.min() < costs[0] - least_gain:
                factors[pair], gained = turned[costs.argmin()], True
    return factors

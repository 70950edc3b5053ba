"""What a fit minimizes, ½‖G − Σ L⊗L‖² + μ·λ_eff, and its gradient.

Each square is (Q(L) + b)², where L = Σ w·x·xᵀ over the directions x of its group. At a fixed number
of electrons only traceless parts matter, so that is the symmetry shift. With T′ the one-body part
that is left, and σ the mean field's density less 1,

    λ = ‖T′‖₁ + Σ α²/4,   α = Σ |w|·‖x‖² + |b|,
    Δ = ‖T′‖₁ + tr T′σ + ½ Σ ⟨(Q(L) + b)²⟩ is how far the mean field lies above −λ,
    λ_eff = √(Δ·(2λ − Δ)) is what phase estimation pays for.

Orbitals are the mean field's, the filled ones first. Symmetric matrices are `packed`.

References:
    G. H. Low et al., arXiv:2502.15882, 2025.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.squares import packed, unpacked

# |x| is smoothed over this width, and an eigenvalue of T′ over a wider one. A weight below the
# first is as good as zero.
SOFT, _SOFT_LEVEL = 1e-3, 1e-2


class Unknowns(NamedTuple):
    """Of R groups with B directions and C squares each, on N orbitals.

    Args:
        directions: x, of shape (R, B, N).
        weights: w, of shape (R, C, B).
        offsets: b, of shape (R·C,).
        level: What is taken off every eigenvalue of T′.
    """

    directions: np.ndarray
    weights: np.ndarray
    offsets: np.ndarray
    level: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        """The weights on unit vectors."""
        return self.weights * (self.directions**2).sum(axis=-1)[:, None]


def pair_matrix(g: np.ndarray) -> np.ndarray:
    return packed(packed(g).transpose(2, 0, 1))


def without_traces(two_body: np.ndarray, orbitals: int) -> np.ndarray:
    unit = packed(np.eye(orbitals)) / orbitals**0.5
    two_body = two_body - np.outer(two_body @ unit, unit)
    return two_body - np.outer(unit, unit @ two_body)


def traceless_parts(integrals: Integrals, excess: int) -> tuple[np.ndarray, np.ndarray]:
    """T and G for `excess` electrons more than orbitals, but for a constant."""
    size, two_body = len(integrals.h), pair_matrix(integrals.g)
    coulomb = unpacked(two_body @ packed(np.eye(size)))
    coulomb -= np.trace(coulomb) / size * np.eye(size)
    return integrals.centred()[1] + excess / size * coulomb, without_traces(two_body, size)


class FitObjective:
    """`target` is G, until steering moves it."""

    def __init__(self, integrals: Integrals, filled: int, dtype: Any = np.float32) -> None:
        size = len(integrals.h)
        self.one_body, self.two_body = traceless_parts(integrals, 2 * filled - size)
        self.target, self._dtype = self.two_body.astype(dtype), dtype
        self._excess_share = (2 * filled - size) / size
        self._p, self._q = np.triu_indices(size)
        self._is_diagonal = self._p == self._q
        self._scales = np.where(self._is_diagonal, 1, 2**0.5).astype(dtype)
        self._places = np.zeros((size, size), int)
        self._places[self._p, self._q] = self._places[self._q, self._p] = np.arange(len(self._p))
        self._filling = np.where(np.arange(size) < filled, 1.0, -1.0)
        self._sigma = packed(np.diag(self._filling)).astype(dtype)
        self._excites = ((self._p < filled) & (self._q >= filled)).astype(dtype)

    def _projectors(self, directions: np.ndarray) -> np.ndarray:
        """Each x·xᵀ, without its trace."""
        size = directions.shape[-1]
        columns = directions.reshape(-1, size).T.copy()
        outer = columns[self._p] * columns[self._q] * self._scales[:, None]
        outer[self._is_diagonal] -= (columns**2).sum(axis=0) / size
        return outer.T.reshape(*directions.shape[:2], -1)

    def factors(self, unknowns: Unknowns) -> np.ndarray:
        """Each L without its trace, as a row."""
        return np.vstack(unknowns.weights @ self._projectors(unknowns.directions))

    def gradient(self, unknowns: Unknowns, mu: float) -> tuple[Unknowns, float]:
        """And λ_eff."""
        x, w, b, level = unknowns
        projectors, sizes = self._projectors(x), unknowns.sizes.reshape(len(b), -1)
        L = (w @ projectors).reshape(len(b), -1)
        # Without its trace a square is (Q(L) − d)², and T′ makes up for its linear part.
        d = -b - self._excess_share * sizes.sum(axis=1)
        levels, basis = np.linalg.eigh(
            self.one_body + unpacked(d @ L) - level * np.eye(x.shape[-1])
        )
        abs_sizes, abs_b = np.hypot(sizes, SOFT), np.hypot(b, SOFT)
        abs_levels, means = np.hypot(levels, _SOFT_LEVEL), L @ self._sigma - d
        alphas = (abs_sizes - SOFT).sum(axis=1) + abs_b - SOFT
        norm = abs_levels.sum() + alphas @ alphas / 4
        gap = abs_levels.sum() + self._filling @ basis**2 @ levels
        gap += (means @ means + (L**2 @ self._excites).sum()) / 2
        effective = float(gap * (2 * norm - gap)) ** 0.5

        # The same steps backwards. Each `by_` is the objective's derivative by that quantity.
        by_norm, by_gap = float(mu * gap / effective), float(mu * (norm - gap) / effective)
        signs = packed(basis * (levels / abs_levels) @ basis.T).astype(self._dtype)
        by_one_body = (by_norm + by_gap) * signs + by_gap * self._sigma
        by_d = L @ by_one_body - by_gap * means
        by_L = 2 * (L @ L.T @ L - L @ self.target) + by_gap * self._excites * L
        by_L += np.stack([d, by_gap * means], 1) @ np.stack([by_one_body, self._sigma])
        by_L[:, self._is_diagonal] -= by_L[:, self._is_diagonal].mean(axis=1, keepdims=True)
        by_L = by_L.reshape(*w.shape[:2], -1)
        by_alphas = by_norm / 2 * alphas
        by_sizes = by_alphas[:, None] * sizes / abs_sizes - self._excess_share * by_d[:, None]
        by_sizes = by_sizes.reshape(w.shape)
        by_x = (
            self._through_projectors(w.mT @ by_L, x) + 2 * x * (by_sizes * w).sum(axis=1)[..., None]
        )
        by_w = by_L @ projectors.mT + by_sizes * (x**2).sum(axis=-1)[:, None]
        by_level = -by_one_body[self._is_diagonal].sum()
        return Unknowns(by_x, by_w, by_alphas * b / abs_b - by_d, by_level), effective

    def _through_projectors(self, by_projectors: np.ndarray, x: np.ndarray) -> np.ndarray:
        """A function of x·xᵀ whose derivative is the matrix M has 2·M·x by x."""
        entries = (by_projectors.reshape(-1, len(self._p)) * (2 / self._scales)).T.copy()
        columns = x.reshape(-1, x.shape[-1]).T.copy()
        return np.einsum("pqm,qm->mp", entries[self._places], columns).reshape(x.shape)

"""The double factorization of a Hamiltonian, and its symmetry shifts.

Q(A) = Σ A_pq·(E_pq − δ_pq) has the norm ‖A‖₁, the sum of A's absolute eigenvalues. On η electrons
in N orbitals, Q(1) is the number ν = η − N.

References:
    J. Lee et al., PRX Quantum 2, 030305, 2021; G. H. Low et al., arXiv:2502.15882, 2025.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from cobble_bloqs.chemistry.degenerate_factors import with_least_norms
from cobble_bloqs.chemistry.determinant import Determinant
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.matrices.arrays import ByValue
from cobble_bloqs.support.caching import cached_property

# Beside the largest eigenvalue of the integrals, one below this is what LAPACK makes of a zero.
_ROUND_OFF = 1e-15


def packed(matrices: np.ndarray) -> np.ndarray:
    """Symmetric matrices as vectors with the same inner products."""
    p, q = np.triu_indices(matrices.shape[-1])
    return matrices[..., p, q] * np.where(p == q, 1, math.sqrt(2))


def unpacked(vectors: np.ndarray) -> np.ndarray:
    size = math.isqrt(2 * vectors.shape[-1])
    p, q = np.triu_indices(size)
    places = np.zeros((size, size), int)
    places[p, q] = places[q, p] = np.arange(len(p))
    return (vectors * np.where(p == q, 1, math.sqrt(0.5)))[..., places]


class Expanded(NamedTuple):
    """constant + Q(one_body) + ½ Σ two_body_ij·Q(Xᵢ)·Q(Xⱼ), over the basis X of `packed`."""

    constant: float
    one_body: np.ndarray
    two_body: np.ndarray

    @classmethod
    def of(cls, weights: np.ndarray, matrices: np.ndarray, offsets: np.ndarray) -> Expanded:
        """Of w₀·Q(A₀) + ½ Σ wᵣ·(Q(Aᵣ) + bᵣ)²."""
        linear, factors = np.append(weights[0], (weights * offsets)[1:]), packed(matrices[1:])
        constant = float(weights[1:] @ offsets[1:] ** 2 / 2)
        return cls(constant, np.tensordot(linear, matrices, 1), factors.T * weights[1:] @ factors)

    def integrals(self) -> Integrals:
        g = unpacked(unpacked(self.two_body).transpose(1, 2, 0))
        return Integrals.from_centred(self.constant, self.one_body, g)


@attrs.frozen(eq=False, slots=False)
class Squares(ByValue):
    """constant + Q(A₀) + ½ Σᵣ signᵣ·(Q(Aᵣ) + bᵣ)², each A by its eigenvalues and eigenvectors.

    Args:
        vectors: `vectors[r, m]` belongs to `values[r, m]`.
        offsets: The b. Row 0 has the sign 1 and the offset 0.
    """

    constant: float
    signs: np.ndarray
    values: np.ndarray
    vectors: np.ndarray
    offsets: np.ndarray

    @classmethod
    def of(cls, integrals: Integrals) -> Squares:
        constant, one_body = integrals.centred()
        strengths, factors = np.linalg.eigh(packed(packed(integrals.g).transpose(2, 0, 1)))
        order = np.argsort(-abs(strengths), kind="stable")
        order = order[abs(strengths[order]) > _ROUND_OFF * abs(strengths).max()]
        matrices = unpacked((factors[:, order] * abs(strengths[order]) ** 0.5).T)
        matrices = with_least_norms(strengths[order], matrices)
        values, vectors = np.linalg.eigh(np.concatenate([one_body[None], matrices]))
        signs = np.append(1.0, np.sign(strengths[order]))
        return cls(float(constant), signs, values, vectors.mT.copy(), np.zeros(len(signs)))

    @property
    def orbitals(self) -> int:
        return self.vectors.shape[2]

    @property
    def groups(self) -> np.ndarray:
        """For each row, a number that it shares with the rows which have the same vectors."""
        return np.arange(len(self.signs))

    @cached_property
    def norms(self) -> np.ndarray:
        """The α of each row's Q(A) + b."""
        return abs(self.values).sum(axis=1) + abs(self.offsets)

    @property
    def alpha(self) -> float:
        """λ. With B = Q(A) + b, ½·B² = (α²/4)·(T₂(B/α) + 1)."""
        return float(self.norms[0] + self.norms[1:] @ self.norms[1:] / 4)

    @property
    def centre(self) -> float:
        """The constant that stays outside the encoding."""
        return float(self.constant + self.signs[1:] @ self.norms[1:] ** 2 / 4)

    @cached_property
    def expanded(self) -> Expanded:
        whole = Expanded.of(self.signs, matrices_of(self.values, self.vectors), self.offsets)
        return whole._replace(constant=whole.constant + self.constant)

    def shifts(self, determinant: Determinant) -> Iterator[Squares]:
        """Forms of these unshifted squares that equal them at the determinant's electron number.

        Each Q(L) becomes B + d, with B = Q(L − φ) + νφ − d. The least α(B) for any d has φ at the
        median. With d the determinant's mean, B² is small near the ground state.
        """
        values, signs = self.values[1:], self.signs[1:]
        matrices, medians = matrices_of(values, self.vectors[1:]), np.median(values, axis=1)
        filling = determinant.up.astype(int) + determinant.down - 1
        excess = int(filling.sum())
        means = matrices.diagonal(axis1=1, axis2=2) @ filling
        pulls = np.repeat(means[:, None] / (excess or 1), abs(excess), axis=1)
        balanced = np.median(np.hstack([values, pulls]), axis=1)
        for levels, parts in ((medians, excess * medians), (balanced, means)):
            one_body = matrices_of(self.values[0], self.vectors[0])
            own, basis = np.linalg.eigh(one_body + np.tensordot(signs * parts, matrices, 1))
            vectors = np.concatenate([basis.T[None], self.vectors[1:]])
            offsets = np.append(0.0, excess * levels - parts)
            for level in own:  # Every objective is piecewise linear or concave between these.
                constant = self.constant - signs @ parts**2 / 2 + level * excess
                moved = np.vstack([own - level, values - levels[:, None]])
                yield Squares(float(constant), self.signs, moved, vectors, offsets)


@attrs.frozen(eq=False, slots=False)
class FittedSquares(Squares):
    """Rows share their vectors, which need not be orthogonal, nor as many as the orbitals.

    Args:
        angle_bits: Angles of so many bits hold them exactly, with thresholds of `threshold_bits`.
    """

    group_numbers: np.ndarray
    angle_bits: int
    threshold_bits: int

    @property
    def groups(self) -> np.ndarray:
        return self.group_numbers

    def scaled(self, factor: float) -> FittedSquares:
        rows = np.append(factor, np.full(len(self.signs) - 1, math.sqrt(factor)))
        values, offsets = self.values * rows[:, None], self.offsets * rows
        return attrs.evolve(self, constant=self.constant * factor, values=values, offsets=offsets)


def matrices_of(values: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (vectors.mT * values[..., None, :]) @ vectors

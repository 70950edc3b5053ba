"""The determinant that a chemist starts from, told from the integrals alone.

It is seldom the one of least energy once a bond is stretched: that has open shells, and little or
no overlap with a singlet. A mean field's determinant is restricted, and its Fock matrix does not
join orbitals of different occupation (Brillouin's theorem).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cobble_bloqs.chemistry.determinant import Determinant
from cobble_bloqs.chemistry.integrals import Integrals

HARTREE_FOCK = "the Hartree–Fock determinant"
RESTRICTED = "the restricted determinant that fills the lowest orbitals"
LOWEST = "the lowest determinant that we found"

# The angle by which a step of Hartree–Fock would turn the orbitals. Loose convergence and density
# fitting leave less than the first. Kohn–Sham and natural orbitals, and those of a neighbouring
# ion, stay below the second. Sites do not.
_CONVERGED, _CLOSE = 2e-3, 0.4
# Energies that differ by less than this share of the largest level are equal.
_TIE = 1e-7
# A gap below this share of an orbital's own repulsion is closed, as in a Hubbard ring of 4n sites.
_LEAST_GAP = 1e-2


class Reference(NamedTuple):
    """Whether each orbital is filled, in a row for each spin, and what that state is called."""

    filled: np.ndarray
    name: str


class _Candidate(NamedTuple):
    """A restricted determinant, held against its own Fock matrix.

    Attributes:
        bonding: The sum of its levels in the field of evenly spread electrons. Unlike the energy,
            it gains nothing by breaking the symmetry of a stretched bond.
        is_fitted: Brillouin's theorem holds though h alone breaks it. So the orbitals were made
            for this determinant, where symmetry would let any pass.
        is_aufbau: No empty level lies below a filled one.
    """

    filled: np.ndarray
    energy: float
    bonding: float
    angle: float
    is_fitted: bool
    is_aufbau: bool


def reference_of(integrals: Integrals, lowest: Determinant) -> Reference:
    """The determinant of the mean field that gave the orbitals or, if none did, `lowest`."""
    field, filled = _MeanField(integrals), np.array([lowest.up, lowest.down])
    found = [c for c in field.candidates(filled) if c.angle < _CLOSE]
    found = [c for c in found if c.is_fitted] or [c for c in found if c.is_aufbau]
    if not found:
        return Reference(filled, LOWEST)
    # Symmetry can leave several. The earliest stands, unless another is lower in both senses.
    best = next(
        c
        for c in found
        if not any(max(d.energy - c.energy, d.bonding - c.bonding) < -field.tie for d in found)
    )
    return Reference(best.filled, HARTREE_FOCK if best.angle < _CONVERGED else RESTRICTED)


class _MeanField:
    def __init__(self, integrals: Integrals) -> None:
        self.h = integrals.h
        self.coulomb = np.einsum("pqkk->pqk", integrals.g).copy()
        self.exchange = np.einsum("pkkq->pqk", integrals.g).copy()
        self.tie = _TIE * (abs(self.h).max() + abs(self.coulomb).max()) or 1.0
        repulsion = float(np.median(abs(np.einsum("ppp->p", self.coulomb))))
        self.least_gap = max(_LEAST_GAP * repulsion, self.tie)

    def fock(self, filled: np.ndarray) -> np.ndarray:
        """A matrix for each spin."""
        direct = self.h + self.coulomb @ filled.sum(axis=0)
        return np.array([direct - self.exchange @ own for own in filled])

    def candidates(self, lowest: np.ndarray) -> Iterator[_Candidate]:
        """The first orbitals filled, or the most bonding; then those near a least energy."""
        size, counts = len(self.h), lowest.sum(axis=1, keepdims=True)
        even = self.fock(np.full((2, size), counts.mean() / size))[0].diagonal()
        orders = np.arange(size), even.argsort(), np.lexsort((even, -lowest.sum(axis=0)))
        starts = [order.argsort() < counts for order in orders]
        yield from (self._judged(filled, even) for filled in starts[:2])
        for filled in starts:
            while (swaps := self._swaps(filled)) and swaps[0][0] < -self.tie:
                filled = swaps[0][1]
            yield from (self._judged(each, even) for each in [filled, *(s for _, s in swaps)])

    def _swaps(self, filled: np.ndarray) -> list[tuple[float, np.ndarray]]:
        """The best trades of two orbitals' occupations, one an orbital, with what they add."""
        moved, gaps = _moved(filled), self._gaps(filled, self.fock(filled))
        coulomb, exchange = (np.einsum("ppk->pk", part) for part in (self.coulomb, self.exchange))
        change = (
            gaps
            + moved.sum(axis=0) ** 2 * _across(coulomb) / 2
            - (moved**2).sum(axis=0) * _across(exchange) / 2
        )
        p, q = np.nonzero(moved.sum(axis=0) > 0)
        swaps = []
        for k in change[p, q].argsort(kind="stable")[: len(self.h)]:
            swapped = filled.copy()
            swapped[:, [p[k], q[k]]] = filled[:, [q[k], p[k]]]
            swaps.append((float(change[p[k], q[k]]), swapped))
        return swaps

    def _gaps(self, filled: np.ndarray, fock: np.ndarray) -> np.ndarray:
        """By how much the levels rise for the electrons that a trade of p and q moves."""
        levels = np.einsum("spp->sp", fock)
        return (_moved(filled) * (levels[:, None, :] - levels[:, :, None])).sum(axis=0)

    def _judged(self, filled: np.ndarray, even: np.ndarray) -> _Candidate:
        moved, fock = _moved(filled), self.fock(filled)
        gaps = self._gaps(filled, fock)
        stiffness = np.maximum(abs(gaps), self.least_gap)
        angle, bare = (
            float(np.linalg.norm((moved * f).sum(axis=0) / stiffness, 2)) for f in (fock, self.h)
        )
        levels = np.einsum("spp->sp", fock)
        return _Candidate(
            filled,
            energy=float((filled * (levels + np.diag(self.h))).sum() / 2),
            bonding=float(filled.sum(axis=0) @ even),
            angle=angle,
            is_fitted=angle < _CONVERGED < bare * _CLOSE,
            is_aufbau=bool(gaps.min() >= -self.least_gap),
        )


def _moved(filled: np.ndarray) -> np.ndarray:
    """The electrons of each spin that go from p to q when the two trade their occupations."""
    return filled[:, :, None].astype(int) - filled[:, None, :]


def _across(matrix: np.ndarray) -> np.ndarray:
    """x·matrix·x for each x that is −1 at p and 1 at q."""
    return np.add.outer(matrix.diagonal(), matrix.diagonal()) - 2 * matrix

"""Hartree–Fock for a closed shell: restricted, or free to break spin symmetry."""

from typing import NamedTuple

import numpy as np

from cobble_bloqs.chemistry.integrals import Integrals

_MOST_ITERATIONS, _CONVERGED = 400, 1e-7
# Filled levels are lowered by this much, and by more wherever an iteration raises the energy.
_LEVEL_SHIFT = 0.1
# Opposite random fields of this size on the two spins, in the first iteration.
_KICK = 0.03


class MeanField(NamedTuple):
    """For each spin, its orbitals as columns with the filled ones first, and its density matrix."""

    orbitals: np.ndarray
    densities: np.ndarray
    energy: float


class Repulsion:
    """The field of two-electron integrals g, laid out for matrix products."""

    def __init__(self, g: np.ndarray) -> None:
        pairs = len(g) ** 2
        self._direct = g.reshape(pairs, pairs)
        self._exchange = g.transpose(0, 2, 1, 3).reshape(pairs, pairs)

    def field(self, densities: np.ndarray) -> np.ndarray:
        """What each spin feels."""
        flat = densities.reshape(2, -1)
        return (flat.sum(axis=0) @ self._direct - flat @ self._exchange).reshape(densities.shape)


def energy_of(integrals: Integrals, densities: np.ndarray) -> float:
    field = Repulsion(integrals.g).field(densities)
    return float(integrals.core + np.vdot(integrals.h + field / 2, densities))


def mean_field(integrals: Integrals, start: np.ndarray, is_kicked: bool = False) -> MeanField:
    """From the densities `start`. The spins stay alike unless it is kicked."""
    repulsion, filled = Repulsion(integrals.g), round(np.trace(start[0]))
    noise = _KICK * is_kicked * np.random.default_rng(0).normal(size=integrals.h.shape)
    kick = np.array([noise + noise.T, -noise - noise.T])
    densities, shift, last = start, _LEVEL_SHIFT, np.inf
    for iteration in range(_MOST_ITERATIONS):
        fock = integrals.h + repulsion.field(densities)
        energy = float(integrals.core + np.vdot(integrals.h + fock, densities) / 2)
        if iteration > 1 and energy > last + _CONVERGED:
            shift *= 2
        orbitals = np.linalg.eigh(fock - shift * densities + kick * (iteration == 0))[1]
        before, last = densities, energy
        densities = orbitals[..., :filled] @ orbitals[..., :filled].mT
        if abs(densities - before).max() < _CONVERGED:
            break
    return MeanField(orbitals, densities, energy_of(integrals, densities))


def in_orbitals(integrals: Integrals, orbitals: np.ndarray) -> Integrals:
    g = integrals.g
    for _ in range(4):
        g = np.tensordot(g, orbitals, (0, 0))
    return Integrals(integrals.core, orbitals.T @ integrals.h @ orbitals, g)

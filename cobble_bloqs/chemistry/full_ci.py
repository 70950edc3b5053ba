"""The exact ground state of a small molecule, against which promises are checked."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from cobble_bloqs.chemistry.active_space import pair_numbers
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.support.caching import cached_property

# Determinants × (pairs of orbitals)², which is the work of one step. It admits any electrons in 9
# orbitals, and 14 in 10. The check then takes a second or two.
_MOST_WORK = 5e7
# Molecules take 50 to 200 steps. Levels that crowd at the bottom take more, and go unchecked.
_MOST_STEPS = 400
# Of the electronic energy: the residual at which a level is found, and the split within which
# levels are one. Integrals that are written to eight digits split a degenerate level by less.
_RESIDUAL, _ONE_LEVEL = 1e-10, 1e-8


class _Spectrum(NamedTuple):
    """What Lanczos iteration sees from its start: levels, its weights on them, the lowest state."""

    energies: np.ndarray
    weights: np.ndarray
    lowest: np.ndarray


class FullCi:
    """The Hamiltonian on all determinants with `up` and `down` electrons.

    With S_pq = E_pq + E_qp and S_pp = E_pp, it is Σ k·S + ½ Σ g·S·S over pairs of orbitals.
    """

    def __init__(self, integrals: Integrals, up: int, down: int) -> None:
        self._core, self._orbitals = integrals.core, len(integrals.h)
        p, q = np.tril_indices(self._orbitals)
        self._one_body = (integrals.h - np.einsum("pllq->pq", integrals.g) / 2)[p, q]
        self._two_body = integrals.g[p, q][:, p, q] / 2
        self._strings = [_strings(self._orbitals, count) for count in (up, down)]
        self._hops = [_hops(self._orbitals, strings) for strings in self._strings]
        self._shape = len(self._strings[0]), len(self._strings[1])

    @staticmethod
    def is_cheap(orbitals: int, up: int, down: int) -> bool:
        determinants = math.comb(orbitals, up) * math.comb(orbitals, down)
        return determinants * math.comb(orbitals + 1, 2) ** 2 <= _MOST_WORK

    @property
    def energy(self) -> float | None:
        return None if self._ground is None else self._core + float(self._ground.energies[0])

    def overlap(self, amplitudes: Mapping[int, complex], enough: float) -> float | None:
        """A unit vector's weight on the ground level, or a bound from below that is `enough`."""
        if self._ground is None:
            return None
        vector, (ups, downs) = np.zeros(self._shape, complex), self._strings
        for state, amplitude in amplitudes.items():
            up, down = divmod(state, 2**self._orbitals)
            if up in ups and down in downs:
                vector[ups[up], downs[down]] = amplitude
        if (on_one := float(abs(vector.ravel() @ self._ground.lowest) ** 2)) >= enough:
            return on_one
        # The level may be degenerate. Iteration from the vector itself finds its part there.
        energies, weight = self._ground.energies, 0.0
        for part in filter(np.any, (vector.real, vector.imag)):
            if (seen := self._lanczos(part.ravel())) is None:
                return None
            is_ground = seen.energies <= energies[0] + _ONE_LEVEL * abs(energies).max()
            weight += float(seen.weights[is_ground].sum() * (part**2).sum())
        return weight

    @cached_property
    def _ground(self) -> _Spectrum | None:
        # A random start has a part of every spin and symmetry.
        return self._lanczos(np.random.default_rng(0).normal(size=math.prod(self._shape)))

    def _applied(self, vector: np.ndarray) -> np.ndarray:
        (up, down), (rows, columns) = self._hops, self._shape
        state = vector.reshape(rows, columns)
        hopped = (up @ state).reshape(-1, rows, columns)
        hopped += (down @ state.T).reshape(-1, columns, rows).mT
        weighted = np.tensordot(self._two_body, hopped, 1)
        result = np.tensordot(self._one_body, hopped, 1) + up.T @ weighted.reshape(-1, columns)
        return (result + (down.T @ weighted.mT.reshape(-1, rows)).T).ravel()

    def _lanczos(self, start: np.ndarray) -> _Spectrum | None:
        basis = np.empty((min(_MOST_STEPS, len(start)), len(start)))
        vector, diagonal, beside = start / np.linalg.norm(start), [], []
        for step in range(len(basis)):
            basis[step], known = vector, basis[: step + 1]
            vector = self._applied(vector)
            diagonal.append(vector @ known[-1])
            for _ in range(2):  # The second pass takes out the round-off of the first.
                vector -= known @ vector @ known
            beside.append(length := np.linalg.norm(vector))
            energies, states = linalg.eigh_tridiagonal(diagonal, beside[:-1])
            if length * abs(states[-1, 0]) <= _RESIDUAL * abs(energies).max():
                return _Spectrum(energies, states[0] ** 2, states[:, 0] @ known)
            vector /= length
        return None


def _strings(orbitals: int, electrons: int) -> dict[int, int]:
    """The number of each way to place electrons of one spin. Orbital 0 is the highest bit."""
    ways = combinations([1 << bit for bit in range(orbitals)], electrons)
    return {sum(bits): number for number, bits in enumerate(ways)}


def _hops(orbitals: int, strings: dict[int, int]) -> sparse.csr_array:
    """The matrices of all S on one spin, one below the other."""
    pair, size = pair_numbers(orbitals), len(strings)
    bits = [1 << orbitals - 1 - p for p in range(orbitals)]
    entries = []
    for string, column in strings.items():
        for q in (q for q in range(orbitals) if string & bits[q]):
            rest = string ^ bits[q]
            for p in (p for p in range(orbitals) if not rest & bits[p]):
                passed = (rest & abs(bits[p] - bits[q])).bit_count()
                row = pair[p, q] * size + strings[rest | bits[p]]
                entries.append(((-1) ** passed, row, column))
    signs, rows, columns = np.array(entries, int).reshape(-1, 3).T
    return sparse.csr_array((signs * 1.0, (rows, columns)), ((pair.max() + 1) * size, size))

"""The coupled-cluster energy by which a fit is judged: doubles, with singles at second order."""

from functools import partial

import numpy as np

from cobble_bloqs.chemistry.fitting.mean_field import Repulsion, energy_of
from cobble_bloqs.chemistry.integrals import Integrals

# A weakly correlated molecule converges in under twenty.
_MOST_ITERATIONS, _CONVERGED = 80, 1e-6
# Pulay's extrapolation mixes this many of the last iterations.
_REMEMBERED = 8

_contract = partial(np.einsum, optimize=True)


def doubles_energy(integrals: Integrals, filled: int) -> float | None:
    """From the determinant of the first `filled` orbitals, or None if it does not converge."""
    densities = np.array([np.diag(np.arange(len(integrals.h)) < filled)] * 2, float)
    equations = _Equations(integrals, filled, densities)
    if equations.gaps.min() <= 0:
        return None
    amplitudes = -equations.K / equations.pair_gaps
    tried, steps = list[np.ndarray](), list[np.ndarray]()
    for _ in range(_MOST_ITERATIONS):
        step = -equations.residual(amplitudes) / equations.pair_gaps
        if not (size := np.linalg.norm(step)) < 1 / _CONVERGED:
            return None
        if size < _CONVERGED:
            return energy_of(integrals, densities) + equations.correlation(amplitudes + step)
        tried, steps = (
            [*tried, amplitudes + step][-_REMEMBERED:],
            [*steps, step.ravel()][-_REMEMBERED:],
        )
        amplitudes = np.tensordot(_least_mixture(np.array(steps)), tried, 1)
    return None


def _least_mixture(steps: np.ndarray) -> np.ndarray:
    """The weights, which add up to 1, of the shortest mixture of the steps."""
    others = np.linalg.lstsq((steps[:-1] - steps[-1]).T, -steps[-1])[0]
    return np.append(others, 1 - others.sum())


class _Equations:
    """Those of closed-shell CCD, with filled orbitals i, j, k, l and empty ones a, b, c, d."""

    def __init__(self, integrals: Integrals, filled: int, densities: np.ndarray) -> None:
        g, o, v = integrals.g, slice(filled), slice(filled, None)
        fock = integrals.h + Repulsion(g).field(densities)[0]
        self.f_filled, self.f_across, self.f_empty = fock[o, o], fock[o, v], fock[v, v]
        self.gaps = np.diag(self.f_empty) - np.diag(self.f_filled)[:, None]
        self.pair_gaps = self.gaps[:, None, :, None] + self.gaps[None, :, None, :]
        # K[i, j, a, b] is (ia|jb), and J[i, j, a, b] is (ij|ab).
        self.K, self.J = g[o, v, o, v].transpose(0, 2, 1, 3), g[o, o, v, v]
        self.L = 2 * self.K - self.K.swapaxes(2, 3)
        self.all_filled, self.all_empty = g[o, o, o, o], g[v, v, v, v]

    def correlation(self, t: np.ndarray) -> float:
        return float(np.vdot(self.L, t) - 2 * (self.f_across**2 / self.gaps).sum())

    def residual(self, t: np.ndarray) -> np.ndarray:
        half = self._levels(t) + self._ladders(t) + self._rings(t)
        return self.K + half + half.transpose(1, 0, 3, 2)

    def _levels(self, t: np.ndarray) -> np.ndarray:
        empty = self.f_empty - _contract("klcd,klad->ac", self.L, t)
        filled = self.f_filled + _contract("klcd,ilcd->ki", self.L, t)
        return _contract("ijcb,ac->ijab", t, empty) - _contract("kjab,ki->ijab", t, filled)

    def _ladders(self, t: np.ndarray) -> np.ndarray:
        holes = self.all_filled + _contract("klcd,ijcd->kilj", self.K, t)
        particles = _contract("ijcd,acbd->ijab", t, self.all_empty)
        return (_contract("klab,kilj->ijab", t, holes) + particles) / 2

    def _rings(self, t: np.ndarray) -> np.ndarray:
        u = 2 * t - t.swapaxes(2, 3)
        direct = 2 * self.K - self.J.swapaxes(2, 3) + _contract("klcd,ilad->kica", self.L, u) / 2
        crossed = self.J - _contract("kldc,ilda->kiac", self.K, t) / 2
        return (
            _contract("kica,jkbc->ijab", direct, u) / 2
            - _contract("kiac,kjbc->ijab", crossed, t) / 2
            - _contract("kjac,kibc->ijab", crossed, t)
        )

"""A rigorous bound on the error of one step, for any coefficients.

Let half a step of length s be Π exp(s·Xⱼ), where the Xⱼ add up to Z/2 and Z = −iH. With

    F₀ = −Z/2,   Fⱼ(s) = exp(−s·ad Xⱼ) Fⱼ₋₁(s) + Xⱼ,

a whole step of τ errs by at most ∫₀^τ ‖F(s) + F(−s)‖ ds for the last F. We hold F as a polynomial
in s whose coefficients are sums of strings, with Σ|c| for their norm. Conjugation keeps norms, so
one more commutator bounds what each stage drops from that polynomial.

A schedule makes −d/dt one more term of Z, and each coefficient a Chebyshev series in time. Every
scheme keeps its clock within the step, so Σ|c| still bounds the norm.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from cobble_bloqs.dynamics.formulas.schemes import CLOCK_PART, Stage
from cobble_bloqs.dynamics.formulas.tower import Tower

# Beside the norm of H, what the floats of a step's coefficients leave of it.
_ROUND_OFF = 1e-14


def series_length(shapes: np.ndarray, depth: int) -> int:
    """The number of Chebyshev terms in a product of `depth` schedules."""
    return depth * (shapes.shape[1] - 1) + 1


class Bounds:
    """For one Hamiltonian. A sum of strings is an array with a column for each Chebyshev term."""

    def __init__(self, tower: Tower, shapes: np.ndarray, t: float) -> None:
        self._tower, self._depth = tower, len(tower.sizes)
        self._length = length = series_length(shapes, self._depth)

        def padded(series: np.ndarray) -> np.ndarray:
            return np.pad(series, (0, length))[:length]

        units = np.eye(length)
        self._shapes, self._keys = shapes, dict[int, list[tuple[int, int]]]()
        for key in tower.vectors:
            self._keys.setdefault(key[0], []).append(key)
        self._times = [np.array([padded(chebyshev.chebmul(f, e)) for e in units]) for f in shapes]
        self._slope = np.array([padded(chebyshev.chebder(e)) for e in units]) * 2 / (t or 1)
        self._parts: dict[int, Any] = {
            part: sum(np.outer(tower.vectors[key], padded(shapes[key[1]])) for key in keys)
            for part, keys in self._keys.items()
        }

    def _commutator(self, part: int, level: int, values: np.ndarray) -> np.ndarray:
        """[the part, ·], from a level to the next."""
        if part == CLOCK_PART:
            return self._lifted(-values @ self._slope, level)
        matrices, found = self._tower.commutators[level], []
        for key in self._keys[part]:
            shape = self._shapes[key[1]]
            timed = values @ self._times[key[1]] if shape[1:].any() else values
            found.append(matrices[key] @ timed)
        return sum(found[1:], found[0])

    def _lifted(self, values: np.ndarray, level: int) -> np.ndarray:
        return np.pad(values, ((0, self._tower.sizes[level + 1] - len(values)), (0, 0)))

    def _load(self, part: int) -> tuple[np.ndarray, np.ndarray]:
        """What one more commutator multiplies each string by at most, and each Chebyshev term."""
        tower = self._tower
        if part == CLOCK_PART:
            return tower.copies, abs(self._slope).sum(axis=1)
        letters = sum(
            tower.loads[key] * abs(self._shapes[key[1]]).sum() for key in self._keys[part]
        )
        return tower.copies * (tower.incidence @ letters), np.ones(self._length)

    def of(self, stages: Sequence[Stage], is_symmetric: bool) -> np.ndarray:
        """c, such that a step of τ errs by at most Σ c[k]·τ^(k+1)."""
        depth, sizes, share = self._depth, self._tower.sizes, 0.5 if is_symmetric else 1.0
        whole = np.sum(list(self._parts.values()), axis=0)
        series: list[Any] = [
            -share * whole,
            *(np.zeros((size, self._length)) for size in sizes[1:]),
        ]
        clock, rest, loads = -share, 0.0, {part: self._load(part) for part in dict(stages)}
        # ∫₀¹ |Σ vₘxᵐ| dx is at most the mean size of its Bernstein coefficients.
        bernstein = np.array(
            [
                [math.comb(i, m) / math.comb(depth - 1, m) for m in range(depth)]
                for i in range(depth)
            ]
        )
        # The last stage acts first, but a symmetric step is the same either way.
        for part, a in stages if is_symmetric else stages[::-1]:
            terms = [series[0]]
            for k in range(1, depth):
                moved = [
                    self._commutator(part, k - 1, v) * (-a / m) for m, v in enumerate(terms, 1)
                ]
                if k == 1 and part != CLOCK_PART:  # [X, −d/dt] is the slope of X.
                    moved[0] -= a * clock * self._lifted(self._parts[part] @ self._slope, 0)
                terms = [series[k], *moved]
                series[k] = sum(terms)
            if part == CLOCK_PART:
                clock += a
            else:
                series[0] = series[0] + a * self._parts[part]
            by_string, by_degree = loads[part]
            mixed = abs(bernstein @ np.reshape(terms, (depth, -1))).mean(axis=0)
            rest += abs(a) * float(by_string @ mixed.reshape(-1, self._length) @ by_degree)
        norms = np.array([*map(self._norm, series), rest])
        norms[0] *= norms[0] > _ROUND_OFF * self._norm(whole)
        if is_symmetric:  # In F(s) + F(−s) the odd powers cancel.
            norms[1:-1:2] = 0
        return norms / share / np.arange(1, depth + 2)

    def _norm(self, values: np.ndarray) -> float:
        return float(self._tower.copies[: len(values)] @ abs(values).sum(axis=1))

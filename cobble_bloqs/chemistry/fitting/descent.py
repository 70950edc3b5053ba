"""The minimization: Adam from a random start, in single precision."""

import math
from typing import NamedTuple

import numpy as np

from cobble_bloqs.chemistry.fitting.objective import (
    SOFT,
    FitObjective,
    Unknowns,
    pair_matrix,
    without_traces,
)
from cobble_bloqs.support.progress import watched

_FIRST_RATE, _LAST_RATE = 0.02, 1e-4
# μ falls geometrically over the first share of the steps: first a low λ, and then a close fit.
_FIRST_MU, _MU_SETTLES = 2e-2, 0.6
# Steering starts once the fit is roughly right, and gives Adam some steps to follow each push.
_STEERING_STARTS, _STEERING_EVERY = 0.3, 20
# From here on, weights that are as good as zero stay zero, and so take no place in a table.
_PRUNING = 0.85
_FIRST_WEIGHTS = 0.02


class FitShape(NamedTuple):
    """R groups, each with B directions that C squares share."""

    groups: int
    directions: int
    squares: int


def steering_tensor(turned: np.ndarray) -> np.ndarray:
    """The unit Γ along which a fit's residual moves the energy of a state of broken spin symmetry.

    Args:
        turned: That state's densities less the restricted ones.
    """
    both = turned.sum(axis=0)
    tensor = np.multiply.outer(both, both) - np.einsum("aps,aqr->pqrs", turned, turned)
    gamma = without_traces(pair_matrix(tensor + tensor.swapaxes(0, 1)), len(both))
    return gamma / np.linalg.norm(gamma)


def descend(
    objective: FitObjective,
    shape: FitShape,
    steps: int,
    last_mu: float,
    seed: int,
    steering: np.ndarray | None,
) -> Unknowns:
    random, size = np.random.default_rng(seed), len(objective.one_body)
    start = (
        random.normal(size=(shape.groups, shape.directions, size)) / size**0.5,
        random.normal(size=(shape.groups, shape.squares, shape.directions)) * _FIRST_WEIGHTS,
        np.zeros(shape.groups * shape.squares),
        np.median(np.linalg.eigvalsh(objective.one_body)),
    )
    unknowns = Unknowns(*(np.array(each, np.float32) for each in start))
    adam, kept = _Adam(unknowns), np.ones(unknowns.weights.shape, bool)
    for step in watched(range(steps), f"Fitting {shape.groups * shape.squares} squares"):
        done = step / steps
        if step == int(_PRUNING * steps):
            kept = abs(unknowns.sizes) > SOFT
        unknowns.weights[~kept] = 0
        if steering is not None and done > _STEERING_STARTS and step % _STEERING_EVERY == 0:
            # As a Lagrange multiplier does, this drives the residual along Γ to zero.
            factors = objective.factors(unknowns)
            residual = np.vdot(steering, objective.two_body - factors.T @ factors)
            objective.target += (residual * steering).astype(np.float32)
        mu = last_mu * (_FIRST_MU / last_mu) ** max(1 - done / _MU_SETTLES, 0)
        rate = _LAST_RATE + _FIRST_RATE * (1 + math.cos(math.pi * done)) / 2
        adam.step(objective.gradient(unknowns, mu)[0], rate)
    unknowns.weights[~kept] = 0
    return Unknowns(*(each.astype(float) for each in unknowns))


class _Adam:
    """Kingma and Ba 2015. It moves its arrays in place."""

    _MEAN_MEMORY, _SQUARE_MEMORY, _FLOOR = 0.9, 0.99, 1e-12

    def __init__(self, unknowns: Unknowns) -> None:
        self._arrays = [(each, np.zeros_like(each), np.zeros_like(each)) for each in unknowns]
        self._count = 0

    def step(self, gradient: Unknowns, rate: float) -> None:
        self._count += 1
        first, second = (1 - m**self._count for m in (self._MEAN_MEMORY, self._SQUARE_MEMORY))
        for (value, mean, square), slope in zip(self._arrays, gradient, strict=True):
            mean += (1 - self._MEAN_MEMORY) * (slope - mean)
            square += (1 - self._SQUARE_MEMORY) * (slope**2 - square)
            value -= rate / first * mean / (np.sqrt(square / second) + self._FLOOR)

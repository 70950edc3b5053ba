"""A molecule's fitted factors: ever larger shapes, until the estimate of their error fits."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np

from cobble_bloqs.chemistry.fitting.descent import FitShape, descend, steering_tensor
from cobble_bloqs.chemistry.fitting.doubles import doubles_energy
from cobble_bloqs.chemistry.fitting.mean_field import MeanField, in_orbitals, mean_field
from cobble_bloqs.chemistry.fitting.objective import FitObjective
from cobble_bloqs.chemistry.fitting.rounding import rounded_squares, unshifted
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.squares import FittedSquares
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.stored import Stored

# The first shape has so many directions and squares for each orbital, and later ones grow.
_DIRECTIONS, _SQUARES, _GROWTH, _ATTEMPTS = 7.5, 4.25, 1.15, 7
# With few orbitals, neither need be more than this share of their pairs.
_SHARE_OF_PAIRS = 0.65
# Steps cost as N⁴, and large molecules gain least from more of them.
_MOST_STEPS, _FEWEST_STEPS, _STEPS_TIMES_ORBITALS = 8000, 3000, 200_000
# Rounding errs at random, and not in the mean field's energy. So far fewer bits do than λ/ε has.
_SPARED_BITS, _FEWEST_BITS = 5.5, 9
# The pull towards a low λ moves the energy too, so it falls with the error that is aimed at.
_MU_PER_ERROR, _USUAL_ERROR = 1 / 6, 3e-4
# The norm of the change of the densities from which spin symmetry counts as broken.
_BROKEN = 0.1

BROKEN_SYMMETRY = (
    "This molecule's mean field breaks spin symmetry, a sign of strong correlation. The estimate "
    "of the fit's error may then be off by several times, above all where the ground state is no "
    "singlet."
)


@attrs.frozen(slots=False, repr=False)
class Fit(Stored):
    """Fitted factors, which a circuit holds exactly.

    Args:
        error: What we estimate their ground energy to be within.
        change: Of the coupled-cluster energy, from the exact integrals to these.
        bound: On the spectral norm of the difference. It is rigorous, and far too high.
        mean_field_energy: No ground state lies above it.
    """

    squares: FittedSquares
    error: float
    change: float
    bound: float
    mean_field_energy: float
    breaks_symmetry: bool

    @property
    def notes(self) -> tuple[str, ...]:
        estimated = (
            f"Estimated, not bounded: the fitted factors move the ground energy by up to "
            f"{self.error:.3g}. They move the coupled-cluster doubles energy by {self.change:.2g}; "
            f"the rigorous bound is {self.bound:.2g}. They hold for no other state or purpose."
        )
        return (estimated, BROKEN_SYMMETRY) if self.breaks_symmetry else (estimated,)


class Groundwork(NamedTuple):
    """What all fits of one molecule share. The fit's constants suit hartrees, so energies are over
    `unit`, which is 1 for those."""

    unit: float
    integrals: Integrals
    field: MeanField
    steering: np.ndarray | None
    energy: float

    @property
    def filled(self) -> int:
        return round(np.trace(self.field.densities[0]))


@lru_cache(maxsize=1)
def groundwork_for(integrals: Integrals, occupied: tuple[int, ...]) -> Groundwork:
    """From the restricted determinant on these orbitals."""
    if np.einsum("pppp->p", integrals.g).min() < 0:
        raise CobbleError("A fit is a sum of squares, so it cannot hold an attractive interaction.")
    repulsion = float(np.median(abs(np.einsum("pppp->p", integrals.g)))) or 1.0
    unit = 16.0 ** round(math.log(2 * repulsion, 16))
    scaled = Integrals(integrals.core / unit, integrals.h / unit, integrals.g / unit)
    start = np.diag(np.isin(np.arange(len(scaled.h)), occupied)).astype(float)
    field = mean_field(scaled, np.array([start, start]))
    orbitals = field.orbitals[0]
    if (energy := doubles_energy(in_orbitals(scaled, orbitals), len(occupied))) is None:
        raise CobbleError(
            "Coupled cluster does not converge for this molecule, so we cannot estimate the error "
            "of a fit. It is strongly correlated: take the rigorous circuits."
        )
    turned = mean_field(scaled, field.densities, is_kicked=True).densities - field.densities
    is_broken = np.linalg.norm(turned) > _BROKEN
    steering = steering_tensor(orbitals.T @ turned @ orbitals) if is_broken else None
    return Groundwork(unit, scaled, field, steering, energy)


def shapes_for(orbitals: int) -> Iterator[FitShape]:
    """A group has about as many directions as there are orbitals. With a square's offset they are
    a power of two, which fills the lines of its lookup."""
    each, pairs = 2 ** max(round(math.log2(orbitals)), 2) - 1, orbitals * (orbitals + 1) / 2
    most = _SHARE_OF_PAIRS * pairs
    groups = max(round(min(_DIRECTIONS * orbitals, most) / each), 2)
    squares = min(_SQUARES * orbitals, most)
    for attempt in range(_ATTEMPTS):
        more = max(round(groups * _GROWTH**attempt), groups + attempt)
        # A direction costs far less than a square, so squares grow only every other time.
        yield FitShape(more, each, max(round(squares * _GROWTH ** (attempt // 2 * 2) / more), 2))


@lru_cache(maxsize=2)
def fit_for(
    integrals: Integrals, occupied: tuple[int, ...], error: float, seed: int
) -> tuple[Fit, Integrals]:
    """The first fit whose estimate is within the error, and the integrals that it stands for.

    The estimate only ever accepts or rejects a fit. To steer by it would end its use as a check.
    """
    work, changes = groundwork_for(integrals, occupied), []
    unit, orbitals = work.unit, work.field.orbitals[0]
    for attempt, shape in enumerate(shapes_for(len(integrals.h))):
        # Every other attempt also aims at half the error, with a further bit.
        squares = fitted_squares(work, shape, error / unit / 2 ** (attempt // 2), seed)
        held, bound = unshifted(squares, work.integrals, 2 * work.filled - len(orbitals))
        energy = doubles_energy(in_orbitals(held, orbitals), work.filled)
        changes.append(math.inf if energy is None else (energy - work.energy) * unit)
        if abs(changes[-1]) <= error:
            figures = changes[-1], bound * unit, work.field.energy * unit
            fit = Fit(squares.scaled(unit), error, *figures, work.steering is not None)
            return fit, Integrals(held.core * unit, held.h * unit, held.g * unit)
    raise CobbleError(
        f"No fit is estimated to be within {error:.3g}: the largest is off by "
        f"{abs(changes[-1]):.2g}. Raise epsilon, or take the rigorous circuits."
    )


def fitted_squares(work: Groundwork, shape: FitShape, error: float, seed: int) -> FittedSquares:
    """In the molecule's own orbitals, and rounded finely enough for this error."""
    exact, orbitals = work.integrals, work.field.orbitals[0]
    objective = FitObjective(in_orbitals(exact, orbitals), work.filled)
    steps = min(max(_STEPS_TIMES_ORBITALS // len(orbitals), _FEWEST_STEPS), _MOST_STEPS)
    found = descend(
        objective, shape, steps, _MU_PER_ERROR * min(error, _USUAL_ERROR), seed, work.steering
    )
    directions = found.directions @ orbitals.T
    directions /= np.linalg.norm(directions, axis=-1, keepdims=True)

    def rounded(bits: int) -> FittedSquares:
        densities = work.field.densities
        return rounded_squares(exact, densities, directions, found.sizes, found.offsets, bits)

    ratio = rounded(_FEWEST_BITS).alpha / error
    return rounded(max(round(math.log2(ratio) - _SPARED_BITS), _FEWEST_BITS))

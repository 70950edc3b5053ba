"""The cut, the bits and the lookups of a factorized Hamiltonian.

Cheap forecasts of error and cost pick the candidates. Each states the rigorous bound once built.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

import attrs
import numpy as np

from cobble_bloqs.chemistry.factorized import DoubleFactorized
from cobble_bloqs.chemistry.squares import FittedSquares, Squares
from cobble_bloqs.chemistry.tables import ROUND_OFF, Tables, importances, kept_by
from cobble_bloqs.choosing.forms.factorized_layouts import Layouts, layouts_for
from cobble_bloqs.choosing.forms.forecast import Forecast, gates_of
from cobble_bloqs.choosing.parts.figures import Outline
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.givens import angle_words, orbitals_of
from cobble_bloqs.support.pareto import unbeaten
from cobble_bloqs.support.progress import watched
from cobble_bloqs.support.scalars import Count, Scalar

# More bits than this are lost to floating point.
_MOST_BITS = 50
# Each bit halves an error, so past this many beyond the fewest, one frees nothing for the others.
_SPARE_BITS = 5
# Orbitals that forecast the error of the angles, to a few percent.
_SAMPLES = 1000
# Forecasts are gauged against the bound at this error beside λ, which is typical of an energy's.
_GAUGED_AT = 1e-6
# The bound comes out above this share of its forecast, but where entries happen to be round.
_LEAST_OF_FORECAST = 0.55
# Each circuit takes its own bound, so one on more qubits must save this share, or be the last.
_LEAST_GAIN = 0.03
_ALPHA_STEP = 1e-4


@attrs.frozen(eq=False, repr=False, slots=False)
class Factors(Encoding):
    """Squares less their centre, before any circuit is chosen for them."""

    keeps_electrons = True

    squares: Squares

    def _find_width(self) -> Count:
        return 2 * self.squares.orbitals

    def _find_alpha(self) -> Scalar:
        return self.squares.alpha

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _text(self, operands: Sequence[str]) -> str:
        return f"Factors({self.squares.orbitals} orbitals)"


class Plan(NamedTuple):
    cut: float
    angle_bits: int
    threshold_bits: int


def choose_factorized_lookups(
    core: DoubleFactorized | Factors, precision: float
) -> Iterator[Forecast]:
    """Squares of one-body operators ↦ the same by lookups of their cut and rounded tables"""
    if isinstance(core, Factors):
        squares, constant = core.squares, core.squares.centre
    else:
        tables, squares, constant = core.tables, core.tables.squares, core.tables.constant
        plan = Plan(tables.cut, tables.angle_bits, tables.threshold_bits)
        same = layouts_for(squares, tables.kept, *plan[1:], (tables.row_block, tables.term_block))
        yield from (_forecast(squares, constant, plan, each, core.epsilon) for each in same)
    # Each plan takes its own bound, which is slow, so only every whole bit of precision has any.
    error = precision and 2.0 ** math.floor(math.log2(precision)) * squares.alpha
    yield from _offers(squares, constant, 0.0 if isinstance(squares, FittedSquares) else error)


@lru_cache(maxsize=64)
def _offers(squares: Squares, constant: float, error: float) -> list[Forecast]:
    importance = importances(squares)
    found = [
        (plan, layouts)
        for plan in _planner(squares).plans(error)
        for layouts in layouts_for(squares, kept_by(importance, plan.cut), *plan[1:])
    ]
    best = unbeaten(found, lambda pair: (pair[1].qubits, pair[1].ands))
    offers, fewest = [], math.inf
    for plan, layouts in best:
        if layouts.ands < (1 - _LEAST_GAIN) * fewest or layouts is best[-1][1]:
            fewest = layouts.ands
            offers.append(_forecast(squares, constant, plan, layouts, _LEAST_OF_FORECAST * error))
    return offers


def _forecast(
    squares: Squares, constant: float, plan: Plan, layouts: Layouts, error: float
) -> Forecast:
    # In steps, so that many plans share one bound on their whole.
    step = _ALPHA_STEP * squares.alpha
    alpha = squares.alpha - step * math.ceil(_planner(squares).dropped_by(plan.cut) / step)
    gradient = (plan.angle_bits + 2) * (squares.orbitals > 1)
    outline = Outline(alpha, error, layouts.ancillas, layouts.work, gradient)
    build = partial(_built, squares, constant, plan, layouts)
    key = squares, constant, plan, layouts.shapes, layouts.batch
    return Forecast(key, build, outline, gates_of(layouts.ands, layouts.doubt, 1))


def _built(squares: Squares, constant: float, plan: Plan, layouts: Layouts) -> Encoding:
    (rows, terms, angles), one_hot = zip(*layouts.shapes, strict=True)
    tables = _tables(squares, plan, rows, terms)
    return DoubleFactorized(tables, angles, one_hot, angle_batch=layouts.batch or None) + (
        tables.constant - constant
    )


@lru_cache(maxsize=256)
def _tables(squares: Squares, plan: Plan, row_block: int, term_block: int) -> Tables:
    return Tables(squares, *plan, row_block, term_block)


class _Planner:
    """Forecasts the error of a cut, of rounded angles and of rounded thresholds."""

    def __init__(self, squares: Squares) -> None:
        self._squares, self._importance = squares, importances(squares)
        # The largest orbital always stays, so that there is a circuit.
        cuts = np.sort(np.append(self._importance, 0.0))
        self._cuts = cuts[cuts < self._importance[:, :-1].max()]
        self._dropped = self._cuts.cumsum()
        self._turned, self._gauges = cache(self._turned_weight), cache(self._find_gauges)

    def dropped_by(self, cut: float) -> float:
        """The most that dropping terms takes off λ."""
        return float(self._importance[~kept_by(self._importance, cut)].sum())

    def _turned_weight(self, bits: int) -> float:
        """How far rounding turns the orbitals, weighted by their importance."""
        weights = self._importance[:, :-1].ravel()
        # Each of the samples stands for an equal share of the importance.
        shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * weights.sum()
        drawn, counts = np.unique(np.searchsorted(weights.cumsum(), shares), return_counts=True)
        exact = self._squares.vectors.reshape(len(weights), -1)[drawn]
        held = orbitals_of(angle_words(exact, bits), bits)
        across = held - exact * (held * exact).sum(axis=1, keepdims=True)
        return float(np.linalg.norm(across, axis=1) @ counts * weights.sum() / _SAMPLES)

    def _cut_for(self, weight: float) -> float:
        """The highest cut that drops at most this much. Equal terms go or stay together."""
        count = np.searchsorted(self._dropped, weight, "right")
        if count < len(self._cuts):
            count = np.searchsorted(self._cuts, self._cuts[count])
        return float(self._cuts[max(count - 1, 0)])

    def _find_gauges(self) -> list[float]:
        """The bound over the forecast, for each of the cut, the angles and the thresholds alone."""
        alpha, fine = self._squares.alpha, _MOST_BITS
        cut, bits = self._cut_for(_GAUGED_AT * alpha), _bits_for(1 / _GAUGED_AT)
        trials = [
            (Plan(cut, fine, fine), self._importance[self._importance <= cut].sum()),
            (Plan(0.0, bits, fine), self._turned(bits)),
            (Plan(0.0, fine, bits), alpha / 2**bits),
        ]
        gauges = []
        for plan, forecast in watched(trials, "Gauging errors"):
            error = Tables(self._squares, *plan, 1, 1).error
            gauges.append(error / forecast if min(error, forecast) > 10 * ROUND_OFF * alpha else 1)
        return gauges

    def plans(self, error: float) -> list[Plan]:
        """The plans that are forecast to meet the error, or else the finest."""
        if isinstance(self._squares, FittedSquares):
            return [Plan(0.0, self._squares.angle_bits, self._squares.threshold_bits)]
        finest = [Plan(0.0, _MOST_BITS, _MOST_BITS)]
        if error <= ROUND_OFF * self._squares.alpha:
            return finest
        of_cut, of_angles, of_thresholds = self._gauges()
        # A forecast can be met with far fewer bits where the angles happen to be round.
        half = _MOST_BITS // 2
        usual = _bits_for(of_angles * self._turned(half) * 2**half / error)
        while usual > 1 and of_angles * self._turned(usual - 1) < error:
            usual -= 1
        plans, fewest = [], _bits_for(spread := of_thresholds * self._squares.alpha / error)
        for angle_bits in range(usual, min(usual + _SPARE_BITS, _MOST_BITS)):
            for bits in range(fewest, min(fewest + _SPARE_BITS, _MOST_BITS)):
                left = error * (1 - spread / 2**bits) - of_angles * self._turned(angle_bits)
                if left >= 0:
                    plans.append(Plan(self._cut_for(left / of_cut), angle_bits, bits))
        return plans or finest


_planner = lru_cache(maxsize=2)(_Planner)


def _bits_for(ratio: float) -> int:
    return min(math.ceil(math.log2(max(ratio, 2))), _MOST_BITS)

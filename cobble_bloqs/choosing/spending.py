"""Giving a task all the error that its inputs leave, and sharing that with synthesis."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from operator import itemgetter
from typing import Any

from cobble_bloqs.choosing.goal import Goal
from cobble_bloqs.choosing.own_errors import down_to_owners, scale_of, with_own_error
from cobble_bloqs.choosing.parts.figures import Gates
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.choosing.search import Cost, Point
from cobble_bloqs.core.node import Node
from cobble_bloqs.costs.rotations import magnification
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import least_error, t_per_rotation

# So that the parts of an error, added in floats, stay within the whole.
_SLACK = 1e-12
# The cost to be expected of a share is good to a fraction of a percent, so may put the best second.
_SHARES_COUNTED = 2


class Spender:
    """Sets the errors of a whole's owners, each in proportion to its α."""

    def __init__(self, whole: Node, goal: Goal) -> None:
        self._nodes, self._owners, epsilon = down_to_owners(whole), goal.owners(whole), goal.epsilon
        self._scales = [1.0] if self._owners == [whole] else list(map(scale_of, self._owners))
        self._slope = self._level = 1.0
        self._last: Any = whole
        if self._owners == [whole]:
            self._level = epsilon
        elif self._owners:
            self._level = epsilon / scale_of(whole) / len(self._owners)
            rise = self._at(self._level).epsilon - self._at(self._level / 2).epsilon
            self._slope = max(2 * rise, _SLACK * epsilon) / self._level
        if self._owners:
            self._last = self._at(self._level)

    def _at(self, level: float) -> Any:
        pairs = zip(self._owners, self._scales, strict=True)
        return replaced(self._nodes, {n: with_own_error(n, level * scale) for n, scale in pairs})

    @property
    def inherited(self) -> float:
        """About the error that is left if the owners have none."""
        own = self._slope * self._level if self._owners else 0.0
        return self._last.epsilon - own

    def within(self, epsilon: float) -> Any:
        """The whole with nearly this error and no more, or None."""
        whole, level = self._last, self._level
        for attempt in itertools.count():
            excess = whole.epsilon - epsilon
            if excess <= 0 and (attempt or -excess <= 2 * _SLACK * epsilon or not self._owners):
                return whole
            # What the inputs add can grow as the own error shrinks, so later steps overshoot.
            level -= (excess * 1.2**attempt**2 + _SLACK * epsilon) / self._slope
            if not self._owners or not level > 0:
                return None
            whole = self._at(level)
        raise AssertionError


def points_of(whole: Node, goal: Goal, runs: Callable[[Any], float]) -> Iterator[Point]:
    """The whole within the goal's error, for each share of synthesis that could be the best."""
    spender = Spender(whole, goal)
    if (best := spender.within(goal.epsilon)) is None:
        return
    gates = Gates.of(best, best.resources.gates)
    if not goal.covers_synthesis(best) or not gates.rotations:
        yield goal.point(best, None, runs(best))
        return
    if spender.inherited >= goal.epsilon:
        return
    shares = sorted(_shares(spender, goal, best, gates, runs), key=itemgetter(0))
    for _, each, other in shares[:_SHARES_COUNTED]:
        with suppress(CobbleError):
            needed = least_error(other.resources.gates.rotation, each) * magnification(other)
            if other.epsilon + needed > goal.epsilon:
                other = spender.within(goal.epsilon - needed) or other
            if (left := (goal.epsilon - other.epsilon) * (1 - _SLACK)) > 0:
                yield goal.point(other, left, runs(other))


def _shares(
    spender: Spender, goal: Goal, best: Any, gates: Gates, runs: Callable[[Any], float]
) -> Iterator[tuple[Cost, int, Any]]:
    """For each split of the error: the expected cost, the T gates of a rotation, and the whole.

    A rotation takes a whole number of T gates, so for each number only the least share of the
    error that allows it is tried. The whole is planned within the rest.
    """
    scale, spare = magnification(best) or 1, goal.epsilon - spender.inherited
    least: Cost = math.inf, math.inf
    for each in itertools.count(t_per_rotation(gates.rotations, min(spare / scale, 1))):
        share = least_error(gates.rotations, each) * scale
        if goal.cost(best, gates, share, runs(best)) >= least or share < _SLACK * spare:
            return
        with suppress(CobbleError):
            if share < spare and (whole := spender.within(goal.epsilon - share)) is not None:
                growth = _length(whole) / _length(best)
                cost = goal.cost(whole, gates, share * magnification(whole) / scale, runs(whole))
                yield (cost := (cost[0] * growth, cost[1] * growth)), each, whole
                least = min(least, cost)


def _length(node: Node) -> float:
    """What its gates grow as. A product formula makes no query, but is quick to count."""
    return node.queries() or node.resources.gates.rotation or 1

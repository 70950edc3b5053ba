"""From a task with holes to whole circuits, by bounds that grow tighter as they grow dearer."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import attrs

from cobble_bloqs.choosing.goal import Goal, runs_of
from cobble_bloqs.choosing.parts import ladder
from cobble_bloqs.choosing.parts.combining import Way
from cobble_bloqs.choosing.parts.figures import Figures, Outline, Probe
from cobble_bloqs.choosing.parts.template import for_errors, for_probe
from cobble_bloqs.choosing.parts.ways import Ways, rules_of
from cobble_bloqs.choosing.search import Lead, Point
from cobble_bloqs.choosing.spending import Spender, points_of
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.multiplexed import beyond_rounding
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI

# The cost of synthesis moves in steps. A share of the error below this hardly ever moves it by one.
_NEGLIGIBLE = 2**-8

# A circuit is often more precise than its rung, so the ladder starts this much too coarse.
_HEAD_START = ladder.RUNGS_A_BIT + 1

Follow = Callable[[], Iterable[Lead | Point]]


@attrs.define
class _Trial:
    """A way for each hole. Several rungs may lead to the same ones.

    Args:
        finer: It starts the rung after the last of those, if any of the ways is rounded.
    """

    ways: Sequence[Way]
    finer: Follow = tuple
    is_followed: bool = False
    is_too_coarse: bool = False

    @property
    def parts(self) -> list[Figures]:
        return [way.figures for way in self.ways]

    def too_coarse(self) -> Iterable[Lead | Point]:
        self.is_too_coarse = True
        return self.finer()


def _is_rounded(ways: Sequence[Way]) -> bool:
    return any(way.is_rounded for way in ways)


class Task:
    """One way to write the task. Its holes come at a ladder of precisions, and it gets the error
    that they leave."""

    def __init__(self, whole: Node, goal: Goal, ways: Ways) -> None:
        self.goal, self._ways = goal, ways
        self._opened = [whole] if whole.own_error is not None else []
        self._opened += goal.owners(whole)
        self._template = ways.template(whole, self._opened)
        self._probe, self._started = cache(self._find_probe), set[int | None]()
        self._trials: dict[Hashable, _Trial] = {}

    # What a subclass may change.

    def finished(self, whole: Any) -> Node:
        """The whole as it is costed, once its holes are filled."""
        return whole

    def runs(self, whole: Any) -> float:
        return runs_of(whole)

    # The search.

    def leads(self) -> Iterator[Lead | Point]:
        with suppress(CobbleError):  # It cannot be built within the error at all.
            holes = self._template.holes
            yield from self._at([ladder.EXACT] * len(holes), None)
            if holes and self.goal.rounds and min(rungs := self._coarsest_rungs()) < ladder.EXACT:
                yield from self._at(rungs, 0)

    def _coarsest_rungs(self) -> list[int]:
        """How far apart they lie does not hang on the error, so every error has the same ladder."""
        template, epsilon = self._template, self.goal.epsilon
        scale = max(template.sensitivities) or 1
        offsets = template.offsets(scale)
        if not self.goal.owners(template.whole):
            outlines = [Outline(hole.alpha) for hole in template.holes]
            epsilon -= template.filled(template.stand_ins(outlines)).epsilon
            if not beyond_rounding(epsilon / scale):
                return [ladder.EXACT]

        def added_by(precision: float) -> float:
            """By the hole that adds the most. The others may happen to be exact."""
            return template.added_by(
                [precision * (k == offsets.index(0)) for k in range(len(offsets))]
            )

        guess = min(ladder.moved(0, ladder.rungs_in(scale / epsilon)), ladder.FINEST)
        first = min(ladder.rung_for(added_by, epsilon, guess), ladder.FINEST) - _HEAD_START
        return [first + offset for offset in offsets]

    def _at(self, rungs: list[int], step: int | None) -> Iterator[Lead | Point]:
        """With each hole `step` rungs finer than these. None is for the exact ways alone."""
        finer = [ladder.moved(rung, step or 0) for rung in rungs]
        if step in self._started or (step is not None and min(finer) == ladder.EXACT):
            return
        self._started.add(step)
        combined = self._ways.combined(self._template, finer)
        # So coarse a part may close a gap, and then has no way at all.
        if step is not None and step < 2 * _HEAD_START and not any(map(_is_rounded, combined)):
            yield from self._at(rungs, step + 1)
        for ways in combined:
            trial = self._trials.setdefault(tuple(way.key for way in ways), _Trial(ways))
            if step is not None and _is_rounded(ways):
                trial.finer = partial(self._at, rungs, step + 1)
            bare = [for_errors(part.outline._replace(error=0)) for part in trial.parts]
            yield from self._lead(trial.parts, bare, partial(self._if_exact, trial))

    def _if_exact(self, trial: _Trial) -> Iterator[Lead | Point]:
        exact = [part.outline._replace(error=0) for part in trial.parts]
        yield from self._lead(trial.parts, exact, partial(self._as_forecast, trial))

    def _as_forecast(self, trial: _Trial) -> Iterator[Lead | Point]:
        """Even with no error, finer ways would cost more. So only now can they be of use."""
        if not trial.is_followed:
            trial.is_followed = True
            yield from self._with_errors(trial, trial.parts, partial(self._as_built, trial))
        elif trial.is_too_coarse:
            yield from trial.finer()

    def _as_built(self, trial: _Trial) -> Iterator[Lead | Point]:
        with suppress(CobbleError):
            parts = [Figures.of(self._ways.built(way)) for way in trial.ways]
            yield from self._with_errors(trial, parts, partial(self._whole, trial))

    def _whole(self, trial: _Trial) -> Iterator[Lead | Point]:
        points = []
        with suppress(CobbleError):
            parts = [self._ways.built(way) for way in trial.ways]
            points = list(
                points_of(self.finished(self._template.filled(parts)), self.goal, self.runs)
            )
        yield from (point._replace(rules=rules_of(trial.ways)) for point in points)
        if not points:
            yield from trial.too_coarse()

    def _with_errors(
        self, trial: _Trial, parts: Sequence[Figures], follow: Follow
    ) -> Iterator[Lead | Point]:
        leads = list(self._lead(parts, [part.outline for part in parts], follow))
        yield from leads
        is_open = trial.finer is not tuple and not trial.is_too_coarse
        if is_open and (not leads or self._could_gain(trial.ways, parts, leads[0])):
            yield from trial.too_coarse()

    def _could_gain(self, ways: Sequence[Way], parts: Sequence[Figures], own: Lead) -> bool:
        """Whether it would pay to lose all error for one more And, the least that a bit costs."""
        if self.goal.covers_synthesis(self._template.whole):
            stand_ins = self._template.stand_ins([for_errors(part.outline) for part in parts])
            inherited = Spender(self._template.filled(stand_ins), self.goal).inherited
            if inherited > _NEGLIGIBLE * self.goal.epsilon:
                return True
        dearer = [
            Figures(outline, gates._replace(t=gates.t + T_PER_TOFFOLI * way.is_rounded))
            for way, (outline, gates) in zip(ways, parts, strict=True)
        ]
        exact = [part.outline._replace(error=0) for part in parts]
        return any(lead.cost < own.cost for lead in self._lead(dearer, exact, tuple))

    def _lead(
        self, parts: Sequence[Figures], outlines: Sequence[Outline], follow: Follow
    ) -> Iterator[Lead]:
        """A bound on the whole with these parts, from one with stand-ins of these outlines."""
        if (probe := self._probe(tuple(map(for_probe, outlines)))) is None:
            return
        whole, goal = probe.whole, self.goal
        synthesis = goal.epsilon if goal.covers_synthesis(whole) else None
        cost = goal.cost(whole, probe.gates_with(parts), synthesis, self.runs(whole))
        seen = [Figures(outline, part.gates) for outline, part in zip(outlines, parts, strict=True)]
        unseen = max((part.outline.work + part.outline.gradient for part in parts), default=0)
        qubits = sum(whole.register_sizes.values()) + max(probe.work_with(seen), unseen)
        yield Lead(cost, qubits, follow)

    def _find_probe(self, outlines: tuple[Outline, ...]) -> Probe | None:
        """With all the error that the stand-ins leave, and none of it for synthesis."""
        with suppress(CobbleError):
            parts, epsilon = self._template.stand_ins(outlines), self.goal.epsilon
            whole = Spender(self._template.filled(parts), self.goal).within(epsilon)
            if whole is not None:
                return Probe.of(whole, parts, is_outermost=True)
        return None

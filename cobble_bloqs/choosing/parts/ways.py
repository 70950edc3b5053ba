"""The ways to build each part of a task, at one precision."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any, NamedTuple

from cobble_bloqs.algorithms.as_state import AlgorithmState
from cobble_bloqs.choosing.forms import CIRCUITS, STRUCTURES, Construction
from cobble_bloqs.choosing.forms.algorithms import state_shares
from cobble_bloqs.choosing.forms.factorized import Factors
from cobble_bloqs.choosing.forms.forecast import Forecast
from cobble_bloqs.choosing.forms.polynomials import shares_of, with_other_methods
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.own_errors import scale_of
from cobble_bloqs.choosing.parts import ladder
from cobble_bloqs.choosing.parts.combining import Way, best_keys, combinations
from cobble_bloqs.choosing.parts.figures import Figures, Outline, Probe
from cobble_bloqs.choosing.parts.template import Template, for_errors, for_probe
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.dynamics.equations.decay import Decay
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.multiplexed import beyond_rounding
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.support.graphs import bottom_up, itself

# Structures are ranked at this precision, and when they are exact.
_TYPICAL_RUNG = 20 * ladder.RUNGS_A_BIT
# Parts within parts, each a Python call. Deeper ones stay as they are written.
_MOST_DEPTH = 24

Banned = frozenset[str]


class Structure(NamedTuple):
    """Another exact program for a part, and the structures that are not tried within it."""

    name: str
    whole: Encoding
    banned: Banned
    # Precisions stay relative to the α of the part as it was written.
    scale: float


class Ways:
    """The ways of one task's parts. Each is worked out once."""

    def __init__(self, task: Node, goal: Goal) -> None:
        self._goal = goal
        self._reserved = {o.name for o in task.oracle_table.oracles() if not o.is_gate}
        self._is_hole: dict[Encoding, bool] = {}
        self._built: dict[Any, Encoding] = {}
        self._depth = 0
        self._of, self._own = cache(self._find_ways), cache(self._find_own)
        self._as, self._useful = cache(self._find_as), cache(self._find_useful)
        self._offers = cache(lambda form, node: list(form.offer(node)))
        self._template = cache(self._find_template)
        self._probe, self._as_written = cache(_probe), cache(_as_written)
        self._figures, self._error = cache(self._find_figures), cache(_error)

    def template(self, whole: Node, opened: Sequence[Node]) -> Template:
        for node in bottom_up(whole, lambda n: () if n in self._is_hole else n.operands, itself):
            if isinstance(node, Encoding) and node not in self._is_hole:
                self._is_hole[node] = self._has_choices(node)
        return Template(whole, lambda node: self._is_hole.get(node, False), opened)

    def combined(
        self, template: Template, rungs: Sequence[int], banned: Banned = frozenset()
    ) -> list[tuple[Way, ...]]:
        """The ways to fill all the holes, each at its own rung."""
        parts = [self._of(hole, k, banned) for hole, k in zip(template.holes, rungs, strict=True)]
        return combinations(parts) if all(parts) else []

    def built(self, way: Way) -> Encoding:
        if way.key not in self._built:
            self._built[way.key] = way.build()
        return self._built[way.key]

    def _forms(self, forms: Sequence[Construction], node: Encoding) -> list[Construction]:
        if self._goal.level == 1 or node.symbols:
            return []
        return [form for form in forms if form.applies(node) and not form.names & self._reserved]

    def _has_choices(self, node: Any) -> bool:
        if isinstance(node, AlgorithmState):
            return self._goal.resets == Resets.ALL
        if isinstance(node, PolynomialOperator | Decay) and not node.symbols:
            if self._goal.resets == Resets.ALL and node.own_error is not None:
                return True
            within: Iterator[Any] = bottom_up(
                node, lambda n: () if self._is_hole.get(n) else n.operands, itself
            )
            return any(self._is_hole.get(each) for each in within)
        return bool(self._forms(CIRCUITS + STRUCTURES, node)) and 0 < node.alpha < math.inf

    def _find_ways(self, node: Encoding, rung: int, banned: Banned) -> list[Way]:
        """The first is the nearest to how it is written."""
        if self._depth >= _MOST_DEPTH:
            return [self._as_written(node)]
        self._depth += 1
        try:
            return list({way.key: way for way in self._all_ways(node, rung, banned)}.values())
        finally:
            self._depth -= 1

    def _all_ways(self, node: Encoding, rung: int, banned: Banned) -> Iterator[Way]:
        if isinstance(node, PolynomialOperator | Decay):
            yield from self._of_polynomial(node, rung, banned)
            return
        if isinstance(node, AlgorithmState):
            yield from self._of_state(node, rung, banned)
            return
        yield from self._own(node, rung, banned)
        is_exact = rung == ladder.EXACT
        for structure in (self._structures if is_exact else self._useful)(node, banned):
            yield from self._as(structure, rung)

    def _find_own(self, node: Encoding, rung: int, banned: Banned) -> list[Way]:
        """The ways to build a part: as it is written, and by each of its circuits."""
        found: list[Way] = []
        if node.operands and (not isinstance(node, GeneralMatrix) or node.has_few_parts):
            template = self._template(node, True)
            found += self._within(template, template.rungs(rung, scale_of(node)), banned)
        elif not isinstance(node, Factors):
            found.append(self._as_written(node))
        for form in self._forms(CIRCUITS, node):
            for offer in form.offer(node, ladder.precision(rung)):
                way = offer.as_way() if isinstance(offer, Forecast) else self._as_written(offer)
                alpha, error, *_ = way.figures.outline
                is_rounded = rung < ladder.EXACT and beyond_rounding(error / alpha) > 0
                found.append(way._replace(rules=(form.name,), is_rounded=is_rounded))
        return found

    def _structures(self, node: Encoding, banned: Banned) -> list[Structure]:
        # The same matrix may be a hole of this kind again, and must not go round.
        return [
            Structure(form.name, other, banned | {form.name} | form.excludes(node), scale_of(node))
            for form in self._forms(STRUCTURES, node)
            if form.name not in banned
            for other in self._offers(form, node)
        ]

    def _find_useful(self, node: Encoding, banned: Banned) -> list[Structure]:
        """Those that are among the best when exact, or at a typical precision. The rest are many,
        and no other precision would change their rank by much."""
        structures, useful = self._structures(node, banned), set()
        for rung in (ladder.EXACT, _TYPICAL_RUNG) if structures else ():
            ways = {each: self._as(each, rung) for each in structures}
            best = best_keys([*self._own(node, rung, banned), *itertools.chain(*ways.values())])
            useful |= {each for each in structures if any(way.key in best for way in ways[each])}
        return [each for each in structures if each in useful]

    def _find_as(self, structure: Structure, rung: int) -> list[Way]:
        name, whole, banned, scale = structure
        template = self._template(whole, False)
        ways = self._within(template, template.rungs(rung, scale), banned)
        return [way._replace(rules=(name, *way.rules)) for way in ways]

    def _of_polynomial(self, node: Any, rung: int, banned: Banned) -> Iterator[Way]:
        is_split = self._goal.resets == Resets.ALL and node.own_error is not None
        for function, inner in shares_of(node, rung) if is_split else [(node, rung)]:
            # Its operand's error adds as it does in the function as written, whatever its own is.
            rungs = self._template(node, True).rungs(inner, scale_of(node))
            for variant in with_other_methods(function):
                for way in self._within(self._template(variant, True), rungs, banned):
                    yield way._replace(is_rounded=way.is_rounded or is_split)

    def _of_state(self, node: AlgorithmState, rung: int, banned: Banned) -> Iterator[Way]:
        for state, inner in state_shares(node, rung):
            rungs = self._template(node, True).rungs(inner, 1.0)
            for way in self._within(self._template(state, True), rungs, banned):
                yield way._replace(is_rounded=rung < ladder.EXACT)

    def _find_template(self, whole: Encoding, opened: bool) -> Template:
        return self.template(whole, [whole] * opened)

    def _within(self, template: Template, rungs: list[int], banned: Banned) -> Iterator[Way]:
        """The ways of a part by those of its holes."""
        whole = template.whole
        if not template.holes:
            with suppress(CobbleError):
                yield self._as_written(whole)
            return
        if template.holes == [whole]:
            yield from self._of(whole, rungs[0], banned)
            return
        for ways in self.combined(template, rungs, banned):
            with suppress(CobbleError):  # The error of a part closes a gap, for one.
                yield Way(
                    self._figures(template, tuple(way.figures for way in ways)),
                    (whole, *(way.key for way in ways)),
                    partial(self._build, template, ways),
                    rules_of(ways),
                    any(way.is_rounded for way in ways),
                )

    def _find_figures(self, template: Template, parts: tuple[Figures, ...]) -> Figures:
        """The errors of parts never save gates, so one count serves for all of them."""
        outlines = [part.outline for part in parts]
        probe = self._probe(template, tuple(for_probe(each._replace(error=0)) for each in outlines))
        error = self._error(template, tuple(map(for_errors, outlines)))
        outline = Figures.of(probe.whole).outline._replace(error=error, work=probe.work_with(parts))
        return Figures(outline, probe.gates_with(parts))

    def _build(self, template: Template, ways: Sequence[Way]) -> Encoding:
        return template.filled([self.built(way) for way in ways])


def _probe(template: Template, outlines: tuple[Outline, ...]) -> Probe:
    parts = template.stand_ins(outlines)
    return Probe.of(template.filled(parts), parts, is_outermost=False)


def _error(template: Template, outlines: tuple[Outline, ...]) -> float:
    return template.filled(template.stand_ins(outlines)).epsilon


def rules_of(ways: Sequence[Way]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(rule for way in ways for rule in way.rules))


def _as_written(node: Encoding) -> Way:
    return Way(Figures.of(node), node, lambda: node)

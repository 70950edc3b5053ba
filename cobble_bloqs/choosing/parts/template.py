"""A task with holes where its parts are chosen."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from cobble_bloqs.choosing.parts import ladder
from cobble_bloqs.choosing.parts.figures import WIDE, Outline, is_wide, stand_in
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.operators.sharing.shared import Shared
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.graphs import bottom_up, itself

# A probe for each part tells what its error adds. With more parts than this, one serves for all.
_MOST_PROBED_APART = 8
# What a part's error adds is about in proportion to it. It is measured where no gap closes.
_MEASURED_RUNG = 34 * ladder.RUNGS_A_BIT


class Template:
    """A program or an algorithm with holes: the outermost parts within it that we can choose.

    Args:
        opened: Nodes that are no holes themselves, though they could be.
    """

    def __init__(self, whole: Any, is_hole: Callable[[Encoding], bool], opened: Sequence[Node]):
        # Terms that share their queries are aligned by their factors, so their sum must stay one.
        kept = set(opened)

        def within(node: Node) -> Sequence[Encoding]:
            kept.update(node.operands if isinstance(node, Shared) else ())
            return node.operands if node in kept or not is_hole(node) else ()  # type: ignore[arg-type]

        self.whole, self._nodes = whole, list(bottom_up(whole, within, itself))
        self.holes: list[Encoding] = [n for n in self._nodes if n not in kept and is_hole(n)]

    def filled(self, parts: Sequence[Encoding]) -> Any:
        return replaced(self._nodes, dict(zip(self.holes, parts, strict=True)))

    def stand_ins(self, outlines: Sequence[Outline]) -> list[Encoding]:
        return list(map(stand_in, self.holes, outlines))

    def added_by(self, precisions: Sequence[float]) -> float:
        """What holes of these precisions add to the error of the whole."""
        return self._epsilon_with(precisions) - self._exact_epsilon

    def _epsilon_with(self, precisions: Sequence[float]) -> float:
        outlines = [
            Outline(hole.alpha, precision * hole.alpha, self_inverse=hole.is_self_inverse())
            for hole, precision in zip(self.holes, precisions, strict=True)
        ]
        return self.filled(self.stand_ins(outlines)).epsilon

    @cached_property
    def _exact_epsilon(self) -> float:
        return self._epsilon_with([0] * len(self.holes))

    @cached_property
    def sensitivities(self) -> list[float]:
        """What each hole adds for each unit of its precision, or 0 where we see nothing."""
        count, fine = len(self.holes), ladder.precision(_MEASURED_RUNG)

        def added(inexact: int | None) -> float:
            with suppress(CobbleError):
                return max(self.added_by([fine * (inexact in (None, k)) for k in range(count)]), 0)
            return 0

        each = [added(None)] * count if count > _MOST_PROBED_APART else map(added, range(count))
        return [value / fine for value in each]

    def rungs(self, rung: int, scale: float) -> list[int]:
        """The rung of each hole, for a whole of this α at this rung."""
        if rung == ladder.EXACT or not self.holes:
            return [rung] * len(self.holes)
        return [ladder.moved(rung, offset) for offset in self.offsets(scale)]

    def offsets(self, scale: float) -> list[int]:
        """How much finer each hole is than a whole of this α, so that all add about as much."""
        return [ladder.rungs_in(each / scale) if each else 0 for each in self.sensitivities]


def replaced(nodes: Sequence[Any], changes: Mapping[Any, Any]) -> Any:
    """The last of the nodes, which come after their operands, with others in the place of some."""
    done = {old: new for old, new in changes.items() if new is not old}
    for node in nodes:
        if node not in changes and any(operand in done for operand in node.operands):
            done[node] = node.with_operands([done.get(each, each) for each in node.operands])
    whole = done.get(nodes[-1], nodes[-1])
    is_hermitian = isinstance(whole, Encoding) and nodes[-1].is_hermitian()
    return declared_hermitian(whole) if is_hermitian else whole


def for_probe(outline: Outline) -> Outline:
    """No entry but the work is higher, and outlines that are alike come out the same."""
    error = outline.error and 2 ** (math.floor(4 * math.log2(outline.error)) / 4)
    work = WIDE if is_wide(outline) else outline.work
    return outline._replace(alpha=float(f"{outline.alpha:.13g}"), error=error, work=work)


def for_errors(outline: Outline) -> Outline:
    """Likewise, where the qubits do not matter."""
    alpha, error, *_ = for_probe(outline)
    return Outline(alpha, error, self_inverse=outline.self_inverse)

"""One width and one measure for all parts, in place of every combination of their ways."""

import bisect
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

from cobble_bloqs.choosing.parts.figures import Figures
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI
from cobble_bloqs.support.pareto import unbeaten

# What a rotation takes at the usual errors. It only ranks the ways of a part, never whole answers.
_T_PER_ROTATION = 20
# The T gates that a whole may spend around each call of a part. The more, the more its α counts.
_AROUND_A_CALL = (64, 1024)
# Each width builds the whole once more, so a whole of many parts gets fewer.
_MOST_WIDTHS_TIMES_PARTS = 256


class Way(NamedTuple):
    """A circuit for a part, which may not be built yet.

    Args:
        key: Equal for ways that build the same circuit.
        rules: The names of the constructions in it.
        is_rounded: Whether a finer precision may give another.
    """

    figures: Figures
    key: Hashable
    build: Callable[[], Encoding]
    rules: tuple[str, ...] = ()
    is_rounded: bool = False


def _measures(figures: Figures) -> list[tuple[float, ...]]:
    """What a whole may mind about its part, each as a cost to minimize."""
    (alpha, _, ancillas, *_), (t, rotations, _, opaque, _) = figures
    gates = t + _T_PER_ROTATION * rotations
    called = gates + T_PER_TOFFOLI * ancillas
    return [
        (opaque * alpha, gates * alpha),
        *((opaque * alpha, (called + around) * alpha) for around in _AROUND_A_CALL),
        (opaque, gates, alpha),
        (float(f"{alpha:.12g}"), gates),
    ]


def _staircases(ways: Sequence[Way]) -> list[list[Way]]:
    """By each measure, the ways that are the best within some width."""
    widths = [way.figures.outline.width for way in ways]
    # A function of a self-inverse circuit takes half the calls, whatever else the circuit costs.
    self_inverse = [way.figures.outline.self_inverse for way in ways]
    stairs = []
    for costs in zip(*(_measures(way.figures) for way in ways), strict=True):
        rows = list(zip(widths, costs, ways, strict=True))
        best = unbeaten(rows, itemgetter(0, 1))
        if any(self_inverse) and not all(self_inverse):
            stairs += [best, unbeaten(compress(rows, self_inverse), itemgetter(0, 1))]
        else:
            stairs += [best, best]
    return [[way for _, _, way in each] for each in stairs]


def best_keys(ways: Sequence[Way]) -> set[Hashable]:
    return {way.key for stairs in _staircases(ways) for way in stairs}


def combinations(parts: Sequence[Sequence[Way]]) -> list[tuple[Way, ...]]:
    """A way for each part, for each measure and each width. The parts' first ways are one too."""
    found = {tuple(ways[0].key for ways in parts): tuple(ways[0] for ways in parts)}
    for stairs in zip(*map(_staircases, parts), strict=True):
        for chosen in _by_width(stairs):
            found.setdefault(tuple(way.key for way in chosen), chosen)
    return list(found.values())


def _by_width(stairs: Sequence[list[Way]]) -> Iterator[tuple[Way, ...]]:
    steps = [[way.figures.outline.width for way in each] for each in stairs]
    widths = sorted({width for each in steps for width in each})
    stride = math.ceil(len(widths) * len(stairs) / _MOST_WIDTHS_TIMES_PARTS)
    for width in {*widths[::stride], widths[-1]}:
        # A part that has no way within the width takes its narrowest.
        places = (max(bisect.bisect_right(each, width) - 1, 0) for each in steps)
        yield tuple(each[k] for each, k in zip(stairs, places, strict=True))

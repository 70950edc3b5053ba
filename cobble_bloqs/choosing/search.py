"""A search that builds only what could join the frontier."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from cobble_bloqs.gates.bloq import sharing_counts
from cobble_bloqs.support.garbage import uncollected

# Counts in order of precedence: queries of some kind, and then T gates.
Cost = tuple[float, float]


class Point(NamedTuple):
    """A whole circuit.

    Args:
        synthesis_error: What its rotations may add, or None for the default of `estimate`.
        rules: The names of the rewrites and constructions that led to it.
    """

    cost: Cost
    qubits: int
    node: Any
    synthesis_error: float | None = None
    rules: tuple[str, ...] = ()


class Lead(NamedTuple):
    """Circuits that are not built yet, none with a lower cost or fewer qubits than these."""

    cost: Cost
    qubits: int
    follow: Callable[[], Iterable[Lead | Point]]


def by_rising_cost(
    leads: Iterable[Lead | Point],
    max_qubits: int | None = None,
    every: bool = False,
    is_beaten: Callable[[Lead | Point], bool] = lambda _: False,
) -> Iterator[Point]:
    """The cheapest circuit that fits, and then each that is the cheapest on fewer qubits.

    Args:
        every: Go on through all that fit, on fewer qubits or not.
        is_beaten: Whether something is of no use, by what has been found so far.
    """
    most, order = math.inf if max_qubits is None else max_qubits, itertools.count()
    waiting: list[tuple[Cost, int, int, Lead | Point]] = []
    while True:
        for each in leads:
            heapq.heappush(waiting, (each.cost, each.qubits, next(order), each))
        while waiting and (waiting[0][1] > most or is_beaten(waiting[0][-1])):
            heapq.heappop(waiting)
        if not waiting:
            return
        item, leads = heapq.heappop(waiting)[-1], ()
        if isinstance(item, Lead):
            leads = item.follow()
        else:
            most = most if every else item.qubits - 1
            yield item


@contextmanager
def searching() -> Iterator[None]:
    with uncollected(), sharing_counts():
        yield

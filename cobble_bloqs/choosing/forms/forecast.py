"""A circuit that is offered by its figures, and counted only if it could join the frontier."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np
from qualtran.resource_counting import GateCounts

from cobble_bloqs.choosing.parts.combining import Way
from cobble_bloqs.choosing.parts.figures import Figures, Gates, Outline
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI, plain_t_count
from cobble_bloqs.gates.tables.layouts import Layout, Shape, layout_of, layouts
from cobble_bloqs.support.pareto import unbeaten

# The first Ands of an iteration or an adder are free, where it has no control.
FREE_ANDS = 8
# A one-hot lookup pays only for bits that differ within a row. They can be fewer than we expect by
# this share, where a table has a pattern.
_UNEXPECTED = 0.2
_NO_GATES = GateCounts()


class Forecast(NamedTuple):
    """Its outline must be nowhere above the circuit's, nor its gates less their doubt.

    Args:
        key: Equal for forecasts of the same circuit.
    """

    key: Hashable
    build: Callable[[], Encoding]
    outline: Outline
    gates: Gates

    @classmethod
    def of(cls, node: Encoding, outline: Outline, gates: Gates) -> "Forecast":
        """A node is quick to make, and counts nothing until it is asked."""
        return cls(node, lambda: node, outline, gates)

    def as_way(self) -> Way:
        return Way(Figures(self.outline, self.gates), self.key, self.build)


class Lookup(NamedTuple):
    """A layout, with the Ands that we expect for one table, and how many fewer they may be."""

    layout: Layout
    ands: float
    doubt: float


def useful_lookups(count: int, ones: Sequence[float] | np.ndarray) -> list[Lookup]:
    """The layouts that no other beats on Ands and qubits, by rising qubits.

    Args:
        ones: For each bit of a word, the share of the words that have it set.
    """
    found = [_expected(layout, ones) for layout in layouts(count, len(ones))]
    return unbeaten(found, lambda each: (each.layout.peak_qubits, each.ands))


def laid_out(count: int, ones: Sequence[float] | np.ndarray, shape: Shape) -> Lookup:
    return _expected(layout_of(count, len(ones), *shape), ones)


def _expected(layout: Layout, ones: Sequence[float] | np.ndarray) -> Lookup:
    if not layout.one_hot or layout.block == 1:
        return Lookup(layout, layout.ands, FREE_ANDS)
    differ = 2 * np.asarray(ones) * (1 - np.asarray(ones))
    unpaid = (layout.block - 1) * float(((1 - differ) ** layout.rows).sum())
    picks = (layout.block - 1) * len(ones) - unpaid
    return Lookup(layout, layout.ands - unpaid, _UNEXPECTED * picks + FREE_ANDS)


def gates_of(ands: float, doubt: float, queries: int, others: GateCounts = _NO_GATES) -> Gates:
    t = T_PER_TOFFOLI * ands + plain_t_count(others)
    return Gates(t, others.rotation, queries, 0, T_PER_TOFFOLI * doubt)

"""What a choice needs to know of a circuit, and a stand-in that has those figures and no gates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs
from qualtran.resource_counting import GateCounts

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.run_counts import run_counts, uncosted_queries
from cobble_bloqs.core.shapes.claims import Claims
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.gates.t_count import plain_t_count
from cobble_bloqs.matrices.padding import has_padding
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.matrices.states.preparation import Preparation
from cobble_bloqs.support.scalars import Count, Scalar

# More work qubits than any circuit has. What a whole takes beyond them, it holds around its part.
WIDE = 2**40


class Outline(NamedTuple):
    """All of a circuit that decides how another one calls it."""

    alpha: float
    error: float = 0
    ancillas: int = 0
    work: int = 0
    gradient: int = 0
    self_inverse: bool = True

    @property
    def width(self) -> int:
        """The qubits beside the system's."""
        return self.ancillas + self.work + self.gradient


class Gates(NamedTuple):
    """What one run of a circuit costs, without the phase gradient that it borrows.

    Args:
        t: T gates, with four for each Toffoli and none for `rotations`.
        opaque: The queries whose gates nobody has stated.
        doubt: How many of the T gates a forecast may have too many.
    """

    t: float = 0
    rotations: int = 0
    queries: int = 0
    opaque: int = 0
    doubt: float = 0

    @classmethod
    def of(cls, node: Node, counts: GateCounts) -> Gates:
        opaque = sum(uncosted_queries(node).values())
        return cls(plain_t_count(counts), counts.rotation, node.queries(), opaque)

    def plus(self, parts: Iterable[tuple[int, Gates]]) -> Gates:
        """These figures, with those of each given part added so many times."""
        whole = list(self)
        for times, part in parts:
            whole = [ours + times * theirs for ours, theirs in zip(whole, part, strict=True)]
        return Gates._make(whole)


class Figures(NamedTuple):
    """In a forecast, no entry of the outline is above the circuit's own."""

    outline: Outline
    gates: Gates

    @classmethod
    def of(cls, node: Encoding) -> Figures:
        # Whoever runs a column decides whether it needs its flag.
        resources = (Preparation(node) if isinstance(node, Column) else node).resources_as_part
        outline = Outline(
            node.alpha,
            node.epsilon,
            node.ancilla_bitsize,
            resources.work_qubits,
            resources.gradient_bits,
            node.is_self_inverse(),
        )
        return cls(outline, Gates.of(node, resources.gates))


def _hold(c: Builder, outline: Outline) -> None:
    if outline.gradient:
        c.gradient(outline.gradient)
    with c.work(outline.work):
        c.emit(Gate("x"), (ANYWHERE,))


@attrs.frozen(eq=False, repr=False, slots=False)
class StandIn(Encoding):
    """The matrix of `source` with another outline. It can be counted, and never built."""

    source: Encoding
    outline: Outline

    @property
    def is_padded(self) -> bool:
        return has_padding(self.source)

    @property
    def keeps_electrons(self) -> bool:
        return self.source.keeps_electrons

    @property
    def is_from_algorithm(self) -> bool:
        return self.source.is_from_algorithm

    def _find_width(self) -> Count:
        return self.source.system_bitsize

    def _find_extent(self) -> Extent:
        return self.source.extent

    def _find_claims(self) -> Claims | None:
        return self.source.claims

    def _find_strict_shape(self) -> bool:
        return self.source.has_strict_shape

    def _find_ancillas(self) -> Count:
        return self.outline.ancillas

    def _find_alpha(self) -> Scalar:
        return self.outline.alpha

    def _find_epsilon(self) -> Scalar:
        return self.outline.error

    def _find_hermitian(self) -> bool:
        return self.source.is_hermitian()

    def _find_self_inverse(self) -> bool:
        return self.outline.self_inverse

    def _form(self, adjoint: bool) -> Form:
        return self.source.forms[adjoint]

    def _describe(self, c: Builder) -> None:
        _hold(c, self.outline)

    def _text(self, operands: Sequence[str]) -> str:
        return str(self.source)


@attrs.frozen(eq=False, repr=False, slots=False)
class ColumnStandIn(StandIn, Column):
    """For a column that a unitary prepares."""

    is_padded = True

    def _find_ancillas(self) -> Count:
        return 1

    def _find_self_inverse(self) -> bool:
        return False

    def prepare(self, c: Builder, system: Wires) -> None:
        _hold(c, self.outline)

    def _describe(self, c: Builder) -> None:
        Column._describe(self, c)


def stand_in(source: Encoding, outline: Outline) -> Encoding:
    return (ColumnStandIn if isinstance(source, Column) else StandIn)(source, outline)


class Probe(NamedTuple):
    """A whole that was built on stand-ins, from which its figures follow for any such parts.

    Args:
        calls: How often one run of the whole runs each part.
    """

    whole: Any
    gates: Gates
    work: int
    calls: list[int]

    @classmethod
    def of(cls, whole: Node, parts: Sequence[Encoding], is_outermost: bool) -> Probe:
        resources = whole.resources if is_outermost else whole.resources_as_part
        counts = run_counts(whole)
        calls = [counts.get(part, 0) for part in parts]
        return cls(whole, Gates.of(whole, resources.gates), resources.work_qubits, calls)

    def gates_with(self, parts: Sequence[Figures]) -> Gates:
        return self.gates.plus(zip(self.calls, [part.gates for part in parts], strict=True))

    def work_with(self, parts: Sequence[Figures]) -> int:
        """A lower bound on work qubits: we cannot tell around which wide part the rest is held."""
        if self.work < WIDE:
            return self.work
        works = [part.outline.work for part in parts if is_wide(part.outline)]
        return max(works) + (self.work - WIDE) * (len(works) == 1)


def is_wide(outline: Outline) -> bool:
    """Whether its work qubits outnumber those of a reflection about its ancillas. One probe then
    serves every such width."""
    return outline.work > outline.ancillas

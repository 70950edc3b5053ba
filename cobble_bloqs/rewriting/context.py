"""What a rule may use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.rewriting.expansion import Expander
from cobble_bloqs.rewriting.gate_algebra import AlgebraicNormalizer
from cobble_bloqs.rewriting.normal_form import Normalizer
from cobble_bloqs.rewriting.objective import Objective
from cobble_bloqs.rewriting.views import Views


class Context(NamedTuple):
    """One pass's settings and caches.

    Args:
        reserved: The names of the user's oracles, which no new gate may take.
        polynomials: The views that have been turned into programs so far.
    """

    level: int
    objective: Objective
    normalize: Normalizer
    views: Views
    expand: Expander
    reserved: frozenset[str]
    polynomials: dict[object, Encoding]

    @classmethod
    def of(cls, program: Encoding, level: int, objective: Objective) -> Context:
        reserved = frozenset(o.name for o in program.oracle_table.oracles() if not o.is_gate)
        algebra = AlgebraicNormalizer(reserved)
        normalize = algebra if level > 1 else Normalizer()
        views = Views(normalize, singular=level > 1)
        return cls(level, objective, normalize, views, Expander(algebra), reserved, {})


class Rule(NamedTuple):
    """A function from a core to other programs for the same matrix.

    Args:
        kinds: The classes of core that it applies to.
        level: The lowest level that uses it.
        final: Its results are kept as they are, and it sees the core with optimized operands.
        exploratory: Its results may be larger, so it is tried only while the budget lasts.
        nests: It splits a sum into many, each of which is searched in turn.
        keeps_alpha: It never raises α, so with symbols that needs no proof.
    """

    propose: Callable[[Any, Context], Iterable[Encoding]]
    kinds: Any
    level: int = 1
    final: bool = False
    exploratory: bool = False
    nests: bool = False
    keeps_alpha: bool = False

    @property
    def name(self) -> str:
        return self.propose.__name__

"""What a rule may use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.rewriting.normal_form import Normalizer
from cobble_bloqs.rewriting.objective import Objective
from cobble_bloqs.rewriting.views import Views


class Context(NamedTuple):
    """One pass's settings and caches.

    Args:
        precision: The error, relative to its α, that a rule may add to a leaf.
    """

    level: int
    objective: Objective
    normalize: Normalizer
    views: Views
    precision: float


class Rule(NamedTuple):
    """A function from a core to other programs for the same matrix.

    Args:
        kinds: The classes of core that it applies to.
        level: The lowest level that uses it.
        final: Its results are kept as they are, and it sees the core with optimized operands.
        exploratory: Its results may be larger, so it is tried only while the budget lasts.
    """

    propose: Callable[[Any, Context], Iterable[Encoding]]
    kinds: Any
    level: int = 1
    final: bool = False
    exploratory: bool = False

    @property
    def name(self) -> str:
        return self.propose.__name__

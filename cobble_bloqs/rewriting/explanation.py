"""The record of what the optimizer did."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from cobble_bloqs.stored import reduction
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic


class Rewrite(NamedTuple):
    """A rule that fired, and the whole program's costs after it.

    `cost` is in the objective's terms: queries × α, or T count × α.
    """

    rule: str
    queries: Count
    subnormalization: Scalar
    cost: Scalar

    def __reduce__(self) -> tuple[Any, ...]:
        return reduction([(Rewrite, self._asdict(), ())])


class Explanation(tuple[Rewrite, ...]):
    """The rewrites in order. It prints as a table. `limits` names those that ended a search."""

    limits: tuple[str, ...] = ()

    def __new__(cls, rewrites: Iterable[Rewrite] = (), limits: Iterable[str] = ()) -> Explanation:
        self = super().__new__(cls, rewrites)
        self.limits = tuple(limits)
        return self

    def __str__(self) -> str:
        ending = f"\nA limit ended the search: {', '.join(self.limits)}." if self.limits else ""
        return self._table() + ending

    def _table(self) -> str:
        if not self:
            return "No rule fired."
        rows = [("rule", "queries", "α", "cost")]
        rows += [(s.rule, str(s.queries), _short(s.subnormalization), _short(s.cost)) for s in self]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    __repr__ = __str__

    def __reduce__(self) -> tuple[Any, ...]:
        return reduction([(Explanation, {"*": [tuple(self), self.limits]}, ())])


def _short(value: Scalar) -> str:
    return str(value) if is_symbolic(value) else f"{value:.6g}"

"""A Qualtran cost key for queries."""

from collections.abc import Callable

import attrs
from qualtran import Adjoint, Bloq, Controlled
from qualtran.bloqs.mcmt.controlled_via_and import ControlledViaAnd
from qualtran.resource_counting import CostKey, get_bloq_callee_counts

from cobble_bloqs.core.node import Node
from cobble_bloqs.gates.bloq import CircuitBloq, ControlledCircuit
from cobble_bloqs.gates.catalyst import WithGradient
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.scalars import Count


@attrs.frozen
class QueryCount(Stored, CostKey[dict[str, Count]]):
    """A Qualtran cost key that counts queries by oracle name, in any bloq that holds our encodings.

    Example:
        >>> import cobble_bloqs as cb
        >>> from qualtran.resource_counting import get_cost_value
        >>> A, B = cb.Basic("A", 1), cb.Basic("B", 1)
        >>> sorted(get_cost_value(A @ B @ A, cb.QueryCount()).items())
        [('A', 2), ('B', 1)]
    """

    def compute(
        self, bloq: Bloq, get_callee_cost: Callable[[Bloq], dict[str, Count]]
    ) -> dict[str, Count]:
        if isinstance(bloq, Node):
            return bloq.queries(by_oracle=True)
        if isinstance(
            bloq, ControlledCircuit | Controlled | ControlledViaAnd | Adjoint | WithGradient
        ):
            return get_callee_cost(bloq.subbloq)
        totals: dict[str, Count] = {}
        for callee, times in () if isinstance(bloq, CircuitBloq) else get_bloq_callee_counts(bloq):
            for name, count in get_callee_cost(callee).items():
                totals[name] = totals.get(name, 0) + times * count
        return totals

    def zero(self) -> dict[str, Count]:
        return {}

    def __str__(self) -> str:
        return "queries"

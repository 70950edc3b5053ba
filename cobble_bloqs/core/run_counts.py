"""How often one run of a program runs each of its parts."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import total

if TYPE_CHECKING:
    from cobble_bloqs.core.encoding import Encoding


def run_counts(program: Any) -> dict[Encoding, Count]:
    """How often one run of a program runs each encoding within it."""
    order = list(bottom_up(program, lambda node: [used for used, _ in node._uses()], itself))
    parts: dict[Encoding, list[Count]] = {node: [] for node in order}
    parts[program].append(1)
    counts = {}
    for node in reversed(order):
        counts[node] = total(parts[node])
        for used, times in node._uses():
            parts[used].append(counts[node] * times)
    return counts


def queries_by_oracle(program: Any) -> dict[str, Count]:
    parts: dict[str, list[Count]] = {}
    for node, runs in run_counts(program).items():
        for name, count in node._own_queries().items():
            parts.setdefault(name, []).append(runs * count)
    totals = {name: total(parts[name]) for name in sorted(parts)}
    return {name: count for name, count in totals.items() if count != 0}


def uncosted_queries(program: Any) -> dict[str, Count]:
    """The queries whose gates nobody has stated, and which gate counts so leave out."""
    oracles = [oracle for oracle in program.oracle_table.oracles() if oracle.uncosted_in_a_query]
    queries = program.queries(by_oracle=True) if oracles else {}
    parts: dict[str, list[Count]] = {}
    for oracle in oracles:
        if oracle.name in queries:
            for name, count in oracle.uncosted_in_a_query.items():
                parts.setdefault(name, []).append(queries[oracle.name] * count)
    return {name: total(parts[name]) for name in sorted(parts)}


def query_count(node: Any) -> Count:
    used = [operand._queries * count for operand, count in node._uses()]
    return total([*used, *node._own_queries().values()])

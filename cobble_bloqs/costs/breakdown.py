"""Where a program's T gates go."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from typing import Any, cast

import attrs
import pandas as pd
import sympy
from qualtran.resource_counting import GateCounts

from cobble_bloqs.core.node import Node
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.costs.estimate import Estimate, costed, estimate
from cobble_bloqs.costs.parts import PartTally, bare
from cobble_bloqs.costs.rotations import unitary_error
from cobble_bloqs.errors import brief
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.primitives import Gate, counts_of
from cobble_bloqs.gates.t_count import PROTOCOLS, plain_t_count, t_per_rotation
from cobble_bloqs.operators.chosen import Chosen
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.scalars import Count, is_symbolic
from cobble_bloqs.support.sizes import largest, total

COLUMNS = ["path", "part", "depth", "runs", "own_t_count", "t_count", "qubits"]
SEPARATOR = " › "
# A shared part stands in each of its places, so a tree can be exponentially larger than its
# program. Past these, a part is not opened and owns all its gates.
_MOST_ROWS, _MOST_DEPTH = 2000, 40
# NumPy's integers wrap round past this when a column is added up.
_LARGEST_INTEGER = 2**63 - 1


@attrs.define
class _Part:
    """Each list holds terms of a sum, or of a maximum.

    Args:
        forms: How often it runs plain, controlled, inverted and so on. A named step has none.
    """

    name: str
    depth: int
    node: Node | None = None
    forms: dict[CircuitBloq, list[Count]] = attrs.Factory(lambda: defaultdict(list))
    runs: list[Count] = attrs.Factory(list)
    own: list[Count] = attrs.Factory(list)
    qubits: list[Count] = attrs.Factory(list)
    children: dict[Any, _Part] = attrs.Factory(dict)

    def child(self, key: str | Node) -> _Part:
        if key not in self.children:
            name, node = (key, None) if isinstance(key, str) else (brief(key.label), key)
            self.children[key] = _Part(name, self.depth + 1, node)
        return self.children[key]

    def add_form(self, form: CircuitBloq, runs: Count) -> None:
        self.forms[form].append(runs)
        self.runs.append(runs)
        self.qubits.append(form.logical_qubits)


class _Splitter:
    """Opens parts, with every rotation at the cost that the whole program's error gives it."""

    def __init__(self, per_rotation: Count) -> None:
        self._per_rotation, self._tally = per_rotation, cache(PartTally)

    def _t_count(self, gates: GateCounts) -> Count:
        return total([plain_t_count(gates), gates.rotation * self._per_rotation])

    def leave_whole(self, part: _Part) -> None:
        for form, runs in part.forms.items():
            part.own.append(total(runs) * self._t_count(form.resources.gates))

    def open(self, part: _Part) -> None:
        stack: list[tuple[CircuitBloq, Count, str | None]] = [
            (form, total(runs), None) for form, runs in part.forms.items()
        ]
        while stack:
            bloq, runs, outer = stack.pop()
            tally = self._tally(bloq)
            for (inner, operation), times in tally.counts.items():
                name, count = outer or inner, runs * times
                if operation is None:
                    part.child(name).runs.append(0 if outer else count)
                elif isinstance(operation, Gate):
                    self._add_gate(part, name, operation, count, bloq)
                elif _is_own_body(bloq, operation):
                    stack.append((operation, count, name))
                else:
                    part.child(cast(Node, bare(operation))).add_form(operation, count)
            width = total(bloq.register_sizes.values())
            for (inner, operation), held in cast(Any, tally.held_around):
                if (name := outer or inner) is not None:
                    work = operation.resources.work_qubits if _is_bloq(operation) else 0
                    part.child(name).qubits.append(width + held + work)

    def _add_gate(
        self, part: _Part, name: str | None, gate: Gate, count: Count, within: CircuitBloq
    ) -> None:
        gates = counts_of(gate)
        if name is None and gates.rotation:
            phases = part.child(name := "phases")
            phases.runs.append(count)
            phases.qubits.append(total(within.register_sizes.values()))
        (part if name is None else part.child(name)).own.append(count * self._t_count(gates))


def _is_bloq(operation: object) -> bool:
    return isinstance(operation, CircuitBloq)


def _is_own_body(caller: CircuitBloq, callee: CircuitBloq) -> bool:
    """Whether it is how the caller is built, and not a program that the user would know."""
    outer, inner = bare(caller), bare(callee)
    if not isinstance(inner, Node) or inner == outer:
        return True
    if isinstance(outer, Chosen) and not _is_oracle(inner):  # It has its operand's name.
        return True
    if isinstance(inner, Sum) and len(inner.terms) == 1:  # A multiple is the same circuit.
        return True
    return isinstance(outer, Wrapper) and not _is_oracle(inner) and not _holds(outer, inner)


def _holds(outer: Node, inner: Node) -> bool:
    return inner in map(bare, outer.operands)


def _is_oracle(node: Node | None) -> bool:
    return node is not None and node.as_query is not None


def _rows(part: _Part, above: str) -> Iterator[list[Any]]:
    """The part's own row first. Those within it follow, the dearest first where that is known.

    A row has the `COLUMNS`, and then the part's node.
    """
    path, own = above + part.name, total(part.own)
    within = [list(_rows(child, path + SEPARATOR)) for child in part.children.values()]
    within = [rows for rows in within if rows]
    whole = total([own, *(rows[0][5] for rows in within)])
    if not is_symbolic(whole):
        within.sort(key=lambda rows: -rows[0][5])
    # What is free is left out, but for an oracle, whose runs are its queries.
    if whole != 0 or within or not part.depth or _is_oracle(part.node):
        figures = total(part.runs), own, whole, largest(part.qubits)
        yield [path, part.name, part.depth, *figures, part.node]
        for rows in within:
            yield from rows


def breakdown(program: Node | Estimate) -> pd.DataFrame:
    """Where the T gates of one run go, part by part.

    Args:
        program: A program or an algorithm; or its `Estimate`, for another synthesis error.

    Returns:
        A table with a row for each part, and below it the parts within. Its columns are the
        part's `path` from the top, its name `part` and its `depth`; how often it `runs`
        there; the `own_t_count` of all those runs, and their `t_count` with the parts within;
        and the `qubits` that one run takes. `own_t_count` adds up to the estimate's
        `t_count`.

    Example:
        >>> import cobble_bloqs as cb
        >>> L = cb.laplacian(20)
        >>> int(cb.breakdown(L @ L)["own_t_count"].sum()) == cb.estimate(L @ L).t_count
        True
    """
    cost = program if isinstance(program, Estimate) else estimate(costed("breakdown", program))
    return breakdown_with_nodes(cost)[0]


def breakdown_with_nodes(cost: Estimate) -> tuple[pd.DataFrame, list[Node | None]]:
    """The table, and the node of each row. A step such as a lookup has none."""
    node = cost._program
    error = unitary_error(node, cost.error_budget, cost._asked_synthesis_error)
    splitter, plain = (
        _Splitter(t_per_rotation(cost.rotations, error, PROTOCOLS[cost._synthesis])),
        bare(node),
    )
    root = _Part(brief(node.label), 0, plain if isinstance(plain, Node) else node)
    root.add_form(node, 1)
    waiting, count = deque([root]), 1
    while waiting:
        part = waiting.popleft()
        if _is_oracle(part.node) or count > _MOST_ROWS or part.depth >= _MOST_DEPTH:
            splitter.leave_whole(part)
            continue
        splitter.open(part)
        count += len(part.children)
        waiting += [child for child in part.children.values() if child.node is not None]
    rows = list(_rows(root, ""))
    if is_symbolic(cost.t_count):
        # The estimate's formula may be a shorter bound, which is rounded up.
        if (spare := sympy.expand(cost.t_count - rows[0][5])) != 0:
            name = "rounding of the formula"
            rows.append([root.name + SEPARATOR + name, name, 1, 1, spare, spare, 0, None])
        rows[0][5] = cost.t_count
    cells, nodes = [row[:-1] for row in rows], [row[-1] for row in rows]
    is_small = not is_symbolic(cost.t_count) and cost.t_count <= _LARGEST_INTEGER
    table = pd.DataFrame(cells, columns=COLUMNS, dtype=None if is_small else object)
    return table.astype({"depth": int}), nodes

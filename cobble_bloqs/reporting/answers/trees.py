"""A program, and its breakdown, as trees that fit a page."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from cobble_bloqs.core.notation import number
from cobble_bloqs.costs.breakdown import breakdown_with_nodes
from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.errors import brief
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.reporting.answers.kinds import circuit_of, kind_of, part_of, with_short_numbers
from cobble_bloqs.reporting.answers.quantities import amount, bound, counted, share, worded
from cobble_bloqs.reporting.model import Cell, Table, Worded
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import total

# A part with fewer than one in so many T gates changes no decision.
FOLDED_BELOW_ONE_IN = 200
# So few are worth their names: an opaque oracle's runs are its queries.
MOST_SMALL_PARTS = 3
# With its figures, a row then fits a terminal.
_LONGEST_NAME = 56
# What a reader takes in of a program's tree.
MOST_OPERANDS, MOST_NODES = 8, 60

Row = tuple[int, list[Any]]


def parts_in_words(cost: Estimate) -> pd.DataFrame:
    """A `breakdown`, with a further column of `words` for each part."""
    parts, nodes = breakdown_with_nodes(cost)
    pairs = zip(parts["part"], nodes, strict=True)
    words = [name if node is None else part_of(node) for name, node in pairs]
    return parts.assign(words=pd.Series(words, dtype=object))


def breakdown_table(parts: pd.DataFrame) -> Table:
    """For a `breakdown`, with or without words. Small parts are joined, and not opened."""
    inner: list[list[dict[str, Any]]] = [[]]
    for part in parts.to_dict("records"):
        inner[part["depth"]].append(part)
        inner[part["depth"] + 1 :] = [part.setdefault("within", [])]
    (root,) = inner[0]
    whole = root["t_count"]

    def is_small(part: dict[str, Any]) -> bool:
        count = part["t_count"]
        return not is_symbolic(count, whole) and count * FOLDED_BELOW_ONE_IN < whole

    def row(name: Cell, runs: Any, count: Any) -> list[Any]:
        return [name, worded(runs), worded(count), share(count, whole)]

    def rows(part: dict[str, Any]) -> Iterator[Row]:
        depth, within = part["depth"], [] if is_small(part) else part["within"]
        label, words = part["part"], part.get("words", part["part"])
        name = Worded(brief(label, _LONGEST_NAME), brief(words, _LONGEST_NAME))
        yield depth, row(name, part["runs"], part["t_count"])
        small = [each for each in within if is_small(each)]
        folds = len(small) > MOST_SMALL_PARTS
        for each in within:
            if not (folds and is_small(each)):
                yield from rows(each)
        if folds:
            count = total(each["t_count"] for each in small)
            yield depth + 1, row(counted(len(small), "smaller part"), None, count)
        if within and part["own_t_count"] != 0:
            yield depth + 1, row("its other gates", None, part["own_t_count"])

    depths, cells = zip(*rows(root), strict=True)
    note = "For one run of the circuit. A part's T gates cover all its runs, and the parts within."
    columns = ["Part", "Runs", "T gates", "Share"]
    return Table("breakdown", "Where the T gates go", note, columns, cells, depths=depths)


def program_tree(program: Any) -> Table:
    rows: list[Row] = []
    waiting: list[tuple[int, str, Any]] = [(0, "", program)]
    while waiting:
        depth, remark, node = waiting.pop()
        if node is None:
            rows.append((depth, [remark, None, None, None]))
            continue
        kind = circuit_of(node)
        words = kind if node.operands else part_of(node) + kind.removeprefix(kind_of(node))
        name = Worded(kind + remark, words + with_short_numbers(remark))
        alpha, operands = getattr(node, "alpha", None), list(node.operands)
        rows.append(
            (depth, [name, worded(alpha), worded(node.system_bitsize), worded(node.epsilon, bound)])
        )
        most = max(min(MOST_OPERANDS, MOST_NODES - len(rows) - len(waiting)), 0)
        if len(operands) > most:
            waiting.append((depth + 1, f"{amount(len(operands) - most)} more", None))
        for k, operand in reversed(list(enumerate(operands[:most]))):
            weight = node.weights[k] if isinstance(node, Sum) else 1
            waiting.append(
                (
                    depth + 1,
                    "" if weight == 1 else f", with weight {brief(number(weight))}",
                    operand,
                )
            )
    depths, cells = zip(*rows, strict=True)
    note = "As it is costed, with each operand under what takes it. The error is before synthesis."
    columns = ["Node", "α", "System qubits", "Error"]
    return Table("tree", "The program", note, columns, cells, depths=depths)

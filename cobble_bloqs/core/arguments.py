"""What every operator gets from its list of arguments: keys, substitution and pickling."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from cobble_bloqs.support.graphs import bottom_up, itself

if TYPE_CHECKING:
    from cobble_bloqs.core.encoding import Encoding

# The arguments that hold an operator's operands, one or several.
_SINGLE, _SEVERAL = ("operand", "M"), ("terms", "factors", "branches")


def map_operands(arguments: dict[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
    for name, value in arguments.items():
        if name in _SINGLE:
            return arguments | {name: change(value)}
        if name in _SEVERAL and type(value) is tuple:
            return arguments | {name: tuple(map(change, value))}
    return arguments


def key(node: Encoding) -> Hashable:
    return type(node), *map_operands(node._arguments(), hash).values()


def with_operands(node: Encoding, operands: Sequence[Encoding], **changes: Any) -> Encoding:
    remaining = iter(operands)
    return type(node)(**map_operands(node._arguments(), lambda _: next(remaining)) | changes)


class Row(NamedTuple):
    """A node's class and arguments, with each operand given as an earlier row's number."""

    kind: Any
    arguments: dict[str, Any]


def to_table(program: Encoding) -> list[Row]:
    """A flat form, since pickle would recurse through a deep graph."""
    order = list(bottom_up(program, lambda node: node.operands, itself))
    numbers = {node: number for number, node in enumerate(order)}
    return [Row(type(n), map_operands(n._arguments(), numbers.__getitem__)) for n in order]


def from_table(rows: list[Row]) -> Encoding:
    nodes: list[Encoding] = []
    for kind, arguments in rows:
        nodes.append(kind(**map_operands(arguments, nodes.__getitem__)))
    return nodes[-1]

"""What every operator gets from its fields: its operands, its identity and its stored form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import attrs

from cobble_bloqs.core.facts import Token, token_for
from cobble_bloqs.moved import undeclared_operands
from cobble_bloqs.stored import reduction
from cobble_bloqs.support.graphs import bottom_up, itself

if TYPE_CHECKING:
    from cobble_bloqs.core.encoding import Encoding
    from cobble_bloqs.core.node import Node

# `as_operand` and `as_operands`, which check against `Encoding` and so come after it.
OPERAND_CONVERTERS: list[Callable[[Any], Any]] = []


@cache
def operand_fields(kind: Any) -> list[attrs.Attribute[Any]]:
    declared = [field for field in attrs.fields(kind) if field.converter in OPERAND_CONVERTERS]
    return declared or undeclared_operands(kind)


def operands_in(node: Node) -> tuple[Encoding, ...]:
    operands: tuple[Encoding, ...] = ()
    for field in operand_fields(type(node)):
        value = getattr(node, field.name)
        operands += value if type(value) is tuple else (value,)
    return operands


def map_operands(node: Node, change: Callable[[Any], Any]) -> dict[str, Any]:
    """A node's arguments, with each operand changed."""
    arguments = node._arguments()
    for field in operand_fields(type(node)):
        value = arguments[field.alias or field.name]
        changed = tuple(map(change, value)) if type(value) is tuple else change(value)
        arguments[field.alias or field.name] = changed
    return arguments


def token_of(node: Node) -> Token:
    return token_for((type(node), *map_operands(node, hash).values()))


def with_operands(node: Node, operands: Sequence[Encoding]) -> Any:
    remaining = iter(operands)
    return type(node)(**map_operands(node, lambda _: next(remaining)))


def stored_form(program: Node) -> tuple[Any, ...]:
    """A flat table, since pickle would recurse through a deep graph."""
    order = list(bottom_up(program, lambda node: node.operands, itself))
    numbers = {node: number for number, node in enumerate(order)}
    return reduction(
        (type(n), map_operands(n, numbers.__getitem__), [f.alias for f in operand_fields(type(n))])
        for n in order
    )

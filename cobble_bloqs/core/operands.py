"""The checks that operators make on their operands."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.support.scalars import is_symbolic


def operand_of(operator: str, value: object) -> Encoding:
    if not isinstance(value, Encoding):
        raise CobbleError(
            f"{operator} takes encodings, not the {type(value).__name__} {brief(value)}. "
            "Wrap it with encode() or Basic()."
        )
    return value


def operands_of(operator: str, values: Any) -> tuple[Encoding, ...]:
    if not isinstance(values, Iterable):
        raise CobbleError(f"{operator} takes a sequence of encodings, not {brief(values)}.")
    operands = tuple([operand_of(operator, value) for value in values])
    if not operands:
        raise CobbleError(f"{operator} needs at least one operand.")
    return operands


def require_same_width(operation: str, operands: Sequence[Encoding]) -> None:
    first = operands[0]
    for other in operands[1:]:
        a, b = first.system_bitsize, other.system_bitsize
        if a != b and not (is_symbolic(a, b) and (a - b).expand() == 0):
            raise CobbleError(
                f"Cannot {operation} operands of different widths: {brief(first)} acts on {a} "
                f"qubit(s) and {brief(other)} on {b}. Widen one with kron(..., Identity(n))."
            )

"""The fields that hold operands, and the checks that operators make on them."""

from collections.abc import Iterable, Sequence

from cobble_bloqs.core.arguments import OPERAND_CONVERTERS
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import is_symbolic


def operand_of(operator: str, value: object) -> Encoding:
    if not isinstance(value, Encoding):
        raise CobbleError(
            f"{operator} takes encodings, not the {type(value).__name__} {brief(value)}. "
            "Wrap it with encode() or Basic(), or a state with state() or basis_state()."
        )
    return value


def require_unfitted(what: str, operand: object) -> None:
    """A fit's error is known for the ground energy alone, and is no part of an operand's."""
    nodes = bottom_up(operand_of(what, operand), lambda node: node.operands, itself)
    if any(node.is_fitted for node in nodes):
        raise CobbleError(
            f"Fitted factors keep only the ground energy, so {what} refuses their encoding. Give "
            "the fitted molecule itself to energy, or encode the one that it came from."
        )


def as_operand(value: object) -> Encoding:
    """As a field's converter, this declares that the field holds an operand."""
    return operand_of("An operator", value)


def as_operands(values: object) -> tuple[Encoding, ...]:
    """As a field's converter, this declares that the field holds one or more operands."""
    if not isinstance(values, Iterable):
        raise CobbleError(f"An operator takes a sequence of encodings, not {brief(values)}.")
    if not (operands := tuple(map(as_operand, values))):
        raise CobbleError("An operator needs at least one operand.")
    return operands


OPERAND_CONVERTERS.extend([as_operand, as_operands])


def require_same_width(operation: str, operands: Sequence[Encoding]) -> None:
    first = operands[0]
    for other in operands[1:]:
        a, b = first.system_bitsize, other.system_bitsize
        if a != b and not (is_symbolic(a, b) and (a - b).expand() == 0):
            raise CobbleError(
                f"Cannot {operation} operands of different widths: {brief(first)} acts on {a} "
                f"qubit(s) and {brief(other)} on {b}. Widen one with kron(..., Identity(n))."
            )

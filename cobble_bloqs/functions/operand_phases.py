"""The error that an operand's own solved phases pass on to a function of it."""

from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.poly import Poly, PolynomialOperator
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import is_zero


def with_phases(program: Encoding, precision: str) -> Encoding:
    """The program with each `Poly` solved to one of `PRECISIONS`. Functions see to their own."""

    def inexact_operands(node: Encoding) -> list[Encoding]:
        is_function = isinstance(node, PolynomialOperator) and not isinstance(node, Poly)
        return [] if is_function else [op for op in node.operands if not is_zero(op.epsilon)]

    if is_zero(program.epsilon):
        return program
    changed: dict[Encoding, Encoding] = {}
    for node in bottom_up(program, inexact_operands, itself):
        new: Any = node
        if any(operand in changed for operand in inexact_operands(node)):
            new = node.with_operands([changed.get(op, op) for op in node.operands])
        if isinstance(new, Poly) and new.solves_phases:
            new = new.changed(_precision=precision)
        if new is not node:
            changed[node] = new
    return changed.get(program, program)

"""Choosing each polynomial's method by the cost of the whole program.

A method that spends queries to lower α may lose alone and win beside many other queries.
"""

from __future__ import annotations

from contextlib import suppress

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.rules.polynomials import choose_method
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import is_symbolic

# Each trial rebuilds the program, so polynomials × nodes is limited.
_MOST_WORK = 4000
# No method saves enough queries over the best one to pay for more α than this.
_MOST_GROWTH = 4


def retuned(program: Encoding, context: Context) -> Encoding:
    """The program after every change of method that gains."""
    while (better := _best_change(program, context)) is not program:
        program = better
    return program


def _best_change(program: Encoding, context: Context) -> Encoding:
    nodes = list(bottom_up(program, lambda node: node.operands, itself))
    polynomials = [node for node in nodes[:-1] if isinstance(node, PolynomialOperator)]
    best, objective = program, context.objective
    for old in polynomials[: _MOST_WORK // len(nodes)]:
        for new in choose_method(old, context):
            with suppress(CobbleError):
                if not is_symbolic(new.alpha, old.alpha) and new.alpha > _MOST_GROWTH * old.alpha:
                    continue
                trial = _replaced(nodes, old, new)
                if objective.prefers(trial, best) and objective.allows(trial, program):
                    best = trial
    return best


def _replaced(nodes: list[Encoding], old: Encoding, new: Encoding) -> Encoding:
    changed = {old: new}
    for node in nodes:
        if any(operand in changed for operand in node.operands):
            changed[node] = node.with_operands([changed.get(op, op) for op in node.operands])
    return changed[nodes[-1]]

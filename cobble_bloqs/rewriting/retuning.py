"""Choosing each polynomial's method by the cost of the whole program.

A method that spends queries to lower α may lose alone and win beside many other queries.
"""

from contextlib import suppress

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.limits import LIMITS
from cobble_bloqs.rewriting.rules.polynomials import choose_method
from cobble_bloqs.support.graphs import bottom_up, itself


def retuned(program: Encoding, context: Context, reached: set[str]) -> Encoding:
    """The program after every change of method that gains."""
    nodes = list(bottom_up(program, lambda node: node.operands, itself))
    polynomials = [node for node in nodes[:-1] if isinstance(node, PolynomialOperator)]
    best, objective = program, context.objective
    if len(polynomials) > (most := LIMITS.retuning_work // len(nodes)):
        reached.add("retuning_work")
    for old in polynomials[:most]:
        for new in choose_method(old, context):
            with suppress(CobbleError):
                trial = _replaced(nodes, old, new)
                if objective.prefers(trial, best) and objective.allows(trial, program):
                    best = trial
    # The limit lets at most √retuning_work polynomials change, so the recursion stays shallow.
    return program if best is program else retuned(best, context, reached)


def _replaced(nodes: list[Encoding], old: Encoding, new: Encoding) -> Encoding:
    changed = {old: new}
    for node in nodes:
        if any(operand in changed for operand in node.operands):
            changed[node] = node.with_operands([changed.get(op, op) for op in node.operands])
    return changed[nodes[-1]]

"""The ways to write one task by exact algebra, before any construction is chosen."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from cobble_bloqs.algorithms.as_state import AlgorithmState
from cobble_bloqs.choosing.effort import is_quick
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.choosing.parts.ways import Ways
from cobble_bloqs.choosing.plans import plans_of
from cobble_bloqs.choosing.search import by_rising_cost
from cobble_bloqs.choosing.task import Task
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.matrices.states.preparation import unitary_preparation
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.objective import SAME_ERROR
from cobble_bloqs.rewriting.optimizer import in_shape_of, rewritten
from cobble_bloqs.rewriting.passes import Passes
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import inexact

# Each is a whole search. The algebra's own choices of width are few, and a qubit or two apart.
_MOST_NARROWER_SEARCHES = 4


def writings(task: Node, goal: Goal, narrower: bool, best: Encoding | None = None) -> list[Node]:
    """The best by algebra first.

    Args:
        narrower: Whether to add those that are dearer on fewer qubits.
        best: That of a program, if the caller has it.
    """
    if isinstance(task, Encoding):
        found: list[Node] = [*_of_program(task, goal, narrower, best)]
    else:
        found = [*_of_algorithm(task, goal, narrower)]
    return list(dict.fromkeys(plan for node in found for plan in plans_of(node, goal)))


def _of_algorithm(task: Any, goal: Goal, narrower: bool) -> Iterator[Node]:
    each = [_of_operand(operand, goal, narrower) for operand in task.operands]
    for k in range(max(map(len, each))):
        operands = [own[min(k, len(own) - 1)] for own in each]
        with suppress(CobbleError):
            yield task.with_operands(operands).with_constant_out()


def _of_operand(operand: Encoding, goal: Goal, narrower: bool) -> list[Encoding]:
    """A state that a unitary prepares is of no use once it is post-selected."""
    if isinstance(operand, AlgorithmState):
        inner = operand.algorithm
        if inner.choice is not None and goal.resets == Resets.ALL:
            inner = inner.choice.task
        return [operand.changed(algorithm=each) for each in _of_algorithm(inner, goal, narrower)]
    options = _of_program(operand, goal, narrower, None)
    is_prepared = unitary_preparation(operand) is not None
    return [each for each in options if not is_prepared or unitary_preparation(each) is not None]


def _of_program(
    program: Encoding, goal: Goal, narrower: bool, best: Encoding | None
) -> list[Encoding]:
    search = cache(
        lambda extra_qubits: (
            rewritten(program, goal.level, Passes(goal.objective, extra_qubits, False)).program
        )
    )
    found = [best or search(None), program]
    if goal.level > 1:
        found += [_with_sums_opened(each, goal) for each in dict.fromkeys(found)]
        found.append(_with_constants_shown(program))
    if narrower:
        widest, narrowest = (
            each.logical_qubits - program.system_bitsize for each in (found[0], search(0))
        )
        found.append(search(0))
        stride = max((widest - narrowest) // _MOST_NARROWER_SEARCHES, 1)
        found += map(
            search, itertools.islice(range(widest - 1, narrowest, -stride), _MOST_NARROWER_SEARCHES)
        )
    return list(dict.fromkeys(found))


def _with_sums_opened(program: Encoding, goal: Goal) -> Encoding:
    """A term that is best built as a sum saves an ancilla if its own terms join the outer sum."""
    nodes = list(bottom_up(program, lambda n: () if _is_mixed_sum(n) else n.operands, itself))
    changes = {}
    for node in (each for each in nodes if _is_mixed_sum(each) and is_quick(each)):
        exact = Goal(node.epsilon * (1 + SAME_ERROR), objective=goal.objective, rounds=False)
        for point in itertools.islice(
            by_rising_cost(Task(node, exact, Ways(program, exact)).leads()), 1
        ):
            if point.node != node:
                opened = rewritten(point.node, 1, Passes(goal.objective, None, False)).program
                if opened.logical_qubits < point.qubits:
                    changes[node] = in_shape_of(node, opened)
    return replaced(nodes, changes) if changes else program


def _is_mixed_sum(node: Node) -> bool:
    terms = node.terms if isinstance(node, Sum) and not node.symbols else ()
    return sum(not term.is_identity for term in terms) > 1


def _with_constants_shown(program: Encoding) -> Encoding:
    """(1 − Z)/2 ⊗ (1 − Z)/2 holds a constant that only its Pauli terms show."""
    nodes = list(bottom_up(program, lambda node: node.operands, itself))
    changes = {}
    for parent in nodes:
        drops_constant = isinstance(parent, LatticeSum | MatrixFunction)
        candidates = list(parent.operands[:1]) if drops_constant else []
        if parent is program:
            candidates.append(parent)
        for node in candidates:
            terms = None if node.symbols or isinstance(node, PauliSum) else node.pauli_terms
            if terms and len(terms) > 1 and (0, 0) in terms:
                values = [inexact(value) for value in terms.values()]
                changes[node] = PauliSum(
                    PauliTable.from_bits(node.system_bitsize, list(terms), values)
                )
    is_free = not any(o.name in "XYZ" and not o.is_gate for o in program.oracle_table.oracles())
    return replaced(nodes, changes) if changes and is_free else program

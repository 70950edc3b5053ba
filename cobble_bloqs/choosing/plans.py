"""The methods and plans of a task itself, whatever its inputs are built as."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from cobble_bloqs.algorithms.ground_state import GroundState
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.algorithms.prepare import Normalized
from cobble_bloqs.algorithms.solve import Solver
from cobble_bloqs.algorithms.solving.plan import MOST_GUESS_BITS
from cobble_bloqs.choosing.forms.formulas import batches_for
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.own_errors import owners_in, replanned, with_own_error
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.core.node import Node
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.support.graphs import bottom_up, itself

# A range of norms so narrow costs the same calls as its middle.
_BARELY = 1e-9
# Gaps beside α, the same for every task. Below the last, a narrower filter was never the cheaper.
_GAP_SHARES = [2 ** (-k / 8) for k in range(-8, 48)]
# By default a window's levels have one more binary digit, and its adder takes a qubit for each.
_MOST_DIGITS = 8
# Its far tails ask for a staircase of about this many, so fewer save no rotations.
_USUAL_DIGITS = 5
# With more steps than this, a window is under 1% of a walk on an operand that is wider than that.
_FEW_STEPS = 2**10


def plans_of(node: Node, goal: Goal) -> Iterator[Node]:
    """The task with each of its own methods or plans. The best depends on what a query costs."""
    if isinstance(node, Solver) and goal.resets == Resets.ALL:
        for bits in range(MOST_GUESS_BITS + 1):
            with suppress(CobbleError):  # Too few or too many for the range of its norm.
                yield replanned(node, guess_bits=bits)
        return
    yield node
    if goal.resets == Resets.ALL:
        yield from _with_weaker_promises(node)
        yield from _with_coarser_windows(node, goal)
    if goal.level > 1:
        yield from _with_other_batches(node)
    if isinstance(node, MatrixFunction) and goal.level > 1:
        yield from (replanned(node, method=name) for name in (None, *node.methods))
    elif functions := [each for each in owners_in(node) if isinstance(each, MatrixFunction)]:
        nodes = list(bottom_up(node, lambda parent: parent.operands, itself))
        yield replaced(nodes, {each: replanned(each, method=None) for each in functions})


def _with_weaker_promises(node: Node) -> Iterator[Node]:
    """A plan for less than was promised is sometimes the cheaper, and is just as right."""
    if isinstance(node, Normalized) and node.norm[0] == node.norm[1]:
        # An exact norm is amplified to certainty, which the confidence may not need.
        yield node.changed(norm=(node.norm[0], node.norm[1] * (1 + _BARELY)))
    if isinstance(node, GroundState):
        # A filter that is as wide as the gap may pass less of the state than a narrower one.
        gaps = (node.operand.alpha * share for share in _GAP_SHARES)
        yield from (replanned(node, gap=gap) for gap in gaps if node.gap / 2 < gap < node.gap)


def _with_other_batches(node: Node) -> Iterator[Node]:
    """A product formula that gets the error which is left is no hole, so it is varied here."""
    formulas = [each for each in owners_in(node) if isinstance(each, ProductFormula)]
    nodes = list(bottom_up(node, lambda parent: parent.operands, itself)) if formulas else []
    for batch in max(map(batches_for, formulas), key=len, default=()):
        yield replaced(nodes, {each: each.changed(batch=batch) for each in formulas})


def _with_coarser_windows(node: Node, goal: Goal) -> Iterator[Node]:
    """A window's own gates and qubits rise and fall with the digits of its length."""
    if not isinstance(node, PhaseEstimation) or node.confidence is None:
        return
    # The adder need be no narrower than the operand, or than the reflection about its ancillas.
    work = max(node.operands[0].resources_as_part.work_qubits, node.ancilla_bitsize - 2, 1)
    if work <= _MOST_DIGITS or with_own_error(node, goal.epsilon).steps < _FEW_STEPS:
        for digits in range(min(work, _USUAL_DIGITS), _MOST_DIGITS + 1):
            yield replanned(node, window_digits=digits)

"""`optimize` and `explain`: exact algebra, and for T gates or few qubits the constructions too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cobble_bloqs.algorithms.as_state import AlgorithmState
from cobble_bloqs.choosing.cheapest import chosen_again
from cobble_bloqs.choosing.goal import Goal, runs_of
from cobble_bloqs.choosing.parts import ladder
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.choosing.question import exact_leads
from cobble_bloqs.choosing.refusals import too_wide
from cobble_bloqs.choosing.search import Lead, Point, by_rising_cost, searching
from cobble_bloqs.choosing.writings import writings
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.rewriting.explanation import Explanation, Rewrite
from cobble_bloqs.rewriting.objective import SAME_ERROR, Objective
from cobble_bloqs.rewriting.optimizer import in_shape_of, rewritten
from cobble_bloqs.rewriting.passes import Passes
from cobble_bloqs.rewriting.search import Rewritten
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import times


def optimize(task: Any, settings: Settings) -> Any:
    if settings.max_qubits is not None and is_symbolic(task.logical_qubits):
        raise CobbleError("max_qubits needs qubit counts in numbers. Use subs() first.")
    if task.choice is not None:
        return chosen_again(task, settings)
    with searching():
        if isinstance(task, Encoding):
            return _optimized(task, settings, tracing=False)[0].program
        return _optimized_whole(task, settings)


def explain(program: Encoding, settings: Settings) -> Explanation:
    if program.choice is not None:
        return Explanation()
    with searching():
        found, reached = _optimized(program, settings, tracing=True)
    rewrites = []
    for rule, step in found.trace:
        count = step.queries() if settings.objective == "queries" else t_count(step.resources.gates)
        rewrites.append(Rewrite(rule, step.queries(), step.alpha, times(count, step.alpha)))
    return Explanation(rewrites, sorted(reached))


def _fits(node: Node, settings: Settings) -> bool:
    return settings.max_qubits is None or node.logical_qubits <= settings.max_qubits


def _optimized(program: Encoding, settings: Settings, tracing: bool) -> tuple[Rewritten, set[str]]:
    """Algebra and constructions in turn until neither gains, so a second call gains nothing."""
    found, reached, spare = Rewritten(program), set[str](), settings.epsilon
    while True:
        start = found.program
        passes = Passes(settings.objective, None, tracing)
        best = exact = rewritten(start, settings.level, passes)
        reached |= passes.reached
        if (settings.objective == "t" and settings.level > 1) or not _fits(best.program, settings):
            best = _with_constructions(start, best, settings, spare)
        if best.program is start or best.program == start:
            return found, reached
        found, spare = Rewritten(best.program, (*found.trace, *best.trace)), 0
        if best.program is exact.program and start is program:
            return found, reached


def _leads(task: Any, settings: Settings, spare: float, best: Any = None) -> Iterator[Lead | Point]:
    goal = Goal(spare, objective=settings.objective, level=settings.level)
    return exact_leads(task, goal, settings.max_qubits is not None, best)


def _with_constructions(
    start: Encoding, exact: Rewritten, settings: Settings, spare: float
) -> Rewritten:
    if start.symbols:
        return _with_numeric_parts_chosen(exact, settings, spare)
    judge = Objective(settings.objective, start, exact=False)
    fitting = [each for each in (exact, Rewritten(start)) if _fits(each.program, settings)]
    for point in by_rising_cost(
        _leads(start, settings, spare, exact.program), settings.max_qubits, every=True
    ):
        node = in_shape_of(start, point.node)
        if fitting and not judge.prefers(node, fitting[0].program):
            break
        if not _fits(start, settings) or judge.allows(node, start):
            return Rewritten(
                node, (*exact.trace, *((rule, node) for rule in point.rules or ["flatten"]))
            )
    if fitting:
        return fitting[0]
    points = list(by_rising_cost(_leads(start, settings, spare, exact.program)))
    raise too_wide(
        min(
            start.logical_qubits,
            *(point.qubits for point in points[-1:]),
            exact.program.logical_qubits,
        )
    )


def _with_numeric_parts_chosen(exact: Rewritten, settings: Settings, spare: float) -> Rewritten:
    """Formulas cannot be ranked, so a part changes only where that is no dearer in any whole."""
    program = exact.program
    nodes = list(bottom_up(program, lambda node: node.operands if node.symbols else (), itself))
    has_numbers = not is_symbolic(program.alpha, program.epsilon) and program.alpha
    precision = min(spare / program.alpha, ladder.precision(ladder.COARSEST)) if has_numbers else 0
    judge, changes, rules = Objective("t", program, exact=False), {}, list[str]()
    for part in (node for node in nodes if not node.symbols):
        leads = _leads(part, settings.without_limit(), precision * part.alpha, part)
        for point in by_rising_cost(leads, every=True):
            if not judge.prefers(point.node, part):
                break
            keeps_walk = point.node.is_self_inverse() >= part.is_self_inverse()
            if keeps_walk and judge.dominates(point.node, part):
                changes[part] = in_shape_of(part, point.node)
                rules += point.rules
                break
    chosen = replaced(nodes, changes)
    if precision and chosen.epsilon > program.epsilon + spare:
        return _with_numeric_parts_chosen(exact, settings, 0)
    if not _fits(chosen, settings):
        if _fits(program, settings):
            return exact
        raise too_wide(min(chosen.logical_qubits, program.logical_qubits))
    return Rewritten(chosen, (*exact.trace, *((rule, chosen) for rule in dict.fromkeys(rules))))


def _optimized_whole(task: Any, settings: Settings) -> Any:
    """An algorithm or a walk, whose operands are chosen for the cost of the whole."""
    if task.symbols:
        # No operand gets a higher α or more queries, and so neither does the formula for the whole.
        each = settings.without_limit().exact()
        operands = [
            operand.changed(algorithm=_optimized_whole(operand.algorithm, each))
            if isinstance(operand, AlgorithmState)
            else _optimized(operand, each, tracing=False)[0].program
            for operand in task.operands
        ]
        return _on_usable(task, operands)
    goal = Goal(task.epsilon, objective=settings.objective, level=settings.level)
    if settings.objective == "queries":
        plain = [goal.point(each, None, runs_of(each)) for each in writings(task, goal, False)]
        allowed = task.epsilon * (1 + SAME_ERROR) + settings.epsilon
        best = min(
            [
                goal.point(task, None, runs_of(task)),
                *(p for p in plain if p.node.epsilon <= allowed),
            ],
            key=_rank,
        )
        if _fits(best.node, settings):
            return best.node
    own = goal.point(task, None, runs_of(task))
    leads = [own, *_leads(task, settings, settings.epsilon)]
    if (point := next(by_rising_cost(leads, settings.max_qubits), None)) is None:
        raise too_wide(
            list(by_rising_cost([own, *_leads(task, settings, settings.epsilon)]))[-1].qubits
        )
    return point.node


def _rank(point: Point) -> tuple[Any, ...]:
    return point.cost, point.qubits


def _on_usable(task: Any, operands: list[Encoding]) -> Any:
    """A state that gained an ancilla, for one, is of no use."""
    for count in range(len(operands), 0, -1):
        try:
            whole = task.with_operands(
                [*operands[:count], *task.operands[count:]]
            ).with_constant_out()
            _ = whole.epsilon, whole.resources
            return whole
        except CobbleError:
            continue
    return task

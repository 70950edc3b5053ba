"""`optimize` within one whole error, as the command's --epsilon asks without --cheapest."""

from collections.abc import Callable
from typing import Any

from cobble_bloqs.algorithms.arguments import as_error, over
from cobble_bloqs.algorithms.expectation import expectation
from cobble_bloqs.choosing.goal import Goal, Resets, runs_of
from cobble_bloqs.choosing.own_errors import down_to_owners, with_own_error
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.choosing.question import leads_of
from cobble_bloqs.choosing.search import by_rising_cost, searching
from cobble_bloqs.choosing.spending import Spender, points_of
from cobble_bloqs.core.operands import operand_of
from cobble_bloqs.core.settings import Settings
from cobble_bloqs.support.scalars import Scalar, is_symbolic, is_zero
from cobble_bloqs.support.sizes import times

# A state costs as the logarithm of its error, and a measurement as one over its own. So the state
# gets this small share.
_STATE_SHARE = 0.05
# What is left for the measurement, where the failure of an algorithm adds a tenth to both.
_MEASURED_SHARE = 0.85
# A coarser state saves little, and its error no longer adds in proportion.
_COARSEST_STATE = 0.1


def observed_within(
    observable: Any, state_at: Callable[[Scalar], Any], size: Scalar, epsilon: float, **asked: Any
) -> Any:
    """An expectation whose error, with that of its state, is `epsilon` if its inputs allow that.

    Args:
        state_at: The state, for an error in its unit vector.
        size: The norm of that state.
        asked: Further arguments of `expectation`.
    """
    slope = times(2, operand_of("expectation", observable).alpha, size, size)
    error = over(_STATE_SHARE * as_error(epsilon), 1 if is_zero(slope) else slope)
    state = state_at(error if is_symbolic(error) else min(error, _COARSEST_STATE))
    task = expectation(observable, state, _MEASURED_SHARE * epsilon, **asked)
    if task.symbols:
        return task
    return Spender(task, Goal(epsilon, Resets.OUTERMOST, is_whole=True)).within(epsilon) or task


def optimized_within(task: Any, epsilon: float, settings: Settings | None, is_ours: bool) -> Any:
    """It leaves a part of the error for synthesis, unless the errors written into it leave none.

    Args:
        settings: None to leave its construction as it is.
        is_ours: Whether the error of its outermost function or algorithm is ours to set.
    """
    goal = Goal(epsilon, Resets.OUTERMOST if is_ours else Resets.NONE, is_whole=True)
    if task.symbols:
        return _of_formula(task, goal, settings)
    with searching():
        if settings is not None and settings.level > 1 and settings.objective == "t":
            for point in by_rising_cost(leads_of(task, goal), settings.max_qubits):
                return point.node
        if settings is not None:
            task = task.optimize(settings.level, settings.objective, 0, settings.max_qubits)
        if not is_ours or (not goal.covers_synthesis(task) and task.epsilon <= epsilon):
            return task
        points = points_of(task, goal, runs_of)
        return next((point.node for point in by_rising_cost(points)), task)


def most_of_a_formula(epsilon: float) -> float:
    """Formulas cannot be ranked. Synthesis and the rest cost as logarithms, so each gets half."""
    return epsilon / 2


def _of_formula(task: Any, goal: Goal, settings: Settings | None) -> Any:
    owners, share = goal.owners(task), most_of_a_formula(goal.epsilon)
    if owners and goal.covers_synthesis(task):
        task = replaced(
            down_to_owners(task), {each: with_own_error(each, share) for each in owners}
        )
    if settings is None:
        return task
    return task.optimize(
        settings.level, settings.objective, share * (not owners), settings.max_qubits
    )

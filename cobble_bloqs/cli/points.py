"""A problem at other errors than the one that was asked for."""

from argparse import Namespace
from typing import Any

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.cli.programs import answer_of, under_task, whole_epsilon
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.dynamics.equations.decay import Decay
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.section import Points
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.progress import watched
from cobble_bloqs.support.scalars import is_symbolic

# The nearest first, since a slow problem gets only the first few.
_FACTORS = (10, 0.1, 100, 0.01)
# About what the further points may add to the wait. One is built however long it takes.
PATIENCE_SECONDS = 30


def _refuse(message: str) -> None:
    raise CobbleError(message)


def points_around(answer: Answer, options: Namespace, seconds: float) -> Points:
    """`seconds` is what the answer took, and so roughly what each point will."""
    asked = options.energy or whole_epsilon(options) or answer.whole_error
    if isinstance(answer.read, Algorithm) and not options.cheapest:
        return Points({}, ["The script fixes the algorithm's error."])
    own_errors = _has_own_errors(answer.read) and not options.cheapest
    if is_symbolic(asked):
        return Points({}, ["The error is a formula. Give --epsilon, or numbers with --set."])
    if not asked:
        return Points({}, ["The circuit is exact. Give --epsilon to see what an error would save."])
    errors = [float(f"{asked * factor:.12g}") for factor in _FACTORS]
    count = max(1, sum(k * seconds <= PATIENCE_SECONDS for k in range(1, len(errors) + 1)))
    answers, left_out = {asked: answer}, []
    for error in watched(errors[:count], "Other errors"):
        other = Namespace(**vars(options) | {"energy" if options.energy else "epsilon": error})
        try:
            read = answer.read
            if own_errors:
                read = _with_errors_scaled(read, error / asked)
                if not options.energy and not whole_epsilon(options):
                    other = _scaled_budget(options, error / asked)
            answers[error] = answer_of(answer.name, read, under_task(read, other), other, _refuse)
        except CobbleError as cause:
            left_out.append(f"There is no point at {error:g}: {cause}")
    for error in [error for error, point in answers.items() if point.drowns_in(error)]:
        del answers[error]
        left_out.append(f"There is no point at {error:g}, which reaches the result's α.")
    if errors[count:]:
        left_out.append("Further points are left out, since each takes long to build.")
    return Points(answers, left_out)


def _has_own_errors(program: Any) -> bool:
    """Whether a script wrote errors into it, which no option of the command reaches."""
    nodes = bottom_up(program, lambda node: getattr(node, "operands", ()))
    return any(map(_is_approximation, nodes))


def _is_approximation(node: Any) -> bool:
    """A formula with given steps has no error to scale."""
    return isinstance(node, MatrixFunction | Decay | ProductFormula) and node.error is not None


def _with_errors_scaled(program: Encoding, factor: float) -> Encoding:
    built: dict[Encoding, Encoding] = {}
    for node in bottom_up(program, lambda parent: parent.operands, itself):
        operands = tuple(built[operand] for operand in node.operands)
        new: Any = node if operands == node.operands else node.with_operands(operands)
        built[node] = new.changed(error=new.error * factor) if _is_approximation(new) else new
    return built[program]


def _scaled_budget(options: Namespace, factor: float) -> Namespace:
    """Without --epsilon, the budget is what sets the error of synthesis."""
    return Namespace(**vars(options) | {"error_budget": options.error_budget * factor})

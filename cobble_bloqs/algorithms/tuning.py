"""Optimizing an algorithm's operands for the cost of the whole."""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.errors import CobbleError, too_wide
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import total

# Only this share of an operand's error is spent: errors add up a little more than linearly.
_SPENT = 0.98
# An operand that fits may need more ancillas, and the reflections on them more work qubits.
_MOST_FITTINGS = 4


def tuned(
    algorithm: Any, level: int, objective: str, epsilon: float, max_qubits: int | None
) -> Any:
    Identity(1).optimize(level, objective, epsilon, max_qubits)  # It checks the arguments.
    if max_qubits is not None and is_symbolic(algorithm.logical_qubits):
        raise CobbleError("max_qubits needs qubit counts in numbers. Use subs() first.")

    def excess(option: Any) -> int:
        return 0 if max_qubits is None else max(option.logical_qubits - max_qubits, 0)

    def rank(option: Any) -> tuple[float, ...]:
        runs = (
            option.expected_queries() / option.queries() if option.queries() else option.repetitions
        )
        gates = t_count(option.resources.gates) * runs
        first = (
            option.queries() if objective == "queries" else total(uncosted_queries(option).values())
        )
        return excess(option), first * runs, gates, option.logical_qubits

    def fitted(errors: list[float]) -> Iterator[Any]:
        limits: list[int | None] = [None] * len(errors)
        for _ in range(_MOST_FITTINGS):
            operands = [
                _optimized(operand, level, objective, error, limit)
                for operand, error, limit in zip(algorithm.operands, errors, limits, strict=True)
            ]
            yield from (options := list(_with_each_subset(algorithm, operands)))
            if not options or not (over := excess(options[0])):
                return
            widest = max(operand.logical_qubits for operand in operands)
            limits = [max(widest - over, 1)] * len(errors)

    if algorithm.symbols:
        # No operand gets a higher α or more queries, and so neither does the formula for the whole.
        return next(fitted([0.0] * len(algorithm.operands)), algorithm)
    allowed = (algorithm.epsilon + epsilon) * (1 + 1e-6)
    options = [option for errors in _shares(algorithm, epsilon) for option in fitted(errors)]
    best = min([algorithm, *(option for option in options if option.epsilon <= allowed)], key=rank)
    if excess(best):
        raise too_wide(best.logical_qubits)
    return best


def _optimized(
    operand: Encoding, level: int, objective: str, error: float, limit: int | None
) -> Encoding:
    # One that cannot fit stays as it is, and the whole says by how much it is too wide.
    with suppress(CobbleError):
        return operand.optimize(level, objective, error, limit)
    return operand


def _shares(algorithm: Any, epsilon: float) -> Iterator[list[float]]:
    """The errors for the operands: none, all of `epsilon` for one of them, and equal parts."""
    whole = [_SPENT * epsilon / (factor or math.inf) for factor in algorithm.sensitivities]
    yield [0.0] * len(whole)
    spenders = [k for k, error in enumerate(whole) if error]
    for spender in spenders:
        for part in (1, *algorithm.lesser_parts):
            yield [part * error * (k == spender) for k, error in enumerate(whole)]
    if len(spenders) > 1:
        yield [error / len(spenders) for error in whole]


def _with_each_subset(algorithm: Any, operands: list[Encoding]) -> Iterator[Any]:
    """With all operands replaced first. A state that gained an ancilla, for one, is no use."""
    for chosen in dict.fromkeys(itertools.product(*zip(operands, algorithm.operands, strict=True))):
        with suppress(CobbleError):
            option = algorithm.with_operands(chosen)
            _ = option.epsilon, option.resources
            yield option

"""The errors and plans of an algorithm that is the state of a larger task."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from cobble_bloqs.algorithms.as_state import AlgorithmState
from cobble_bloqs.choosing.forms.polynomials import split_rungs
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.own_errors import replanned, with_own_error
from cobble_bloqs.choosing.parts import ladder
from cobble_bloqs.choosing.plans import plans_of
from cobble_bloqs.core.run_counts import run_counts
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.support.pareto import unbeaten

# The algorithm is planned for just the success that so many calls amplify far enough. With more,
# its own amplification is the cheaper.
_CALLS = (1, 3, 5)


def state_shares(state: AlgorithmState, rung: int) -> Iterator[tuple[AlgorithmState, int]]:
    """The state with an error and a failure of its own, and the rung of its operands' error."""
    if rung >= ladder.EXACT:
        yield state, rung
        return
    for own, inherited in split_rungs(rung):
        yield from ((each, inherited) for each in _at_rung(state, own))


@lru_cache(maxsize=256)
def _at_rung(state: AlgorithmState, rung: int) -> list[AlgorithmState]:
    """The algorithm's plans that no other beats on both calls of the operand and qubits."""
    error, algorithm = ladder.precision(rung), state.algorithm
    failure = error if state.is_traced else error**2
    width = math.acosh(failure**-0.5)
    if algorithm.own_error is not None:
        algorithm = with_own_error(_unplanned(algorithm), error)
    found = []
    for calls in _CALLS:
        with suppress(CobbleError):  # No plan reaches so high a confidence.
            planned = replanned(algorithm, confidence=math.tanh(width / calls) ** 2 * (1 + 1e-12))
            for plan in plans_of(planned, Goal(error, Resets.ALL, level=1)):
                with suppress(CobbleError):
                    option = state.changed(algorithm=plan, failure=failure)
                    runs = run_counts(option).get(plan.operands[0], 0)
                    found.append((option.ancilla_bitsize, runs, option))
    return [option for *_, option in unbeaten(found, lambda each: each[:2])]


def _unplanned(algorithm: Any) -> Any:
    """A number of guesses that suits one confidence may not reach another."""
    has_guesses = getattr(algorithm, "guess_bits", None) is not None
    return replanned(algorithm, guess_bits=None) if has_guesses else algorithm

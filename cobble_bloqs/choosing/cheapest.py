"""`cheapest`: the circuit for the same answer with the fewest T gates in all."""

from __future__ import annotations

from typing import Any, overload

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.molecular_energy import EnergyRequest, fit_error
from cobble_bloqs.algorithms.walk import Walk
from cobble_bloqs.choosing.molecules import exact_formula
from cobble_bloqs.choosing.question import Question
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.settings import Settings, as_max_qubits
from cobble_bloqs.support.scalars import is_symbolic


@overload
def cheapest(
    task: Encoding,
    epsilon: float | None = None,
    *,
    max_qubits: int | None = None,
    heuristic: bool = False,
) -> Encoding: ...
@overload
def cheapest(
    task: Algorithm,
    epsilon: float | None = None,
    *,
    max_qubits: int | None = None,
    heuristic: bool = False,
) -> Algorithm: ...
@overload
def cheapest(
    task: Walk,
    epsilon: float | None = None,
    *,
    max_qubits: int | None = None,
    heuristic: bool = False,
) -> Walk: ...
def cheapest(
    task: Any,
    epsilon: float | None = None,
    *,
    max_qubits: int | None = None,
    heuristic: bool = False,
) -> Any:
    """The circuit for the same answer with the least total T count, or for a program T count × α.

    Args:
        task: A program or an algorithm, in numbers.
        epsilon: The whole error. The default is `task.epsilon`, which includes the errors of the
            task's inputs, and so can be more than you wrote. Every error that is written inside the
            task is split anew. For a matrix or a state it covers the synthesis of rotations too.
            An exact program stays exact unless you give one.
        max_qubits: The most logical qubits.
        heuristic: Whether to admit circuits whose error is estimated, and not bounded.

    Returns:
        A program or an algorithm for `estimate`, `verify` or an export. It remembers its task.

    Raises:
        CobbleError: Nothing fits. It states the least error or the fewest qubits that would.

    Example:
        >>> import cobble_bloqs as cb
        >>> H = cb.PauliSum({"XXI": 0.5, "IYY": 0.3, "ZIZ": -1.2})
        >>> cost = cb.estimate(cb.cheapest(cb.evolve(H, t=100, epsilon=1e-3)))
        >>> cost.epsilon + cost.synthesis_error <= 1e-3
        True
    """
    return Question.of("cheapest", task, epsilon, heuristic).cheapest(max_qubits)


def chosen_again(chosen: Any, settings: Settings) -> Any:
    """What `optimize` makes of a circuit that was chosen: itself, unless more is asked."""
    fits = settings.max_qubits is None or chosen.logical_qubits <= settings.max_qubits
    if fits and not settings.epsilon:
        return chosen
    choice = chosen.choice
    epsilon = (choice.epsilon or 0) + settings.epsilon or None
    return cheapest(chosen, epsilon, max_qubits=settings.max_qubits, heuristic=choice.heuristic)


def molecular_energy(request: EnergyRequest, max_qubits: Any) -> Any:
    """What `energy` of a molecule gives."""
    limit = as_max_qubits(max_qubits)
    if is_symbolic(request.epsilon, request.overlap, request.below):
        return exact_formula(request, limit)
    return Question(request, request.epsilon + fit_error(request.molecule)).cheapest(limit)

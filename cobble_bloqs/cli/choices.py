"""What --cheapest gives, for an answer that was made with or without it."""

from argparse import Namespace
from typing import Any

import attrs

from cobble_bloqs.algorithms.molecular_energy import MolecularEnergy
from cobble_bloqs.choosing.cheapest import cheapest
from cobble_bloqs.choosing.effort import is_quick
from cobble_bloqs.choosing.frontier import Frontier, frontier
from cobble_bloqs.cli.programs import whole_epsilon
from cobble_bloqs.cli.progress import stage
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.quantities import amount, counted

_FLAG = "--cheapest"
_TRY_IT = f"{_FLAG} searches all of our circuits for it, and often finds a far cheaper one"
_TRY_A_FIT = "--heuristic tries them for a closed shell; their error is only estimated"
_NO_FIT = "no fitted circuit was taken, so this error is a bound"


@stage("Choosing")
def with_cheapest_beside(answer: Answer, options: Namespace) -> Answer:
    """A formula has no cheapest circuit, and one that was chosen needs no pointer."""
    if isinstance(answer.program, MolecularEnergy) and answer.fit is None:
        answer = attrs.evolve(answer, unfitted=_NO_FIT if options.heuristic else _TRY_A_FIT)
    if answer.program.choice is not None or answer.program.symbols:
        return answer
    return attrs.evolve(answer, cheapest=_cheapest_in_words(answer, options))


def _cheapest_in_words(answer: Answer, options: Namespace) -> str:
    if not is_quick(answer.asked):
        return _TRY_IT
    try:
        best = cheapest(answer.asked, _epsilon(options), max_qubits=options.max_qubits)
    except CobbleError:
        return _TRY_IT
    cost = estimate(best, options.error_budget, synthesis=options.synthesis)
    figures = [counted(cost.total_t_count, "T gate"), counted(cost.logical_qubits, "logical qubit")]
    alpha = amount(cost.subnormalization)
    other_alpha = f", at α = {alpha}" if alpha != amount(answer.cost.subnormalization) else ""
    return f"{' on '.join(figures)}{other_alpha}, with {_FLAG}"


@stage("Choosing")
def frontier_or_why_not(answer: Answer, options: Namespace) -> Frontier[Any] | str:
    if answer.asked.symbols:
        return "Circuits are compared in numbers. Give those with --set."
    if not options.cheapest and answer.program.choice is None and not is_quick(answer.asked):
        return f"This search takes long, so it waits for {_FLAG}."
    try:
        return frontier(answer.asked, _epsilon(options), heuristic=options.heuristic)
    except CobbleError as error:
        return str(error)


def _epsilon(options: Namespace) -> float | None:
    return whole_epsilon(options) or None

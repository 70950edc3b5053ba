"""A task and its whole error, with every circuit that answers it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from cobble_bloqs.algorithms.molecular_energy import EnergyRequest, MolecularEnergy
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.choosing.dynamics import variants
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.molecules import energy_leads, fitted_leads
from cobble_bloqs.choosing.own_errors import replanned
from cobble_bloqs.choosing.parts.ways import Ways
from cobble_bloqs.choosing.refusals import cheapest_point, too_precise
from cobble_bloqs.choosing.search import Lead, Point, by_rising_cost, searching
from cobble_bloqs.choosing.task import Task
from cobble_bloqs.choosing.volume import least_volumes
from cobble_bloqs.choosing.writings import writings
from cobble_bloqs.core.choice import Choice
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.settings import as_max_qubits
from cobble_bloqs.costs.estimate import costed
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.operators.chosen import Chosen
from cobble_bloqs.rewriting.objective import SAME_ERROR
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.pareto import unbeaten
from cobble_bloqs.support.progress import watched
from cobble_bloqs.support.scalars import is_symbolic

# Beside α, the most error that solved phases and floating point give a program that is exact.
_EXACT = 1e-9
# Beside α, an error that floating point alone gives an exact circuit.
ROUND_OFF = 1e-13


class Question(NamedTuple):
    """The arguments of `cheapest` and `frontier`, checked.

    Args:
        epsilon: None for an exact task, which has no error to split and so stays exact.
    """

    task: Any
    epsilon: float | None
    heuristic: bool = False

    @classmethod
    def of(cls, what: str, task: Any, epsilon: Any, heuristic: bool) -> Question:
        if not isinstance(heuristic, bool):
            raise CobbleError(f"heuristic is True or False, not {brief(heuristic)}.")
        if isinstance(task, Molecule):
            raise CobbleError(f"A molecule has no cost. Give {what} energy(molecule, epsilon).")
        if epsilon is not None and is_symbolic(epsilon := as_positive(epsilon, "epsilon")):
            raise CobbleError(f"{what} needs a number for epsilon, not {epsilon}.")
        if epsilon == math.inf:
            raise CobbleError("epsilon is outside the floating-point range.")
        if (task := costed(what, task)).symbols:
            names = ", ".join(sorted(map(str, task.symbols)))
            raise CobbleError(f"{what} needs numbers. Put them in for {names} with subs().")
        if epsilon is None:
            epsilon = _own_error(task) if task.choice is None else task.choice.epsilon
        if isinstance(task, MolecularEnergy) and task.request is not None:
            return cls(task.request, epsilon, heuristic)
        return cls(task if task.choice is None else task.choice.task, epsilon, heuristic)

    def cheapest(self, max_qubits: Any) -> Any:
        limit = as_max_qubits(max_qubits)
        with searching():
            return self._answer(cheapest_point(self._leads, self.epsilon or 0, limit), limit)

    def frontier(self) -> list[Any]:
        """By rising qubits."""
        with searching():
            points = list(watched(by_rising_cost(self._leads(self.epsilon or 0)), "Circuits"))
            if not points:
                raise too_precise(self._leads, self.epsilon or 0)
            best = unbeaten(points, lambda point: (point.qubits, point.cost))
            return [self._answer(point) for point in best]

    def least_volumes(self) -> list[Any]:
        with searching():
            return list(map(self._answer, least_volumes(self._leads(self.epsilon or 0))))

    def _leads(self, epsilon: float) -> Iterator[Lead | Point]:
        if not epsilon:
            return exact_leads(self.task, Goal(0, Resets.ALL), narrower=True)
        goal = Goal(epsilon, Resets.ALL, is_whole=True)
        if not isinstance(self.task, EnergyRequest):
            return leads_of(self.task, goal)
        fitted = fitted_leads(self.task, goal) if self.heuristic else ()
        return itertools.chain(energy_leads(self.task, goal), fitted)

    def _answer(self, point: Point, limit: int | None = None) -> Any:
        """The circuit, which remembers what it answers."""
        task = None if isinstance(self.task, EnergyRequest) else self.task
        choice = Choice(task, self.epsilon, point.synthesis_error, self.heuristic, max_qubits=limit)
        if isinstance(point.node, Encoding):
            return Chosen.like(self.task, point.node, choice)
        return replanned(point.node, choice=choice)


def leads_of(task: Node, goal: Goal) -> Iterator[Lead | Point]:
    for variant in variants(task, goal):
        ways = Ways(variant, goal)
        for writing in writings(variant, goal, narrower=True):
            yield from Task(writing, goal, ways).leads()


def exact_leads(
    task: Any, goal: Goal, narrower: bool, best: Encoding | None = None
) -> Iterator[Lead | Point]:
    """Circuits that keep the errors which the task has, and add at most the goal's."""
    ways, round_off = Ways(task, goal), ROUND_OFF * getattr(task, "alpha", 0)
    for writing in writings(task, goal, narrower, best):
        # Algebra may solve phases that the task had none of, and their tolerance is no new error.
        own = max(task.epsilon, writing.epsilon if isinstance(task, Encoding) else 0)
        allowed = (
            task.epsilon + goal.epsilon if goal.epsilon else own * (1 + SAME_ERROR) + round_off
        )
        yield from Task(writing, goal._replace(epsilon=max(allowed, own)), ways).leads()


def _own_error(task: Any) -> float | None:
    """The task's epsilon if one was asked for, and not only what its oracles have anyway."""
    is_asked = any(
        node.own_error is not None or _is_rounded(node)
        for node in bottom_up(task, lambda parent: parent.operands, itself)
    )
    return task.epsilon if is_asked else None


def _is_rounded(node: Any) -> bool:
    """An oracle has its error anyway, and so has a formula of given steps."""
    is_ours = not node.operands and node.as_query is None and not isinstance(node, ProductFormula)
    return is_ours and node.epsilon > _EXACT * node.alpha

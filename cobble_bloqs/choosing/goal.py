"""What is asked for, and the one cost by which whole answers are compared."""

import math
from enum import IntEnum
from typing import Any, NamedTuple

from qualtran.resource_counting import GateCounts

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.choosing.own_errors import owners_in
from cobble_bloqs.choosing.parts.figures import Gates
from cobble_bloqs.choosing.search import Cost, Point
from cobble_bloqs.core.node import Node
from cobble_bloqs.costs.rotations import unitary_error
from cobble_bloqs.gates.t_count import DEFAULT_ERROR_BUDGET, t_count
from cobble_bloqs.support.scalars import inexact

# Costs that agree in so many digits differ by the rounding of α, and so are a tie.
_DIGITS = 11


class Resets(IntEnum):
    """Which of the errors that are written into a task we set anew."""

    NONE, OUTERMOST, ALL = range(3)


class Goal(NamedTuple):
    """The most error that the answer may have, and what to minimize.

    Args:
        is_whole: Whether `epsilon` is with synthesis.
        objective: "t", for which queries to opaque oracles come first, or "queries".
        level: Of the rewrites. At level 1 every construction stays as it is.
        rounds: Whether inputs may be rounded at all.
    """

    epsilon: float
    resets: Resets = Resets.NONE
    is_whole: bool = False
    objective: str = "t"
    level: int = 2
    rounds: bool = True

    def owners(self, whole: Node) -> list[Node]:
        """The nodes that get the error which the inputs leave."""
        return owners_in(whole) if self.resets else []

    def covers_synthesis(self, node: Node) -> bool:
        """Whether the synthesis of rotations must fit within `epsilon`.

        Not in phase estimation, where it moves the odds of an outcome and not its value.
        """
        return self.is_whole and not isinstance(node, PhaseEstimation)

    def cost(self, node: Node, gates: Gates, synthesis_error: float | None, runs: float) -> Cost:
        error = unitary_error(node, DEFAULT_ERROR_BUDGET, synthesis_error)
        counts = GateCounts(t=max(gates.t - gates.doubt, 0), rotation=gates.rotations)
        queries = gates.queries if self.objective == "queries" else gates.opaque
        return _rounded(inexact(queries) * runs), _rounded(inexact(t_count(counts, error)) * runs)

    def point(self, node: Node, synthesis_error: float | None, runs: float) -> Point:
        cost = self.cost(node, Gates.of(node, node.resources.gates), synthesis_error, runs)
        return Point(cost, node.logical_qubits, node, synthesis_error)


def runs_of(node: Any) -> float:
    """How often the circuit runs for one answer. A block encoding stands for α runs."""
    return node.repetitions if isinstance(node, Algorithm) else node.alpha


def _rounded(value: float) -> float:
    return math.inf if math.isnan(value) else float(f"{value:.{_DIGITS}g}")

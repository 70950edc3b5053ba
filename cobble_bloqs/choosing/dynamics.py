"""Other tasks with the same answer: by product formulas, and within a light cone."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from cobble_bloqs.algorithms.expectation import Expectation
from cobble_bloqs.choosing.goal import Goal, Resets
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.dynamics.evolutions import evolved_by
from cobble_bloqs.dynamics.formulas.product_formula import ProductFormula, product_formula
from cobble_bloqs.dynamics.light_cone import light_cones
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.evolution import Evolution, evolve
from cobble_bloqs.support.graphs import bottom_up, itself

# The shares of the whole error between which cones are tried. With more, the estimation takes
# twice the steps; with less, one more shell saves none.
_CONE_SHARES = 2**-8, 2**-1


def variants(task: Node, goal: Goal) -> Iterator[Node]:
    """The task itself first."""
    yield task
    if goal.resets != Resets.ALL:
        return
    yield from _by_other_methods(task, goal)
    if isinstance(task, Expectation):
        with suppress(CobbleError):
            for cone in light_cones(task, *(share * goal.epsilon for share in _CONE_SHARES)):
                yield cone
                yield from _by_other_methods(cone, goal)


def _by_other_methods(task: Any, goal: Goal) -> Iterator[Node]:
    """The task with every evolution as a product formula, and with each by signal processing."""
    nodes = list(bottom_up(task, lambda node: node.operands, itself))
    methods: list[tuple[type[Encoding], Callable[..., Encoding]]] = [
        (Evolution, product_formula),
        (ProductFormula, evolve),
    ]
    for kind, other in methods:
        changes = {}
        for node in (each for each in nodes if isinstance(each, kind)):
            with suppress(CobbleError):
                if (source := evolved_by(node)) is not None:
                    # The search sets this error anew.
                    changes[node] = other(*source, node.own_error or goal.epsilon)
        if changes:
            yield replaced(nodes, changes)

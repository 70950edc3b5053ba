"""Circuits for hardware on which Clifford gates cost too, as they do in active volume."""

from collections.abc import Iterable, Iterator
from typing import Any

from cobble_bloqs.choosing.goal import runs_of
from cobble_bloqs.choosing.parts.template import replaced
from cobble_bloqs.choosing.search import Cost, Lead, Point, by_rising_cost
from cobble_bloqs.costs.hardware.active_volume import FEWEST_BLOCKS_A_T, volume_of
from cobble_bloqs.costs.hardware.model import Workload
from cobble_bloqs.costs.rotations import unitary_error
from cobble_bloqs.gates.t_count import DEFAULT_ERROR_BUDGET
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.pareto import unbeaten
from cobble_bloqs.support.progress import watched


def least_volumes(leads: Iterable[Lead | Point]) -> list[Point]:
    """The circuits that no other beats on qubits and active volume, which is their `cost`.

    The search goes on past the fewest T gates, until those alone would have the larger volume.
    """
    found: list[Point] = []

    def is_beaten(item: Lead | Point) -> bool:
        least = item.cost[0], FEWEST_BLOCKS_A_T * item.cost[1]
        return any(point.qubits <= item.qubits and point.cost <= least for point in found)

    for point in watched(by_rising_cost(leads, every=True, is_beaten=is_beaten), "Volumes"):
        others = [
            point._replace(cost=_volume(point, node), qubits=node.logical_qubits, node=node)
            for node in _layouts(point.node)
        ]
        found = unbeaten([*found, *others], lambda each: (each.qubits, each.cost))
    return found


def _volume(point: Point, node: Any) -> Cost:
    error = unitary_error(node, DEFAULT_ERROR_BUDGET, point.synthesis_error)
    work = Workload(node.logical_qubits, node.resources.gates, error, DEFAULT_ERROR_BUDGET)
    return point.cost[0], float(volume_of(work)) * runs_of(node)


def _layouts(whole: Any) -> Iterator[Any]:
    """A one-hot lookup has half the Ands of one that swaps, and so hides that one from the search.
    But it has up to twice the CNOTs."""
    yield whole
    nodes = list(bottom_up(whole, lambda node: node.operands, itself))
    one_hot = [node for node in nodes if any(is_hot for _, is_hot in node.lookup_shapes)]
    if one_hot:
        yield replaced(nodes, {node: node.with_swapping_lookups() for node in one_hot})

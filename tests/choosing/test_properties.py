"""What holds of every frontier. COBBLE_SEEDS tries more tasks."""

import itertools
import os

import pytest

import cobble_bloqs as cb
from cobble_bloqs.circuits.folding import open_qubits
from cobble_bloqs.circuits.layout import circuit_size
from tests.choosing.tasks import KINDS, cost_of, is_number, random_task, whole_error
from tests.marks import slow

SEEDS = range(int(os.environ.get("COBBLE_SEEDS", 2 * len(KINDS))))
seeds = pytest.mark.parametrize("seed", [s if s in (0, 1, 4) else slow(s) for s in SEEDS])
# Gates × amplitudes that are simulated in a second or two.
SMALL = 2**28
# Costs within this share differ by the rounding of α.
TIE = 1e-9


def no_dearer(frontier, cost, qubits):
    return cost_of(frontier.within(qubits)) <= cost * (1 + TIE)


@seeds
def test_no_point_is_beaten_by_another_or_by_hand(seed):
    task = random_task(seed, qubits=4)
    asked = task(1e-3).epsilon
    frontier = cb.frontier(task(1e-3))
    for narrow, wide in itertools.pairwise(frontier.circuits):
        assert narrow.logical_qubits < wide.logical_qubits and cost_of(narrow) > cost_of(wide)
    assert all(whole_error(circuit) <= asked for circuit in frontier.circuits)
    middle = frontier.circuits[len(frontier) // 2].logical_qubits
    assert cb.cheapest(task(1e-3), max_qubits=middle) == frontier.within(middle)
    for own, spent, limit in [
        (0.9, 0, None),
        (0.9, 0.05, None),
        (0.3, 0.6, None),
        (0.5, 0.4, middle),
    ]:
        try:
            by_hand = task(own * 1e-3).optimize(2, "t", spent * asked, limit)
        except cb.CobbleError:
            assert limit
            continue
        left = None if is_number(by_hand) else asked - by_hand.epsilon
        assert no_dearer(frontier, cost_of(by_hand, left), by_hand.logical_qubits)


@seeds
def test_a_looser_error_is_never_dearer(seed):
    task = random_task(seed, qubits=3)(1e-2)
    frontiers = [cb.frontier(task, task.epsilon * factor) for factor in (0.3, 1, 1.1)]
    for tight, loose in itertools.pairwise(frontiers):
        assert all(no_dearer(loose, cost_of(each), each.logical_qubits) for each in tight.circuits)


@seeds
def test_every_small_point_keeps_its_promise(seed):
    task = random_task(seed, qubits=2)(0.3)
    circuits = cb.frontier(task).circuits
    small = [each for each in circuits if circuit_size(each) << open_qubits(each) <= SMALL]
    for circuit in small or circuits[:1]:
        found = circuit.verify()
        if not isinstance(circuit, cb.Algorithm):
            assert found <= task.epsilon
            assert abs(circuit.to_matrix() - task.to_matrix()).max() < 1e-9

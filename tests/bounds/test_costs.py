"""Lower bounds, qubits and hardware, against grids of numbers, listed circuits and Qualtran."""

import itertools
import math

import numpy as np
import pytest
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import CCZ2TFactory, LogicalErrorModel, QECScheme

import cobble_bloqs as cb

H = cb.PauliSum({"XX": 1, "ZI": 0.5})


def weighted(weights, terms):
    """A sum whose terms are not merged."""
    is_program = isinstance(terms[0], cb.Encoding)
    return cb.Sum(terms, weights) if is_program else np.dot(weights, terms)


def poly(x, coefficients):
    is_program = isinstance(x, cb.Encoding)
    return cb.Poly(x, coefficients) if is_program else np.polyval(coefficients[::-1], x)


@pytest.mark.parametrize(
    ("build", "degree", "is_found"),
    [
        (lambda a, b, one: a - 3 * b + one, 2, True),
        (lambda a, b, one: poly(a - b, [9, 0, -1]), 4, True),
        (lambda a, b, one: a + 1j * b, 2, False),
        (lambda a, b, one: weighted([1, 2, -2], [a, one, one]), 1, False),
        (lambda a, b, one: poly(a + 3 * one, [16, 0, -1]), 2, False),
        (lambda a, b, one: poly(a**2, [0, 1, -1]), 4, False),
    ],
)
def test_a_lower_bound_is_reached_by_oracles_that_are_numbers(build, degree, is_found):
    program = build(cb.Basic("A", 1), cb.Basic("B", 1, alpha=2), cb.Identity(1))
    grid = itertools.product(np.linspace(-1, 1, 21), np.linspace(-2, 2, 21))
    reached = degree * max(abs(build(a, b, 1)) for a, b in grid)
    bound = cb.estimate(program).lower_bound
    assert bound == pytest.approx(reached) if is_found else (bound or 0) <= reached * (1 + 1e-9)


@pytest.mark.parametrize(
    "build",
    [lambda: cb.energy(H, 0.1), lambda: cb.prepare(H @ cb.state([1, 2, 3, 4]), norm=(3, 8))],
)
def test_an_algorithms_ancillas_are_all_its_registers_but_the_system(build):
    algorithm = build()
    cost = cb.estimate(algorithm)
    assert cost.ancilla_qubits + cost.system_qubits == algorithm.signature.n_qubits()


def test_the_widest_step_of_a_breakdown_takes_all_the_circuits_qubits():
    algorithm = cb.energy(H, 0.1, confidence=None)
    table = cb.breakdown(algorithm)
    assert table.qubits[table.depth == 1].max() == len(algorithm.to_cirq().all_qubits())
    assert table.qubits[0] > algorithm.signature.n_qubits()


def test_an_algorithms_hours_are_those_of_all_its_runs():
    cost = cb.estimate(cb.energy(H, 0.1, overlap=0.1))
    hardware = cost.physical(factories=10**4)
    # Factories to spare leave one step of the data block for each T gate or Toffoli.
    steps = cost.repetitions * (cost.t_count - 3 * cost.toffolis)
    assert cost.repetitions > 1 and hardware.code_distance >= 10
    assert hardware.hours * 3.6e9 == pytest.approx(steps * hardware.code_distance)
    assert hardware.hours_with_repetitions == hardware.hours


@pytest.mark.parametrize(("share", "distance"), [(0.99, 15), (1.01, 17)])
def test_a_factory_serves_until_it_spoils_a_third_of_the_budget(share, distance):
    noise = LogicalErrorModel(1e-3, QECScheme.make_gidney_fowler())
    each = CCZ2TFactory(15, 31).factory_error(GateCounts(toffoli=1), noise)
    gates = GateCounts(toffoli=math.floor(share * 1e-3 / 3 / each))
    hardware = cb.estimate(cb.Basic("U", 9, gates=gates)).physical()
    assert f"distances {distance} and" in hardware.assumptions[1]

"""A looser error, more qubits or a further true promise is never dearer."""

import itertools

import networkx as nx
import numpy as np
import pytest
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.suite.molecules import hydrogen_chains
from tests.choosing.tasks import chain, cost_of


def never_rises(costs):
    return all(a >= b for a, b in itertools.pairwise(costs))


def test_a_small_energy_on_any_number_of_qubits():
    """The window's rotations and its adder's qubits go by the digits of its length."""
    H = cb.PauliSum({"XZ": 1, "ZZ": 0.3, "YI": 0.7})
    frontiers = [cb.frontier(cb.energy(H, error)) for error in np.geomspace(0.015, 0.05, 25)]
    for tight, loose in itertools.pairwise(frontiers):
        assert all(cost_of(loose.within(c.logical_qubits)) <= cost_of(c) for c in tight.circuits)


@pytest.mark.parametrize("choose", [lambda task: task, cb.cheapest])
def test_a_solve(choose):
    A, b = cb.laplacian(20, "dirichlet") + 0.04, cb.basis_state(20, 0)
    asked = [(1e-3, None), (2e-3, None), (2e-3, (0.5, 8))]
    tasks = [cb.solve(A, b, error, sigma_min=0.04, norm=norm) for error, norm in asked]
    assert never_rises([cost_of(choose(task)) for task in tasks])


def test_an_exact_norm():
    v = cb.Basic("A", 3, gates=GateCounts(toffoli=100))
    norms = [(0.0099, 0.0101), (0.01, 0.0100001), 0.01]
    tasks = [cb.prepare(v @ cb.basis_state(1, 0), norm=norm) for norm in norms]
    assert never_rises([cost_of(cb.cheapest(task)) for task in tasks])


def test_a_wider_gap():
    H = cb.Basic("H1", 1, self_inverse=True)
    options = {"state": cb.basis_state(1, 0), "overlap": 0.1, "energy": -0.05}
    gaps = 2.0 ** np.arange(-3, -2, 0.125)
    tasks = [cb.ground_state(H, 1e-3, gap=gap, **options) for gap in gaps]
    assert not never_rises([task.total_queries() for task in tasks])
    assert never_rises([cb.cheapest(task).total_queries() for task in tasks])


def test_more_qubits_for_a_molecule(public_data):
    molecule = cb.molecule(public_data.parent / "molecules" / "n2.fcidump")
    limits = (150, 300, 800, 900, None)
    assert never_rises([cost_of(cb.energy(molecule, 1.6e-3, max_qubits=q)) for q in limits])


def test_a_lattice_costs_no_more_than_its_terms():
    bond = cb.PauliSum({"XX": 1, "YY": 1, "ZZ": 1})
    as_lattice, as_terms = (
        cost_of(cb.cheapest(cb.energy(H, 0.01, confidence=None)))
        for H in (cb.lattice_sum(bond, 64, 2, boundary="open"), chain(64))
    )
    assert as_lattice <= as_terms


def test_a_constant_that_a_lattice_hides_is_dropped():
    n, X, one = (1 - cb.Basic("Z")) / 2, cb.Basic("X"), cb.Basic("I")
    H = cb.lattice_sum(4 * cb.kron(n, n) + cb.kron(X, one), 20, 2)
    shown = cb.lattice_sum(cb.PauliSum({"ZZ": 1, "ZI": -2, "XI": 1}), 20, 2)
    for choose in (cb.cheapest, lambda task: task.optimize(objective="t")):
        found, wanted = (choose(cb.energy(each, 0.01)) for each in (H, shown))
        assert found.shift == pytest.approx(20) and cost_of(found) <= cost_of(wanted)


@pytest.mark.slow
def test_a_smaller_graph():
    graphs = [cb.encode(nx.gnm_random_graph(n, 3 * n, seed=0)) for n in (10_000, 3_000)]
    for choose in (lambda task: task, cb.cheapest):
        assert never_rises([cost_of(choose(cb.evolve(A, 10, 1e-3))) for A in graphs])


def test_groups_within_a_sum_take_no_ancilla_of_their_own():
    terms = {
        "ZYY": 0.6,
        "XII": -0.5,
        "YZY": 0.9,
        "YYY": -1.3,
        "XZY": -2.3,
        "IYI": -1.2,
        "ZII": -0.3,
    }
    program = cb.PauliSum(terms) + cb.diagonal([0.3, 0.5, 0.9, 1, 0.4, 0.8, 0.7, 0.35])
    by_hand = program.optimize(objective="t")
    best = cb.cheapest(program, max_qubits=by_hand.logical_qubits)
    assert cb.estimate(best).t_count <= cb.estimate(by_hand).t_count
    assert list(cb.frontier(program))[0].logical_qubits == by_hand.logical_qubits == 7


@pytest.mark.slow
def test_a_chain_whose_bound_is_far_below_its_forecast():
    chain = hydrogen_chains()["H₁₀ chain"]
    costs = [
        cb.estimate(cb.energy(chain, 1.6e-3, confidence=None, max_qubits=limit)).t_count
        for limit in (228, 231)
    ]
    assert costs[1] <= costs[0]

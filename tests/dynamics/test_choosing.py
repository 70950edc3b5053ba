"""`cheapest` between formulas, signal processing and light cones."""

import pickle

import numpy as np
import pytest
from scipy.linalg import expm

import cobble_bloqs as cb
from cobble_bloqs.dynamics.formulas import splitting
from cobble_bloqs.dynamics.light_cone import ConeExpectation, light_cones
from tests.dynamics.models import (
    fermion_chain,
    hubbard,
    in_random_fields,
    placed,
    ring,
    s,
    spin_chain,
    square,
)
from tests.marks import slow_after
from tests.support import distance, pauli_matrix

# The Hamiltonian, the time, and the most T gates within any qubits and within some.
TARGETS = {
    "ring": (lambda: ring(1000), 10, {None: 4.9e6, 1021: 1.03e7}),
    "square": (lambda: square(10), 10, {None: 1.3e6, 119: 2.3e6}),
    "fields, 50": (lambda: in_random_fields(50), 50, {None: 1.6e7, 67: 1.9e7}),
    "fields, 100": (lambda: in_random_fields(100), 100, {None: 7.6e7, 119: 9.3e7}),
    "Hubbard, 8": (lambda: hubbard(8, 8), 10, {None: 3.0e6}),
    "Hubbard, 20": (lambda: hubbard(20, 20), 10, {None: 4.4e7}),
}


@pytest.mark.parametrize("name", slow_after(1, TARGETS))
def test_the_targets(name):
    build, t, limits = TARGETS[name]
    choices = cb.frontier(cb.evolve(build(), t, 1e-3))
    for qubits, most in limits.items():
        cost = cb.estimate(choices.within(qubits))
        assert cost.t_count * cost.subnormalization <= most
        assert cost.epsilon + cost.synthesis_error <= 1e-3


def test_an_anneal():
    H = cb.lattice_sum(cb.PauliSum({"XI": s / 10 - 1, "ZZ": -s / 10}), 1000, 2)
    assert cb.estimate(cb.cheapest(cb.product_formula(H, 10, 1e-3, time=s), 1e-3)).t_count <= 3.8e6


def test_each_method_gives_way_to_the_other():
    assert "Moan" in cb.frontier(cb.evolve(ring(40), 10, 1e-3)).table.method.iloc[-1]
    precise = cb.frontier(cb.product_formula(ring(8), 10, 1e-9), 1e-9).table.method
    assert "Moan" in precise.iloc[0] and "polynomial" in precise.iloc[-1]


def test_given_steps_are_kept():
    choices = cb.frontier(cb.product_formula(ring(20), 1, order=2, steps=7))
    assert len(choices) > 1 and all("7 steps of Strang" in each for each in choices.table.method)


def test_no_bound_is_worked_out_for_a_molecule(public_data):
    splitting.splitting_of.cache_clear()
    cb.cheapest(cb.evolve(cb.load(public_data / "lih_paddle.txt"), 10, 1e-3))
    assert splitting.splitting_of.cache_info().misses == 0


def test_a_chosen_formula_keeps_the_whole_error():
    H, matrix = spin_chain(np.random.default_rng(3), 4, True)
    column = cb.evolve(H, 0.5, 1e-2) @ cb.basis_state(4, 5)
    narrowest = cb.frontier(column).circuits[0]
    assert (
        narrowest.logical_qubits == cb.basis_state(4, 5).logical_qubits
        and narrowest.epsilon <= 1e-2
    )
    found = narrowest.to_matrix(rounded=True)[:, :1]
    assert distance(found, expm(-0.5j * matrix)[:, 5:6]) <= narrowest.epsilon


def one_spin(length):
    spin = cb.kron(cb.Basic("Z"), cb.Identity(length - 1))
    state = cb.evolve(ring(length), 10, 1e-3) @ cb.basis_state(length, 0)
    return cb.cheapest(cb.expectation(spin, state, 1e-2), 1e-2)


@pytest.mark.slow
def test_one_spin_costs_the_same_on_any_ring():
    small, large = one_spin(1000), one_spin(10_000)
    assert cb.estimate(small).total_t_count == cb.estimate(large).total_t_count <= 1.9e8
    assert small.epsilon <= 1e-2 and pickle.loads(pickle.dumps(small)) == small


@pytest.mark.parametrize("seed", slow_after(4, range(24)))
def test_a_cone_has_the_value_of_the_whole_within_its_error(seed):
    random, length = np.random.default_rng(seed), 9
    # Where modes must be taken as spins, the bond that closes a ring of fermions spans all of it.
    periodic = seed % 4 == 0 or (seed % 4 == 1 and seed % 3 and seed % 5 != 3)
    H, matrix = (spin_chain, fermion_chain)[seed % 2](random, length, periodic)
    first = 0 if seed % 3 else 2
    terms = [
        (placed("Z", first, length), 0.7),
        (placed("XY" if seed % 3 else "X", first, length), 1),
    ]
    if seed % 5 == 3:
        vectors = random.normal(size=(length, 2)) + 1j * random.normal(size=(length, 2))
        start = cb.kron(*map(cb.state, vectors))
    else:
        start = cb.basis_state(length, int(random.integers(2**length)))
    vector = expm(-0.02j * matrix) @ start.to_matrix()[:, 0]
    wanted = (vector.conj() @ pauli_matrix(terms) @ vector).real + 3 * start.alpha**2
    task = cb.expectation(cb.PauliSum(terms) + 3, cb.evolve(H, 0.02, 1e-6) @ start, 1e-2)
    cones = list(light_cones(task, 1e-9, start.alpha**2))
    assert cones and all(isinstance(cone, ConeExpectation) for cone in cones)
    for cone in cones:
        small, observable = cone.column.to_matrix()[:, 0], cone.observable.to_matrix()
        found = (small.conj() @ observable @ small).real + cone.shift * cone.column.alpha**2
        assert cone.system_bitsize < length and cone.epsilon > cone.error + cone.cone_error
        assert abs(found - wanted) <= cone.cone_error + 1e-9 * start.alpha**2


def test_a_cone_of_an_adjoint_and_of_terms_that_commute():
    spin, start = cb.kron(cb.Basic("Z"), cb.Identity(39)), cb.basis_state(40, 0)

    def qubits(evolution):
        return cb.cheapest(cb.expectation(spin, evolution @ start, 0.1), 0.1).system_bitsize

    assert qubits(cb.evolve(ring(40), 0.2, 1e-3).adjoint()) < 10
    assert qubits(cb.evolve(cb.lattice_sum(cb.PauliSum({"ZZ": 1}), 40, 2), 1, 1e-3)) == 1

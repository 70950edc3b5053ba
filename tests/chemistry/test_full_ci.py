"""The exact ground state, against OpenFermion's matrix."""

import itertools

import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.chemistry import full_ci
from cobble_bloqs.chemistry.full_ci import FullCi
from tests.chemistry.support import hubbard, in_orbitals, reference
from tests.random_programs import random_molecule

RING = cb.molecule(in_orbitals(hubbard(3, ring=True), np.eye(3)))


@pytest.mark.parametrize("molecule", [random_molecule(3), RING], ids=["random", "degenerate"])
def test_every_filling(molecule):
    matrix, random = reference(molecule), np.random.default_rng(0)
    for counts in itertools.product(range(4), repeat=2):
        states = [k for k in range(64) if tuple(map(int.bit_count, divmod(k, 8))) == counts]
        energies, vectors = np.linalg.eigh(matrix[np.ix_(states, states)])
        vector = random.normal(size=(64, 2)) @ [1, 1j]
        vector /= np.linalg.norm(vector)
        weight = (abs(vector[states] @ vectors[:, energies < energies[0] + 1e-9].conj()) ** 2).sum()
        found = FullCi(molecule.integrals, *counts)
        assert found.energy == pytest.approx(energies[0])
        assert found.overlap(dict(enumerate(vector)), enough=1) == pytest.approx(weight)


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
@pytest.mark.parametrize(("split", "weight"), [(3e-9, 1), (1e-6, 0)])
def test_a_level_that_round_off_splits_is_one(scale, split, weight):
    molecule = cb.molecule((np.diag([-1, split - 1, 0.5]) * scale, np.zeros((3,) * 4)))
    assert FullCi(molecule.integrals, 1, 0).overlap({0b010000: 1}, 1) == pytest.approx(weight)


@pytest.mark.parametrize("limit", ["_MOST_WORK", "_MOST_STEPS"])
def test_past_a_limit_the_promise_is_listed(monkeypatch, limit):
    monkeypatch.setattr(full_ci, limit, 2)
    cost = cb.estimate(cb.energy(random_molecule(3), 0.5, overlap=0.9999))
    assert any(s.startswith("Promised, not checked") for s in cost.assumptions)


def test_what_is_cheap():
    assert FullCi.is_cheap(9, 5, 4) and FullCi.is_cheap(10, 7, 7) and not FullCi.is_cheap(10, 5, 5)

"""Larger sizes, tighter errors and more seeds of what the quick tests check."""

import pickle

import numpy as np
import pytest
from scipy import sparse

import cobble_bloqs as cb
from tests.chemistry.support import at_electrons, reference
from tests.functions.test_epsilon import Noisy
from tests.random_programs import random_molecule, random_program
from tests.support import distance, encoded, unchecked

pytestmark = pytest.mark.slow

A = cb.Basic("A", 1)
CUBIC = A - A**3


@pytest.mark.parametrize("seed", range(60))
def test_random_programs_of_inexact_oracles(seed):
    program, matrix = random_program(seed, Noisy)
    optimized = program.optimize()
    for form in (program, optimized):
        assert distance(encoded(form), matrix) <= form.epsilon + 1e-10 * program.alpha
    assert optimized.epsilon <= program.epsilon * 1.0001 + 1e-8 * program.alpha


@pytest.mark.parametrize("objective", ["queries", "t"])
@pytest.mark.parametrize(
    "build",
    [lambda: cb.inverse(CUBIC, 1e-6, sigma_min=2e-4), lambda: cb.sign(CUBIC, 1e-8, gap=1e-3)],
    ids=["inverse", "sign"],
)
def test_a_long_functions_epsilon_survives_optimize(build, objective):
    program = build()
    assert program.optimize(objective=objective).epsilon <= program.epsilon


def test_the_least_singular_value_of_4096_rows_is_found():
    values, rows = np.random.default_rng(0).uniform(0.1, 1, 4096), np.arange(4096)
    solver = cb.inverse(cb.encode(sparse.coo_array((values, (rows, rows ^ 1)))), 1e-3)
    assert solver.gap == pytest.approx(values.min(), rel=1e-9)
    (sentence,) = unchecked(cb.estimate(solver.optimize()))
    assert sentence.startswith("Found by iteration, not proved")


@pytest.mark.parametrize(("phase", "max_qubits"), [(1, None), (0.6 + 0.8j, 200)])
def test_a_scattered_matrix_keeps_to_epsilon_and_the_qubits(phase, max_qubits):
    random, half = np.random.default_rng(0), np.zeros((100, 100))
    columns = np.concatenate([random.choice(100, 2, replace=False) for _ in range(100)])
    half[np.repeat(np.arange(100), 2), columns] = random.normal(size=200)
    matrix = phase * half + np.conj(phase) * half.T
    best = cb.encode(matrix).optimize(objective="t", epsilon=0.02, max_qubits=max_qubits)
    assert best.is_hermitian() and best.shape == (100, 100)
    assert best.logical_qubits <= (max_qubits or np.inf)
    assert 0 < distance(best.to_matrix(rounded=True)[:100, :100], matrix) <= best.epsilon <= 0.02
    assert best.optimize(objective="t", max_qubits=max_qubits) == best
    assert pickle.loads(pickle.dumps(best)) == best


def test_a_finer_energy_is_that_at_the_electron_number():
    molecule = random_molecule(2, electrons=1)
    wanted = np.linalg.eigvalsh(at_electrons(reference(molecule), 1))[0]
    algorithm = cb.energy(molecule, 0.15)
    chances = algorithm.verify()
    assert sum(p for k, p in chances.items() if abs(algorithm.decode(k) - wanted) <= 0.15) >= 0.95


def test_the_determinant_of_three_orbitals_saves_steps():
    molecule = random_molecule(3, electrons=4, signs=(1,) * 4)
    algorithm = cb.energy(molecule, 0.1)
    assert algorithm.epsilon <= 0.1 and algorithm.below == molecule.determinant.energy
    assert algorithm.queries() < algorithm.changed(below=None).queries()
    lowest = np.linalg.eigvalsh(at_electrons(reference(molecule), 4))[0]
    with pytest.warns(cb.PromiseWarning, match="Raise below"):
        cb.energy(molecule, 0.1, below=lowest - 0.01)


def test_a_limit_on_qubits_covers_a_molecule_of_eight_factors():
    molecule = random_molecule(8, signs=(1,) * 8)
    limit = cb.energy(molecule, 0.1).logical_qubits - 30
    narrow = cb.energy(molecule, 0.1, max_qubits=limit)
    assert narrow.logical_qubits <= limit and narrow.epsilon <= 0.1

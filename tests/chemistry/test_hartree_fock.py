"""The default state of model Hamiltonians, and its name."""

import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.chemistry.hartree_fock import HARTREE_FOCK, LOWEST, RESTRICTED
from tests.chemistry.support import hubbard, in_orbitals


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
@pytest.mark.parametrize(
    ("angle", "name"), [(0, HARTREE_FOCK), (5e-4, HARTREE_FOCK), (0.1, RESTRICTED)]
)
def test_a_half_filled_chain_in_the_orbitals_of_its_hopping(scale, angle, name):
    c = np.linalg.eigh((model := hubbard(6))[0])[1]
    c[:, 2:4] = c[:, 2:4] @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    molecule = cb.molecule([scale * each for each in in_orbitals(model, c)], electrons=6)
    assert molecule.hartree_fock() == cb.basis_state(12, "111000111000")
    assert molecule.reference.name == name


def test_a_ring_whose_gap_is_closed():
    waves = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, -1, 1], [1, -1, 1, -1]]).T / 2
    h, g = in_orbitals(hubbard(4, ring=True), waves)
    molecule = cb.molecule((h + 1e-5 * np.diag([0, 1, 0, 0]), g), electrons=4)
    assert molecule.reference.name == HARTREE_FOCK


def test_sites_have_no_hartree_fock_determinant():
    molecule = cb.molecule(in_orbitals(hubbard(4), np.eye(4)), electrons=4)
    assert (molecule.reference.filled.sum(axis=0) == 1).all()
    text = " ".join(cb.estimate(cb.energy(molecule, 0.1, overlap=1e-3)).assumptions)
    assert LOWEST in text and "Hartree" not in text


def test_more_electrons_of_spin_down():
    molecule = cb.molecule((np.diag([3.0, 1, 2]), np.zeros((3,) * 4)), electrons=3, spin=-1)
    assert molecule.hartree_fock() == cb.basis_state(6, "010011")

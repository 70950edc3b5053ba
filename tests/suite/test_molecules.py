"""Our own integrals against OpenFermion's, and Qualtran's cost against OpenFermion's formula."""

from pathlib import Path

import numpy as np
import openfermion as of
import pytest
from openfermion.config import DATA_DIRECTORY

import cobble_bloqs as cb
from cobble_bloqs.suite import hydrogen, molecules
from cobble_bloqs.suite.hydrogen import hydrogen_chain


@pytest.mark.parametrize("spacing", [0.3, 0.7414, 3.0])
def test_two_atoms(spacing):
    theirs = of.MolecularData(filename=f"{DATA_DIRECTORY}/H2_sto-3g_singlet_{spacing}")
    ours = hydrogen_chain(2, spacing)
    assert ours.core == pytest.approx(theirs.nuclear_repulsion)
    np.testing.assert_allclose(ours.h, theirs.one_body_integrals, atol=1e-6)
    np.testing.assert_allclose(ours.g.transpose(0, 2, 3, 1), theirs.two_body_integrals, atol=1e-6)


def test_four_centres_against_sampled_charges():
    nuclei, random = np.array([0, 1.1, 2.0, 3.4]), np.random.default_rng(0)

    def sampled(p, q):
        points = random.normal(size=(200_000, 3))
        density = np.exp(-(points**2).sum(axis=1) / 2) / (2 * np.pi) ** 1.5
        points[:, 0] += (nuclei[p] + nuclei[q]) / 2
        a = hydrogen._EXPONENTS
        first, second = (
            np.exp(-np.outer(((points - [nuclei[k], 0, 0]) ** 2).sum(axis=1), a))
            @ (hydrogen._COEFFICIENTS * (2 * a / np.pi) ** 0.75)
            for k in (p, q)
        )
        return points, first * second / density

    (x, left), (y, right) = sampled(0, 2), sampled(1, 3)
    expected = (left * right / np.linalg.norm(x - y, axis=1)).mean()
    assert hydrogen._atomic_integrals(nuclei)[2][0, 2, 1, 3] == pytest.approx(expected, rel=0.01)


def test_the_orbitals_of_a_chain_are_self_consistent():
    chain = hydrogen_chain(10, molecules.BOND_LENGTH)
    coulomb = np.einsum("pqii->pq", chain.g[:, :, :5, :5])
    fock = chain.h + 2 * coulomb - np.einsum("piiq->pq", chain.g[:, :5, :5])
    np.testing.assert_allclose(fock, np.diag(np.sort(np.diag(fock))), atol=1e-9)


def test_bad_chains(monkeypatch):
    with pytest.raises(cb.CobbleError, match="even"):
        hydrogen_chain(3, 1.0)
    monkeypatch.setattr(hydrogen, "_MOST_ITERATIONS", 2)
    with pytest.raises(cb.CobbleError, match="settle"):
        hydrogen_chain(4, 1.0)


def test_qualtran_on_nitrogen_is_near_openfermions_count(public_data):
    nitrogen = cb.molecule(Path(public_data).parent / "molecules" / "n2.fcidump")
    cost = molecules.qualtran_cost(nitrogen.integrals)
    assert cost.toffolis == pytest.approx(4174, rel=0.01)
    # OpenFermion's count also holds phase estimation and the smaller lookups.
    assert 0.85 * 689 < cost.qubits + cost.work_qubits < 689
    assert cost.alpha == pytest.approx(88.83, rel=1e-3)


def test_femoco_needs_openfermion(monkeypatch):
    assert molecules.installed()["FeMoco"].orbitals == 54
    monkeypatch.setattr(molecules, "find_spec", lambda _: None)
    assert not molecules.installed()


def test_qualtrans_sparse_encoding_beats_its_factorized_one_on_nitrogen(public_data):
    integrals = cb.molecule(Path(public_data).parent / "molecules" / "n2.fcidump").integrals
    assert molecules.qualtran_sparse_cost(integrals).total <= 3.1e8

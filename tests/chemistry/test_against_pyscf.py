"""Molecules as a chemist gives them: energies, determinants and overlaps against PySCF's."""

import re
from functools import cache

import numpy as np
import pytest
from pyscf import ao2mo, dft, fci, gto, mcscf, scf
from pyscf.tools import fcidump

import cobble_bloqs as cb
from cobble_bloqs.chemistry.hartree_fock import HARTREE_FOCK, RESTRICTED

WATER = "O 0 0 .117; H 0 .757 -.469; H 0 -.757 -.469"
# Atoms, basis and spin, and then the active orbitals and electrons.
MOLECULES = {
    "C2": ("C 0 0 0; C 0 0 1.243", "sto-3g", 0, 8, 8),
    "stretched N2": ("N 0 0 0; N 0 0 1.6", "cc-pvdz", 0, 6, 6),
    "O2": ("O 0 0 0; O 0 0 1.21", "sto-3g", 2, 6, 8),
    "OH": ("O 0 0 0; H 0 0 .97", "sto-3g", 1, 6, 9),
    "CH2": ("C 0 0 0; H 0 .99 .42; H 0 -.99 .42", "sto-3g", 2, 6, 6),
    "N": ("N 0 0 0", "6-31g", 3, 8, 5),
    "H2O": (WATER, "sto-3g", 0, 4, 4),
    "stretched H6": ("; ".join(f"H 0 0 {2.2 * k}" for k in range(6)), "sto-3g", 0, 6, 6),
}


@cache
def mean_field(name):
    atoms, basis, spin, *_ = MOLECULES[name]
    # A point group fixes the π orbitals, which the eigensolver would turn at will.
    group = "D2h" if name in ("C2", "stretched N2") else False
    mol = gto.M(atom=atoms, basis=basis, spin=spin, symmetry=group, verbose=0)
    return scf.RHF(mol).run(conv_tol=1e-11)


def arrays(field, orbitals=None):
    c = field.mo_coeff if orbitals is None else orbitals
    return c.T @ field.get_hcore() @ c, ao2mo.kernel(field.mol, c), field.mol.energy_nuc()


def active_space(name, source=None, orbitals=None, order=slice(None)):
    field, (*_, spin, size, electrons) = mean_field(name), MOLECULES[name]
    core = (field.mol.nelectron - electrons) // 2
    counts = {} if source else {"electrons": field.mol.nelectron, "spin": spin}
    active = np.arange(core, core + size)[order]
    return cb.molecule(
        source or arrays(field, orbitals), frozen=range(core), active=active, **counts
    )


@cache
def exact(name):
    """The energy, and the weight of PySCF's first determinant on the ground level."""
    *_, size, electrons = MOLECULES[name]
    cas = mcscf.CASCI(mean_field(name), size, electrons)
    h, core = cas.get_h1eff()
    solver = fci.direct_spin1.FCI().set(conv_tol=1e-12)
    energies, states = solver.kernel(h, cas.get_h2eff(), size, cas.nelecas, ecore=core, nroots=2)
    level = [v for e, v in zip(energies, states, strict=True) if e < energies[0] + 1e-7]
    return energies[0], sum(v[0, 0] ** 2 for v in level)


def first_orbitals(name, order=slice(None)):
    *_, spin, size, electrons = MOLECULES[name]
    filled = np.arange(size) < np.array([[electrons + spin], [electrons - spin]]) // 2
    return cb.basis_state(2 * size, "".join(map(str, filled[:, order].astype(int).ravel())))


def text_of(program):
    return " ".join(cb.estimate(program).assumptions)


@pytest.mark.slow
@pytest.mark.parametrize("name", MOLECULES)
def test_energy_state_and_overlap(name, tmp_path):
    molecule, (energy, overlap) = active_space(name), exact(name)
    assert molecule.hartree_fock() == first_orbitals(name)
    assert molecule.reference.name == HARTREE_FOCK
    assert molecule.full_ci.energy == pytest.approx(energy, abs=1e-7)
    algorithm = cb.energy(molecule, 1.6e-3, overlap=overlap - 1e-3)
    assert algorithm.operands[1] == first_orbitals(name) and algorithm.below >= energy
    assert "Promised" not in text_of(algorithm)
    with pytest.warns(cb.PromiseWarning, match="the Hartree–Fock determinant") as caught:
        cb.energy(molecule, 0.1, overlap=overlap + 1e-3)
    stated = re.search(r"It is ([\d.]+)\.", str(caught[0].message))[1]
    assert float(stated) == pytest.approx(overlap, abs=1e-4)
    fcidump.from_scf(mean_field(name), path := str(tmp_path / "m"))
    read = active_space(name, path)
    assert (read.spin, read.hartree_fock()) == (molecule.spin, first_orbitals(name))
    assert read.full_ci.energy == pytest.approx(energy, abs=1e-7)


@pytest.mark.parametrize("name", ["C2", "stretched N2", "O2", "OH", "stretched H6"])
def test_hartree_fock_in_any_order_of_orbitals(name):
    size = MOLECULES[name][3]
    assert active_space(name).hartree_fock() == first_orbitals(name)
    # OH's hole may be in either π orbital, and once the filled one is not first, round-off decides.
    mirrored = np.array([0, 1, 2, 4, 3, 5]) if name == "OH" else np.arange(size)
    for order in (np.arange(size)[::-1], np.roll(np.arange(size), 2)):
        right = first_orbitals(name, order), first_orbitals(name, mirrored[order])
        assert active_space(name, order=order).hartree_fock() in right


def test_the_bound_is_still_the_lowest_determinant():
    assert active_space("stretched N2").determinant.energy < mean_field("stretched N2").e_tot - 0.01


@pytest.mark.slow
def test_kohn_sham_orbitals_keep_their_determinant_under_another_name():
    orbitals = dft.RKS(mean_field("stretched H6").mol).run().mo_coeff
    molecule = active_space("stretched H6", orbitals=orbitals)
    assert molecule.hartree_fock() == first_orbitals("stretched H6")
    text = text_of(cb.energy(molecule, 0.1, overlap=0.1))
    assert RESTRICTED in text and "Hartree" not in text


@pytest.mark.slow
def test_the_singlet_determinant_of_oxygen_misses_its_ground_state():
    molecule = cb.molecule(active_space("O2"), spin=0)
    assert molecule.full_ci.energy == pytest.approx(exact("O2")[0], abs=1e-7)
    closed = cb.basis_state(12, "111100111100")
    with pytest.warns(cb.PromiseWarning, match="Give another state"):
        cb.energy(molecule, 0.1, state=closed, overlap=0.1)


@pytest.mark.slow
def test_a_false_below_and_a_given_vector_are_checked():
    molecule, (energy, overlap) = active_space("stretched N2"), exact("stretched N2")
    with pytest.warns(cb.PromiseWarning, match="Raise below"):
        cb.energy(molecule, 0.1, below=energy - 1e-3)
    vector = np.zeros(2**12, complex)
    # The other determinant has another symmetry under inversion.
    vector[[0b111000111000, 0b111000110100]] = 1j, 1
    with pytest.warns(cb.PromiseWarning, match="Give overlap"):
        cb.energy(molecule, 0.1, state=vector, overlap=overlap)


def test_an_overlap_within_a_solvers_error_is_not_contradicted():
    algorithm = cb.energy(active_space("H2O"), 0.1, overlap=exact("H2O")[1] + 2e-5)
    assert "Promised, not checked: the Hartree–Fock determinant" in text_of(algorithm)


def test_the_core_of_water_is_not_emptied_in_silence(tmp_path):
    source = arrays(mean_field("H2O"))
    fcidump.from_scf(mean_field("H2O"), path := str(tmp_path / "m"))
    for given, space in [
        (source, {"electrons": 4}),
        (path, {"electrons": 4}),
        (path, {"electrons": 6, "frozen": [0]}),
        (cb.molecule(path), {"electrons": 4}),
    ]:
        with pytest.raises(cb.CobbleError, match="1.* below every.*frozen"):
            cb.molecule(given, active=range(3, 7), **space)
    emptied = cb.molecule(source, electrons=4, frozen=[], active=range(3, 7))
    assert "lie outside both frozen and active" in text_of(cb.energy(emptied, 0.1))
    assert "Orbital 4 lies" in cb.molecule(path, frozen=[0, 1], active=[2, 3, 5, 6]).notes[0]
    assert "leaves 6 active" in cb.molecule(path, electrons=8, frozen=[0]).notes[0]
    assert not cb.molecule(path, frozen=range(3), active=range(3, 6)).notes


@pytest.mark.slow
def test_round_off_of_a_diffuse_basis(tmp_path):
    atoms = "; ".join(f"H 0 0 {0.74 * k}" for k in range(4))
    field = scf.RHF(gto.M(atom=atoms, basis="aug-cc-pvdz", verbose=0)).run()
    fcidump.from_scf(field, path := str(tmp_path / "m"))
    for source in (arrays(field), path):
        molecule = cb.molecule(source, electrons=4)
        assert molecule.determinant.energy == pytest.approx(field.e_tot, abs=1e-7)
        assert molecule.reference.name == HARTREE_FOCK

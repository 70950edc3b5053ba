"""Fitted factors: their circuit by simulation, and their estimated error against PySCF."""

import pickle
import warnings
from functools import cache

import numpy as np
import pytest
from pyscf import ao2mo, cc, fci, gto, scf
from qualtran.resource_counting import GateCounts
from scipy.linalg import block_diag

import cobble_bloqs as cb
from cobble_bloqs.chemistry.factorized import DoubleFactorized
from cobble_bloqs.chemistry.fitting.doubles import doubles_energy
from cobble_bloqs.chemistry.fitting.fit import fit_for
from cobble_bloqs.chemistry.fitting.objective import FitObjective, Unknowns
from cobble_bloqs.chemistry.fitting.rounding import rounded_squares
from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.tables import Tables
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from cobble_bloqs.suite import molecules, published
from cobble_bloqs.suite.hydrogen import hydrogen_chain
from tests.chemistry.support import at_electrons, reference
from tests.chemistry.test_factorized import assert_holds
from tests.marks import slow, slow_after

ATOMS = {
    "LiH": ("Li 0 0 0; H 0 0 1.6", "sto-3g"),
    "H2": ("H 0 0 0; H 0 0 .74", "cc-pvdz"),
    "H2O": ("O 0 0 .117; H 0 .757 -.469; H 0 -.757 -.469", "sto-3g"),
    "BeH2": ("Be 0 0 0; H 0 0 1.33; H 0 0 -1.33", "sto-3g"),
    "NH3": ("N 0 0 .11; H 0 .94 -.27; H .81 -.47 -.27; H -.81 -.47 -.27", "sto-3g"),
    "HF": ("H 0 0 0; F 0 0 .92", "6-31g"),
    "CO": ("C 0 0 0; O 0 0 1.13", "6-31g"),
    "CH4": ("C 0 0 0; H .63 .63 .63; H -.63 -.63 .63; H -.63 .63 -.63; H .63 -.63 -.63", "6-31g"),
}
H2 = cb.molecule((np.diag([-1.2563, -0.4719]), [0.6757, 0, 0.1809, 0.6646, 0, 0.6986]), electrons=2)


@cache
def mean_field(name):
    atoms, basis = ATOMS[name]
    return scf.RHF(gto.M(atom=atoms, basis=basis, verbose=0)).run(conv_tol=1e-11)


def molecule_of(name, orbitals=None):
    field = mean_field(name)
    c = field.mo_coeff if orbitals is None else orbitals
    arrays = c.T @ field.get_hcore() @ c, ao2mo.kernel(field.mol, c), field.mol.energy_nuc()
    return cb.molecule(arrays, electrons=field.mol.nelectron)


def best_energy(molecule):
    """By full CI or, past ten orbitals, CCSD(T)."""
    integrals, size = molecule.integrals, molecule.orbitals
    if size <= 10:
        return (
            fci.direct_spin1.kernel(integrals.h, integrals.g, size, molecule.electrons)[0]
            + integrals.core
        )
    field = scf.RHF(gto.M(verbose=0).set(nelectron=molecule.electrons, incore_anyway=True))
    field.get_hcore, field.get_ovlp = lambda *_: integrals.h, lambda *_: np.eye(size)
    field._eri = ao2mo.restore(8, integrals.g, size)
    solver = cc.CCSD(field.run(np.diag(2.0 * (np.arange(size) < molecule.electrons // 2)))).run()
    return solver.e_tot + solver.ccsd_t() + integrals.core


def test_the_doubles_energy_is_pyscfs():
    from pyscf.cc import ccd

    theirs = ccd.CCD(mean_field("H2O")).run(conv_tol=1e-9).e_tot
    assert doubles_energy(molecule_of("H2O").integrals, 5) == pytest.approx(theirs, abs=1e-6)


def test_the_gradient_is_that_of_the_objective():
    random, objective = (
        np.random.default_rng(0),
        FitObjective(molecule_of("LiH").integrals, 2, float),
    )
    point, step = (
        Unknowns(*(random.normal(size=shape) / 3 for shape in [(2, 3, 6), (2, 2, 3), 4, ()]))
        for _ in range(2)
    )

    def value(by):
        moved = Unknowns(*(a + by * b for a, b in zip(point, step, strict=True)))
        factors = objective.factors(moved)
        misfit = np.linalg.norm(objective.target - factors.T @ factors) ** 2 / 2
        return misfit + 0.3 * objective.gradient(moved, 0.3)[1]

    slope = sum(np.vdot(a, b) for a, b in zip(objective.gradient(point, 0.3)[0], step, strict=True))
    assert (value(1e-6) - value(-1e-6)) / 2e-6 == pytest.approx(slope, rel=1e-6)


@pytest.mark.parametrize("name", slow_after(1, ATOMS))
def test_better_methods_agree_within_twice_the_stated_error(name):
    molecule = molecule_of(name)
    with warnings.catch_warnings(action="ignore"):
        fitted = molecule.fitted(3e-4)
    assert abs(best_energy(fitted) - best_energy(molecule)) <= 2 * fitted.fit.error == 6e-4


@pytest.mark.slow
def test_orbitals_that_are_not_the_mean_fields_are_kept():
    turn = np.linalg.qr(np.eye(6) + 0.15 * np.random.default_rng(0).normal(size=(6, 6)))[0]
    molecule = molecule_of("LiH", mean_field("LiH").mo_coeff @ turn)
    fitted = molecule.fitted(3e-4)
    assert abs(fitted.integrals.g - molecule.integrals.g).max() < 0.02
    assert abs(best_energy(fitted) - best_energy(molecule)) <= 6e-4
    assert cb.energy(fitted, 1e-3).below == pytest.approx(mean_field("LiH").e_tot, abs=1e-6)


@pytest.mark.parametrize("spacing", [2.0, slow(1.5), slow(1.8)])
def test_a_stretched_chain_is_refused_or_warned_of(spacing):
    chain = cb.Molecule(
        hydrogen_chain(4 if spacing == 2 else 8, spacing), 4 if spacing == 2 else 8, 0
    )
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises((UserWarning, cb.CobbleError)) as said,
    ):
        chain.fitted(1e-2)
    assert "strong" in str(said.value)


def coarse(blocks, one_hot, batch):
    """Two groups of two squares on three orbitals, in tables of very few bits."""
    random, molecule = (
        np.random.default_rng(1),
        cb.molecule(molecule_of("LiH"), frozen=[0], active=[1, 2, 5]),
    )
    directions = random.normal(size=(2, 2, 3))
    directions /= np.linalg.norm(directions, axis=-1, keepdims=True)
    densities, sizes = np.array([np.diag([1.0, 0, 0])] * 2), random.normal(size=(2, 2, 2)) / 3
    squares = rounded_squares(
        molecule.integrals, densities, directions, sizes, random.normal(size=4) / 3, 3
    )
    tables = Tables(squares, 0.0, squares.angle_bits, squares.threshold_bits, *blocks)
    return DoubleFactorized(tables, 1, one_hot, angle_batch=batch)


@pytest.mark.parametrize(
    "layout",
    slow_after(0, [((1, 1), (False, False, True), 1), ((2, 2), (True, True, False), None)]),
    ids=str,
)
def test_a_coarse_circuit_holds_its_squares_exactly(layout):
    program = coarse(*layout)
    assert program.tables.group_bits and program.epsilon < 1e-10
    assert_holds(program, matrix := program.to_matrix())
    assert_holds(program.adjoint(), matrix)
    assert_holds(
        cb.direct_sum(program.alpha * cb.Identity(6), program),
        block_diag(program.alpha * np.eye(64), matrix),
    )
    for bloq in (program, program.controlled()):
        assert (
            sum((counts_of(gate) for gate, _ in expand(bloq)), GateCounts()) == bloq.resources.gates
        )


def test_the_circuit_is_that_of_the_fitted_integrals_at_their_electrons():
    fitted = H2.fitted(3e-4)
    found, wanted = (
        at_electrons(each, 2)
        for each in (fitted.encode().to_matrix(rounded=True), reference(fitted))
    )
    assert abs(found - wanted).max() < 1e-10
    with pytest.raises(cb.CobbleError, match="evolve refuses"):
        cb.evolve(fitted.encode(), 1, 1e-3)


def test_every_figure_says_that_it_rests_on_a_fit():
    fitted = H2.fitted(3e-4)
    cost = cb.estimate(cb.energy(fitted, 1.3e-3))
    assert cost.epsilon == pytest.approx(1.6e-3) and cost.epsilon <= 1.6e-3
    assert any(each.startswith("Estimated, not bounded") for each in cost.assumptions)
    fit_for.cache_clear()
    assert H2.fitted(3e-4).integrals == fitted.integrals != H2.fitted(3e-4, seed=1).integrals
    assert cb.estimate(cb.energy(pickle.loads(pickle.dumps(fitted)), 1.3e-3)) == cost


def test_a_fit_is_used_only_when_asked_for():
    task = cb.energy(molecule_of("LiH"), 1.6e-3)
    best = cb.cheapest(task, heuristic=True)
    assert cb.estimate(best).t_count < 0.7 * cb.estimate(task).t_count and best.epsilon <= 1.6e-3
    assert any("Estimated" in each for each in cb.estimate(best).assumptions)
    assert cb.estimate(cb.cheapest(best)) == cb.estimate(task)
    is_marked = cb.frontier(task, heuristic=True).table.method.str.contains("error estimated")
    assert is_marked.iloc[-1] and not is_marked.iloc[0]


def test_an_open_shell_is_refused():
    triplet = cb.molecule(molecule_of("LiH"), spin=2)
    with pytest.raises(cb.CobbleError, match="open shell"):
        triplet.fitted(3e-4)
    with pytest.raises(cb.CobbleError, match="fitted already"):
        H2.fitted(3e-4).fitted(3e-4)
    with pytest.warns(UserWarning, match="No fitted circuit"):
        cb.cheapest(cb.energy(cb.molecule(H2, electrons=1), 1e-2), heuristic=True)


# The most Toffolis within each number of qubits, at 1.6 mHa RMS in all.
TARGETS = {
    "lih": {305: 1.4e6},
    "n2": {800: 3.3e7, 595: 4.1e7},
    "h2o": {1300: 1.7e8, 872: 2.1e8},
    "femoco": {2550: 3.2e8, 2142: 3.3e8, 1137: 5.1e8},
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*spin symmetry")
@pytest.mark.parametrize("name", TARGETS)
def test_the_targets(name, public_data):
    path = public_data.parent / "molecules" / f"{name}.fcidump"
    molecule = molecules.installed()[published.FEMOCO] if name == "femoco" else cb.molecule(path)
    choices = cb.frontier(cb.energy(molecule, 1.6e-3, confidence=None), heuristic=True)
    for qubits, most in TARGETS[name].items():
        cost = cb.estimate(choices.within(qubits))
        assert cost.t_count / 4 <= most and cost.epsilon <= 1.6e-3


def test_no_route_loses_the_error_of_a_fit():
    fitted = H2.fitted(3e-4)
    H, start = fitted.encode(), fitted.hartree_fock()
    for route in (
        lambda: cb.energy(H, 1e-6),
        lambda: cb.expectation(2 * H, start, 1e-3),
        lambda: cb.amplitude(start, H, start, 1e-3),
        lambda: cb.matrix_function(H, np.cos, 1e-3),
        lambda: cb.inverse(H, 1e-3, kappa=10),
    ):
        with pytest.raises(cb.CobbleError, match="keep only the ground energy"):
            route()
    with pytest.raises(cb.CobbleError, match="Cut, then fit"):
        cb.molecule(fitted, spin=2)


def test_an_attractive_interaction_is_refused():
    g = np.zeros((2,) * 4)
    g[0, 0, 0, 0] = g[1, 1, 1, 1] = -2
    with pytest.raises(cb.CobbleError, match="attractive"):
        cb.molecule(([[0, -1], [-1, 0]], g), electrons=2).fitted(1e-3)


def test_a_fit_that_full_ci_contradicts_is_refused(monkeypatch):
    fit, integrals = fit_for(H2.integrals, (0,), 3e-4, 0)
    moved = Integrals(integrals.core + 1e-3, integrals.h, integrals.g)
    monkeypatch.setattr("cobble_bloqs.chemistry.molecule.fit_for", lambda *_: (fit, moved))
    with pytest.raises(cb.CobbleError, match="moves the exact ground energy"):
        H2.fitted(3e-4)

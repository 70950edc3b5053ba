import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from tests.chemistry.support import at_electrons, reference
from tests.random_programs import random_molecule

ACCURACY = 1.6e-3
METHODS = ["pauli", "double-factorized"]


def public(folder, name):
    return cb.molecule(folder.parent / "molecules" / f"{name}.fcidump")


@pytest.mark.parametrize("shift", ["none", "norm", "ground"])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("name", "fci"), [("h2", -1.1373060358), ("lih", -7.8824736254)])
def test_the_rounded_ground_energy_is_that_of_full_ci(public_data, name, fci, method, shift):
    molecule = public(public_data, name)
    H = molecule.encode(6e-4, method=method, shift=shift)
    lowest = np.linalg.eigvalsh(at_electrons(H.to_matrix(rounded=True), molecule.electrons))[0]
    assert abs(lowest - fci) <= H.epsilon + 1e-9 and H.epsilon <= 6e-4


@pytest.mark.parametrize(
    ("name", "alpha", "product", "total"),
    [
        ("h2", 1.1, 53, 8.4e4),
        ("lih", 5.3, 2800, 3.0e6),
        ("n2", 38, 1.8e5, 9.4e7),
        ("h2o", 133, 1.3e6, 5.1e8),
    ],
)
def test_costs_of_public_molecules(public_data, name, alpha, product, total):
    molecule = public(public_data, name)
    _, rest = molecule.encode(6e-4, method=METHODS[1], shift="norm").split_constant()
    assert rest.alpha <= alpha
    _, rest = molecule.encode(6e-4, shift="norm").split_constant()
    assert cb.estimate(rest).t_count / 4 * rest.alpha <= product
    cost = cb.estimate(cb.energy(molecule, ACCURACY, confidence=None))
    assert cost.t_count / 4 <= total and cost.epsilon <= ACCURACY


def test_the_answer_is_the_energy_at_the_electron_number():
    """This molecule has lower energies at other numbers."""
    molecule = random_molecule(2, electrons=1)
    exact = reference(molecule)
    wanted = np.linalg.eigvalsh(at_electrons(exact, 1))[0]
    assert np.linalg.eigvalsh(exact)[0] < wanted - 0.3
    algorithm = cb.energy(molecule, 0.25)
    chances = algorithm.verify()
    assert sum(p for k, p in chances.items() if abs(algorithm.decode(k) - wanted) <= 0.25) >= 0.95


def test_the_determinant_saves_steps():
    molecule = random_molecule(2, electrons=3, signs=(1,) * 3)
    algorithm = cb.energy(molecule, 0.1)
    assert algorithm.epsilon <= 0.1 and algorithm.below == molecule.determinant.energy
    plain = algorithm.changed(window_digits=None)
    assert plain.queries() < plain.changed(below=None).queries()
    first, *others = cb.estimate(algorithm).assumptions
    assert "exact ground state" in first
    assert any("3 electrons" in s for s in others) and not any("Promised" in s for s in others)
    lowest = np.linalg.eigvalsh(at_electrons(reference(molecule), 3))[0]
    with pytest.warns(cb.PromiseWarning, match="Raise below"):
        cb.energy(molecule, 0.1, below=lowest - 0.01)


def test_an_overlap_starts_from_hartree_fock():
    molecule = random_molecule(2)
    vector = molecule.hartree_fock().to_matrix()[:, 0]
    assert vector @ reference(molecule) @ vector == pytest.approx(molecule.determinant.energy)
    algorithm = cb.energy(molecule, 0.1, overlap=0.2)
    assert algorithm.operands[1] == molecule.hartree_fock() and algorithm.repetitions > 1
    assert "exact ground state" not in " ".join(cb.estimate(algorithm).assumptions)
    with pytest.warns(cb.PromiseWarning, match="overlap"):
        cb.energy(molecule, 0.1, overlap=0.9999)


def test_hartree_fock_in_both_orders():
    molecule = cb.molecule((np.diag([3.0, 1, 2]), np.zeros((3,) * 4)), electrons=3)
    assert molecule.hartree_fock() == cb.basis_state(6, "011010")
    assert molecule.hartree_fock(interleaved=True) == cb.basis_state(6, "001110")


def test_a_limit_on_qubits_covers_the_whole_algorithm():
    molecule = random_molecule(8, signs=(1,))
    limit = cb.energy(molecule, 0.1).logical_qubits - 30
    narrow = cb.energy(molecule, 0.1, max_qubits=limit)
    assert narrow.logical_qubits <= limit and narrow.epsilon <= 0.1
    with pytest.raises(cb.CobbleError, match="max_qubits"):
        cb.energy(random_molecule(2), 0.1, max_qubits=5)


@pytest.mark.parametrize("electrons", [0, 1, 2])
def test_one_orbital_is_a_constant(electrons):
    molecule = cb.molecule(([[-1.0]], [[[[0.6]]]], 0.5), electrons=electrons)
    algorithm = cb.energy(molecule, 1e-3)
    assert algorithm.decode(0) == pytest.approx([0.5, -0.5, -0.9][electrons], abs=1e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.encode(method="thc"), "method is one of"),
        (lambda m: m.encode(shift=True), "shift is one of"),
        (lambda m: m.encode(-1), "epsilon"),
        (lambda m: m.encode(max_qubits=2.5), "max_qubits"),
        (lambda m: m.encode(sympy.Symbol("e", positive=True)), "must be a number"),
        (lambda m: cb.energy(m, 0.1, overlap=0.5, confidence=None), "overlap=1"),
        (lambda m: cb.energy(m, 0.1, state=cb.basis_state(7, 0)), "energy"),
        (lambda m: cb.evolve(m, 1, 0.1), "encode"),
        (lambda m: cb.energy(cb.molecule((m.integrals.h, m.integrals.g)), 0.1), "electrons="),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(cb.CobbleError, match=words):
        call(random_molecule(2))


@pytest.mark.parametrize("stray", [0b1000, 0b1110])
def test_a_state_with_other_electrons_is_warned_of(stray):
    molecule = random_molecule(2)
    vector = molecule.hartree_fock().to_matrix()[:, 0] + np.eye(16)[stray]
    with pytest.warns(cb.PromiseWarning, match="state of 2 electrons. A weight of 0.5"):
        cb.energy(molecule, 0.1, state=vector, overlap=0.1)


def test_spin_is_stated_and_held_to():
    triplet = cb.Molecule(random_molecule(6).integrals, 2, 2)
    assert repr(triplet) == "Molecule(6 orbitals, 2 electrons with spin projection 1)"
    H = triplet.encode(0.1, method=METHODS[1], shift="norm")
    assert "spin projection 1" in cb.estimate(H).assumptions[0]
    with pytest.warns(cb.PromiseWarning, match="spin projection 1"):
        cb.energy(H, 0.1, state=cb.basis_state(12, "100000100000"), overlap=0.5)


@pytest.mark.parametrize("change", [lambda H: 2 * H, lambda H: H + 1.0, lambda H: H.adjoint()])
def test_arithmetic_keeps_the_electron_number(change):
    """One electron in diagonal integrals: Hartree–Fock is exact, and no overlap is false."""
    g = np.einsum("pr,pq,rs->pqrs", [[0.7, 0.6], [0.6, 0.8]], np.eye(2), np.eye(2))
    molecule = cb.molecule((np.diag([-1.3, -0.5]), g), electrons=1)
    H = change(molecule.encode(1e-2, method=METHODS[1], shift="norm"))
    algorithm = cb.energy(H, 0.1, state=molecule.hartree_fock(), overlap=0.99)
    assert all(promise.is_true for promise in algorithm.promises)


@pytest.mark.parametrize("epsilon", [0, 1e-3])
def test_a_limit_that_the_plain_sum_meets_is_met(epsilon):
    plain = random_molecule(2).encode()
    fitted = random_molecule(2).encode(epsilon, max_qubits=plain.logical_qubits)
    assert fitted.logical_qubits <= plain.logical_qubits


def test_a_formula_is_planned_anew_with_numbers():
    molecule, (e, p) = random_molecule(2), sympy.symbols("e p", positive=True)
    formula = cb.energy(molecule, e, overlap=p)
    direct = cb.energy(molecule, 1e-3, overlap=0.2)
    assert formula.subs({e: 1e-3}).subs({p: 0.2}) == direct
    assert formula.subs({e: 1e-3, p: 1}) == cb.energy(molecule, 1e-3)
    bound = cb.estimate(formula).total_t_count.subs({e: 1e-3, p: 0.2})
    assert 1 <= bound / cb.estimate(direct).total_t_count < 10


@pytest.mark.parametrize(
    ("spin", "bits"), [(0, "110000000000"), (2, "100000100000"), (2, "000000110000")]
)
@pytest.mark.parametrize("as_vector", [False, True])
def test_a_state_of_another_spin_projection_is_warned_of(spin, bits, as_vector):
    molecule = cb.molecule((np.diag(np.arange(6.0)), np.zeros((6,) * 4)), electrons=2, spin=spin)
    state = np.arange(2**12) == int(bits, 2) if as_vector else cb.basis_state(12, bits)
    with pytest.warns(cb.PromiseWarning) as caught:
        cb.energy(molecule, 0.5, state=state, overlap=0.1)
    assert any(f"spin projection {spin // 2}. A weight of 1" in str(w.message) for w in caught)


def test_a_term_that_turns_spins_keeps_the_electron_number():
    molecule = cb.molecule(([[-1.0]], [[[[0.1]]]]), electrons=1)
    H = molecule.as_shifted(molecule.encode()) + cb.PauliSum({"XX": 0.1, "YY": 0.1})
    algorithm = cb.energy(H, 0.1, state=molecule.hartree_fock(), overlap=0.5, below=-1.2)
    assert all(promise.is_true for promise in algorithm.promises)

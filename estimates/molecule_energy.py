"""A molecule's energy to chemical accuracy: python molecule_energy.py [FCIDUMP]"""

import sys

import numpy as np

import cobble_bloqs as cb

CHEMICAL_ACCURACY = 1.6e-3  # hartree


def benzene() -> cb.Molecule:
    """Its six π electrons in the Pariser-Parr-Pople model, with Ohno's repulsion."""
    hopping, repulsion, bond = -0.088, 0.409, 2.65
    ring = bond * np.exp(2j * np.pi * np.arange(6) / 6)
    distances = abs(ring[:, None] - ring)
    gamma = 1 / np.hypot(1 / repulsion, distances)
    h = hopping * np.isclose(distances, bond) - np.diag(gamma.sum(axis=1) - repulsion)
    c = np.linalg.eigh(h)[1]  # By symmetry, these are the Hartree–Fock orbitals.
    g = np.einsum("ab,ap,aq,br,bs->pqrs", gamma, c, c, c, c)
    return cb.molecule((c.T @ h @ c, g, np.triu(gamma, 1).sum()), electrons=6)


molecule = cb.molecule(sys.argv[1]) if sys.argv[1:] else benzene()
print(molecule)
choices = cb.frontier(cb.energy(molecule, CHEMICAL_ACCURACY))
print(choices)
free = choices.within()
narrow = choices.within(free.logical_qubits // 2)
for algorithm in (free, narrow):
    cost = cb.estimate(algorithm)
    hardware = cost.physical()
    print(
        f"{cost.t_count / 4:.3g} Toffolis on {cost.logical_qubits} qubits, "
        f"or {hardware.hours:.3g} hours on {hardware.physical_qubits:,} physical qubits"
    )
print(*cost.assumptions, sep="\n")

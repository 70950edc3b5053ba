"""A molecule's Hamiltonian by OpenFermion, and Hubbard models in any orbitals."""

import numpy as np
import openfermion as of


def reference(molecule):
    """With orbital p of spin σ on qubit σN + p."""
    integrals, two = molecule.integrals, np.eye(2)
    spun = np.einsum("ab,cd,pqrs->apcrdsbq", two, two, integrals.g)
    spun = spun.reshape((2 * molecule.orbitals,) * 4)
    operator = of.InteractionOperator(integrals.core, np.kron(two, integrals.h), spun / 2)
    return of.get_sparse_operator(operator, 2 * molecule.orbitals).toarray()


def at_electrons(matrix, electrons):
    states = [k for k in range(len(matrix)) if k.bit_count() == electrons]
    return matrix[np.ix_(states, states)]


def hubbard(sites, ring=False, neighbours=0.0):
    """h, and the repulsion between sites, for t = 1 and U = 4."""
    bonds = np.eye(sites, k=1) + ring * np.eye(sites, k=1 - sites)
    return -bonds - bonds.T, 4 * np.eye(sites) + neighbours * (bonds + bonds.T)


def in_orbitals(model, c):
    """h and g of such a model, over the columns of c."""
    h, repulsion = model
    g = np.einsum("ab,ap,aq,br,bs->pqrs", repulsion, c.conj(), c, c.conj(), c, optimize=True)
    return (c.conj().T @ h @ c).real, g.real


def plane_waves(sites):
    return np.exp(2j * np.pi * np.outer(range(sites), range(sites)) / sites) / sites**0.5

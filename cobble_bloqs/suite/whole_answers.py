"""Tasks as a user would write them, on which to measure `cheapest` and `frontier`."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from cobble_bloqs.algorithms.energy import energy
from cobble_bloqs.algorithms.expectation import expectation
from cobble_bloqs.algorithms.solve import solve
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.inputs.encode import encode
from cobble_bloqs.inputs.molecule import molecule
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.states.basis_state import basis_state

# In hartree.
_CHEMICAL_ACCURACY = 1.6e-3


class Problem(NamedTuple):
    """A task and its whole error.

    Args:
        written: Builds the task anew for an error, so that no timing gains from an earlier one.
    """

    written: Callable[[float], Any]
    epsilon: float

    def task(self) -> Any:
        return self.written(self.epsilon)


def _label(qubits: int, letters: Mapping[int, str]) -> str:
    return "".join(letters.get(qubit, "I") for qubit in range(qubits))


def hubbard_terms(length: int) -> PauliSum:
    """Periodic and particle-hole symmetric, with t = 1 and U = 4, after Jordan-Wigner."""
    modes = 2 * length**2
    terms: dict[str, float] = {}
    for site in range(length**2):
        row, column = divmod(site, length)
        for other in (row * length + (column + 1) % length, (site + length) % length**2):
            for spin in (0, 1):
                low, high = sorted((2 * site + spin, 2 * other + spin))
                string = dict.fromkeys(range(low + 1, high), "Z")
                terms |= {_label(modes, string | {low: p, high: p}): -0.5 for p in "XY"}
        terms[_label(modes, {2 * site: "Z", 2 * site + 1: "Z"})] = 1.0
    return PauliSum(terms)


def _hubbard_energy(epsilon: float) -> Any:
    return energy(hubbard_terms(10), epsilon, confidence=None)


def _random_field_ring(epsilon: float, n: int = 50) -> Any:
    fields = np.random.default_rng(0).uniform(-1, 1, n)
    terms = {_label(n, {i: p, (i + 1) % n: p}): 1.0 for i in range(n) for p in "XYZ"}
    terms |= {_label(n, {i: "Z"}): fields[i] for i in range(n)}
    return evolve(PauliSum(terms), n, epsilon)


def _j1_j2_cylinder(epsilon: float, length: int = 10) -> Any:
    bonds = [(0, 1, 1), (1, 0, 1), (1, 1, 0.5), (1, -1, 0.5)]
    terms = {
        _label(length**2, {r * length + c: p, (r + dr) * length + (c + dc) % length: p}): J / 4
        for r in range(length)
        for c in range(length)
        for dr, dc, J in bonds
        if r + dr < length
        for p in "XYZ"
    }
    return energy(PauliSum(terms), epsilon, confidence=None)


def _observable(epsilon: float, n: int = 6) -> Any:
    state = np.random.default_rng(0).normal(size=2**n)
    observable = PauliSum({"Z" * n: 1, "X" * n: 0.5})
    return expectation(observable, state / np.linalg.norm(state), epsilon)


def _schwinger(epsilon: float, n: int = 128, t: float = 4.0) -> Any:
    """The real part of the vacuum's amplitude to persist: one approximation inside another."""
    hop, mass, J = 2.5, 0.1, 0.1
    field = [(j + 1) % 2 / 2 + 0.5 for j in range(n - 1)]
    terms = {_label(n, {i: "Z"}): mass / 2 * (-1) ** i + J * sum(field[i:]) for i in range(n)}
    terms |= {
        _label(n, {i: "Z", j: "Z"}): J / 2 * (n - 1 - j) for j in range(n - 1) for i in range(j)
    }
    terms |= {_label(n, {i: p, i + 1: p}): hop / 2 for i in range(n - 1) for p in "XY"}
    # A user's guess at a split of the error, which `cheapest` sets anew.
    U = evolve(PauliSum(terms), t, epsilon / 10)
    return expectation((U + U.adjoint()) / 2, basis_state(n, "10" * (n // 2)), 0.9 * epsilon)


def _poisson(epsilon: float, n: int = 7) -> Any:
    """−∇·k∇ on a square of 2ⁿ × 2ⁿ points, with a point source."""
    size = 2**n
    x = np.arange(size + 1) / size
    difference = sp.diags([np.ones(size), -np.ones(size)], [0, -1], shape=(size + 1, size))
    k = 1 + 0.5 * np.outer(np.sin(2 * np.pi * x), np.cos(2 * np.pi * x[:-1]))
    down, across = sp.kron(difference, sp.identity(size)), sp.kron(sp.identity(size), difference)
    A = (down.T @ sp.diags(k.ravel()) @ down + across.T @ sp.diags(k.T.ravel()) @ across).tocsr()
    source = basis_state(2 * n, size * size // 2 + size // 2)
    least = 0.999 * (np.pi / (size + 1)) ** 2
    return solve(encode((A + A.T) / 2), source, epsilon, sigma_min=least)


def _hydrogen(epsilon: float) -> Any:
    one_body, two_body = np.diag([-1.2563, -0.4719]), [0.6757, 0, 0.1809, 0.6646, 0, 0.6986]
    return energy(molecule((one_body, two_body, 0.72), electrons=2), epsilon)


def _dense_matrix(_: float) -> Any:
    """It is exact as written, and only `cheapest` or `optimize` spends the error."""
    return encode(np.random.default_rng(0).normal(size=(1024, 1024)))


PROBLEMS = {
    "hubbard-energy": Problem(_hubbard_energy, 1e-2),
    "random-field-ring": Problem(_random_field_ring, 1e-3),
    "j1-j2-cylinder": Problem(_j1_j2_cylinder, 1e-2),
    "observable": Problem(_observable, 1e-4),
    "schwinger": Problem(_schwinger, 1e-2),
    "poisson": Problem(_poisson, 1e-3),
    "h2-energy": Problem(_hydrogen, _CHEMICAL_ACCURACY),
    "dense-1024": Problem(_dense_matrix, 1e-3),
}


def of_hamiltonian(name: str, loaded: Callable[[], Any]) -> dict[str, Problem]:
    """The evolution for a time of 1,000 and the energy of a molecule's Pauli terms."""
    return {
        f"{name}-evolution": Problem(lambda epsilon: evolve(loaded(), 1000, epsilon), 1e-3),
        f"{name}-energy": Problem(lambda epsilon: energy(loaded(), epsilon), _CHEMICAL_ACCURACY),
    }

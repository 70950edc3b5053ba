"""Seeded random circuits for opaque oracles, with their declared facts and no others."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.linalg import block_diag, schur
from scipy.stats import unitary_group

from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.support.graphs import bottom_up, itself

MAX_STAND_IN_QUBITS = 10


def declared_partners(oracles: Sequence[Basic]) -> dict[Basic, list[Basic]]:
    """For each oracle, those of its width that either declares to commute with the other."""
    by_name = {oracle.name: oracle for oracle in oracles}
    partners: dict[Basic, list[Basic]] = {oracle: [] for oracle in oracles}
    for oracle in oracles:
        for other in filter(None, map(by_name.get, oracle.commutes_with)):
            if other.system_bitsize == oracle.system_bitsize:
                partners[oracle].append(other)
                partners[other].append(oracle)
    return partners


def stand_ins_for(
    oracles: Sequence[Basic],
    known: Mapping[Basic, np.ndarray],
) -> dict[str, np.ndarray]:
    """A unitary for each oracle whose matrix is not known."""
    random = np.random.default_rng(0)
    partners = declared_partners(oracles)
    unitaries: dict[str, np.ndarray] = {}
    for oracle in sorted(oracles, key=lambda o: o.name):
        if oracle in known or oracle.name in unitaries:
            continue
        group = list(bottom_up(oracle, lambda o: [] if o in known else partners[o], itself))
        for member in group:
            if member not in known and sum(member.register_sizes.values()) > MAX_STAND_IN_QUBITS:
                raise TooLargeError(
                    f"The opaque oracle {member.name} is too large to simulate: a stand-in has at "
                    f"most {MAX_STAND_IN_QUBITS} qubits. Give it a circuit or fewer qubits."
                )
        basis = _common_basis([known[o] for o in group if o in known], oracle, random)
        for member in group:
            if member not in known:
                unitaries[member.name] = _stand_in(member, basis, len(group) > 1, random)
    return unitaries


def _common_basis(
    matrices: list[np.ndarray], oracle: Basic, random: np.random.Generator
) -> np.ndarray | None:
    """A basis in which all the matrices are diagonal, or None if there is none."""
    if not matrices:
        return unitary_group.rvs(2**oracle.system_bitsize, random_state=random)
    basis = schur(sum(random.normal() * m for m in matrices), output="complex")[1]
    turned = [basis.conj().T @ matrix @ basis for matrix in matrices]
    diagonal = all(np.allclose(m, np.diag(np.diag(m)), 0, 1e-12 * abs(m).max()) for m in turned)
    return basis if diagonal else None


def _stand_in(
    oracle: Basic,
    basis: np.ndarray | None,
    commutes: bool,
    random: np.random.Generator,
) -> np.ndarray:
    size, ancillas = 2**oracle.system_bitsize, oracle.ancilla_bitsize
    hermitian = oracle.hermitian or oracle.self_inverse
    values = random.uniform(0.2, 1, size) if ancillas else np.ones(size)
    signs = (-1.0) ** random.permutation(size)
    phases = signs if hermitian else np.exp(2j * np.pi * random.random(size))
    if basis is None:  # Only a multiple of the identity is sure to commute.
        basis, values, phases = np.eye(size), values[:1].repeat(size), phases[:1].repeat(size)
    right = basis if hermitian or commutes else unitary_group.rvs(size, random_state=random)
    if not ancillas:
        return (basis * phases) @ right.conj().T
    cos, sin = np.diag(values * phases), np.diag(np.sqrt(1 - values**2))
    core = block_diag(
        np.block([[cos, sin], [sin, -cos.conj()]]), np.eye((size << ancillas) - 2 * size)
    )
    after, before = (unitary_group.rvs(len(core) - size, random_state=random) for _ in range(2))
    before = after if oracle.self_inverse else before
    return block_diag(basis, after) @ core @ block_diag(right, before).conj().T

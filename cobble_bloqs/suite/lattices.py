"""Periodic lattice models, and Qualtran's product formula for the one that it has."""

import numpy as np
from qualtran.bloqs.chemistry.trotter.ising import IsingXUnitary, IsingZZUnitary
from qualtran.bloqs.chemistry.trotter.trotterized_unitary import TrotterizedUnitary

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.dynamics.formulas.schemes import in_turn, suzuki
from cobble_bloqs.matrices.lattices.lattice_sum import lattice_sum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum

HOPPING, INTERACTION = 1, 4
RING_FIELD = 0.7
_EXCHANGE = {"XX": 1, "YY": 1, "ZZ": 1}


def ising_ring(sites: int) -> Encoding:
    return lattice_sum(PauliSum({"ZZ": -1, "XI": -RING_FIELD}), sites, 2)


def ising_square(length: int) -> Encoding:
    return lattice_sum(PauliSum({"XIII": 1, "ZZII": -1, "ZIZI": -1}), (length, length), (2, 2))


def heisenberg_ring(sites: int) -> Encoding:
    return lattice_sum(PauliSum(_EXCHANGE), sites, 2)


def in_random_fields(sites: int) -> Encoding:
    """Heisenberg's ring, with a field along Z that is uniform in (−1, 1)."""
    terms = {}
    for k, field in enumerate(np.random.default_rng(0).uniform(-1, 1, sites)):
        for label, weight in (_EXCHANGE | {"ZI": float(field)}).items():
            first = label.ljust(sites, "I")
            terms[first[sites - k :] + first[: sites - k]] = weight
    return PauliSum(terms)


def hubbard(length: int) -> Encoding:
    """In a 2×2 window, the corner's modes are 0 and 1, and its neighbours' 2 and 4 further on."""
    hops = [
        ("I" * spin + letter + "Z" * (reach - 1) + letter).ljust(8, "I")
        for spin in (0, 1)
        for reach in (2, 4)
        for letter in "XY"
    ]
    term = PauliSum(dict.fromkeys(hops, -HOPPING / 2) | {"ZZIIIIII": INTERACTION / 4})
    return lattice_sum(term, (length, length), (2, 2), fermionic=True)


def trotterized_ring(sites: int, t: float, order: int, steps: int) -> TrotterizedUnitary:
    """Suzuki's formula of even order for `ising_ring`, with neighbours merged across steps too."""
    stages = in_turn(suzuki(order).stages((0, 1)), 2 * steps, mirrored=True)
    weights = -RING_FIELD, -1
    return TrotterizedUnitary(
        bloqs=(IsingXUnitary(sites, 0), IsingZZUnitary(sites, 0)),
        indices=tuple(part for part, _ in stages),
        coeffs=tuple(weights[part] * share for part, share in stages),
        timestep=t / steps,
    )

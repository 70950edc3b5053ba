"""The benchmark molecules, and what Qualtran's encodings cost for one."""

import math
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
from qualtran.bloqs.chemistry.df.double_factorization import DoubleFactorizationBlockEncoding
from qualtran.bloqs.chemistry.sparse import PrepareSparse, SelectSparse
from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

from cobble_bloqs.chemistry.integrals import Integrals
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.chemistry.squares import Squares
from cobble_bloqs.chemistry.tables import importances
from cobble_bloqs.gates.t_count import toffolis
from cobble_bloqs.suite.hydrogen import hydrogen_chain
from cobble_bloqs.suite.published import FEMOCO

# That of H₂ in this basis, in ångström.
BOND_LENGTH = 0.735
_CHAINS = {"H₂": 2, "H₁₀ chain": 10}
# Of a hartree. Round-off differs between machines, and would decide ties between Pauli terms.
_DECIMALS = 8
_FEMOCO_ELECTRONS = 54
# The settings of Lee et al. 2021, who judged them by FeMoco's coupled-cluster energies. Of
# 1.6 mHa they leave 0.6 for the cut and the bits.
HEURISTIC_CUT, PHASE_ERROR = 0.00125, 1e-3
THRESHOLD_BITS, ANGLE_BITS, _AMPLIFICATION_BITS = 10, 16, 7
SPARSE_CUT = 7.5e-5
# Qualtran lists every integral in Python, which for more orbitals takes minutes.
_MOST_SPARSE_ORBITALS = 32


def hydrogen_chains() -> dict[str, Molecule]:
    return {name: Molecule(_rounded_chain(n), n, 0) for name, n in _CHAINS.items()}


def _rounded_chain(atoms: int) -> Integrals:
    chain = hydrogen_chain(atoms, BOND_LENGTH)
    return Integrals(chain.core, chain.h.round(_DECIMALS), chain.g.round(_DECIMALS))


def installed() -> dict[str, Molecule]:
    """FeMoco in the active space of Reiher et al., if OpenFermion is there with its integrals."""
    package = find_spec("openfermion")
    if package is None or package.origin is None:
        return {}
    path = Path(package.origin).parent / "resource_estimates" / "integrals" / "eri_reiher.h5"
    if not path.is_file():
        return {}
    with h5py.File(path) as file:
        integrals = Integrals(float(file["ecore"][()]), file["h0"][()], file["eri"][()])
    return {FEMOCO: Molecule(integrals, _FEMOCO_ELECTRONS, 0)}


class PeerCost(NamedTuple):
    """λ, and the Toffolis and qubits of one run of the encoding.

    Attributes:
        work_qubits: Those of its largest lookup. Its Toffolis need them, but `qubits` omits them.
    """

    alpha: float
    toffolis: int
    qubits: int
    work_qubits: int

    @property
    def total(self) -> int:
        return self.toffolis * math.ceil(math.pi * self.alpha / (2 * PHASE_ERROR))


def qualtran_cost(integrals: Integrals) -> PeerCost | None:
    """None where Qualtran cannot count it, as with a few orbitals.

    As in the paper, the factors end before the first of which the cut leaves nothing.
    """
    squares = Squares.of(integrals)
    sizes = abs(squares.values[1:])
    kept = importances(squares)[1:, :-1] > HEURISTIC_CUT
    rank = int(np.append(kept.any(axis=1), False).argmin())
    alpha = squares.norms[0] + ((sizes * kept)[:rank].sum(axis=1) ** 2).sum() / 4
    try:
        encoding = DoubleFactorizationBlockEncoding(
            num_spin_orb=2 * squares.orbitals,
            num_aux=rank,
            num_eig=int(kept[:rank].sum()),
            num_bits_state_prep=THRESHOLD_BITS,
            num_bits_rot=ANGLE_BITS,
            num_bits_rot_aa_outer=_AMPLIFICATION_BITS,
            num_bits_rot_aa_inner=_AMPLIFICATION_BITS,
        )
        gates = get_cost_value(encoding, QECGatesCost())
        qubits = get_cost_value(encoding, QubitCount())
    except (AssertionError, ValueError, RuntimeError):
        return None
    entries, width = encoding.num_eig + squares.orbitals, squares.orbitals * ANGLE_BITS
    copies = min(
        (2**k for k in range(entries.bit_length())), key=lambda k: entries / k + width * (k - 1)
    )
    return PeerCost(float(alpha), int(toffolis(gates)), int(qubits), (copies - 1) * width)


def qualtran_sparse_cost(integrals: Integrals) -> PeerCost | None:
    """Of its sparse encoding, with the λ of Lee et al. 2021. None for many orbitals."""
    if (orbitals := len(integrals.h)) > _MOST_SPARSE_ORBITALS:
        return None
    _, one_body = integrals.centred()
    prepare = PrepareSparse.from_hamiltonian_coeffs(
        2 * orbitals, one_body, integrals.g, THRESHOLD_BITS, _AMPLIFICATION_BITS, SPARSE_CUT
    )
    parts = prepare, SelectSparse(2 * orbitals), prepare.adjoint()
    gates = sum(int(toffolis(get_cost_value(part, QECGatesCost()))) for part in parts)
    alpha = abs(one_body).sum() + abs(integrals.g)[abs(integrals.g) > SPARSE_CUT].sum() / 2
    # Its preparation's registers hold the lookup's spare copies too.
    return PeerCost(float(alpha), gates, 2 * orbitals + int(prepare.signature.n_qubits()), 0)

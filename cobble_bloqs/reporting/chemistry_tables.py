"""Our ground-state energies of molecules, beside Qualtran's cost and the published records."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from tqdm import tqdm

from cobble_bloqs.algorithms.energy import energy
from cobble_bloqs.algorithms.molecular_energy import fit_error
from cobble_bloqs.chemistry.forms import FACTORIZED
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI
from cobble_bloqs.reporting.model import Table, bars, is_number
from cobble_bloqs.suite import molecules as peer
from cobble_bloqs.suite.capping import NONE_FITS, capped_name, fitting
from cobble_bloqs.suite.published import CHEMISTRY

# Chemical accuracy, in hartree.
ENERGY_ERROR = 1.6e-3
FITTED = "Ours, fitted"
_OURS, _QUALTRAN, _SPARSE = "Ours", "Qualtran", "Qualtran, sparse"
_COLUMNS = ("Molecule", "Circuit", "Orbitals", "Method", "λ", "Toffolis", "Logical qubits", "Error")


class Row(NamedTuple):
    """A circuit that gives no figures has the cause in place of its method."""

    molecule: str
    circuit: str
    orbitals: int
    method: str
    alpha: float | None = None
    toffolis: Any = None
    qubits: Any = None
    error: str | None = None


def chemistry_table(
    molecules: Mapping[str, Molecule], fits: Mapping[str, Molecule | None] | None = None
) -> Table:
    """`fits` has those that were tried, with None where no fit is offered."""
    rows: list[Row] = []
    fits = fits or {}
    for name in tqdm({**molecules, **CHEMISTRY}, "molecules", leave=False, disable=None):
        records = _published(name)
        if name in molecules:
            rows += _computed(name, molecules[name], fits, records)
        rows += records
    rows = [row._replace(error=_error_kind(row)) for row in rows]
    note = (
        f"The ground-state energy to an RMS error of {ENERGY_ERROR * 1e3:g} mHa, given the "
        f"exact ground state. {leads(rows)} Ours is energy(molecule), with its symmetry shift and "
        "spectrum amplification, and with four T gates as one Toffoli. A bounded error is "
        "rigorous. An estimated one is judged by coupled cluster, or taken over from such a "
        f"judgement, and may be exceeded. {_on_fits(fits)}Qualtran's is its "
        "DoubleFactorizationBlockEncoding, costed in this run on the same integrals, unshifted, "
        f"with the cut of {peer.HEURISTIC_CUT}, the {peer.THRESHOLD_BITS}-bit thresholds and the "
        f"{peer.ANGLE_BITS}-bit angles of Lee 2021, for ⌈πλ/2ε⌉ steps at "
        f"ε = {peer.PHASE_ERROR * 1e3:g} mHa. Its sparse encoding is costed likewise, with a cut "
        f"of {peer.SPARSE_CUT:g}. Its qubits are its own count, which leaves out "
        "phase estimation and the work qubits of its lookups; ours include both. Our caps are "
        "each peer's qubits, and Qualtran's with the work qubits of its angle lookup added. A cap "
        "that a wider row of ours meets has no row. Published rows are not from this run, and "
        "starred ones are quoted from secondary sources. The hydrogen atoms are "
        f"{peer.BOND_LENGTH} Å apart, in the STO-3G basis. FCIDUMP files join this table with "
        "--data. --full adds FeMoco where OpenFermion is installed, and the fitted rows of all."
    )
    uncapped = [row for row in rows if row.circuit in (_OURS, FITTED, _QUALTRAN, _SPARSE)]
    return Table("chemistry", "Molecules", note, _COLUMNS, rows, bars("Toffolis", uncapped, 5))


def _error_kind(row: Row) -> str | None:
    if row.toffolis is None:
        return None
    is_bounded = row.circuit.startswith(_OURS) and not row.circuit.startswith(FITTED)
    return "bounded" if is_bounded else "estimated"


def _on_fits(fits: Mapping[str, Molecule | None]) -> str:
    found = {name: each.fit for name, each in fits.items() if each and each.fit}
    if not found:
        return ""
    text = "Our fitted rows take the fit of heuristic=True, which may differ between machines. "
    if broken := [name for name, fit in found.items() if fit.breaks_symmetry]:
        text += f"Spin symmetry breaks in {' and '.join(broken)}, where the estimate may be off "
        text += "by several times. "
    return text


def _published(name: str) -> list[Row]:
    orbitals, records = CHEMISTRY.get(name, (0, []))
    return [
        Row(name, f"Published, {paper}", orbitals, method, alpha, round(toffolis), qubits)
        for paper, method, alpha, toffolis, qubits in records
    ]


def _computed(
    name: str, molecule: Molecule, fits: Mapping[str, Molecule | None], records: Sequence[Row]
) -> Iterator[Row]:
    theirs, caps = Row(name, _QUALTRAN, molecule.orbitals, "fails at this size"), set()
    if cost := peer.qualtran_cost(molecule.integrals):
        method = f"{FACTORIZED}, {cost.toffolis:,} Toffolis a step"
        theirs = Row(
            name, _QUALTRAN, molecule.orbitals, method, cost.alpha, cost.total, cost.qubits
        )
        caps.add(cost.qubits + cost.work_qubits)
    peers = [theirs]
    if cost := peer.qualtran_sparse_cost(molecule.integrals):
        method = f"sparse, {cost.toffolis:,} Toffolis a step"
        peers.append(
            Row(name, _SPARSE, molecule.orbitals, method, cost.alpha, cost.total, cost.qubits)
        )
    caps.update(row.qubits for row in (*peers, *records) if row.qubits is not None)
    yield from _within(name, molecule, caps)
    if (fitted := fits.get(name)) is not None:
        yield from _within(name, fitted, caps)
    elif name in fits:
        yield Row(name, FITTED, molecule.orbitals, "no fit is offered")
    yield from peers


def _within(name: str, molecule: Molecule, caps: set[int]) -> Iterator[Row]:
    yield (ours := _ours(name, molecule, None))
    for cap in sorted(caps, reverse=True):
        # Below a cap that nothing fits, nothing does.
        if ours.qubits is not None and cap < ours.qubits:
            yield (ours := _ours(name, molecule, cap))


def _ours(name: str, molecule: Molecule, cap: int | None) -> Row:
    who = FITTED if molecule.fit else _OURS
    start = name, who if cap is None else capped_name(cap, who), molecule.orbitals
    choose = partial(energy, molecule, ENERGY_ERROR - fit_error(molecule), confidence=None)
    try:
        algorithm: Any = choose() if cap is None else fitting(choose, cap)
    except CobbleError as error:
        raise CobbleError(f"{name}: {error}") from error
    if algorithm is None:
        return Row(*start, NONE_FITS)
    cost = estimate(algorithm)
    alpha, toffolis = algorithm.operands[0].alpha, math.ceil(cost.t_count / T_PER_TOFFOLI)
    method = algorithm.method
    if molecule.fit:
        method = f"fitted factors, with {molecule.fit.error * 1e3:.2g} mHa for the fit"
    return Row(*start, method, float(alpha), toffolis, cost.logical_qubits)


def leads(rows: Sequence[Row]) -> str:
    """Sentences that say where a peer is ahead of our rows, for each kind of error apart."""
    rigorous = [row for row in rows if not row.circuit.startswith(FITTED)]
    fitted = [row for row in rows if row not in rigorous or not row.circuit.startswith(_OURS)]
    if any(row.circuit == FITTED and is_number(row.toffolis) for row in rows):
        sentences = ["With our error bounded:", *_leads(rigorous)]
        sentences += ["With our error estimated, by fitted factors:", *_leads(fitted)]
    else:
        sentences = _leads(rigorous)
    return " ".join(sentences)


def _leads(rows: Sequence[Row]) -> list[str]:
    counted = [row for row in rows if is_number(row.toffolis)]
    found: dict[str, dict[str, list[str]]] = {}
    for row in counted:
        ours = [r for r in counted if r.molecule == row.molecule and r.circuit.startswith(_OURS)]
        if ours and row not in ours and (lead := _lead(row, ours)):
            method = (
                "" if row.circuit.startswith(_QUALTRAN) else f" ({row.method.partition(',')[0]})"
            )
            name = row.circuit.removeprefix("Published, ") + method
            found.setdefault(lead, {}).setdefault(name, []).append(row.molecule)
    sentences = [
        f"Ahead of our rows {lead}: "
        + "; ".join(f"{name} on {', '.join(molecules)}" for name, molecules in peers.items())
        + "."
        for lead, peers in found.items()
    ]
    sentences = sentences or ["No peer here is ahead on a molecule that we costed."]
    costed = {row.molecule for row in counted if row.circuit.startswith(_OURS)}
    if others := dict.fromkeys(row.molecule for row in rows if row.molecule not in costed):
        sentences.append(f"This run has no figure of ours for {' or '.join(others)}.")
    return sentences


def _lead(theirs: Row, ours: Sequence[Row]) -> str | None:
    cheapest = min(ours, key=lambda row: row.toffolis)
    narrow = [row.toffolis for row in ours if row.qubits <= theirs.qubits]
    if theirs.toffolis < cheapest.toffolis:
        return "in Toffolis" if narrow else "in both Toffolis and qubits"
    if not narrow:
        return "in qubits"
    if theirs.toffolis < min(narrow):
        return "in Toffolis within the peer's qubits"
    return "in qubits, unless ours are capped" if theirs.qubits < cheapest.qubits else None

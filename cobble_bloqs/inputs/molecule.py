"""`molecule`: integrals and electrons, from a file, another library's object or arrays."""

import os
from collections.abc import Iterable
from typing import Any

import attrs

from cobble_bloqs.chemistry.active_space import (
    SPIN_MEANING,
    Asked,
    Filling,
    PackedIntegrals,
    active_filling,
    active_space,
    chosen_orbitals,
    filling_of,
    left_out_notes,
)
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.formats import fcidump, molecular_data, numpy_files
from cobble_bloqs.inputs.libraries.integral_arrays import MAX_INTEGRALS, packed_integrals
from cobble_bloqs.inputs.libraries.interaction_operator import (
    is_interaction_operator,
    spatial_integrals,
)
from cobble_bloqs.inputs.matrix_files import matlab
from cobble_bloqs.inputs.reading.hdf5 import is_hdf5
from cobble_bloqs.inputs.reading.source import Source, opened
from cobble_bloqs.matrices.limits import MAX_ENTRIES, require_within
from cobble_bloqs.support.checks import as_fixed_count

_SOURCES = (
    "Give an FCIDUMP, OpenFermion's MolecularData or its HDF5 file, an InteractionOperator, or "
    "the arrays (h, g) or (h, g, constant)."
)
_FROM_PYSCF = (
    "with mf = scf.RHF(mol).run() and C = mf.mo_coeff, call molecule((C.T @ mf.get_hcore() @ C, "
    "ao2mo.kernel(mol, C), mol.energy_nuc()), electrons=mol.nelectron, spin=mol.spin)."
)


def molecule(
    source: Any,
    *,
    electrons: int | None = None,
    spin: int | None = None,
    frozen: Iterable[int] | None = None,
    active: Iterable[int] | None = None,
) -> Molecule:
    """Read a molecule's integrals and electrons, and optionally keep an active space.

    Args:
        source: The path of an FCIDUMP or of OpenFermion's HDF5 file; a `MolecularData`, an
            `InteractionOperator` or a `Molecule`; or `(h, g)` or `(h, g, constant)`, with
            g = (pq|rs) in chemists' order, whole or packed as by PySCF.
        electrons: Their number, frozen ones included, in place of the source's. If it differs
            from that, the spin is the lowest.
        spin: Electrons of spin up less those of spin down, in place of the source's.
        frozen: Orbitals that stay doubly occupied, counted from 0.
        active: Orbitals to keep, in this order. The default is all that are not frozen.
            Those in neither list stay empty.

    Returns:
        A `Molecule`, which `energy` takes. Its `encode()` gives the Hamiltonian as a program.

    Example:
        >>> import cobble_bloqs as cb
        >>> h, g = [[-1.2563, 0], [0, -0.4719]], [0.6757, 0, 0.1809, 0.6646, 0, 0.6986]
        >>> cb.molecule((h, g), electrons=2)
        Molecule(2 orbitals, 2 electrons)
    """
    asked = _asked(electrons, spin)
    if not isinstance(source, str | os.PathLike):
        return _restricted(*_from_object(source, asked), frozen, active, MAX_INTEGRALS)
    with opened(source) as file:
        if (kind := _format_of(file)) is None:
            raise file.error(f"It is no FCIDUMP and no MolecularData. {_SOURCES}")
        integrals, filling = kind.read_molecule(file, asked)
        return _restricted(integrals, filling, frozen, active, MAX_ENTRIES)


def holds_integrals(path: str | os.PathLike[str]) -> bool:
    with opened(path) as file:
        return _format_of(file) is not None


def _asked(electrons: Any, spin: Any) -> Asked:
    if electrons is not None:
        electrons = as_fixed_count(electrons, "electrons")
    try:
        return Asked(electrons, None if spin is None else as_fixed_count(spin, "spin", None))
    except CobbleError as error:
        raise CobbleError(f"{error} {SPIN_MEANING}") from error


def _format_of(file: Source) -> Any:
    if is_hdf5(file):
        return molecular_data if molecular_data.recognizes(file) else None
    is_binary = numpy_files.recognizes(file) or matlab.recognizes(file)
    return fcidump if not is_binary and fcidump.recognizes(file) else None


def _from_object(source: Any, asked: Asked) -> tuple[PackedIntegrals, Filling]:
    if molecular_data.is_molecular_data(source):
        return molecular_data.from_object(source, asked)
    if isinstance(source, Molecule):
        if source.fit is not None:
            raise CobbleError("A fit holds for one set of electrons and orbitals. Cut, then fit.")
        integrals = packed_integrals(source.integrals.h, source.integrals.g, source.integrals.core)
        filling = filling_of(source.orbitals, source.electrons, source.spin, asked)
        integrals = integrals._replace(notes=source.notes + integrals.notes)
        return integrals, filling._replace(symmetry=source.stated_symmetry)
    if is_interaction_operator(source):
        integrals = spatial_integrals(source)
    elif type(source).__module__.startswith("pyscf."):
        raise CobbleError(f"molecule takes the integrals of a PySCF calculation: {_FROM_PYSCF}")
    elif not isinstance(source, tuple | list):
        raise CobbleError(f"molecule cannot read a {type(source).__name__}. {_SOURCES}")
    elif len(source) not in (2, 3):
        raise CobbleError(f"molecule takes (h, g) or (h, g, constant), not {len(source)} items.")
    else:
        integrals = packed_integrals(*source)
    return integrals, filling_of(len(integrals.h), None, None, asked)


def _restricted(
    integrals: PackedIntegrals, whole: Filling, frozen: Any, active: Any, limit: int
) -> Molecule:
    # A caller who freezes nothing, or takes electrons away, may be counting the active ones alone.
    may_be_core = frozen is None or whole.electrons != (whole.stated or whole.electrons)
    frozen, active = chosen_orbitals(len(integrals.h), frozen, active)
    filling = active_filling(whole, len(frozen), len(active))
    require_within(len(active) ** 4, limit, f"integrals of {len(active)} active orbitals")
    kept = active_space(integrals, frozen, active)
    found = Molecule(kept, filling.electrons, filling.spin, stated_symmetry=whole.symmetry)
    notes = [*integrals.notes, *whole.notes]
    if whole.electrons is not None and len(frozen) + len(active) < len(integrals.h):
        notes += left_out_notes(integrals, frozen, active, found.determinant, may_be_core)
    if frozen and whole.stated not in (None, whole.electrons):
        notes.append(
            f"The {whole.electrons} electrons that replace the source's {whole.stated} count the "
            f"frozen ones too, which leaves {filling.electrons} active."
        )
    return attrs.evolve(found, notes=tuple(notes))

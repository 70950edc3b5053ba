"""OpenFermion's `MolecularData`, as an object or as its HDF5 file."""

from typing import Any

import numpy as np

from cobble_bloqs.chemistry.active_space import (
    Asked,
    Filling,
    PackedIntegrals,
    active_space,
    filling_of,
)
from cobble_bloqs.chemistry.noted import noted
from cobble_bloqs.chemistry.pauli_form import pauli_form
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.inputs.libraries.integral_arrays import FROM_OPENFERMION, packed_integrals
from cobble_bloqs.inputs.reading.hdf5 import is_hdf5, numbers, opened_hdf5
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum

_INTEGRALS = ("one_body_integrals", "two_body_integrals", "nuclear_repulsion")
_COUNTS = ("n_electrons", "multiplicity")


def recognizes(source: Source) -> bool:
    if not is_hdf5(source):
        return False
    with opened_hdf5(source) as file:
        return "two_body_integrals" in list(file)


def is_molecular_data(value: object) -> bool:
    # By name alone: asking for the integrals would read the object's file.
    return {"one_body_integrals", "two_body_integrals"} <= set(dir(value))


def read(source: Source) -> Encoding:
    source.require_no_key()
    integrals = _integrals(_saved(source))
    whole = active_space(integrals, (), range(len(integrals.h)))
    return noted(PauliSum(pauli_form(whole)), integrals.notes)


def read_molecule(source: Source, asked: Asked) -> tuple[PackedIntegrals, Filling]:
    return _molecule(_saved(source), asked)


def from_object(data: object, asked: Asked) -> tuple[PackedIntegrals, Filling]:
    return _molecule({name: getattr(data, name, None) for name in _INTEGRALS + _COUNTS}, asked)


def _saved(source: Source) -> dict[str, Any]:
    with opened_hdf5(source) as file:
        fields = {name: numbers(source, file, name) for name in _INTEGRALS + _COUNTS}
    # OpenFermion saves False for what was not computed.
    return {k: None if v is None or v.dtype == bool else v for k, v in fields.items()}


def _integrals(fields: dict[str, Any]) -> PackedIntegrals:
    for name in _INTEGRALS:
        if fields[name] is None:
            raise CobbleError(
                f"The MolecularData has no {name}. Compute them first, as run_pyscf does, or call "
                "its load() if they are saved."
            )
    h, g, constant = (fields[name] for name in _INTEGRALS)
    if np.ndim(g) != 4:
        raise CobbleError(f"two_body_integrals must have four axes, not the shape {np.shape(g)}.")
    try:
        return packed_integrals(h, np.transpose(g, FROM_OPENFERMION), constant)
    except CobbleError as error:
        raise CobbleError(
            f"With h = one_body_integrals and g = two_body_integrals.transpose{FROM_OPENFERMION}: "
            f"{error}"
        ) from error


def _molecule(fields: dict[str, Any], asked: Asked) -> tuple[PackedIntegrals, Filling]:
    integrals = _integrals(fields)
    electrons, multiplicity = (_count(fields[name], name) for name in _COUNTS)
    spin = multiplicity - 1 if multiplicity else None
    try:
        # OpenFermion counts 0 electrons where the geometry is only a name.
        return integrals, filling_of(len(integrals.h), electrons or None, spin, asked)
    except CobbleError as error:
        if asked != Asked():
            raise
        raise CobbleError(
            f"n_electrons = {electrons}, multiplicity = {multiplicity}: {error} Correct them, or "
            "give `electrons`."
        ) from error


def _count(value: Any, name: str) -> int | None:
    if value is None:
        return None
    array = np.asarray(value)
    if array.ndim or array.dtype.kind not in "iuf" or array < 0 or not float(array).is_integer():
        raise CobbleError(f"{name} must be a whole number, not {brief(value)}.")
    return int(array)

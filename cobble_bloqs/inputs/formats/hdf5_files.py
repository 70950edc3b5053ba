"""HDF5 files of operator text, as HamLib's, or of arrays, as MATLAB's of version 7.3."""

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import h5py
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.formats import operators
from cobble_bloqs.inputs.matrix_files.assembly import (
    assembled,
    by_columns,
    complex_from,
    matrix_or_state,
)
from cobble_bloqs.inputs.matrix_files.picking import Contents
from cobble_bloqs.inputs.matrix_files.variables import (
    Variable,
    alters_a_matrix,
    labels,
    may_alter,
    scalar_of,
)
from cobble_bloqs.inputs.reading.declarations import DECLARED_ROLES, Declaration
from cobble_bloqs.inputs.reading.fields import COEFFICIENT, GEOMETRY, Role, role_of
from cobble_bloqs.inputs.reading.hdf5 import (
    attribute,
    dataset,
    is_hdf5,
    numbers,
    opened_hdf5,
    stated,
    text_of,
)
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.matrices.limits import MAX_JSON_DEPTH, require_matrix_size, require_within

# How the files start whose writers store columns first.
_COLUMNS_FIRST = (b"MATLAB", b"Julia", b"HDF5-based Julia")
_COMPLEX_FIELDS = (("real", "imag"), ("re", "im"))


def recognizes(source: Source) -> bool:
    return is_hdf5(source)


def read(source: Source) -> Encoding:
    with opened_hdf5(source) as file:
        if "_NCProperties" in file.attrs:
            raise source.error("This is a netCDF file. Save the variable with numpy.save.")
        separator = "." if source.data.startswith(b"MATLAB") else "/"
        contents = Contents(source, _variables(source, file, (), set()), separator)
        chosen, content = contents.picked()
        around = list(_around(source, file, chosen, contents))
    name = contents.name(chosen)
    if not chosen.is_array:
        part = source.part(f"/{name}", content, around)
        operators.require_few_terms(part)
        return operators.read(part)
    for each in around:
        if alters_a_matrix(each.name, each.value):
            raise source.error(
                f"{each} may have been applied to {name!r} or not. Work it in and "
                "remove it, or read the array with h5py and give it to encode()."
            )
    return matrix_or_state(content)


def _around(
    source: Source, file: h5py.File, chosen: Variable, contents: Contents
) -> Iterator[Declaration]:
    """The attributes of a dataset and of the groups about it, and the numbers beside text."""
    inner: set[Role] = set()
    rivals = [each for each in contents.variables if each.shape is None and each is not chosen]
    texts = [each.path for each in rivals if not _declares(each.own_name)]
    taken = contents.rival_groups(chosen) | {each.path for each in contents.variables}
    values = [
        (each.path, _value(each))
        for each in contents.beside(chosen)
        if each.read and _declares(each.own_name) and not (chosen.is_array and each.is_array)
    ]
    for depth in range(len(chosen.path), -1, -1):
        here = chosen.path[:depth]
        item = file["/" + "/".join(here)]
        found = [*_attributes(source, item), *((p[-1], v) for p, v in values if p[:-1] == here)]
        is_shared = any(path[:depth] == here for path in texts)
        for name, value in found:
            # An inner one may replace an outer one or add to it. E0 is a result here.
            aside = is_shared or role_of(name) in inner | {Role.DOUBTFUL}
            yield Declaration(name, value, None, aside)
        yield from _within_json(source, item)
        inner |= {role_of(name) for name, _ in found}
        for name in item if isinstance(item, h5py.Group) else ():
            path = (*here, name)
            if path in taken or path == chosen.path[: depth + 1] or not _is_metadata(name):
                continue
            within = [(p[-1], v) for p, v in values if p[: depth + 1] == path]
            for key, value in [*_attributes(source, item[name]), *within]:
                if may_alter(key):
                    yield Declaration(key, value, None, aside=True)


def _value(each: Variable) -> str:
    if each.shape is None and each.read:
        return str(each.read().decode(errors="replace"))
    return scalar_of(each) if each.size == 1 else f"{each.size} numbers"


def _is_metadata(name: object) -> bool:
    return isinstance(name, str) and not name.startswith("#") and not GEOMETRY.search(name)


def _attributes(source: Source, item: h5py.HLObject) -> Iterator[tuple[str, Any]]:
    for name in item.attrs:
        if _declares(name):
            yield name, stated(source, item, name)
        elif name in COEFFICIENT and (value := attribute(item, name)) is not None:
            yield f"scale ({name})", str(value)


def _within_json(source: Source, item: h5py.HLObject) -> Iterator[Declaration]:
    """Metadata is often one attribute that holds a JSON object."""
    for name in item.attrs:
        if isinstance(name, str) and _is_metadata(name) and not _declares(name):
            with suppress(ValueError, TypeError, RecursionError, AttributeError, CobbleError):
                fields = json.loads(stated(source, item, name)).items()
                yield from (Declaration(k, str(v), None, True) for k, v in fields if may_alter(k))


def _declares(name: object) -> bool:
    return isinstance(name, str) and role_of(name) in DECLARED_ROLES


def _variables(
    source: Source, group: h5py.Group, path: tuple[str, ...], seen: set[Any]
) -> Iterator[Variable]:
    require_within(len(path), MAX_JSON_DEPTH, "nested groups")
    seen.add(group.id)
    for name in group:
        if not isinstance(name, str) or name in ("#refs#", "#subsystem#"):
            continue
        full = (*path, name)
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            # It is listed, and refused if it is picked.
            yield Variable(full, None, partial(_text, source, group, name))
        elif isinstance(item := group[name], h5py.Group):
            if (rows := attribute(item, "MATLAB_sparse")) is not None:
                starts = dataset(source, item, "jc")
                shape = int(rows), 0 if starts is None else starts.size - 1
                yield Variable(full, shape, partial(_sparse, source, item, shape), True)
            elif item.id not in seen:
                yield from _variables(source, item, full, seen)
        elif isinstance(item, h5py.Dataset) and item.shape is not None:
            if _is_numeric(item):
                yield Variable(full, item.shape, partial(_dense, source, group, name))
                # A table's weights may be its attribute.
                for key in item.attrs:
                    if isinstance(key, str) and item.attrs.get_id(key).shape not in (
                        None,
                        (),
                        (1,),
                    ):
                        shape = item.attrs.get_id(key).shape
                        yield Variable((*path, key), shape, None, held="an attribute")
            elif h5py.check_string_dtype(item.dtype):
                text = Variable(full, None, partial(_text, source, group, name))
                yield text if item.size == 1 else labels(full, item.size)
            elif attribute(item, "MATLAB_class") == b"char":
                yield labels(full, item.shape[-1] if item.shape else 1)
            elif "MATLAB_empty" not in item.attrs:
                yield Variable(full, item.shape, None)


def _is_numeric(item: h5py.Dataset) -> bool:
    # MATLAB stores text, objects and the shapes of empty arrays as integers.
    if attribute(item, "MATLAB_class") == b"char":
        return False
    if "MATLAB_empty" in item.attrs or "MATLAB_object_decode" in item.attrs:
        return False
    if item.dtype.names in _COMPLEX_FIELDS:
        return all(item.dtype[part].kind in "iuf" for part in item.dtype.names)
    return item.dtype.kind in "biufc"


def _checked(source: Source, group: h5py.Group, name: str) -> h5py.Dataset:
    found = dataset(source, group, name)
    if found is None:
        raise source.error(f"The file is damaged: {name!r} is missing.")
    return found


def _values(source: Source, found: h5py.Dataset) -> np.ndarray:
    if not _is_numeric(found):
        raise source.error(f"{found.name!r} holds values of type {found.dtype}, not numbers.")
    values = np.asarray(found[()])
    names = values.dtype.names
    return complex_from(*(values[part] for part in names)) if names else values


def _dense(source: Source, group: h5py.Group, name: str) -> np.ndarray:
    found = _checked(source, group, name)
    transposed = source.data.startswith(_COLUMNS_FIRST) or "MATLAB_class" in found.attrs
    transposed |= "OCTAVE_NEW_FORMAT" in group.attrs
    values = _values(source, found)
    return values.T if transposed else values


def _sparse(source: Source, group: h5py.Group, shape: tuple[int, int]) -> Any:
    require_matrix_size(shape, 0)
    starts, rows = _values(source, _checked(source, group, "jc")), numbers(source, group, "ir")
    if rows is None:  # A matrix of zeros has only its pointers.
        rows = values = np.zeros(0, int)
    else:
        values = _values(source, _checked(source, group, "data"))
    entries = by_columns(starts.ravel(), rows.ravel(), values.ravel())
    return assembled(source, entries, shape)


def _text(source: Source, group: h5py.Group, name: str) -> bytes:
    return text_of(source, _checked(source, group, name))

"""MATLAB's files of versions 4 to 7. Version 7.3 is HDF5.

SciPy's reader trusts the sizes and type codes in a file and unpacks without bound, so the
elements are walked here.
"""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.files.packing import inflated
from cobble_bloqs.inputs.matrix_files.assembly import (
    assembled,
    by_columns,
    complex_from,
    matrix_or_state,
)
from cobble_bloqs.inputs.matrix_files.picking import Contents
from cobble_bloqs.inputs.matrix_files.variables import Variable, labels
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.matrices.limits import MAX_FILE_BYTES, MAX_JSON_DEPTH, require_matrix_size

_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_TYPES_OF_4 = ("f8", "f4", "i4", "i2", "u2", "u1")
_HEADER, _MATRIX, _COMPRESSED = 128, 14, 15
_CELL, _STRUCT, _TEXT, _SPARSE, _NUMERIC = 1, 2, 4, 5, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200
_MOST_AXES = 64  # Only two are read. This keeps a damaged shape short.
_DAMAGE = (ValueError, struct.error, zlib.error)

_Element = tuple[int, memoryview]


def recognizes(source: Source) -> bool:
    data = source.data
    cut_short = bool(re.match(rb"MATLAB \d\.\d MAT-file, ?Platform", data))
    return data[124:_HEADER] in _ORDERS or cut_short or _header_of_4(data, 0) is not None


def read(source: Source) -> Encoding:
    order = _ORDERS.get(source.data[124:_HEADER])
    try:
        is_old = order is None or _header_of_4(source.data, 0)
        found = _version_4(source) if is_old else _version_5(source, str(order))
        return matrix_or_state(Contents(source, found, ".").picked()[1])
    except _DAMAGE as error:
        raise source.error(f"The MATLAB file is truncated or damaged: {error}.") from error


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        if kind >> 16:  # Up to four bytes share the tag's eight.
            kind, size, start, end = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        else:
            start = position + 8
            end = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if not kind or start + size > min(end, len(data)):
            raise ValueError("an element has no type or ends early")
        yield kind, data[start : start + size]
        position = end


def _next(parts: Iterator[_Element]) -> _Element:
    if (part := next(parts, None)) is None:
        raise ValueError("a variable lacks a part")
    return part


def _numbers(part: _Element, order: str, kinds: str = "iuf") -> np.ndarray:
    if _TYPES.get(part[0], "?")[0] not in kinds:
        raise ValueError(f"numbers have the type code {part[0]}")
    return np.frombuffer(part[1], order + _TYPES[part[0]])


def _name(data: bytes | memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode(errors="replace")


def _version_5(source: Source, order: str) -> Iterator[Variable]:
    bytes_left = MAX_FILE_BYTES
    for element in _elements(memoryview(source.data)[_HEADER:], order):
        if element[0] == _COMPRESSED:
            content = inflated(element[1], bytes_left)
            bytes_left -= len(content)
            element = _next(_elements(memoryview(content), order))
        yield from _variables(source, element, order, ())


def _variables(
    source: Source, element: _Element, order: str, path: tuple[str, ...]
) -> Iterator[Variable]:
    """An array of numbers, or those in a struct. Text and cells are only listed."""
    if element[0] != _MATRIX or len(path) > MAX_JSON_DEPTH:
        raise ValueError("an element is no variable, or is nested too deeply")
    if not element[1]:
        return
    parts = _elements(element[1], order)
    flags, _ = struct.unpack(f"{order}II", _next(parts)[1])
    if (kind := flags & 0xFF) not in (_CELL, _STRUCT, _TEXT, _SPARSE, *_NUMERIC):
        return
    shape = tuple(_numbers(_next(parts), order, "iu")[:_MOST_AXES].tolist())
    own = _name(_next(parts)[1])
    if not (path := path or (own,))[0]:
        return  # The workspace of function handles has no name.
    if kind not in (_CELL, _STRUCT, _TEXT):
        content = cache(partial(_array, source, parts, order, shape, flags))
        yield Variable(path, shape, content, kind == _SPARSE)
    elif kind == _TEXT:
        yield labels(path, shape[0] if shape else 0)
    elif kind == _CELL or math.prod(shape) != 1:
        yield Variable(path, shape, None)
    else:
        (length,) = struct.unpack(f"{order}I", _next(parts)[1])
        names = _next(parts)[1]
        for start in range(0, len(names), max(length, 1)):
            field = _name(names[start : start + length])
            yield from _variables(source, _next(parts), order, (*path, field))


def _array(
    source: Source, parts: Iterator[_Element], order: str, shape: tuple[int, ...], flags: int
) -> Any:
    is_sparse = flags & 0xFF == _SPARSE
    require_matrix_size(shape, 0 if is_sparse else math.prod(shape))
    indices = [_numbers(_next(parts), order, "iu") for _ in range(2 * is_sparse)]
    part = _next(parts)
    if is_sparse:
        require_matrix_size(shape, len(indices[0]))
        if len(indices[1]) != shape[1] + 1:
            raise ValueError("the column pointers do not fit the shape")
        # MATLAB writes sparse truth values as bytes, but tags them as doubles.
        if flags & _LOGICAL and len(part[1]) <= len(indices[0]):
            part = 2, part[1]
    values = _numbers(part, order)
    require_matrix_size(shape, len(values))
    if flags & _COMPLEX:
        values = complex_from(values, _numbers(_next(parts), order))
    if next(parts, None) is not None:
        raise ValueError("a variable has a part too many")
    if not is_sparse:
        return values.reshape(shape, order="F")
    entries = by_columns(indices[1], indices[0], values)
    return assembled(source, entries, (shape[0], shape[1]))


def _header_of_4(
    data: bytes, position: int
) -> tuple[np.dtype, int, tuple[int, ...], str, int] | None:
    """A variable's number type, kind, parts × columns × rows, name and start."""
    for machine, order in enumerate("<>" if len(data) >= position + 20 else ""):
        code, rows, columns, imaginary, length = struct.unpack_from(f"{order}5I", data, position)
        precision, kind = divmod(code - 1000 * machine, 10)
        if 0 <= precision < len(_TYPES_OF_4) and kind < 3 and imaginary < 2:
            end = position + 20 + length
            if re.compile(rb"[!-~]++\0").fullmatch(data, position + 20, end):
                dtype, name = np.dtype(order + _TYPES_OF_4[precision]), data[position + 20 : end]
                return dtype, kind, (1 + imaginary, columns, rows), _name(name), end
    return None


def _version_4(source: Source) -> Iterator[Variable]:
    position = 0
    while position < len(source.data):
        if (header := _header_of_4(source.data, position)) is None:
            raise ValueError("a header is unreadable")
        dtype, kind, sizes, name, start = header
        if (position := start + math.prod(sizes) * dtype.itemsize) > len(source.data):
            raise ValueError(f"{name!r} ends early")
        parts = np.frombuffer(source.data[start:position], dtype).reshape(sizes)
        if kind == 0:
            yield Variable((name,), sizes[:0:-1], partial(_dense_of_4, parts))
        elif kind == 1:
            yield labels((name,), sizes[2])
        else:
            # Rows, columns and values, counted from 1. A last entry gives the shape.
            table = parts[0]
            if len(table) not in (3, 4) or not table.size or not np.isfinite(table).all():
                raise ValueError(f"{name!r} is no table of finite entries")
            if (table[:2] % 1).any() or abs(table[:2]).max() >= 2**53:
                raise ValueError(f"an index of {name!r} is no whole number")
            shape = int(table[0, -1]), int(table[1, -1])
            yield Variable(
                (name,), shape, partial(_sparse_of_4, source, table[:, :-1], shape), True
            )


def _dense_of_4(parts: np.ndarray) -> np.ndarray:
    require_matrix_size(parts.shape[1:], parts[0].size)
    return (complex_from(*parts) if len(parts) == 2 else parts[0]).T


def _sparse_of_4(source: Source, table: np.ndarray, shape: tuple[int, int]) -> Any:
    rows, columns = table[:2].astype(np.int64) - 1
    values = complex_from(*table[2:]) if len(table) == 4 else table[2].astype(float)
    return assembled(source, (rows, columns, values), shape)

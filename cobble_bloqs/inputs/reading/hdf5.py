"""HDF5 files, read from memory. Nothing that a file points to outside itself is followed."""

import io
import math
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import h5py
import numpy as np

from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.matrices.limits import MAX_ENTRIES, MAX_FILE_BYTES, require_within

_DAMAGE = (OSError, KeyError, RuntimeError, TypeError, ValueError, OverflowError, struct.error)
_SIGNATURE = b"\x89HDF"
# The library takes some kilobytes for each chunk that it reads, written or not.
_MOST_CHUNKS = 2**17


def is_hdf5(source: Source) -> bool:
    return _base(source) is not None


def _base(source: Source) -> int | None:
    """Where HDF5 starts. A block of the writer's own, such as MATLAB's, may come first."""
    starts = (0, *(2**k for k in range(9, 21)))
    return next((k for k in starts if source.data.startswith(_SIGNATURE, k)), None)


@contextmanager
def opened_hdf5(source: Source) -> Iterator[h5py.File]:
    try:
        with h5py.File(io.BytesIO(source.data), "r") as file:
            yield file
    except _DAMAGE as error:
        raise source.error(f"The HDF5 file is truncated or damaged: {error}.") from error


def dataset(source: Source, group: h5py.Group, path: str) -> h5py.Dataset | None:
    """The dataset at a path, or None. Its values are in the file, and not too many to read."""
    found = group
    for name in path.split("/"):
        link = found.get(name, getlink=True) if isinstance(found, h5py.Group) else None
        if link is None:
            return None
        # A soft link may lead through an external one.
        if not isinstance(link, h5py.HardLink):
            raise source.error(f"{path!r} is a link, which is not followed. Store its values.")
        found = found[name]
    if not isinstance(found, h5py.Dataset):
        return None
    if found.is_virtual or found.external:
        raise source.error(f"{path!r} is stored elsewhere, which is not read. Store its values.")
    if found.shape is None:
        return None
    # A chunk is unpacked whole, and may be larger than its dataset. An entry has up to 16 bytes.
    entries = max(math.prod(found.shape), math.prod(found.chunks or ()))
    require_within(entries * -(-found.dtype.itemsize // 16), MAX_ENTRIES, f"entries of {path!r}")
    if found.chunks:
        chunks = math.prod(-(-n // k) for n, k in zip(found.shape, found.chunks, strict=True))
        require_within(chunks, _MOST_CHUNKS, f"chunks of {path!r}")
    if found.size and not found.id.get_storage_size():
        raise source.error(f"{path!r} was never written. The file may be incomplete.")
    return found


def numbers(source: Source, group: h5py.Group, path: str) -> np.ndarray | None:
    """The values of a dataset of numbers or truth values, or None if there is no such dataset."""
    if (found := dataset(source, group, path)) is None:
        return None
    if found.dtype.kind not in "biufc":
        raise source.error(f"{path!r} holds values of type {found.dtype}, not numbers.")
    return np.asarray(found[()])


def attribute(item: h5py.HLObject, name: str) -> Any:
    """An attribute that is one number or one string of fixed length, or None."""
    if name not in item.attrs:
        return None
    stored = item.attrs.get_id(name)
    if stored.shape is None or math.prod(stored.shape) != 1 or stored.dtype.kind not in "iufcS":
        return None
    return np.asarray(item.attrs[name]).item()


def stated(source: Source, item: h5py.HLObject, name: str) -> Any:
    """An attribute as plain data: a truth value, a string, or numbers as text. None if empty."""
    stored = item.attrs.get_id(name)
    if stored.shape is None:
        return None
    if stored.dtype.kind not in "biufcS":
        if not h5py.check_string_dtype(stored.dtype):
            raise source.error(f"The attribute {name!r} of {item.name!r} is no number or string.")
        # The library does not say in which heap the string lies.
        for heap in re.finditer(rb"GCOL\x01", source.data):
            if heap.start() + struct.unpack_from("<Q", source.data, heap.start() + 8)[0] <= len(
                source.data
            ):
                _walk_heap(source, heap.start())
    values = np.ravel(item.attrs[name]).tolist()
    if len(values) == 1 and isinstance(values[0], bool):
        return values[0]
    return " ".join(v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in values)


def text_of(source: Source, found: h5py.Dataset) -> bytes:
    """The one string of a dataset."""
    if found.dtype.kind == "S":
        size = found.dtype.itemsize * math.prod(found.chunks or ())
        require_within(size, MAX_FILE_BYTES, f"bytes of {found.name!r}")
    elif (offset := found.id.get_offset()) is not None:
        _require_sound_heap(source, offset)
    return bytes(np.asarray(found[()]).item())


def _require_sound_heap(source: Source, offset: int) -> None:
    """Walk the heap of a string of variable length, since the library hangs on a damaged one."""
    length, address = struct.unpack_from("<IQ", source.data, offset)
    if not length and not address:
        return
    _walk_heap(source, address + (_base(source) or 0), length)


def _walk_heap(source: Source, start: int, length: int = 0) -> None:
    mark, size = struct.unpack_from("<4s4xQ", source.data, start)
    if mark != b"GCOL" or length > size or start + size > len(source.data):
        raise ValueError("a string lies outside its heap")
    position = start + 16
    while position + 16 <= start + size:
        index, taken = struct.unpack_from("<H6xQ", source.data, position)
        step = 16 + taken + -taken % 8 if index else taken
        if not step or (position := position + step) > start + size:
            raise ValueError("the heap of strings is broken")

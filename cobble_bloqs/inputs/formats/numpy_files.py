"""NumPy's .npy and .npz files, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
import math
import tokenize
import zipfile
import zlib
from functools import cache, partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.files.packing import opened_zip
from cobble_bloqs.inputs.matrix_files.assembly import matrix_or_state
from cobble_bloqs.inputs.matrix_files.compounds import IN_DOUBT, may_be_list
from cobble_bloqs.inputs.matrix_files.picking import Contents
from cobble_bloqs.inputs.matrix_files.variables import Variable, labels, scalar_of
from cobble_bloqs.inputs.reading.fields import role_of
from cobble_bloqs.inputs.reading.source import Source, listed
from cobble_bloqs.inputs.reading.values import FACTOR_ROLES, factors
from cobble_bloqs.matrices.limits import MAX_ENTRIES, require_matrix_size, require_within

_DAMAGE = (
    ValueError,
    EOFError,
    KeyError,
    NotImplementedError,
    RuntimeError,
    SyntaxError,
    TypeError,
    OverflowError,
    tokenize.TokenError,
    zipfile.BadZipFile,
    zlib.error,
)
# NumPy refuses a longer header, but only after it has read all that the file declares.
_LONGEST_HEADER = 2**14
# The members that scipy.sparse.save_npz writes.
_SPARSE = {"format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets"}


def recognizes(source: Source) -> bool:
    return source.data.startswith((npy.MAGIC_PREFIX, b"PK")) or source.suffix in (
        ".npy",
        ".npz",
    )


def read(source: Source) -> Encoding:
    try:
        matrix = _from_archive(source) if source.data.startswith(b"PK") else _from_file(source)
    except CobbleError:
        raise
    except _DAMAGE as error:
        raise source.error(f"The file is truncated or damaged: {error}.") from error
    return matrix_or_state(matrix)


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    head = io.BytesIO(stream.read(_LONGEST_HEADER))
    first_version = npy.read_magic(head) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0)(
        head
    )
    stream.seek(0)
    return shape, dtype


def _held(dtype: np.dtype) -> str:
    return "pickles, which are never loaded" if dtype.hasobject else f"values of type {dtype}"


def _dense(source: Source, stream: IO[bytes], size: int) -> np.ndarray:
    shape, dtype = _header(stream)
    if dtype.kind not in "biufc":
        raise source.error(f"It holds {_held(dtype)}, not numbers.")
    require_within(math.prod(shape), MAX_ENTRIES, "matrix entries")
    if math.prod(shape) * dtype.itemsize > size:
        raise source.error(f"The file is truncated: it is too short for the shape {shape}.")
    return npy.read_array(stream, allow_pickle=False)


def _from_file(source: Source) -> np.ndarray:
    source.require_no_key()
    matrix = _dense(source, stream := io.BytesIO(source.data), len(source.data))
    if source.data.startswith(npy.MAGIC_PREFIX, stream.tell()):
        raise source.error(
            "It holds several arrays in a row. Name them with numpy.savez, or combine them."
        )
    if may_be_list(Variable(("",), matrix.shape, lambda: matrix)):
        source.caution(f"The array {IN_DOUBT}.")
    return matrix


def _from_archive(source: Source) -> Any:
    with opened_zip(source.data) as archive:
        members = {m.filename[:-4]: m for m in archive.infolist() if m.filename.endswith(".npy")}
        if not members:
            raise source.error(
                f"This is a zip archive of {listed(archive.namelist()) or 'nothing'}. "
                "Unpack it, and give one of its files."
            )
        headers = {name: _header(archive.open(member)) for name, member in members.items()}
        variables = []
        if {"format", "shape", "data"} <= members.keys():
            source.require_no_key()
            for shape, dtype in headers.values():
                require_within(
                    math.prod(shape) * -(-dtype.itemsize // 16), MAX_ENTRIES, "matrix entries"
                )
            if headers["shape"][0] not in ((1,), (2,)):
                raise source.error("A sparse matrix needs a shape of two numbers.")
            shape = tuple(npy.read_array(archive.open(members["shape"])).tolist())
            require_matrix_size(shape, 0)
            variables.append(Variable(("matrix",), shape, partial(_sparse, source), True))
            headers = {name: each for name, each in headers.items() if name not in _SPARSE}
        for name, (shape, dtype) in headers.items():
            if dtype.kind in "biufc":
                read = cache(partial(_member, source, archive, members[name]))
                variables.append(Variable((name,), shape, read))
            elif dtype.kind in "SU":
                variables.append(labels((name,), shape[0] if shape else 1))
            else:
                variables.append(Variable((name,), shape or (1,), None, held=_held(dtype)))
        return _scaled(source, variables)


def _member(source: Source, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> np.ndarray:
    return _dense(source, archive.open(member), member.file_size)


def _scaled(source: Source, variables: list[Variable]) -> Any:
    """The matrix that is meant, times the factors that are saved beside it."""
    scalars = [each for each in variables if each.is_array and each.size == 1]
    scales = [each for each in scalars if role_of(each.own_name) in FACTOR_ROLES]
    others = [each for each in variables if each not in scales]
    matrices = [each for each in others if each.is_array and len(each.shape or ()) == 2]
    matrices = [each for each in matrices if each.is_sparse] or matrices
    _, matrix = Contents(source, others, ".").picked(matrices[0] if len(matrices) == 1 else None)
    for each in scales:
        matrix = matrix * factors(role_of(each.own_name), each.own_name, [scalar_of(each)])[0]
    return matrix


def _sparse(source: Source) -> Any:
    matrix = sparse.load_npz(io.BytesIO(source.data))
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # Its loader trusts the indices.
    return matrix

"""From the entries that a file lists to a matrix, and from that to a program."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.matrices.general.general_matrix import general_matrix
from cobble_bloqs.matrices.limits import require_matrix_size
from cobble_bloqs.matrices.states.state import state

MIRRORS = {
    "general": None,
    "symmetric": np.positive,
    "skew-symmetric": np.negative,
    "hermitian": np.conj,
}


def matrix_or_state(matrix: Any) -> Encoding:
    """A column of zeros is no state, but it is a matrix."""
    is_column = matrix.shape[1:] == (1,) and matrix.shape[0] > 1 and (matrix != 0).sum()
    return state(matrix) if is_column or matrix.ndim == 1 else general_matrix(matrix)


def complex_from(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    if real.shape != imaginary.shape:
        raise CobbleError("The file is damaged: its real and imaginary parts differ in size.")
    values = real.astype(complex)
    values.imag = imaginary
    return values


def assembled(
    source: Source,
    entries: tuple[np.ndarray, np.ndarray, np.ndarray],
    shape: tuple[int, int],
    symmetry: str = "general",
    line_of: Callable[[int], int | None] = lambda _: None,
) -> sparse.coo_array:
    """The matrix of rows, columns and values, with the triangle that a symmetry leaves out."""
    rows, columns, values = entries
    require_matrix_size(shape, len(values))

    def refuse(faulty: np.ndarray, cause: str) -> None:
        if faulty.any():
            raise source.error(cause, line_of(int(faulty.argmax())))

    refuse(~np.isfinite(values), "An entry must be finite.")
    inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
    refuse(~inside, f"The entry lies outside the {shape[0]}×{shape[1]} matrix, counted from 1.")
    if (mirror := MIRRORS[symmetry]) is not None:
        off = rows != columns
        refuse(
            ~off & (mirror(values) != values),
            f"A {symmetry} matrix cannot have this diagonal entry.",
        )
        both = (rows < columns) & np.isin(columns * shape[0] + rows, rows * shape[0] + columns)
        refuse(both, f"A {symmetry} file lists one of two mirrored entries, and this one has both.")
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, mirror(values[off]))
    return sparse.coo_array((values, (rows, columns)), shape)


def by_columns(
    starts: np.ndarray, rows: np.ndarray, values: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows, columns and values of compressed columns, which may have room to spare."""
    if not all(each.ndim == 1 for each in (starts, rows, values)) or not (
        len(starts) and starts.dtype.kind in "iu" and rows.dtype.kind in "iu"
    ):
        raise CobbleError("The file is damaged: a sparse matrix has no lists of indices.")
    starts = starts.astype(np.int64)
    counts, total = np.diff(starts), int(starts[-1])
    if (
        starts[0]
        or min(starts.min(), counts.min(initial=0)) < 0
        or total > min(len(rows), len(values))
    ):
        raise CobbleError("The file is damaged: the column pointers do not fit the entries.")
    columns = np.repeat(np.arange(len(counts)), counts)
    values = values[:total].astype(complex if values.dtype.kind == "c" else float)
    return rows[:total].astype(np.int64), columns, values

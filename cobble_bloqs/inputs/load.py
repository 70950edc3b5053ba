"""`load`: a file of Pauli terms or a matrix."""

import os
from collections.abc import Callable
from typing import Literal

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, warn_at_caller
from cobble_bloqs.inputs.formats import (
    circuit_files,
    fcidump,
    hdf5_files,
    matrix_market,
    molecular_data,
    numpy_files,
    operators,
)
from cobble_bloqs.inputs.matrix_files import dense, edges, harwell_boeing, matlab
from cobble_bloqs.inputs.reading.source import Source, opened
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.limits import MAX_TERMS
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.support.garbage import uncollected

# A test for each format, and its reader. The first that fits is used.
FORMATS: list[tuple[Callable[[Source], bool], Callable[[Source], Encoding]]] = [
    (numpy_files.recognizes, numpy_files.read),
    (molecular_data.recognizes, molecular_data.read),
    (hdf5_files.recognizes, hdf5_files.read),
    (matlab.recognizes, matlab.read),
    (circuit_files.recognizes, circuit_files.read),
    (matrix_market.recognizes, matrix_market.read),
    (fcidump.recognizes, fcidump.read),
    (harwell_boeing.recognizes, harwell_boeing.read),
    (edges.recognizes, edges.read),
    (dense.recognizes, dense.read),
    (lambda _: True, operators.read),
]
# The formats that content cannot always tell apart.
STATED_FORMATS = {"dense": dense.read, "edges": edges.read}


def load(
    path: str | os.PathLike[str],
    key: str | None = None,
    *,
    reverse: bool = False,
    format: Literal["dense", "edges"] | None = None,
) -> Encoding:
    """Read a Hamiltonian, a matrix or a circuit from a file, whose content tells its format.

    Args:
        path: Pauli terms as text, CSV, JSON or HamLib's HDF5; an FCIDUMP or OpenFermion's
            MolecularData file; or a matrix as Matrix Market, .npy, .npz, CSV, MATLAB, HDF5,
            Harwell-Boeing or an edge list; or a circuit as OpenQASM 2.0 or Cirq's JSON.
            It may be compressed.
        key: Which operator to read, where the file holds several: a name, or the value of the
            column that groups its rows.
        reverse: Read dense labels with qubit 0 last, as Qiskit writes them, and not first.
        format: Whether rows of plain numbers are a dense matrix or a graph's edges.

    Returns:
        A program for what the file holds. For the energy of a molecule, `molecule` keeps the
        integrals and the electrons.

    Warns:
        `UserWarning`: If the file holds more that may belong to the operator, as where `key` picks
            the one-electron part of a molecule's integrals.

    Example:
        >>> import cobble_bloqs as cb, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = pathlib.Path(folder, "H.txt").write_text("0.5 XX + 1.5 ZI")
        ...     cb.load(pathlib.Path(folder, "H.txt")).subnormalization()
        2.0
    """
    if not isinstance(path, str | os.PathLike):
        raise CobbleError(
            f"load takes a path, not a {type(path).__name__}. For objects use encode()."
        )
    if format not in (None, *STATED_FORMATS):
        raise CobbleError(
            f'format is "dense" or "edges", not {format!r}. The content tells all others.'
        )
    with opened(path, key, reverse) as source, uncollected():
        if format is None and len(source.data) > MAX_TERMS and _may_hold_terms(source):
            operators.require_few_terms(source)
        if format is not None:
            _require_rows(source, format)
            program = STATED_FORMATS[format](source, is_stated=True)
        else:
            program = _reader(source)(source)
    if reverse and isinstance(program, GeneralMatrix | State):
        source.caution("reverse turns Pauli labels and circuits. The rows here keep their order.")
    for caution in dict.fromkeys(source.cautions):
        warn_at_caller(caution)
    return program


def _reader(source: Source) -> Callable[[Source], Encoding]:
    return next(read for recognizes, read in FORMATS if recognizes(source))


def _may_hold_terms(source: Source) -> bool:
    try:
        return not hdf5_files.recognizes(source) and _reader(source.head()) is operators.read
    except CobbleError:
        return True  # Cirq's JSON is parsed to be recognized, and its head is cut short.


def _require_rows(source: Source, format: str) -> None:
    """Matrix Market is rows of numbers too, and its line of sizes would pass for one."""
    if _reader(source) not in (*STATED_FORMATS.values(), operators.read):
        raise source.error(
            f"It has a format of its own, so drop format={format!r} (--input-format)."
        )

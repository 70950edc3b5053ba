"""`load`: a file of Pauli terms or a matrix."""

import os
import stat
from collections.abc import Callable
from pathlib import Path

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.formats import (
    bracketed,
    fcidump,
    json_terms,
    lines,
    matrix_market,
    numpy_files,
)
from cobble_bloqs.inputs.reading.source import FileError, Source
from cobble_bloqs.matrices.limits import MAX_FILE_BYTES, require_within

# A test for each format, and its reader. The first that fits is used.
FORMATS: list[tuple[Callable[[Source], bool], Callable[[Source], Encoding]]] = [
    (numpy_files.recognizes, numpy_files.read),
    (matrix_market.recognizes, matrix_market.read),
    (fcidump.recognizes, fcidump.read),
    (json_terms.recognizes, json_terms.read),
    (bracketed.recognizes, bracketed.read),
    (lambda _: True, lines.read),
]


def load(
    path: str | os.PathLike[str], key: str | None = None, *, reverse: bool = False
) -> Encoding:
    """The operator in a file, whose format is told from its content.

    Args:
        path: Pauli terms as OpenFermion or HamLib text, lines, CSV or JSON; an FCIDUMP; or a
            matrix as Matrix Market, .npy or .npz.
        key: Which operator to read, where the file holds several: a name, or the value of the
            column that groups its rows.
        reverse: Read dense labels with qubit 0 last, as Qiskit writes them, and not first.
    """
    if not isinstance(path, str | os.PathLike):
        raise CobbleError(
            f"load takes a path, not a {type(path).__name__}. For objects use encode()."
        )
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            raise CobbleError("This is not a regular file.")
        require_within(status.st_size, MAX_FILE_BYTES, "bytes")
        source = Source(Path(path), key, reverse)
        return next(read for recognizes, read in FORMATS if recognizes(source))(source)
    except OSError as error:
        raise FileError(f"{path}: {error.strerror}.") from error
    except FileError:
        raise
    except CobbleError as error:
        raise FileError(f"{path}: {error}") from error

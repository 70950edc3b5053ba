"""Matrix Market files.

SciPy's reader takes "1,5" for 1 and does not see UTF-16, so each line is checked here.
"""

import re
from array import array
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.matrix_files.assembly import MIRRORS, assembled, matrix_or_state
from cobble_bloqs.inputs.matrix_files.variables import alters_a_matrix
from cobble_bloqs.inputs.reading.captions import declarations_in_comments
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.inputs.reading.terms import FLAGS, UNSIGNED, Numbers
from cobble_bloqs.matrices.limits import require_matrix_size

_BANNER = re.compile(r"^[ \t]*%%? ?MatrixMarket\b(.*)", FLAGS | re.MULTILINE)
_LINE = re.compile(r"^[ \t]*+([^%#\n]*+)", re.MULTILINE)
_VALUES_PER_ENTRY = {"pattern": 0, "complex": 2} | dict.fromkeys(
    ("real", "double", "integer", "unsigned-integer"), 1
)


def recognizes(source: Source) -> bool:
    return source.suffix in (".mtx", ".mm") or bool(_BANNER.search(source.text, 0, 4096))


def read(source: Source) -> Encoding:
    source.require_no_key()
    banner = _BANNER.search(source.text)
    words = banner[1].lower().split() if banner else []
    if (
        banner is None
        or len(words) != 4
        or words[:2] not in (["matrix", "coordinate"], ["matrix", "array"])
        or words[2] not in _VALUES_PER_ENTRY
        or words[3] not in MIRRORS
        or words[1:3] == ["array", "pattern"]
    ):
        cause = "It needs a banner such as '%%MatrixMarket matrix coordinate real general'."
        raise source.error(cause, source.line_at(banner.start()) if banner else 1)
    first = source.line_at(banner.start())
    numbered = enumerate(
        (m[1].rstrip(" \t;") for m in _LINE.finditer(source.text, banner.start())), first
    )
    lines = ((number, line) for number, line in numbered if line)
    for each in declarations_in_comments(source):
        if alters_a_matrix(each.name, each.value):
            source.caution(f"The comment {each} is not applied. The entries are read as they are.")
    return matrix_or_state(_matrix(source, lines, words[1] == "coordinate", words[2], words[3]))


def _matrix(
    source: Source, lines: Iterator[tuple[int, str]], placed: bool, field: str, symmetry: str
) -> sparse.coo_array:
    shape, count = _size(
        source, next(lines, (source.line_at(len(source.text)), "")), placed, symmetry
    )
    parts = _VALUES_PER_ENTRY[field]
    entry = re.compile(
        "[ \t;]++".join([r"(\d{1,18})"] * (2 * placed) + [rf"([+-]?{UNSIGNED})"] * parts), FLAGS
    )
    numbers, data, where, number = Numbers(source), array("d"), array("q"), 1
    for number, line in lines:
        if (found := entry.fullmatch(line)) is None:
            wanted = f"{'a row, a column and ' * placed}{parts} finite value(s)"
            raise source.error(f"{quoted(line)} is not {wanted}.", number)
        if len(where) == count:
            raise source.error(f"There are more entries than the {count:,} declared.", number)
        data.extend([numbers.read(cell, number).real for cell in found.groups()])
        where.append(number)
    numbers.finish()
    if len(where) < count:
        raise source.error(f"The file is truncated: {len(where):,} of {count:,} entries.", number)
    table = np.array(data).reshape(count, 2 * placed + parts)
    values = table[:, 2 * placed :] @ [1, 1j][:parts] if parts else np.ones(count)
    rows, columns = table[:, :2].T.astype(np.int64) - 1 if placed else _array_order(shape, symmetry)
    return assembled(source, (rows, columns, values), shape, symmetry, where.__getitem__)


def _size(
    source: Source, line: tuple[int, str], placed: bool, symmetry: str
) -> tuple[tuple[int, int], int]:
    number, cells = line[0], re.split(r"[ \t;]+", line[1])
    if len(cells) != 2 + placed or not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in cells):
        wanted = "rows, columns and entries" if placed else "rows and columns"
        raise source.error(f"{quoted(line[1])} is not a size line of {wanted}.", number)
    rows, columns = int(cells[0]), int(cells[1])
    if symmetry != "general" and rows != columns:
        raise source.error(f"A {symmetry} matrix must be square, not {rows}×{columns}.", number)
    triangle = rows * (rows + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    count = int(cells[2]) if placed else rows * columns if symmetry == "general" else triangle
    try:
        require_matrix_size((rows, columns), count)
    except CobbleError as error:
        raise source.error(str(error), number) from error
    return (rows, columns), count


def _array_order(shape: tuple[int, int], symmetry: str) -> tuple[np.ndarray, ...]:
    """Dense entries come column by column, and of a symmetric matrix only the lower triangle."""
    if symmetry == "general":
        return np.divmod(np.arange(shape[0] * shape[1]), shape[0])[::-1]
    return np.triu_indices(shape[0], int(symmetry == "skew-symmetric"))[::-1]

"""A matrix as rows of numbers: CSV, `numpy.savetxt` and pandas' `to_csv`."""

import re
from array import array
from itertools import islice

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.matrix_files.assembly import matrix_or_state
from cobble_bloqs.inputs.matrix_files.margins import LabelledRows, without_margins
from cobble_bloqs.inputs.matrix_files.rows import (
    MOST_TITLES,
    SAMPLE_LINES,
    Line,
    cells_of,
    delimiter_of,
    is_value,
    lines_of,
    require_unaltered,
    value_of,
    words_of,
)
from cobble_bloqs.inputs.reading.fields import Role, role_of, spells_identity
from cobble_bloqs.inputs.reading.preamble import hides_term
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.inputs.reading.terms import Numbers, is_string
from cobble_bloqs.matrices.limits import MAX_DIMENSION, MAX_ENTRIES, require_matrix_size

# As pandas and the csv module write a missing value that is alone in its row.
_EMPTY_CELL = re.compile(r'^""$', re.MULTILINE)
_ENDS_IN_DECIMAL = re.compile(r"[^\s=:]* ?[-+]?\d*\.\d+")
_LEADING_ZERO = re.compile(r"\d,0\d")


def recognizes(source: Source) -> bool:
    """Rows of numbers, with nothing above or beside them that could be a Pauli string."""
    sample = list(islice(lines_of(source), SAMPLE_LINES))
    start = _start(sample)
    if start > MOST_TITLES or start == len(sample):
        return False
    for _, title in sample[:start]:
        words = words_of(title)
        if len(words) > 1 and any(role_of(word) is Role.STRING for word in words[:1] + words[-1:]):
            return False
        if hides_term(title, None) or re.match(r"\s*[\[{(]", title) or _mostly_strings(words):
            return False
    rows = [words_of(line) for _, line in sample[start:]]
    if _mostly_strings([row[0] for row in rows if row and not is_value(row[0])], len(rows)):
        return False
    others = [word for row in rows for word in row[_is_labelled(sample) :] if not is_value(word)]
    return 2 * len(others) < sum(map(len, rows)) and not any(map(_names_a_term, others))


def _names_a_term(word: str) -> bool:
    return (
        spells_identity(word) or is_string(word) or bool(re.search(r"[IXYZ\[\]]|[xyz]\d|\*", word))
    )


def _mostly_strings(words: list[str], total: int = 0) -> bool:
    return 2 * sum(is_string(w) or spells_identity(w) for w in words) >= max(total, len(words), 1)


def _is_labelled(sample: list[Line]) -> bool:
    """Whether the last rows are a name and numbers."""
    rows = [words_of(line) for _, line in sample[-2:]]
    return all(len(r) > 2 and not is_value(r[0]) and all(map(is_value, r[1:])) for r in rows)


def _start(sample: list[Line]) -> int:
    """The first row of numbers. One with a slip in it counts, so that it is not lost as a title."""
    skipped = _is_labelled(sample)
    for position, (_, line) in enumerate(sample):
        words = words_of(line)[skipped:]
        values = [w for w in words if is_value(w) or re.match(r"[-+(]*+\.?\d|.?\.\d", w)]
        if words and (
            2 * len(values) > len(words) or words[0] in values and 2 * len(values) == len(words)
        ):
            return position
    return len(sample)


def read(source: Source, is_stated: bool = False) -> Encoding:
    """The matrix. If the caller has stated the format, numbers in doubt are entries."""
    source.require_no_key()
    sample = list(islice(lines_of(source), SAMPLE_LINES))
    if (start := _start(sample)) == len(sample):
        raise source.error("It holds no row of numbers.", sample[0][0] if sample else 1)
    titles, delimiter = sample[:start], delimiter_of(sample[start:])
    require_unaltered(source, titles)
    _require_no_gap(source, sample, start)
    _require_size(source, start, sample[start][1], delimiter)
    lines = list(islice(lines_of(source), start, None))
    if titles:  # A header may stand again at the top of each page.
        lines = [each for each in lines if each[1] != titles[-1][1]]
    rows = [cells_of(line, delimiter) for _, line in lines]
    header = cells_of(titles[-1][1], delimiter) if titles else []
    table = without_margins(
        source, LabelledRows(header, rows, [n for n, _ in lines], delimiter), is_stated
    )
    for number, line in lines if delimiter == "," else ():
        if '"' not in line and _LEADING_ZERO.search(line):
            raise source.error(
                f"{quoted(line)} is ambiguous: a comma may mark decimals or thousands. Use a "
                "decimal point, and no leading zero.",
                number,
            )
    numbers, real, imaginary = Numbers(source), array("d"), array("d")
    for number, row in zip(table.lines, table.rows, strict=True):
        values = [value_of(source, numbers, cell, number, delimiter) for cell in row]
        real.extend([value.real for value in values])
        imaginary.extend([value.imag for value in values])
    numbers.finish()
    matrix = np.array(real).astype(complex)
    matrix.imag = imaginary
    matrix = matrix.reshape(len(table.rows), -1)
    if not (finite := np.isfinite(matrix).all(axis=1)).all():
        raise source.error("An entry must be finite.", table.lines[int(finite.argmin())])
    return matrix_or_state(matrix if matrix.imag.any() else matrix.real)


def _require_no_gap(source: Source, sample: list[Line], start: int) -> None:
    """In one column, a cell that is lost moves every amplitude below it."""
    if any(
        len(words_of(line)) > 2 or not is_value(line.strip(' \t",;')) for _, line in sample[start:]
    ):
        return
    number, title = sample[max(start - 1, 0)]
    for empty in _EMPTY_CELL.finditer(source.text.rstrip('"\n')):
        if (line := source.line_at(empty.start())) > number or not start:
            raise source.error("An empty cell is not a finite number.", line)
    if start > 1 and _ENDS_IN_DECIMAL.fullmatch(title):
        raise source.error(f"{quoted(title)} may be an entry. Start a title with #.", number)


def _require_size(source: Source, start: int, first: str, delimiter: str) -> None:
    """Counted before any cell is kept."""
    if delimiter == " ":
        width = sum(1 for _ in islice(re.finditer(r"\S+", first), MAX_DIMENSION + 1))
    else:
        width = first.count(delimiter) + 1
    most = min(MAX_DIMENSION, MAX_ENTRIES // width)
    height = source.text.count("\n") + 1
    if height > most:
        height = sum(1 for _ in islice(lines_of(source), start, start + most + 1))
    require_matrix_size((height, width), height * width)

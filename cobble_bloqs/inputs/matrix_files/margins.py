"""Which cells of a table are no entries: headers, row labels, or the nodes of edges."""

import re
from typing import NamedTuple

from cobble_bloqs.inputs.matrix_files.compounds import WIDEST_LIST
from cobble_bloqs.inputs.reading.source import FileError, Source, quoted
from cobble_bloqs.inputs.reading.values import as_number

_CORNER = re.compile(r"|index|idx|id|unnamed: 0", re.IGNORECASE)
_PARTS = re.compile(r"im|imag|imaginary|phase", re.IGNORECASE)
_PLACES = re.compile(r"rows?|col(?:umn)?s?|i|j|source|target|weight", re.IGNORECASE)
_INTEGER = re.compile(r"[+-]?[0-9]+")
_PADDED = re.compile(r"0[0-9]+")
_COMMENT = re.compile(r"\s*(?:#|%|//)")
_AS_ENTRIES = 'or give format="dense" (--input-format dense) to read every number as an entry.'


class LabelledRows(NamedTuple):
    """The cells of the last title, if any, and of each row, with its line."""

    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    delimiter: str


def without_margins(source: Source, table: LabelledRows, is_stated: bool) -> LabelledRows:
    """The entries alone. What could be a margin is refused, unless the format is stated."""
    header, rows, lines, _ = table
    while all(len(row) > 1 and not row[0] for row in rows):
        header, rows = header[1:] if header[:1] == [""] else header, [row[1:] for row in rows]
    if len(rows) > 1 and _is_numbered_header(rows[0], rows[1:]):
        header, rows, lines = rows[0], rows[1:], lines[1:]
    width = len(rows[0])
    if width == 1 and rows[0][0].isdecimal() and {len(row) for row in rows[1:]} in ({2}, {3}):
        raise source.error(
            'This may count the nodes of a list of edges. If so, give format="edges" '
            "(--input-format edges). If it is the size of a dense matrix, remove it.",
            lines[0],
        )
    for number, row in zip(lines, rows, strict=True):
        if len(row) != width:
            cause = f"This row has {len(row)} cell(s), but the first has {width}. One is cut short."
            raise source.error(cause, number)
    labels = [row[0] for row in rows]
    has_labels = width > 1 and _has_labels(header, labels, width)
    if has_labels:
        header, rows = header[1 - width :], [row[1:] for row in rows]
        if header != labels and sorted(header) == sorted(labels):
            raise source.error("The rows and the columns have the same names in different orders.")
    table = table._replace(header=header, rows=rows, lines=lines)
    if not is_stated:
        _require_plain(source, table, has_labels)
    return table


def _counts(cells: list[str], first: int = 0) -> bool:
    return all(cell == str(k) for k, cell in enumerate(cells, first))


def _are_decimal(rows: list[list[str]]) -> bool:
    return any(rows) and not any(_INTEGER.fullmatch(cell) for row in rows for cell in row)


def _is_numbered_header(first: list[str], rows: list[list[str]]) -> bool:
    """pandas numbers the columns from 0, with an empty corner above its index."""
    if len(first) > 1 and not first[0]:
        return _counts(first[1:]) or _counts(first[1:], 1) or first[1:] == [r[0] for r in rows]
    if not _counts(first):
        return False
    if len(first) + 1 == len(rows[0]):
        return _counts([row[0] for row in rows])
    # Whoever writes 2.0 would not write an entry as 0.
    marks_whole = any(cell.endswith(".0") for row in rows for cell in row)
    is_square = len(first) > 1 and len(rows) == len(first)
    return _are_decimal(rows) and len(rows) + 1 != len(first) and (marks_whole or is_square)


def _has_labels(header: list[str], labels: list[str], width: int) -> bool:
    if len(header) == width:
        return bool(_CORNER.fullmatch(header[0])) or header[1:] == labels
    if len(header) + 1 != width:
        return False
    # With no corner, as R's write.table and a printed DataFrame have it.
    return (
        header == labels
        or (_counts(header) and _counts(labels))
        or _is_series(header)
        and _counts(labels, 1)
    )


def _is_series(names: list[str]) -> bool:
    return len(names) > 1 and len({name.rstrip("0123456789") for name in names}) == 1


def _is_node(cell: str) -> bool:
    value = as_number(cell)
    return value is not None and not value.imag and value.real >= 0 and value.real.is_integer()


def _require_plain(source: Source, table: LabelledRows, has_labels: bool) -> None:
    header, rows, lines, delimiter = table
    height, width, first = len(rows), len(rows[0]), rows[0]
    is_square = height == width

    def doubt(what: str) -> FileError:
        return source.error(f"{what}. Remove it, {_AS_ENTRIES}", lines[0])

    if (remark := _commented_header(source, lines[0], width)) is not None:
        raise doubt(f"The comment {quoted(remark)} names columns that are no entries")
    if width > 1 and any(_PADDED.fullmatch(row[0]) for row in rows):
        raise doubt("The first column has leading zeros, so it may label the rows")
    is_named = len(header) == width and not _is_series(header)
    bare = width > 1 and all(_INTEGER.fullmatch(cell) for row in rows for cell in row[:2])
    # Nodes are seldom written with decimals, so a square of such numbers is a matrix.
    if (
        (width in (2, 3) and bare or not is_square and 1 < width <= max(height, WIDEST_LIST))
        and (is_named or not has_labels and len(header) != width)
        and all(_is_node(cell) for row in rows for cell in row[:2])
    ):
        raise source.error(
            f"These {width} columns could be a list of edges or a dense matrix. Say which with "
            'format="edges" or format="dense", or with --input-format on the command line. Save '
            "entries by row and column as Matrix Market.",
            lines[0],
        )
    if width > 1 and len(header) == width and is_named and any(map(_PARTS.fullmatch, header)):
        raise doubt("The header names parts of complex numbers, which belong in one cell as 1+2j")
    names_places = not has_labels and sum(bool(_PLACES.fullmatch(name)) for name in header) > 1
    if is_named and width > 1 and (names_places or not is_square):
        raise doubt(f"The header {quoted(' '.join(header))} may name fields that are no entries")
    if has_labels:
        return
    if (
        delimiter == ","
        and width == 2
        and bare
        and all(row[1].isdigit() for row in rows)
        and not header
    ):
        raise source.error(
            f"A comma may mark decimals. Use a decimal point, {_AS_ENTRIES}", lines[0]
        )
    if not header and _may_number(first, rows[1:]):
        raise doubt("The first row may number the columns")
    columns = [list(column) for column in zip(*rows, strict=True)]
    if width > 1 and height > 1 and _may_number(columns[0], columns[1:]):
        raise doubt("The first column may number the rows")
    if first == [str(height - 1), str(width)][:width] and _are_decimal(rows[1:]):
        raise doubt("The first row may state the size")
    between = source.text.split("\n", lines[-1])[lines[0] : lines[-1] - 1]
    if not is_square and any(map(_COMMENT.match, between)):
        raise doubt("A comment between the rows may start another matrix")


def _commented_header(source: Source, first_line: int, width: int) -> str | None:
    """As `numpy.savetxt` writes a header, if it names places or parts of complex numbers."""
    for line in source.text.split("\n", first_line - 1)[: first_line - 1]:
        names = re.findall(r"\w+", line) if _COMMENT.match(line) else []
        places = sum(bool(_PLACES.fullmatch(name)) for name in names)
        names_columns = width > 1 and len(names) == width
        if names_columns and (places > 1 or any(map(_PARTS.fullmatch, names))):
            return line
    return None


def _may_number(cells: list[str], others: list[list[str]]) -> bool:
    """Whether a first row or column counts up, and either stands out or spoils a square."""
    from_one = len(cells) > 2 and _counts(cells, 1)
    if not (_counts(cells) or from_one):
        return False
    if _are_decimal(others):
        return True
    return len(cells) > 1 and not from_one and len(others) + 1 != len(cells)

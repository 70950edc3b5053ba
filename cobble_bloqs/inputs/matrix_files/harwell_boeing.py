"""Harwell-Boeing and Rutherford-Boeing files (Duff, Grimes and Lewis 1992 and 1997)."""

import re
from array import array
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.matrix_files.assembly import (
    assembled,
    by_columns,
    complex_from,
    matrix_or_state,
)
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.inputs.reading.terms import FLAGS
from cobble_bloqs.matrices.limits import require_matrix_size

# The lines of card counts, of the type and sizes, and of the formats.
_HEADER = re.compile(
    r"^(?P<cards>(?:[ \t]*+\d++){3,5}+)\s*\n[ \t]*+(?P<type>[rcpiq][suhzr][ae])"
    r"(?P<sizes>(?:[ \t]++\d{1,18}+){3,4}+)\s*\n[ \t]*+(?P<formats>\(.*)",
    FLAGS | re.MULTILINE,
)
_HEADER_REACH = 4096
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_FORMAT = re.compile(
    r"\((?:([+-]?\d{1,2})P,?)?([1-9]\d{0,3})?\(?(?:([+-]?\d{1,2})P,?)?(?:I|E[SN]?|[DFG])"
    r"([1-9]\d{0,2})(?:\.(\d{1,3})(?:E\d)?)?\)?\)",
    FLAGS,
)
_REAL = re.compile(r"([+-]?(?:\d++\.?\d*+|\.\d++))(?:[edq]([+ -]?\d{1,4})|([+-]\d{1,4}))?", FLAGS)
_SYMMETRIES = {"S": "symmetric", "Z": "skew-symmetric", "H": "hermitian"}
_VALUES_PER_ENTRY = {"P": 0, "C": 2, "R": 1, "I": 1}


class _Format(NamedTuple):
    per_line: int
    width: int
    decimals: int
    scale: int


def recognizes(source: Source) -> bool:
    return bool(_HEADER.search(source.text, 0, _HEADER_REACH))


def read(source: Source) -> Encoding:
    source.require_no_key()
    header = _HEADER.search(source.text, 0, _HEADER_REACH)
    assert header is not None
    field, symmetry, storage = list(header["type"].upper())
    line = source.line_at(header.start("type"))
    rows, columns, count = map(int, header["sizes"].split()[:3])
    if storage == "E":
        raise source.error("This matrix is elemental. Save it in assembled form.", line)
    if field == "Q":
        raise source.error("This is a pattern whose values are in another file. Join them.", line)
    if symmetry in _SYMMETRIES and rows != columns:
        raise source.error(f"A {_SYMMETRIES[symmetry]} matrix cannot be {rows}×{columns}.", line)
    require_matrix_size((rows, columns), count)
    parts, line = _VALUES_PER_ENTRY[field], source.line_at(header.end())
    formats = _formats(source, header["formats"], 3 if parts else 2, line)
    numbered = enumerate(re.finditer(r"\n(.*)", source.text[header.end() :]), line + 1)
    lines = ((number, found[1].rstrip()) for number, found in numbered if found[1].strip())
    has_sides = any(card.strip("0") for card in header["cards"].split()[4:])
    if has_sides:
        next(lines, None)
    starts = _block(source, lines, formats[0], columns + 1, _index).astype(np.int64) - 1
    indices = _block(source, lines, formats[1], count, _index).astype(np.int64) - 1
    values = _block(source, lines, formats[2], parts * count, _real) if parts else np.ones(count)
    if not has_sides and (extra := next(lines, None)) and re.match(r"\s*[-+.\d]", extra[1]):
        raise source.error(f"There are more entries than the {count:,} declared.", extra[0])
    if second := _HEADER.search(source.text, header.end()):
        raise source.error(
            "A second matrix starts here. Split the file.", source.line_at(second.end())
        )
    if starts[-1] != count:
        raise source.error(f"The column pointers do not end at the {count:,} entries declared.")
    values = complex_from(values[::2], values[1::2]) if parts == 2 else values
    entries = by_columns(starts, indices, values)
    kind = _SYMMETRIES.get(symmetry, "general")
    return matrix_or_state(assembled(source, entries, (rows, columns), kind))


def _formats(source: Source, text: str, count: int, line: int) -> list[_Format]:
    matches = [_FORMAT.fullmatch(each) for each in _BRACKETS.findall(text.replace(" ", ""))[:count]]
    formats = [
        _Format(int(m[2] or 1), int(m[4]), int(m[5] or 0), int(m[1] or m[3] or 0))
        for m in matches
        if m
    ]
    if len(formats) < count:
        cause = f"{quoted(text)} is not {count} Fortran formats such as (16I5) or (1P,4E20.12)."
        raise source.error(cause, line)
    return formats


def _block(
    source: Source,
    lines: Iterator[tuple[int, str]],
    form: _Format,
    count: int,
    value_of: Callable[[str, _Format], float | None],
) -> np.ndarray:
    values, width, number = array("d"), form.width, 0
    while len(values) < count:
        number, line = next(lines, (0, ""))
        if not line:
            raise source.error(f"The file is truncated: {len(values):,} of {count:,} numbers.")
        wanted = min(form.per_line, count - len(values))
        if (found := _fields(line, form, wanted, value_of)) is None:
            cause = (
                f"{quoted(line)} is not {wanted} number(s) in fields of {form.width} characters."
            )
            raise source.error(cause, number)
        is_short = len(line) < wanted * width
        if is_short and source.text.endswith(line) and number == source.line_at(len(source.text)):
            raise source.error(f"The file is truncated: it ends in {quoted(line)}.", number)
        width = min(len(line) // wanted, form.width)
        values.extend(found)
    return np.array(values)


def _fields(
    line: str, form: _Format, wanted: int, value_of: Callable[[str, _Format], float | None]
) -> list[float] | None:
    """As Fortran does, this ignores whatever follows the fields that are asked for."""
    starts = range(0, wanted * form.width if len(line) >= wanted * form.width else 0, form.width)
    fixed, spaced = [line[k : k + form.width].strip() for k in starts], line.split()
    # Some writers, SciPy among them, keep to the count of their format but not to its width.
    is_packed = wanted > 1 and any(len(cell) > form.width for cell in spaced)
    for cells in (fixed, spaced) if is_packed else (spaced, fixed):
        found = [value for cell in cells if (value := value_of(cell, form)) is not None]
        if len(found) == len(cells) == wanted:
            return found
    return None


def _index(cell: str, _: _Format) -> float | None:
    return float(cell) if re.fullmatch(r"\+?[0-9]{1,15}", cell) else None


def _real(cell: str, form: _Format) -> float | None:
    if (found := _REAL.fullmatch(cell)) is None:
        return None
    if "." not in cell and form.decimals and float(found[1]):
        return None  # Fortran would imply a decimal point, and other readers would not.
    # A scale factor bears only on a number without an exponent.
    return float(f"{found[1]}e{int(found[2] or found[3] or -form.scale)}")

"""One term a line, or CSV: a coefficient and a Pauli string in either order."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from cobble_bloqs.matrices.files.preamble import is_title, without_comments
from cobble_bloqs.matrices.files.source import Source, quoted
from cobble_bloqs.matrices.files.terms import (
    FLAGS,
    NUMBER,
    STRING,
    Numbers,
    Terms,
    is_number,
    is_string,
)
from cobble_bloqs.operators.encoding import Encoding

_GAP, _EDGE = r"[ \t,;:*|\"']", r"[ \t,;|\"']*+"
_NUMBER_FIRST = re.compile(rf"{_EDGE}({NUMBER})({_GAP}++)({STRING}){_EDGE}\+?", FLAGS)
_STRING_FIRST = re.compile(rf"{_EDGE}({STRING})({_GAP}++)({NUMBER}){_EDGE}", FLAGS)
_EMPTY = re.compile(r"[\s,;|\"']*+")
_ONLY_STRING = re.compile(rf"{_EDGE}({STRING}){_EDGE}", FLAGS)
_ONLY_NUMBER = re.compile(rf"{_EDGE}({NUMBER})({_GAP}*+)", FLAGS)

_COLUMNS = {
    "imaginary": re.compile(r"(?:.*[ _.(])?im(?:ag\w*)?(?:\b.*|_.*)?", FLAGS),
    "number": re.compile(
        r"(?:.*[ _.(])?(?:re|real|coef\w*|weights?|values?|c)(?:\b.*|_.*)?", FLAGS
    ),
    "string": re.compile(
        r"(?:.*[ _])?(?:paulis?|labels?|strings?|terms?|op|operators?|word)\b.*", FLAGS
    ),
    "index": re.compile(r"|index|idx|id|row|no\.?|unnamed: 0|notes?|comments?", FLAGS),
}


class _Header(NamedTuple):
    """What each column holds: one of the keys of `_COLUMNS`, or "unknown"."""

    delimiter: str
    roles: list[str]


def read(source: Source) -> Encoding:
    source.require_no_key()
    text = without_comments(source).translate(str.maketrans("“”„‘’", '"""\'\''))
    lines = [(n, line.rstrip(" ")) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(n, line) for n, line in lines if not _EMPTY.fullmatch(line)]
    start, header = 0, None
    # Titles end at the first term or at the names of the columns.
    while (
        not header
        and start < len(lines)
        and not _match(lines[start][1])
        and is_title(lines[start][1])
    ):
        header = _header(lines[start][1])
        start += 1
    if header and len(header.roles) > 2:
        rows = _by_columns(source, lines[start:], header)
    else:
        rows = _by_pattern(source, lines, start)
    terms, numbers, line = Terms(source), Numbers(source), 0
    for line, string, parts, semicolons in rows:
        values = [numbers.read(part, line, semicolons) for part in parts]
        terms.add(string, values[0] + 1j * values[1] if len(values) > 1 else values[0], line)
    numbers.finish()
    return terms.program(None if text.endswith("\n") else line)


# A line number, a string, a coefficient or its real and imaginary parts, and whether cells are
# separated by semicolons.
_Row = tuple[int, str, list[str], bool]


def _match(line: str) -> tuple[str, str, str] | None:
    """The string, the coefficient and what stands between them."""
    if found := _NUMBER_FIRST.fullmatch(line):
        return found[3], found[1], found[2]
    found = _STRING_FIRST.fullmatch(line)
    return (found[1], found[3], found[2]) if found else None


def _by_pattern(source: Source, lines: list[tuple[int, str]], start: int) -> Iterator[_Row]:
    headers = {line for _, line in lines[:start]}
    position = start
    while position < len(lines):
        number, line = lines[position]
        position += 1
        while position < len(lines) and _wraps(line, lines[position][1]):
            line = _joined(line, lines[position][1])
            position += 1
        last = position == len(lines)
        if last and line.endswith(",") and not lines[start][1].endswith(",") and ", " in line + " ":
            raise source.error(f"The file is truncated: it ends in {quoted(line)}.", number)
        if found := _match(line):
            string, value, gap = found
            if "," in value and gap.strip() == "," and '"' not in line:
                raise source.error(
                    f"{quoted(line)} is ambiguous: {value} may be one number or two columns. Use a "
                    "decimal point, or name the columns real and imag in a header.",
                    number,
                )
            yield number, string, [value], ";" in gap
        elif not last and (found_number := _ONLY_NUMBER.fullmatch(line)) and _has_empty_cell(line):
            yield number, "", [found_number[1]], ";" in line
        elif line not in headers:
            raise source.error(_cause(line), number)


def _has_empty_cell(line: str) -> bool:
    """Indexed labels leave the identity's cell empty."""
    return line[0] in ",;" or line[-1] in ",;\t" or '""' in line


def _wraps(line: str, following: str) -> bool:
    """Whether the next line is plainly the rest of this one, and not a term that lacks a part."""
    if line.endswith("\\"):
        return True
    if _match(following) and _match(line):
        return False
    if rest := _ONLY_STRING.fullmatch(following):
        if _ONLY_NUMBER.fullmatch(line):
            return not _has_empty_cell(line) or following[0] in " \t"
        indexed = not rest[1][-1].isalpha()
        return following[0] in " \t" or (indexed and line[-1] in ",*@" and following[-1] != ";")
    if _ONLY_STRING.fullmatch(line):
        return following[0] in " \t" or (
            line[-1] in ",*@" and bool(_STRING_FIRST.fullmatch(following))
        )
    return False


def _joined(line: str, following: str) -> str:
    dense = line.rstrip("\\")[-1:].isalpha() and following.strip()[:2].isalpha()
    return line.rstrip("\\") + ("" if dense else " ") + following.lstrip()


def _cause(line: str) -> str:
    if _ONLY_STRING.fullmatch(line):
        return f"{quoted(line)} has no coefficient. If it continues the line above, indent it."
    if _ONLY_NUMBER.fullmatch(line):
        return f"{quoted(line)} has no Pauli string. For a constant, write I after it."
    return (
        f"{quoted(line)} is not one finite coefficient and one Pauli string, such as '0.5 XIZ' or "
        "'0.5 X0 Z2'. If it is a comment, start it with #."
    )


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(
        csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True)
    )
    return [cell.strip() for cell in cells]


def _header(line: str) -> _Header | None:
    delimiter = next((each for each in ";\t," if each in line), " ")
    roles = [
        next((role for role, names in _COLUMNS.items() if names.fullmatch(cell)), "unknown")
        for cell in _cells(line.rstrip(delimiter), delimiter)
    ]
    complete = roles.count("number") == roles.count("string") == 1 and roles.count("imaginary") < 2
    prose = delimiter == " " and "unknown" in roles
    return _Header(delimiter, roles) if complete and not prose else None


def _by_columns(source: Source, lines: list[tuple[int, str]], header: _Header) -> Iterator[_Row]:
    delimiter, roles = header
    for number, line in lines:
        cells = _cells(line, delimiter)
        if len(cells) < len(roles) or any(cells[len(roles) :]):
            cause = f"{quoted(line)} has {len(cells)} cells, but the header has {len(roles)}."
            raise source.error(cause, number)
        if any(
            role == "unknown" and is_number(cell) for role, cell in zip(roles, cells, strict=False)
        ):
            cause = f"{quoted(line)} has a number in an unknown column. Name it imag or index."
            raise source.error(cause, number)
        row = dict(zip(roles, cells, strict=False))
        parts = [row[role] for role in ("number", "imaginary") if role in row]
        if not all(map(is_number, parts)) or (row["string"] and not is_string(row["string"])):
            raise source.error(_cause(line), number)
        yield number, row["string"], parts, delimiter == ";"

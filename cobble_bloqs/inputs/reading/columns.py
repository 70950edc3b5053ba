"""CSV whose header names the columns."""

import csv
import re
from typing import NamedTuple

from cobble_bloqs.inputs.reading.declarations import Declaration
from cobble_bloqs.inputs.reading.fields import Role, role_of, spells_identity
from cobble_bloqs.inputs.reading.groups import pick_group
from cobble_bloqs.inputs.reading.records import Record, add_records
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.inputs.reading.terms import FLAGS, Numbers, Terms, is_number, is_string

# People add words to a heading, as in "Re(coefficient)" or "qubit operator".
_LOOSE_NAMES = {
    Role.IMAGINARY: re.compile(r"(?:.*[ _.(])?im(?:ag\w*)?(?:\b.*|_.*)?", FLAGS),
    Role.NUMBER: re.compile(
        r"(?:.*[ _.(])?(?:re|real|coef\w*|weights?|values?|c)(?:\b.*|_.*)?", FLAGS
    ),
    Role.STRING: re.compile(
        r"(?:.*[ _])?(?:paulis?|labels?|strings?|terms?|op|operators?|word)\b.*", FLAGS
    ),
}
# It has no role, so that it still parts operators where a string recurs.
_MEASUREMENT_GROUP = re.compile(r"(?:measurement[ _]?)?group(?:[ _]?(?:id|index))?", FLAGS)
_FACTOR_IN_HEADING = re.compile(r"\de[-+]?\d|10(?:\^|\*\*|0)|0\.\d")


class Header(NamedTuple):
    """The names of the columns, and the positions of those that make up a term."""

    delimiter: str
    names: list[str]
    string: int
    real: int | None
    imaginary: int | None

    @property
    def is_plain(self) -> bool:
        return len(self.names) == 2 and self.real is not None and not self.scaled

    @property
    def scaled(self) -> list[str]:
        """The headings of coefficients that hold a factor, as "coeff (x1e-3)" does."""
        headings = [self.names[k] for k in (self.real, self.imaginary) if k is not None]
        return [name for name in headings if _FACTOR_IN_HEADING.search(name)]


def header_of(line: str) -> Header | None:
    delimiter = next((each for each in ";\t," if each in line), " ")
    names = _cells(line.rstrip(delimiter), delimiter)
    roles = list(map(_role, names))
    strings, reals, imaginaries = (
        [k for k, role in enumerate(roles) if role is wanted]
        for wanted in (Role.STRING, Role.NUMBER, Role.IMAGINARY)
    )
    if len(strings) > 1:
        strings = [k for k in strings if "pauli" in names[k].lower()]
    if len(strings) != 1 or len(reals) > 1 or len(imaginaries) > 1 or not reals + imaginaries:
        return None
    if delimiter == " " and Role.UNKNOWN in roles:
        return None  # It is prose.
    # A name that stands twice keeps its role, since a remark in brackets is no part of it.
    names = [f"{name} ({k + 1})" if name in names[:k] else name for k, name in enumerate(names)]
    return Header(
        delimiter, names, strings[0], *(next(iter(k), None) for k in (reals, imaginaries))
    )


def _role(name: str) -> Role:
    role = role_of(name)
    if role not in (Role.UNKNOWN, Role.REAL, *_LOOSE_NAMES):
        return role
    loose = next((each for each, names in _LOOSE_NAMES.items() if names.fullmatch(name)), role)
    return Role.NUMBER if loose is Role.REAL else loose


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(
        csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter, skipinitialspace=True)
    )
    return [cell.strip() for cell in cells]


def add_rows(
    source: Source, terms: Terms, lines: list[tuple[int, str]], header: Header
) -> list[Declaration]:
    """Add the terms, and return what the other columns say of the operator as a whole."""
    if header.scaled:
        raise source.error(
            f"The heading {header.scaled[0]!r} is ambiguous: its factor may multiply the numbers "
            "or have multiplied them. Give it in a column named scale."
        )
    numbers = Numbers(source)
    own = header.string, header.real, header.imaginary
    others = [(k, name) for k, name in enumerate(header.names) if k not in own]
    records = []
    for number, line in lines:
        cells = _cells(line, header.delimiter)
        if len(cells) < len(header.names) or any(cells[len(header.names) :]):
            cause = f"has {len(cells)} cells, but the header has {len(header.names)}."
            raise source.error(f"{quoted(line)} {cause}", number)
        label = cells[header.string]
        parts = [
            (cells[k], unit) for k, unit in zip(own[1:], (1, 1j), strict=True) if k is not None
        ]
        if label and not is_string(label):
            if not spells_identity(label):
                raise source.error(not_a_term(line), number)
            label = ""
        if not all(is_number(part) for part, _ in parts):
            raise source.error(not_a_term(line), number)
        value = sum(numbers.read(p, number, header.delimiter == ";") * unit for p, unit in parts)
        records.append(Record(number, label, value, {name: cells[k] for k, name in others}))
    numbers.finish()
    records, parting = pick_group(terms, records, source.key)
    declarations = add_records(terms, records)
    placing = ("i", "j", "k", "l") if {"i", "j"} <= set(header.names) else ()
    for _, name in others:
        known = name in (*parting, *placing) or _MEASUREMENT_GROUP.fullmatch(name)
        if role_of(name) is Role.UNKNOWN and not known:
            _require_no_number(source, records, name)
    return declarations


def _require_no_number(source: Source, records: list[Record], name: str) -> None:
    for record in records:
        if is_number(record.fields[name]):
            raise source.error(
                f"The unknown column {name!r} has a number, which may change the term. Name it "
                "imag, qubits, scale, index or note.",
                record.place,
            )


def not_a_term(line: str) -> str:
    return (
        f"{quoted(line)} is not one finite coefficient and one Pauli string, such as '0.5 XIZ' or "
        "'0.5 X0 Z2'. Start a comment or a remark with #."
    )

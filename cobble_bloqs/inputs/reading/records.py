"""Terms with named fields beside their string and coefficient: CSV rows and JSON records."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from cobble_bloqs.inputs.reading.declarations import DECLARED_ROLES, Declaration
from cobble_bloqs.inputs.reading.fields import Role, role_of
from cobble_bloqs.inputs.reading.json_text import shown
from cobble_bloqs.inputs.reading.terms import Terms, factors_of
from cobble_bloqs.inputs.reading.values import (
    FACTOR_ROLES,
    UnclearValue,
    as_flag,
    as_number,
    as_qubits,
    factors,
    is_empty,
    is_remark,
)

_HARTREE = re.compile(r"ha|hartrees?|e_?h|a\.?u\.?", re.IGNORECASE)


class Record(NamedTuple):
    """A term. Its string is a label, empty for the identity, or letters with their qubits."""

    place: Any
    string: str | list[tuple[str, str]]
    value: complex
    fields: dict[str, Any]


def field_names(records: list[Record]) -> list[str]:
    return list({name: None for record in records for name in record.fields})


def add_records(terms: Terms, records: list[Record]) -> list[Declaration]:
    """Add the terms of one operator, and return what their fields say of it as a whole."""
    names = field_names(records)
    values = [record.value for record in records]
    for name in names:
        _require_no_switch(terms, records, name)
        if role_of(name) in FACTOR_ROLES | {Role.MULTIPLICITY}:
            values = [v * f for v, f in zip(values, _factors(terms, records, name), strict=True)]
    placing = sorted(
        (name for name in names if _places_letters(terms, records, name, names)),
        key=lambda name: (len(name) * name[-1:].isdigit(), name),
    )
    for record, value in zip(records, values, strict=True):
        string = _placed(terms, record, placing) if placing else record.string
        if isinstance(string, str):
            terms.add(string, value, record.place)
        else:
            terms.add_factors(string, value, record.place)
    return list(_declarations(terms, records, [name for name in names if name not in placing]))


def _filled(records: list[Record], name: str) -> list[Record]:
    return [record for record in records if not is_empty(record.fields.get(name))]


def _require_no_switch(terms: Terms, records: list[Record], name: str) -> None:
    """A flag such as "negative" may be an order to the reader, or describe the coefficient."""
    role = role_of(name)
    if role in (Role.ALTERS, Role.KEEPS):
        odd = [r for r in records if as_flag(r.fields.get(name)) is (role is Role.ALTERS)]
    elif role is Role.UNKNOWN and any(record.fields.get(name) == "+" for record in records):
        odd = [record for record in records if record.fields.get(name) == "-"]
    else:
        return
    if odd:
        raise terms.error(
            f"{name!r} = {shown(odd[0].fields[name])} is ambiguous: it may change the term. Work "
            "it into the coefficient, or name it sign or note.",
            odd[0].place,
        )


def _factors(terms: Terms, records: list[Record], name: str) -> list[complex]:
    role, values = role_of(name), [record.fields.get(name) for record in records]
    if role is Role.MULTIPLICITY:
        if len(set(map(str, values))) == 1 and as_number(values[0]) not in (None, 1):
            raise terms.error(
                f"{name!r} is ambiguous: it may multiply each term, or be the molecule's spin. "
                "Name it scale or note.",
                records[0].place,
            )
        role = Role.SCALE
    try:
        found = factors(role, name, values)
    except UnclearValue as error:
        raise terms.error(str(error), records[error.position].place) from error
    if role is Role.UNIT:
        _require_one_unit(terms, _filled(records, name), name)
    if role is Role.SIGN:
        pairs = zip(records, found, strict=True)
        negative = [(record, sign) for record, sign in pairs if record.value.real < 0]
        if negative and all(sign == -1 for _, sign in negative):
            raise terms.error(
                f"{name!r} is ambiguous: it may repeat the coefficient's minus, or cancel it. "
                "Keep one of them.",
                negative[0][0].place,
            )
    return found


def _require_one_unit(terms: Terms, records: list[Record], name: str) -> None:
    def unit(record: Record) -> str:
        text = str(record.fields[name]).strip()
        return "" if as_number(text) is not None else "Ha" if _HARTREE.fullmatch(text) else text

    for record in records:
        if unit(record) != unit(records[0]):
            raise terms.error(
                f"{name!r} is both {shown(records[0].fields[name])} and "
                f"{shown(record.fields[name])}, so the operator's unit is ambiguous. Use one.",
                record.place,
            )


def _letters(record: Record) -> str:
    """Those of a dense label."""
    string = record.string
    return (
        string.replace(" ", "").upper() if isinstance(string, str) and string[-1:].isalpha() else ""
    )


def _places_letters(terms: Terms, records: list[Record], name: str, names: list[str]) -> bool:
    """Whether a field holds each term's qubits. One that only might is refused."""
    role = role_of(name)
    if role not in (Role.QUBITS, Role.INDEX, Role.UNKNOWN):
        return False
    filled = _filled(records, name)
    if role is Role.QUBITS:
        counts = (
            len(_letters(r)) > 1 and str(r.fields[name]) == str(len(_letters(r))) for r in filled
        )
        alone = sum(role_of(other) is Role.QUBITS for other in names) == 1
        return not (alone and all(counts)) and bool(filled)
    if name in ("i", "j", "k", "l") and {"i", "j"} <= set(names):
        return True
    acting = [record for record in filled if _letters(record).strip("I")]
    if not acting or any(role_of(other) is Role.QUBITS for other in names):
        return False
    if any(len(as_qubits(r.fields[name]) or ()) != len(_letters(r)) for r in acting):
        return False
    if all(len(_letters(r)) == 1 and not isinstance(r.fields[name], list) for r in acting):
        if any(type(record.fields[name]) is float for record in acting):
            return False
        numbers = [as_qubits(record.fields[name]) for record in records if name in record.fields]
        if any(numbers == [[k + first] for k in range(len(records))] for first in (0, 1)):
            if len({_letters(record) for record in acting}) == len(acting):
                return False  # The row numbers of an operator on one qubit.
            role = Role.UNKNOWN
    if role is Role.INDEX:
        return True
    raise terms.error(
        f"{name!r} is ambiguous: it may hold each term's qubits. Name it qubits, or note.",
        acting[0].place,
    )


def _placed(terms: Terms, record: Record, names: list[str]) -> str | list[tuple[str, str]]:
    given = [record.fields[name] for name in names if not is_empty(record.fields.get(name))]
    lists = [as_qubits(value) for value in given]
    qubits = [qubit for each in lists for qubit in each or ()]
    letters, string = _letters(record), record.string
    if letters and None not in lists:
        if len(letters) == len(qubits):
            return list(zip(letters, map(str, qubits), strict=True))
        if not letters.strip("I") and not qubits:
            return [("I", str(len(letters) - 1))]
        support = [k for k, letter in enumerate(letters) if letter != "I"]
        if sorted(qubits) == support and not terms.reverse:
            return [(letter, str(k)) for k, letter in enumerate(letters)]
    elif not letters:
        own = factors_of(string.upper()) if isinstance(string, str) else string
        if None not in lists and (
            not qubits or sorted(qubits) == sorted(int(digits) for _, digits in own)
        ):
            return string
    if (string == "" or (letters and not letters.strip("I"))) and all(map(is_remark, given)):
        return ""
    raise terms.error(
        f"{' and '.join(map(repr, names))} must give one qubit for each letter of {shown(string)}, "
        f"unlike {shown(given[0] if len(given) == 1 else given)}.",
        record.place,
    )


def _declarations(terms: Terms, records: list[Record], names: list[str]) -> Iterator[Declaration]:
    for name in names:
        role = role_of(name)
        if role not in DECLARED_ROLES - FACTOR_ROLES - {Role.QUBITS}:
            continue
        distinct = {str(r.fields[name]): r for r in reversed(_filled(records, name))}
        for record in reversed(distinct.values()):
            value = record.fields[name]
            if role is Role.WIDTH and len(distinct) > 1 and not terms.is_dense:
                break  # It counts the qubits of each term.
            if role is Role.CONSTANT and not is_remark(value) and as_number(value) != 0:
                raise terms.error(
                    f"{name!r} is ambiguous: it may add to each term, or once to the sum. Give a "
                    "constant a row of its own.",
                    record.place,
                )
            yield Declaration(name, value, record.place)

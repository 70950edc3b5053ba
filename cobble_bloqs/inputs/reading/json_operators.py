"""Where the operators of a JSON file stand: maps, lists and parallel columns, at any depth."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from cobble_bloqs.inputs.reading.declarations import DECLARED_ROLES
from cobble_bloqs.inputs.reading.fields import Role, role_of, spells_identity
from cobble_bloqs.inputs.reading.json_entries import is_term
from cobble_bloqs.inputs.reading.json_text import JsonObject, Route
from cobble_bloqs.inputs.reading.terms import is_string, resembles_string
from cobble_bloqs.inputs.reading.values import as_number

# How many entries are looked at to tell an operator from other data.
_SAMPLE = 20


class Operator(NamedTuple):
    """Where an operator stands, and its entries with their positions there.

    Args:
        taken: The routes of the parallel columns that went into the entries.
    """

    route: Route
    entries: list[tuple[int, Any]]
    taken: frozenset[Route] = frozenset()


def operators_in(value: Any, name: str = "", route: Route = ()) -> Iterator[tuple[str, Operator]]:
    if isinstance(value, JsonObject):
        if (table := _columns(value, route) or _rows(value, route)) is not None:
            yield name, table
            return
        children = list(enumerate(value))
        if _is_map(value):
            entries = [(k, entry) for k, entry in children if _may_be_term(*entry)]
            yield name, Operator(route, entries)
            children = [
                (k, (key, item))
                for k, (key, item) in children
                if isinstance(item, JsonObject)
                or (type(item) is list and role_of_key(key) is Role.STRING)
            ]
    elif isinstance(value, list):
        if any(map(is_term, value[:_SAMPLE])):
            yield name, Operator(route, list(enumerate(value)))
            return
        children = [
            (k, (str(k), item)) for k, item in enumerate(value) if isinstance(item, list | tuple)
        ]
    else:
        return
    for position, (key, item) in children:
        yield from operators_in(item, f"{name}.{key}" if name else key, (*route, position))


def role_of_key(key: str) -> Role:
    """Most keys of a large file are Pauli strings, which need no search."""
    return Role.UNKNOWN if is_string(key) else role_of(key)


def _is_map(value: JsonObject) -> bool:
    undeclared = (entry for entry in value if role_of_key(entry[0]) not in DECLARED_ROLES)
    sample = list(itertools.islice(undeclared, _SAMPLE))
    return 2 * sum(key != "" and is_term((key, item)) for key, item in sample) >= len(sample) > 0


def _may_be_term(key: str, value: Any) -> bool:
    """A map's other keys are metadata, unless they look like labels with a slip or a remark."""
    if is_string(key):
        return True
    if role_of(key) in DECLARED_ROLES:
        return key.lower() == "identity" and as_number(value) is not None
    if resembles_string(key) or spells_identity(key):
        return True
    has_label = re.search(r"(?<![^\W_])(?:[IXYZ]{2,}|(?:[XYZ]\d+)+)(?![^\W_])", key)
    is_word = re.search(r"[a-z]{3}|[A-HJ-W_]{3}", key)
    return as_number(value) is not None and bool(has_label or not is_word)


def _columns(record: JsonObject, route: Route) -> Operator | None:
    """{"paulis": [...], "coeffs": [...]}. An entry that lacks its partner gets None."""
    lists = [(k, key, item) for k, (key, item) in enumerate(record) if type(item) is list]
    strings = [each for each in lists if each[1] and role_of_key(each[1]) is Role.STRING]
    if len(strings) != 1:
        return None
    where, _, labels = strings[0]
    columns = [each for each in lists if _is_column(each[1], each[2], labels)]
    names = [key for _, key, _ in columns]
    if not any(role_of(name) in (Role.NUMBER, Role.REAL) for name in names):
        return None
    rows = itertools.zip_longest(*(item for _, _, item in columns))
    entries = [JsonObject(zip(names, row, strict=True)) for row in rows]
    if not any(map(is_term, entries)):
        return None
    taken = frozenset((*route, k) for k, _, _ in columns)
    return Operator((*route, where), list(enumerate(entries)), taken)


def _is_column(key: str, items: list[Any], labels: list[Any]) -> bool:
    role = role_of(key)
    if role in (Role.STRING, Role.NUMBER, Role.REAL, Role.IMAGINARY):
        return True
    if role is Role.QUBITS:
        # Beside longer labels, a flat list names the qubits of the whole operator.
        flat = all(type(item) is int for item in items)
        return not flat or all(len(str(label)) <= 1 for label in labels)
    return len(items) == len(labels) and role not in (Role.ORDER, Role.CONSTANT)


def _rows(record: JsonObject, route: Route) -> Operator | None:
    """{"columns": [...], "data": [[...], ...]}, as pandas writes a table."""
    names = next((item for key, item in record if key == "columns"), None)
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return None
    for k, (_, rows) in enumerate(record):
        if type(rows) is list and all(type(r) is list and len(r) == len(names) for r in rows):
            entries = [JsonObject(zip(names, row, strict=True)) for row in rows]
            if any(map(is_term, entries[:_SAMPLE])):
                return Operator((*route, k), list(enumerate(entries)))
    return None

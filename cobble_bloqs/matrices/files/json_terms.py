"""Pauli terms in JSON: a map, a list of pairs or a list of records, at any depth."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from cobble_bloqs.matrices.files.json_text import JsonObject, JsonText, Route, shown
from cobble_bloqs.matrices.files.source import Source
from cobble_bloqs.matrices.files.terms import (
    Terms,
    is_number,
    is_string,
    may_be_thousands,
    number_from,
    resembles_string,
)
from cobble_bloqs.operators.encoding import Encoding

_STRING_FIELD = re.compile(r"(?:pauli)?(?:s|labels?|strings?|terms?|ops?|operators?|words?|)")
_NUMBER_FIELD = re.compile(r"coef\w*|weights?|values?|c")
_QUBIT_FIELD = re.compile(r"qubits|indices|wires|sites")
_OPENING = re.compile(r'(?:\s|(?://|#)[^\n]*+|/\*.*?\*/)*+(?:\{|\[\s*+[\[{"])', re.DOTALL)
# How many entries are looked at to tell an operator from other data.
_SAMPLE = 20


class _Operator(NamedTuple):
    """Where an operator stands, and its entries with their positions there."""

    route: Route
    entries: list[tuple[int, Any]]


def recognizes(source: Source) -> bool:
    return source.path.suffix.lower() == ".json" or bool(_OPENING.match(source.text))


def read(source: Source) -> Encoding:
    text = JsonText(source)
    operators: dict[str, _Operator] = {}
    for name, operator in _operators(text.value, "", ()):
        if operators.setdefault(name, operator) is not operator:
            raise source.error(f"Two operators are named {name!r}.", text.line_of(operator.route))
    operators = {k: v for k, v in operators.items() if not _is_position(v)} or operators
    if not operators:
        raise source.error('It holds no Pauli terms, such as {"XIZ": 0.5} or [["XIZ", 0.5]].', 1)
    if list(operators) == [""]:
        source.require_no_key()
    route, entries = operators[_main(operators, source) or source.choose(list(operators))]
    terms = Terms(source, lambda position: text.line_of((*route, position)))
    for position, entry in entries:
        string, value = _term(entry)
        if string is None or value is None:
            cause = f"{shown(entry)} is not a Pauli string with a number."
            raise source.error(cause, text.line_of((*route, position)))
        if isinstance(string, str):
            terms.add(string, value, position)
        else:
            terms.add_factors(string, value, position)
    return terms.program()


def _main(operators: dict[str, _Operator], source: Source) -> str | None:
    """An operator called "hamiltonian" is the file's own if all others lie deeper, in metadata."""
    least = min(len(operator.route) for operator in operators.values())
    first, *others = [name for name, operator in operators.items() if len(operator.route) == least]
    named = first.rpartition(".")[2].lower() == "hamiltonian"
    return first if named and not others and source.key is None else None


def _is_position(operator: _Operator) -> bool:
    return [isinstance(e, tuple) and e[0] for _, e in operator.entries[:4]] == ["x", "y", "z"]


def _is_term(entry: Any) -> bool:
    return None not in _term(entry)


def _operators(value: Any, name: str, route: Route) -> Iterator[tuple[str, _Operator]]:
    if isinstance(value, JsonObject):
        sample = value[:_SAMPLE]
        if (columns := _columns(value, route)) is not None:
            yield name, columns
            return
        if 2 * sum(key != "" and _is_term((key, item)) for key, item in sample) >= len(sample) > 0:
            # A map's other keys are metadata, unless they look like labels with a slip.
            yield name, _Operator(route, [(k, e) for k, e in enumerate(value) if _may_be_term(*e)])
            children = [(k, e) for k, e in enumerate(value) if isinstance(e[1], JsonObject)]
        else:
            children = list(enumerate(value))
    elif isinstance(value, list):
        if any(map(_is_term, value[:_SAMPLE])):
            yield name, _Operator(route, list(enumerate(value)))
            return
        children = [
            (k, (str(k), item)) for k, item in enumerate(value) if isinstance(item, list | tuple)
        ]
    else:
        return
    for position, (key, item) in children:
        yield from _operators(item, f"{name}.{key}" if name else key, (*route, position))


def _may_be_term(key: str, value: Any) -> bool:
    if resembles_string(key):
        return True
    return _number(value) is not None and not re.search(r"[a-z]{3}|[A-HJ-W_]{3}", key)


def _field(record: JsonObject, names: re.Pattern[str]) -> list[Any]:
    return [v for key, v in record if key and names.fullmatch(re.sub("[_ -]", "", key.lower()))]


def _columns(record: JsonObject, route: Route) -> _Operator | None:
    """{"paulis": [...], "coeffs": [...]}. An entry that lacks its partner gets None."""
    if len(record) > _SAMPLE:
        return None
    strings, numbers = (_field(record, names) for names in (_STRING_FIELD, _NUMBER_FIELD))
    if (
        len(strings) != 1
        or len(numbers) != 1
        or type(strings[0]) is not list
        or type(numbers[0]) is not list
    ):
        return None
    if (qubits := _field(record, _QUBIT_FIELD)) and isinstance(qubits[0], list):
        return None
    pairs = list(itertools.zip_longest(strings[0], numbers[0]))
    where = next(k for k, (_, item) in enumerate(record) if item is strings[0])
    return _Operator((*route, where), list(enumerate(pairs))) if any(map(_is_term, pairs)) else None


def _term(entry: Any) -> tuple[Any, complex | None]:
    """The string, or its letters with their qubits, and the coefficient. None for what is amiss."""
    if isinstance(entry, JsonObject):
        return _record(entry)
    if not isinstance(entry, list | tuple) or len(entry) not in (2, 3):
        return None, None
    if len(entry) == 3:
        if isinstance(entry[1], list):
            return _on_qubits(entry[0], entry[1]), _number(entry[2])
        return _string(entry[0]), _number(list(entry[1:]))
    if (string := _string(entry[0])) is not None:
        return string, _number(entry[1])
    return _string(entry[1]) if isinstance(entry, list) else None, _number(entry[0])


def _record(record: JsonObject) -> tuple[Any, complex | None]:
    if len(record) == 1:
        return _term(record[0])
    strings, numbers, qubits = (
        _field(record, n) for n in (_STRING_FIELD, _NUMBER_FIELD, _QUBIT_FIELD)
    )
    if len(strings) != 1 or len(numbers) > 1:
        return None, None
    string = _on_qubits(strings[0], qubits[0]) if qubits else _string(strings[0])
    parts = [
        v for key, v in record if re.fullmatch(r"(?:\w+_)?(?:re|real)", key.lower())
    ] or numbers
    parts += [v for key, v in record if re.fullmatch(r"(?:\w+_)?im(?:ag\w*)?", key.lower())]
    return string, _number(parts[0] if len(parts) == 1 else parts)


def _string(value: Any) -> Any:
    if isinstance(value, str):
        return value.strip() if not value.strip() or is_string(value.strip()) else None
    if isinstance(value, list | JsonObject) and all(
        isinstance(p, list | tuple) and len(p) == 2 for p in value
    ):
        pairs = [sorted(map(str, pair), reverse=True) for pair in value]
        if all(re.fullmatch("[IXYZixyz] [0-9]+", " ".join(pair)) for pair in pairs):
            return [(letter.upper(), digits) for letter, digits in pairs]
    return None


def _on_qubits(letters: Any, qubits: Any) -> Any:
    if not isinstance(letters, str | list) or not isinstance(qubits, list):
        return None
    return _string(list(zip(letters, qubits, strict=True))) if len(letters) == len(qubits) else None


def _number(value: Any) -> complex | None:
    if type(value) is float:
        return value
    if type(value) is int:
        return float(value) if abs(value) < 1e308 else float("inf")
    if isinstance(value, str):
        text = value.strip()
        return number_from(text) if is_number(text) and not may_be_thousands(text) else None
    if isinstance(value, JsonObject):
        parts = {key.lower()[:2]: item for key, item in value}
        value = [parts.get("re"), parts.get("im", 0)] if parts.keys() <= {"re", "im"} else None
    if isinstance(value, list) and len(value) == 2 and not any(isinstance(v, list) for v in value):
        real, imaginary = map(_number, value)
        return None if real is None or imaginary is None else real + 1j * imaginary
    return None

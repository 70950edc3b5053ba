"""Pauli terms in JSON, with the fields around them that bear on the operator."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.reading.declarations import DECLARED_ROLES, Declaration, apply_declarations
from cobble_bloqs.inputs.reading.fields import COEFFICIENT, GEOMETRY, Role
from cobble_bloqs.inputs.reading.groups import pick_group
from cobble_bloqs.inputs.reading.json_entries import term_of
from cobble_bloqs.inputs.reading.json_operators import Operator, operators_in, role_of_key
from cobble_bloqs.inputs.reading.json_text import JsonObject, JsonText, Route, shown
from cobble_bloqs.inputs.reading.records import Record, add_records
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.inputs.reading.terms import Terms

_OPENING = re.compile(r'(?:\s|(?://|#)[^\n]*+|/\*.*?\*/)*+(?:\{|\[\s*+[\[{"])', re.DOTALL)
_METADATA = re.compile(
    r"_*(?:meta_?(?:data)?|data|info|header|attr(?:ibute)?s|properties|settings|options|config"
    r"|param(?:eter)?s|format|system|model)_*",
    re.IGNORECASE,
)


def recognizes(source: Source) -> bool:
    return source.path.suffix.lower() == ".json" or bool(_OPENING.match(source.text))


def read(source: Source, text: JsonText, titles: Iterable[Declaration] = ()) -> Encoding:
    """The operator in parsed data. `titles` is what the lines above the data declare."""
    operators: dict[str, Operator] = {}
    for name, operator in operators_in(text.value):
        if operators.setdefault(name, operator) is not operator:
            raise source.error(f"Two operators are named {name!r}.", text.line_of(operator.route))
    operators = {k: v for k, v in operators.items() if not _is_position(v)} or operators
    if not operators:
        raise source.error('It holds no Pauli terms, such as {"XIZ": 0.5} or [["XIZ", 0.5]].', 1)
    name, group = _choose(operators, source)
    operator = operators.pop(name)
    terms, records = Terms(source, text.line_of), []
    for position, entry in operator.entries:
        string, value, fields = term_of(entry)
        place = (*operator.route, position)
        if string is None or value is None:
            raise terms.error(f"{shown(entry)} is not a Pauli string with a number.", place)
        records.append(Record(place, string, value, fields))
    declarations = add_records(terms, pick_group(terms, records, group)[0])
    others = [other.route for other in operators.values()]
    around = _around(text.value, operator, others, _is_hamiltonian(name))
    apply_declarations(terms, [*declarations, *around, *titles])
    return terms.program()


def _choose(operators: dict[str, Operator], source: Source) -> tuple[str, object]:
    """The name of the operator to read, and what is left of the key to pick among its rows."""
    key, main = source.key, _main(operators)
    if key is None:
        return main or source.choose(list(operators)), None
    if not source.fitting(list(operators)):
        for name in operators:
            if name and str(key).startswith(f"{name}."):
                return name, str(key)[len(name) + 1 :]
        only = next(iter(operators)) if len(operators) == 1 else main
        if only is not None and (only == "" or term_of(operators[only].entries[0][1])[2]):
            return only, key
    return source.choose(list(operators)), None


def _main(operators: dict[str, Operator]) -> str | None:
    """An operator called "hamiltonian" is the file's own if all others lie deeper, in metadata."""
    least = min(len(operator.route) for operator in operators.values())
    first, *others = [name for name, operator in operators.items() if len(operator.route) == least]
    return first if _is_hamiltonian(first) and not others else None


def _is_hamiltonian(name: str) -> bool:
    return name.rpartition(".")[2].lower() == "hamiltonian"


def _is_position(operator: Operator) -> bool:
    return [isinstance(e, tuple) and e[0] for _, e in operator.entries[:4]] == ["x", "y", "z"]


def _declared(
    key: str, item: Any, place: Route, shared: bool, others: list[Route]
) -> Iterator[Declaration]:
    if role_of_key(key) in DECLARED_ROLES:
        yield Declaration(key, item, place, shared)
    elif re.fullmatch("I+", key):
        yield Declaration(f"identity ({key})", item, place, shared)
    elif key.lower() in COEFFICIENT:
        yield Declaration(f"scale ({key})", item, place, shared)
    elif isinstance(item, JsonObject):
        constants = key.lower() in ("constants", "offsets")
        known = constants or _METADATA.fullmatch(key)
        if not known and (GEOMETRY.search(key) or any(o[: len(place)] == place for o in others)):
            return
        for k, (name, content) in enumerate(item):
            # Any other object, such as a device, has qubits of its own.
            if known or role_of_key(name) not in (Role.WIDTH, Role.QUBITS):
                yield from _declared(name, content, (*place, k), shared or not constants, others)


def _around(
    value: Any, operator: Operator, others: list[Route], is_main: bool
) -> Iterator[Declaration]:
    """The fields of each object on the way to an operator, and of the metadata in those."""
    route, rivals = operator.route, [] if is_main else others
    for depth in range(len(route) + 1):
        here = route[:depth]
        if isinstance(value, JsonObject):
            shared = any(rival[:depth] == here for rival in rivals) and depth < len(route)
            own = {k for k, _ in operator.entries} if depth == len(route) else ()
            for position, (key, item) in enumerate(value):
                if position in own:
                    continue
                place = (*here, position)
                if place != route[: depth + 1] and place not in operator.taken:
                    yield from _declared(key, item, place, shared, others)
        if depth < len(route):
            value = value[route[depth]][1] if isinstance(value, JsonObject) else value[route[depth]]

"""Rows of several operators in one table, told apart by the value of a field."""

from collections import Counter, defaultdict

from cobble_bloqs.inputs.reading.fields import Role, role_of
from cobble_bloqs.inputs.reading.records import Record, field_names
from cobble_bloqs.inputs.reading.source import listed
from cobble_bloqs.inputs.reading.terms import Terms
from cobble_bloqs.inputs.reading.values import as_number, is_empty

# How many strings must recur under different values before a field is taken to part operators.
# The parts of one operator, such as "nuclear" and "electronic", often share one: the identity.
_RECURRING = {Role.PART: 2} | dict.fromkeys(
    (Role.UNKNOWN, Role.INDEX, Role.STRING, Role.NUCLEAR, Role.MULTIPLICITY), 1
)


def pick_group(terms: Terms, records: list[Record], key: object) -> tuple[list[Record], list[str]]:
    """The records of the operator that `key` names or of the only one, and the fields that tell."""
    names = field_names(records)
    parting = [name for name in names if parts_operators(records, name)]
    if key is not None and not parting:
        free = [name for name in names if role_of(name) in (Role.GROUP, *_RECURRING)]
        parting = [n for n in free if any(_fits(_text(r, n), key) for r in records)][:1]
        if not parting:
            raise terms.error(f"It holds one operator with no name, so drop the key {key!r}.", None)
    if not parting:
        return records, []
    groups: dict[tuple[str, ...], list[Record]] = defaultdict(list)
    for record in records:
        groups[tuple(_text(record, name) for name in parting)].append(record)
    fields = " and ".join(map(repr, parting))
    if unnamed := groups.get(("",) * len(parting)):
        cause = f"The rows differ in {fields}, and this one has no value there. Fill it in."
        raise terms.error(cause, unnamed[0].place)
    fitting = [values for values in groups if "/".join(values) == str(key)] or [
        values for values in groups if any(_fits(value, key) for value in values)
    ]
    if key is not None and len(fitting) == 1:
        return groups[fitting[0]], parting
    choices = listed(["/".join(values) for values in groups])
    if key is not None:
        cause = f"The key {key!r} picks no single operator. By {fields} it holds: {choices}."
        raise terms.error(cause, None)
    raise terms.error(
        f"By {fields} it holds {len(groups)} operators. Pick one with key: {choices}. If the rows "
        f"are one sum, remove {fields}.",
        list(groups.values())[1][0].place,
    )


def _text(record: Record, name: str) -> str:
    return "" if is_empty(value := record.fields.get(name)) else str(value)


def _fits(value: str, key: object) -> bool:
    number = as_number(value)
    return value == str(key) or (number is not None and number == as_number(str(key)))


def parts_operators(records: list[Record], name: str) -> bool:
    role = role_of(name)
    if role is not Role.GROUP and role not in _RECURRING:
        return False
    values = Counter(text for record in records if (text := _text(record, name)))
    if len(values) < 2:
        return False
    if role is Role.GROUP or name.lower() in ("hamiltonian", "operator"):
        return True
    if name.lower() == "name" and min(values.values()) > 1:
        return True
    if len(values) == len(records):
        return False  # It names the terms.
    placing = [n for n in field_names(records) if role_of(n) is Role.QUBITS or n in ("i", "j")]
    if name in placing:
        return False
    seen: dict[str, set[str]] = defaultdict(set)
    for record in records:
        seen[str([record.string, *map(record.fields.get, placing)])].add(_text(record, name))
    letters_alone = not placing and all(len(r.string) <= 1 for r in records)
    if role is Role.INDEX and (letters_alone or not all(map(str.isdigit, values))):
        return False  # It may hold the qubits.
    return sum(len(each) > 1 for each in seen.values()) >= _RECURRING[role]

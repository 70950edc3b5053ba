"""The value of a cell or a JSON field as a number, a truth value, qubits or a factor."""

import cmath
import math
import re
from collections.abc import Sequence
from typing import Any

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.reading.fields import Role
from cobble_bloqs.inputs.reading.json_text import JsonObject, shown
from cobble_bloqs.inputs.reading.terms import is_number, may_be_thousands, number_from

_QUBIT_LIST = re.compile(
    r"[\[({]?\s*+(?:q?\d{1,12}(?!\d)(?:\.0)?(?:[\s,;:|_-]++|(?=[\])}]|$)))*+[\])}]?"
)
_SIGNS = dict.fromkeys(["+", "plus", "pos", "positive"], 1) | dict.fromkeys(
    ["-", "minus", "neg", "negative"], -1
)
_UNITS_OF_PHASE = {"i": 1j, "+i": 1j, "-i": -1j, "j": 1j, "+j": 1j, "-j": -1j} | _SIGNS


def as_number(value: Any) -> complex | None:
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
        real, imaginary = map(as_number, value)
        return None if real is None or imaginary is None else real + 1j * imaginary
    return None


def as_flag(value: Any) -> bool | None:
    return {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}.get(
        str(value).lower()
    )


def as_qubits(value: Any) -> list[int] | None:
    """From 2, [0, 2], "0 2", "(0, 2)" or "0-2". A list of anything else gives None."""
    if isinstance(value, list):
        each = [None if isinstance(item, list) else as_qubits(item) for item in value]
        qubits = [found[0] for found in each if found and len(found) == 1]
        return qubits if len(qubits) == len(value) else None
    if type(value) in (int, float, str) and _QUBIT_LIST.fullmatch(text := str(value).lower()):
        return [int(digits) for digits in re.findall(r"(\d+)(?:\.0)?", text)]
    return None


def is_empty(value: Any) -> bool:
    return value is None or value == ""


def is_remark(value: Any) -> bool:
    """Whether a value holds no figure, as in `"scale": "log"` or `"offset": null`."""
    if isinstance(value, str):
        return not re.search(r"\d|\b(?:pi|nan|inf|n/?a)\b|π", value, re.IGNORECASE)
    return value is None or isinstance(value, bool) or value in ([], ())


def factors(role: Role, name: str, values: Sequence[Any]) -> list[complex]:
    """What a field multiplies the coefficients by. Its values are judged together.

    Raises:
        UnclearValue: If one of them could mean two things.
    """
    found = _phases(name, values) if role is Role.PHASE else [_factor(role, v) for v in values]
    for position, factor in enumerate(found):
        if factor is None or not cmath.isfinite(factor):
            raise UnclearValue(name, values[position], _MENDS[role], position)
    return [factor for factor in found if factor is not None]


class UnclearValue(CobbleError):
    def __init__(self, name: str, value: Any, mend: str, position: int = 0) -> None:
        super().__init__(f"The meaning of {name!r} = {shown(value)} is unknown. {mend}")
        self.position = position


_MENDS = {
    Role.SIGN: "Write + or -, or 1 or -1.",
    Role.SCALE: "Write one finite number.",
    Role.UNIT: "Write the name of a unit, or one finite number.",
    Role.DIVISOR: "The terms may be divided by it already. Remove it, or name a factor 'scale'.",
    Role.PHASE: "Write 1, -1, i or -i throughout, or name it phase_rad or phase_deg.",
}
FACTOR_ROLES = frozenset(_MENDS)


def _factor(role: Role, value: Any) -> complex | None:
    number = as_number(value)
    if is_empty(value):
        return 1
    if isinstance(value, str) and re.fullmatch(r"\([\d.,]+\)", value.strip()):
        return None  # Spreadsheets bracket negatives.
    if role is Role.SIGN:
        return number if number in (1, -1) else _SIGNS.get(str(value).strip().lower())
    if number is None:
        names_a_unit = role is Role.UNIT and not re.match(r"\s*[-+.\d]", str(value))
        return 1 if names_a_unit or is_remark(value) else None
    return None if role is Role.DIVISOR and number != 1 else number


def _phases(name: str, values: Sequence[Any]) -> list[complex | None]:
    """A bare number may be a factor, an angle or a power of i, so only some are plain."""
    numbers = [_UNITS_OF_PHASE.get(str(v).strip().lower(), as_number(v)) for v in values]
    unit = 1.0 if "rad" in name.lower() else math.pi / 180 if "deg" in name.lower() else None
    has_zero = 0 in numbers

    def phase(value: Any, number: complex | None) -> complex | None:
        if number is None:
            return 1 if is_remark(value) else None
        if unit is not None:
            plain = cmath.isfinite(number) and not number.imag
            return cmath.rect(1, unit * number.real) if plain else None
        if has_zero:
            return 1 if number == 0 else None
        return number if number in (1, -1, 1j, -1j) else None

    return list(map(phase, values, numbers))

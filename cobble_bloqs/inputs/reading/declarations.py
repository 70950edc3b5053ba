"""What a file says of its operator as a whole: a constant, a scale, a width, a qubit order."""

import cmath
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from cobble_bloqs.inputs.reading.fields import Role, role_of
from cobble_bloqs.inputs.reading.json_text import JsonObject, shown
from cobble_bloqs.inputs.reading.terms import Terms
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

ORDER_ROLES = frozenset({Role.ORDER, Role.CONVENTION, Role.LAST_FIRST, Role.FIRST_FIRST})
COUNTING_ROLES = frozenset({Role.FIRST_QUBIT, Role.ONE_BASED})
DECLARED_ROLES = (
    FACTOR_ROLES
    | ORDER_ROLES
    | COUNTING_ROLES
    | {Role.WIDTH, Role.QUBITS, Role.CONSTANT, Role.NUCLEAR, Role.INCLUDED}
    | {Role.ALTERS, Role.DOUBTFUL}
)
_QUBIT_0_LAST = re.compile(
    r"little(?:endian)?|le|qiskit|reversed?|righttoleft|rtl|descending|q(?:ubit)?0(?:last|right\w*)"
)
_QUBIT_0_FIRST = re.compile(
    r"big(?:endian)?|be|cirq|openfermion|pennylane|lefttoright|ltr|ascending"
    r"|q(?:ubit)?0(?:first|left\w*)"
)
# A constant that is quoted beside the terms is often rounded to some six digits.
_SAME_CONSTANT = 1e-5


class Declaration(NamedTuple):
    """A named value, and its place as `Terms` takes it.

    Args:
        aside: Whether it stands in metadata or a comment, or beside several operators. There it
            may describe what was done to the terms, or another operator.
    """

    name: str
    value: Any
    place: Any
    aside: bool = False

    @property
    def role(self) -> Role:
        return role_of(self.name)

    def __str__(self) -> str:
        return f"{self.name!r} = {shown(self.value)}"


def apply_declarations(terms: Terms, declarations: Iterable[Declaration]) -> None:
    stated = [each for each in (*declarations, *terms.around) if not is_empty(each.value)]
    for each in stated:
        if each.role in COUNTING_ROLES:
            _count_from(terms, each)
        elif _may_alter(each):
            raise _ambiguous(terms, each, "it may change the terms, or describe them")
    _set_order(terms, [each for each in stated if each.role in ORDER_ROLES | {Role.QUBITS}])
    _set_width(terms, [each for each in stated if each.role in (Role.WIDTH, Role.QUBITS)])
    constants = _constants(terms, stated)
    scales = [(each, _factor(terms, each)) for each in stated if each.role in FACTOR_ROLES]
    for each, factor in scales:
        if factor == 1:
            continue
        if each.aside:
            raise _ambiguous(terms, each, "the terms may be multiplied by it already")
        if constants:
            raise _ambiguous(terms, each, f"it may or may not multiply {constants[0][0]}")
        terms.multiply(factor)
    for each, constant in constants:
        terms.add("", constant, each.place)


def _may_alter(each: Declaration) -> bool:
    if each.role is not Role.DOUBTFUL:
        return each.role is Role.ALTERS and as_flag(each.value) is True
    if each.aside and each.name.lower() in ("e0", "e_0"):
        return False  # In metadata it is the ground-state energy.
    if isinstance(each.value, JsonObject):
        return any(key != str(item) for key, item in each.value)
    if qubits := as_qubits(each.value):
        return qubits != list(range(len(qubits)))
    return as_number(each.value) != 0 and not is_remark(each.value)


def _ambiguous(terms: Terms, each: Declaration, why: str) -> Exception:
    return terms.error(
        f"{each} is ambiguous: {why}. Work it into the terms, or remove it.", each.place
    )


def _unclear(terms: Terms, each: Declaration, mend: str) -> Exception:
    return terms.error(str(UnclearValue(each.name, each.value, mend)), each.place)


def _factor(terms: Terms, each: Declaration) -> complex:
    if each.role is Role.UNIT and as_number(each.value) is None and not isinstance(each.value, str):
        return 1  # A table of units, one for each quantity.
    try:
        return factors(each.role, each.name, [each.value])[0]
    except UnclearValue as error:
        raise terms.error(str(error), each.place) from error


def _constants(terms: Terms, stated: list[Declaration]) -> list[tuple[Declaration, complex]]:
    """Those that the terms do not hold yet."""
    named = [each for each in stated if each.role in (Role.CONSTANT, Role.NUCLEAR)]
    if not named:
        return []
    identity = terms.identity()
    found: list[tuple[Declaration, complex]] = []
    for each in named:
        flags = [
            as_flag(flag.value)
            for flag in stated
            if flag.role is Role.INCLUDED
            and (each.role is Role.NUCLEAR) == bool(re.search("nuc|core", flag.name.lower()))
        ]
        # Chemistry codes fold the nuclear repulsion into the identity, and report it as well.
        reported = each.role is Role.NUCLEAR and (identity is not None or each.aside)
        if reported and identity is None and not flags and as_number(each.value):
            terms.caution(f"{each} is not added, and no term is the identity.")
        if True in flags or (reported and False not in flags) or is_remark(each.value):
            continue
        if (number := as_number(each.value)) is None:
            raise _unclear(terms, each, "Write one finite number.")
        others = [value for _, value in found] + ([] if identity is None else [identity])
        repeats = any(cmath.isclose(number, other, rel_tol=_SAME_CONSTANT) for other in others)
        if number == 0 or (repeats and each.aside):
            continue
        if (repeats or each.aside) and False not in flags:
            raise _ambiguous(terms, each, "the terms, or another constant, may hold it already")
        if (
            found
            and Role.NUCLEAR in (each.role, found[0][0].role)
            and each.role != found[0][0].role
        ):
            raise _ambiguous(terms, each, f"it may overlap with {found[0][0]}")
        found.append((each, number))
    return found


def _count_from(terms: Terms, each: Declaration) -> None:
    if (from_one := as_flag(each.value)) is None:
        raise _unclear(terms, each, "Qubits are counted from 0 or from 1.")
    if from_one and not terms.count_from_one():
        raise terms.error(f"{each}, but a term acts on qubit 0.", each.place)


def _set_order(terms: Terms, stated: list[Declaration]) -> None:
    if not terms.is_dense:
        return  # Each letter names its qubit.
    earlier = "reverse=True" if terms.reverse else None
    for each in stated:
        if (reverse := _reverses(terms, each)) is None:
            continue
        if earlier and reverse != terms.reverse:
            raise terms.error(f"{each} contradicts {earlier}.", each.place)
        terms.reverse, earlier = reverse, str(each)


def _reverses(terms: Terms, each: Declaration) -> bool | None:
    """Whether qubit 0 is the last letter. None if the field is about something else."""
    if each.role in (Role.LAST_FIRST, Role.FIRST_FIRST):
        if (flag := as_flag(each.value)) is not None:
            return flag == (each.role is Role.LAST_FIRST)
    elif (qubits := as_qubits(each.value)) is not None:
        if each.role is not Role.ORDER and not (_is_register(each) and len(qubits) > 1):
            return None
        if qubits == sorted(qubits):
            return False if each.role is Role.ORDER else None
        if qubits == list(range(terms.width))[::-1]:
            return True
    else:
        word = re.sub(r"[\W_]", "", str(each.value).lower())
        if _QUBIT_0_LAST.fullmatch(word) or _QUBIT_0_FIRST.fullmatch(word):
            return bool(_QUBIT_0_LAST.fullmatch(word))
        about_spins = re.search("interleav|block|spin|updown|upthen|alpha|jordan", word)
        if about_spins or (each.role is not Role.ORDER and "endian" not in word):
            return None
    raise _unclear(terms, each, "Write 'big' for qubit 0 first, or 'little' for qubit 0 last.")


def _is_register(each: Declaration) -> bool:
    """Other names for a term's qubits, such as sites, count something else beside the terms."""
    return each.role is Role.WIDTH or each.name.lower() in ("qubits", "wires")


def _set_width(terms: Terms, stated: list[Declaration]) -> None:
    earlier: tuple[Declaration, int] | None = None
    own = [each for each in stated if _is_register(each)]
    for each in [e for e in own if not e.aside] or own:
        numbers = as_qubits(each.value)
        if not numbers:
            if each.role is Role.WIDTH and not is_remark(each.value):
                raise _unclear(terms, each, "Write a whole number.")
            continue
        listed = isinstance(each.value, list) or len(numbers) > 1
        if each.aside and terms.is_dense and (listed or numbers[0] > terms.width):
            continue  # Dense labels show their width, and metadata may give it before tapering.
        if listed and terms.is_dense and sorted(numbers) != list(range(terms.width)):
            if len(numbers) == terms.width and sorted(numbers) == list(range(1, terms.width + 1)):
                continue
            raise _ambiguous(terms, each, "it may place the letters on other qubits")
        width = max(len(numbers), 1 + max(numbers) - terms.first_qubit) if listed else numbers[0]
        if earlier and width != earlier[1]:
            raise terms.error(f"{each} contradicts {earlier[0]}.", each.place)
        if width < terms.width:
            raise terms.error(
                f"{each} is too few: it states {width} qubits, and the terms take {terms.width}, "
                "counted from 0.",
                each.place,
            )
        terms.widen(width)
        earlier = each, width

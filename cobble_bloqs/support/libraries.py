"""Other libraries' classes, told without importing them, and the qubits of PennyLane's wires."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any


def is_from(obj: object, library: str, *names: str) -> bool:
    """Whether it is an instance of one of the library's classes of these names."""
    return any(
        kind.__name__ in names and kind.__module__.partition(".")[0] == library
        for kind in type(obj).__mro__
    )


def wire_places(wires: Iterable[Any]) -> tuple[dict[Any, int], int]:
    """Each wire's qubit, and the width. Integers keep their numbers if all wires have one."""
    labels = list(dict.fromkeys(wires))
    if all(isinstance(label, Integral) and int(label) >= 0 for label in labels):
        return {label: int(label) for label in labels}, 1 + int(max(labels, default=0))
    return {label: k for k, label in enumerate(labels)}, len(labels)


def wire_order(places: dict[Any, int], width: int) -> list[Any]:
    """The wire of each qubit, idle ones too."""
    labels = {qubit: label for label, qubit in places.items()}
    return [labels.get(qubit, qubit) for qubit in range(width)]

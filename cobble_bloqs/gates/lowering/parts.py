"""The parts of another library's circuit. Each is opened once, however often it runs."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from cobble_bloqs.errors import CobbleError

T = TypeVar("T")

# About a second of work. Up to here repeated parts are written out, so that a control can skip
# gates that cancel across them. Past it they stay whole, and are counted once.
MOST_WRITTEN_OUT = 20_000
# A part this short takes about as long to keep whole as to write out.
SHORT_PART = 32
# A library's gate may grow as the square of its width, which is then some millions of gates.
MOST_GATE_QUBITS = 2000
# Definitions that all differ can still double at each level. Circuits that people write have far
# fewer different parts so deep within others.
MOST_DEEP_PARTS = 10_000
_DEEP = 12
# A gate is told by its fields down to so many gates within it, and from there by their identity.
_KEY_DEPTH = 3
TOO_NESTED = (
    "The circuit's gates are nested past the limit. Decompose it, or state its costs with "
    "Basic(..., gates=...)."
)


class Parts:
    """What has been opened in one circuit, and how much more of it may be written out."""

    def __init__(self) -> None:
        self._found: dict[Hashable, Any] = {}
        self._used: set[Hashable] = set()
        self._whole: set[Hashable] = set()
        self._alive: list[object] = []
        self._spare = MOST_WRITTEN_OUT
        self._whole_size = self._depth = self._deep_parts = 0

    def key(self, value: Any, gates: Any, depth: int = _KEY_DEPTH) -> Any:
        """A cache key, equal for two instances of the classes `gates` whose fields are equal.

        Their own equality will not do: some have none, and some ignore a phase.
        """
        if isinstance(value, str | int | float | complex | None):
            return value
        if type(value) is dict:  # Cirq keeps the results of methods among the fields.
            value = [item for item in value.items() if "_method_cache_" not in str(item[0])]
        if type(value) in (list, tuple):
            return tuple([self.key(member, gates, depth) for member in value])
        if depth and isinstance(value, gates):
            return type(value), self.key(object.__getstate__(value), gates, depth - 1)
        self._alive.append(value)
        return id, id(value)

    def opened(self, key: Hashable, open_it: Callable[[], T]) -> T:
        """Its callers recurse through here, so it raises RecursionError past its limit too."""
        if key not in self._found:
            self._deep_parts += self._depth >= _DEEP
            if self._deep_parts > MOST_DEEP_PARTS:
                raise RecursionError(TOO_NESTED)
            self._depth += 1
            self._found[key] = open_it()
            self._depth -= 1
        return self._found[key]

    def writes_out(self, key: Hashable, size: int, times: int = 1) -> bool:
        """Whether to write out so many runs of an opened part."""
        if size * abs(times) <= SHORT_PART:
            return True
        # A first run adds no work, unless many parts stay whole, each with its own copy of it.
        is_free = key not in self._used and self._whole_size <= MOST_WRITTEN_OUT
        self._used.add(key)
        if self.affords(size * (abs(times) - is_free)):
            return True
        self._whole_size += size * (key not in self._whole)
        self._whole.add(key)
        return False

    def affords(self, gates: int) -> bool:
        """Take so many gates from what may be written out, if they are there."""
        if fits := gates <= self._spare:
            self._spare -= gates
        return fits


def require_narrow(gate: Any) -> None:
    """Refuse one of Cirq's or Qiskit's own gates that it would take too long to decompose."""
    if not str(type(gate).__module__).startswith(("cirq.", "qiskit.circuit.library.")):
        return
    qubits = gate.num_qubits() if callable(gate.num_qubits) else gate.num_qubits
    if qubits > MOST_GATE_QUBITS:
        raise CobbleError(
            f"A {type(gate).__name__} on {qubits:,} qubits is past the limit of "
            f"{MOST_GATE_QUBITS:,} for one gate. Give a circuit of smaller gates, or state its "
            "costs with Basic(..., gates=...)."
        )

"""The objects in Cirq's JSON. Cirq builds only the classes listed here, from checked values.

`cirq.read_json` is not safe on a stranger's file: `BooleanHamiltonianGate` hands its text to
sympy's `eval`, and constructors allocate whatever size is declared.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import cirq

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.circuits.limits import require_qubits
from cobble_bloqs.inputs.reading.json_text import JsonObject, Route
from cobble_bloqs.inputs.reading.source import quoted
from cobble_bloqs.matrices.limits import require_within

_QUBITS = frozenset(["LineQubit", "GridQubit", "NamedQubit", "LineQid", "GridQid", "NamedQid"])
_FROM_NUMBERS = frozenset(
    [
        "_PauliX",
        "_PauliY",
        "_PauliZ",
        "XPowGate",
        "YPowGate",
        "ZPowGate",
        "HPowGate",
        "Rx",
        "Ry",
        "Rz",
        "CXPowGate",
        "CNotPowGate",
        "CYPowGate",
        "CZPowGate",
        "CCXPowGate",
        "CCNotPowGate",
        "CCYPowGate",
        "CCZPowGate",
        "SwapPowGate",
        "ISwapPowGate",
        "CSwapGate",
        "XXPowGate",
        "YYPowGate",
        "ZZPowGate",
        "cirq.MSGate",
        "FSimGate",
        "PhasedFSimGate",
        "PhasedISwapPowGate",
        "PhasedXPowGate",
        "PhasedXZGate",
        "QasmUGate",
        "IdentityGate",
        "WaitGate",
        "Duration",
        "GlobalPhaseGate",
        "MatrixGate",
        "DiagonalGate",
        "TwoQubitDiagonalGate",
        "ThreeQubitDiagonalGate",
        "QubitPermutationGate",
        "PhaseGradientGate",
        "QuantumFourierTransformGate",
        "UniformSuperpositionGate",
        "DensePauliString",
        "MutableDensePauliString",
        "PauliStringPhasorGate",
        "PauliInteractionGate",
        "SingleQubitCliffordGate",
        "CliffordTableau",
    ]
)
# Constants that sympy wrote, worked out in floats.
_NUMBERS: dict[str, Callable[..., Any]] = {
    "complex": complex,
    "sympy.pi": lambda: math.pi,
    "sympy.E": lambda: math.e,
    "sympy.Integer": lambda i: i,
    "sympy.Float": lambda approx: approx,
    "sympy.Rational": lambda p, q: p / q,
    "sympy.Add": lambda args: math.fsum(args),
    "sympy.Mul": lambda args: math.prod(map(float, args)),
    "sympy.Pow": lambda args: math.pow(*args),
}
_SIZES = ("num_qubits", "n", "dimension")
# A gate that states its size in one number may grow as its square.
MAX_DECLARED_SIZE = 1000
_NOT_UNITARY = ("Measurement", "Channel", "ClassicallyControlled")


class Item(NamedTuple):
    """A JSON value and its place."""

    value: Any
    route: Route

    def fields(self) -> dict[str, Item]:
        if not isinstance(self.value, JsonObject):
            raise CobbleError("An object with a cirq_type belongs here.")
        fields = {name: Item(v, (*self.route, k)) for k, (name, v) in enumerate(self.value)}
        if len(fields) < len(self.value):
            raise CobbleError("An object has one field twice.")
        return fields

    def members(self) -> Iterator[Item]:
        if not isinstance(self.value, list):
            raise CobbleError("A list belongs here.")
        return (Item(member, (*self.route, k)) for k, member in enumerate(self.value))

    @property
    def kind(self) -> str:
        pairs = self.value if isinstance(self.value, JsonObject) else ()
        return next((str(value) for name, value in pairs if name == "cirq_type"), "")


def refusal(kind: str) -> CobbleError:
    if any(word in kind for word in _NOT_UNITARY):
        return CobbleError(
            f"Cirq's {quoted(kind)} is not unitary. Remove it, and write an And† that "
            "measures as a Toffoli."
        )
    if not kind:
        return CobbleError("An object with a cirq_type belongs here.")
    if kind == "sympy.Symbol":
        return CobbleError("It has a symbol. Apply cirq.resolve_parameters before saving.")
    return CobbleError(
        f"The cirq_type {quoted(kind)} is not read here. Save a circuit of Cirq's own gates, as "
        "cirq.decompose gives, or a PauliSum."
    )


def _construct(kind: str, arguments: dict[str, Any]) -> Any:
    factory = cirq.cirq_type_from_json(kind)
    return getattr(factory, "_from_json_dict_", factory)(**arguments)


def whole(value: Any) -> Any:
    """Some JSON writers turn 2 into 2.0."""
    return int(value) if type(value) is float and value.is_integer() else value


def qubit(item: Item) -> cirq.Qid:
    if item.kind not in _QUBITS:
        raise refusal(item.kind)
    arguments = {k: whole(v.value) for k, v in item.fields().items() if k != "cirq_type"}
    if any(
        type(value) is not (str if name == "name" else int) for name, value in arguments.items()
    ):
        raise CobbleError("A qubit has a name or whole numbers, and nothing else.")
    if arguments.get("dimension", 2) != 2:
        raise CobbleError("It has a qudit, and only qubits are read.")
    return _construct(item.kind, arguments)


def built(item: Item) -> Any:
    """A gate, a number, or a list of them."""
    if isinstance(item.value, list):
        return [built(member) for member in item.members()]
    value = whole(item.value)
    if isinstance(value, JsonObject):
        if (kind := item.kind) not in _FROM_NUMBERS and kind not in _NUMBERS:
            raise refusal(kind)
        fields = item.fields()
        # A MatrixGate's name is only for diagrams.
        arguments = {k: built(v) for k, v in fields.items() if k not in ("cirq_type", "name")}
        for size in (arguments[name] for name in _SIZES if name in arguments):
            if kind == "IdentityGate":
                require_qubits(size)
            else:
                require_within(size, MAX_DECLARED_SIZE, "qubits in one gate")
        value = _NUMBERS[kind](**arguments) if kind in _NUMBERS else _construct(kind, arguments)
    if isinstance(value, str | None) or (
        isinstance(value, float | complex) and not abs(value) < math.inf
    ):
        raise CobbleError(f"A finite number belongs here, not {quoted(value)}.")
    return value

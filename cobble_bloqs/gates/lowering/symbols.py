"""The symbols inside another library's bloq or gate, and values put in for them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import cirq
import sympy
from qualtran import Bloq, Signature

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.stored import reduction
from cobble_bloqs.support.graphs import bottom_up
from cobble_bloqs.support.scalars import is_symbolic, settle

_COLLECTIONS = (tuple, frozenset, Signature)


class SymbolicCircuit(sympy.Atom):
    """A circuit as a sympy object, so that it is substituted like any other argument."""

    circuit: Any

    def __new__(cls, circuit: Any) -> SymbolicCircuit:
        self = super().__new__(cls)
        self.circuit = circuit
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return reduction([(type(self), {"circuit": self.circuit}, ())])

    def _hashable_content(self) -> tuple[Any]:
        return (self.circuit,)

    @property
    def free_symbols(self) -> set[Any]:
        return _symbols_in(self.circuit)

    def xreplace(self, rule: Mapping[Any, Any]) -> Any:
        names = ", ".join(sorted(map(str, rule)))
        refusal = f"Cannot put a value in for {names} inside {brief(self.circuit)}"
        mend = "Build it with numbers, and encode that."
        try:
            circuit = _substituted(self.circuit, rule)
        except Exception as error:  # The constructors are other people's.
            raise CobbleError(f"{refusal}: {error}. {mend}") from error
        given = set().union(*(value.free_symbols for value in rule.values()))
        if _symbols_in(circuit) & (set(rule) - given):
            raise CobbleError(f"{refusal}, which is not made of attrs classes. {mend}")
        return circuit


def with_symbols_in_sight(circuit: Any) -> Any:
    return SymbolicCircuit(circuit) if _symbols_in(circuit) else circuit


def parts_of(circuit: Any) -> Iterator[Any]:
    """Everything that a bloq was built from, down to our programs, and then itself."""
    return bottom_up(circuit, _members)


def _is_program(part: object) -> bool:
    return isinstance(part, Bloq) and hasattr(type(part), "oracle_table")


def _is_cirq_gate(part: object) -> bool:
    return isinstance(part, cirq.Gate) and not isinstance(part, Bloq)


def _arguments(part: Any) -> dict[str, Any]:
    return {f.alias: getattr(part, f.name) for f in attrs.fields(type(part)) if f.init}


def _members(part: Any) -> list[Any]:
    if isinstance(part, _COLLECTIONS):
        return list(part)
    if _is_program(part) or _is_cirq_gate(part):
        return []
    if attrs.has(type(part)):
        return list(_arguments(part).values())
    return [part.signature, *vars(part).values()] if isinstance(part, Bloq) else []


def _own_symbols(part: Any) -> Any:
    if _is_program(part):
        return part.symbols
    if _is_cirq_gate(part):
        return cirq.parameter_symbols(part)
    return part.free_symbols if is_symbolic(part) else ()


def _symbols_in(circuit: Any) -> set[Any]:
    return set().union(*map(_own_symbols, parts_of(circuit)))


def _substituted(circuit: Any, rule: Mapping[Any, Any]) -> Any:
    changed: dict[int, Any] = {}
    for part in parts_of(circuit):
        if not rule.keys().isdisjoint(_own_symbols(part)):
            changed[id(part)] = _with_values(part, rule)
        elif any(id(member) in changed for member in _members(part)):
            if isinstance(part, _COLLECTIONS):
                items: Any = [changed.get(id(item), item) for item in part]
                changed[id(part)] = type(part)(items)
            elif attrs.has(type(part)):
                arguments = {k: changed.get(id(v), v) for k, v in _arguments(part).items()}
                changed[id(part)] = type(part)(**arguments)
    return changed.get(id(circuit), circuit)


def _with_values(part: Any, rule: Mapping[Any, Any]) -> Any:
    if _is_program(part):
        return part.subs(rule)
    if _is_cirq_gate(part):
        return cirq.resolve_parameters(part, {str(k): settle(v) for k, v in rule.items()})
    return settle(part.xreplace(rule))

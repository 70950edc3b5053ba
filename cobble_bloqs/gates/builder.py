"""One description of a circuit serves both to count its gates and to list them.

A bloq's `describe` talks to a `Builder`. A `Recorder` lists the steps on numbered wires. A `Tally`
only counts them, so it runs a loop's body once, takes symbolic sizes, and solves no angle.
"""

from __future__ import annotations

import abc
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NamedTuple, TypeAlias

from qualtran import DecomposeTypeError
from qualtran.resource_counting import GateCounts

from cobble_bloqs.gates.controlled_gates import add_controlled
from cobble_bloqs.gates.primitives import (
    ANGLE_ROUNDING,
    ANGLE_TOLERANCE,
    Gate,
    counts_of,
    eighth_turns,
    special_rotation,
)
from cobble_bloqs.support.scalars import Count, is_symbolic

# In a Recorder an int and a tuple of ints. In a Tally, placeholders that take any indexing.
Wire: TypeAlias = Any
Wires: TypeAlias = Any
# A Gate or a CircuitBloq.
Operation: TypeAlias = Any


# The angles that we work out from a matrix are off by this much anyway.
_SYNTHESIS_NOISE = 3e-14
_UNNAMED = nullcontext()


class Step(NamedTuple):
    """An operation on numbered wires, and how many work wires are held while it runs."""

    operation: Operation
    wires: tuple[int, ...]
    work: int


class Builder(abc.ABC):
    """Takes the gates of a circuit, each under the wire `control` unless that is None."""

    counting: bool

    def __init__(self, registers: dict[str, Wires]) -> None:
        self.registers = registers
        self.control: Wire | None = None
        self.held: Count = 0
        # An angle this close to a multiple of π/4 is taken as that multiple.
        self.tolerance = ANGLE_TOLERANCE
        # How far that has moved the listed angles, in all.
        self.moved = 0.0
        # The phase gradient's wires where a caller has lent them, and otherwise the widths wanted.
        self._lent: Wires | None = None
        self.gradient_widths: set[Count] = set()

    @abc.abstractmethod
    def emit(self, operation: Operation, wires: Wires) -> None:
        """Take an operation as it stands, whatever the control."""

    @abc.abstractmethod
    def repeat(self, count: Count) -> Iterator[Any]:
        """Loop `count` times over a body that costs the same each time."""

    def solved(self, solve: Callable[[], Iterable[Any]]) -> Iterator[Any]:
        """The angles that `solve` gives, or endless generic ones when counting.

        They are paid for as generic, so from here on no angle is moved to a special one.
        """
        self.tolerance = ANGLE_ROUNDING
        return itertools.repeat(None) if self.counting else iter(solve())

    @abc.abstractmethod
    def _fresh_wires(self, count: Count) -> Wires: ...

    @abc.abstractmethod
    def _divert(self) -> Any:
        """Start a new log, and return the old one."""

    @abc.abstractmethod
    def _restore(self, log: Any) -> Any:
        """Go back to an old log, and return the new one."""

    @abc.abstractmethod
    def _replay(self, log: Any, inverted: bool) -> None: ...

    def gate(self, name: str, *wires: Wire) -> None:
        if self.control is None:
            self.emit(Gate(name), wires)
        else:
            add_controlled(self, name, ANYWHERE if self.counting else wires)

    def rotate(self, name: str, angle: float | None, *wires: Wire) -> None:
        """Apply "ry", "rz" or "p" to one wire, or "gphase" to none."""
        eighths = eighth_turns(angle, self.tolerance)
        if angle and eighths is not None:
            self.note_move(math.remainder(angle, math.pi / 4))
        if eighths == 0:
            return
        if self.control is not None:
            add_controlled(self, name, wires, angle)
        elif eighths is None:
            self.emit(Gate(name, None if self.counting else angle), wires)
        else:
            for gate in special_rotation(name, eighths):
                self.emit(gate, () if gate.name == "gphase" else wires)

    def part(self, name: str) -> AbstractContextManager[None]:
        """Say what the body's gates are for. Only a breakdown listens."""
        return _UNNAMED

    def note_move(self, by: float) -> None:
        self.moved += abs(by) if abs(by) > _SYNTHESIS_NOISE else 0

    def add(self, bloq: Any, wires: Wires) -> None:
        """Apply a CircuitBloq to the wires of its registers, in the order of its signature."""
        if self.control is not None:
            bloq, wires = bloq._with_control, (self.control,) + wires
        if self._lent is not None and (bits := bloq.gradient_bits) != 0:
            bloq, wires = bloq._with_gradient, wires + self._lent[:bits]
        self.emit(bloq, wires)

    def gradient(self, bits: Count) -> Wires:
        """The first wires of the circuit's one phase gradient, which must be left as found.

        Wire i holds |0⟩ + exp(iπ/2ⁱ)|1⟩, so adding x to them gives the phase exp(−2πi·x/2^bits).
        """
        if self._lent is not None:
            return self._lent[:bits]
        if not self.counting:
            raise DecomposeTypeError("A circuit must ask for its gradient when it is counted too.")
        self.gradient_widths.add(bits)
        return ANYWHERE

    @contextmanager
    def lending(self, gradient: Wires) -> Iterator[None]:
        """Hand these wires to all in the body that use the phase gradient."""
        previous, self._lent = self._lent, gradient
        yield
        self._lent = previous

    def each(self, name: str, wires: Wires, count: Count) -> None:
        """Apply a one-qubit gate to each of `count` wires."""
        for i in self.repeat(count):
            self.gate(name, wires[i])

    @contextmanager
    def under(self, control: Wire | None) -> Iterator[None]:
        """Replace the control for a while."""
        previous, self.control = self.control, control
        yield
        self.control = previous

    @contextmanager
    def work(self, count: Count) -> Iterator[Wires]:
        """Borrow wires that start at zero and must end at zero."""
        wires, before = self._fresh_wires(count), self.held
        self.held = before + count
        yield wires
        self.held = before

    @contextmanager
    def inverted(self) -> Iterator[None]:
        """Apply the adjoint of the body."""
        outer = self._divert()
        yield
        self._replay(self._restore(outer), inverted=True)

    @contextmanager
    def conjugated(self, compute: Callable[[], object]) -> Iterator[None]:
        """Run `compute` before the body and undo it after. Only the body needs the control."""
        outer = self._divert()
        with self.under(None):
            compute()
        log = self._restore(outer)
        self._replay(log, inverted=False)
        yield
        self._replay(log, inverted=True)

    @contextmanager
    def negated(self, wire: Wire, negate: bool = True) -> Iterator[None]:
        if negate:
            self.emit(Gate("x"), (wire,))
        yield
        if negate:
            self.emit(Gate("x"), (wire,))

    @contextmanager
    def where(self, wire: Wire, value: int = 1) -> Iterator[None]:
        """Add to the control the condition that a wire holds a value."""
        with self.negated(wire, not value):
            if self.control is None:
                with self.under(wire):
                    yield
                return
            with self.work(1) as both:
                wires = (self.control, wire, both[0])
                self.emit(Gate("and"), wires)
                with self.under(both[0]):
                    yield
                self.emit(Gate("unand"), wires)


class Recorder(Builder):
    """Lists steps. The registers are numbered in order, and the work wires follow them."""

    counting = False

    def __init__(self, sizes: dict[str, Count]) -> None:
        registers, self.width = {}, 0
        for name, size in sizes.items():
            registers[name] = tuple(range(self.width, self.width + _concrete(size)))
            self.width += size
        super().__init__(registers)
        self.steps: list[Step] = []

    def emit(self, operation: Operation, wires: Wires) -> None:
        self.steps.append(Step(operation, wires, self.held))

    def repeat(self, count: Count) -> Iterator[int]:
        return iter(range(_concrete(count)))

    def _fresh_wires(self, count: Count) -> Wires:
        first = self.width + self.held
        return tuple(range(first, first + _concrete(count)))

    def _divert(self) -> list[Step]:
        return self._restore([])

    def _restore(self, log: list[Step]) -> list[Step]:
        current, self.steps = self.steps, log
        return current

    def _replay(self, log: list[Step], inverted: bool) -> None:
        if inverted:
            log = [Step(operation.adjoint(), wires, work) for operation, wires, work in log[::-1]]
        self.steps += log


def _concrete(count: Count) -> int:
    if is_symbolic(count):
        raise DecomposeTypeError(f"Cannot decompose a circuit of symbolic size {count}.")
    return count


class _Anywhere:
    """Stands for any wire, wires or loop index."""

    def _same(self, *_: object) -> _Anywhere:
        return self

    __getitem__ = __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _same

    def __iter__(self) -> Iterator[Wire]:
        return iter(())


ANYWHERE = _Anywhere()


class Tally(Builder):
    """Counts operations, and notes how many work wires are held around each."""

    counting = True

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__(dict.fromkeys(names, ANYWHERE))
        self.counts: dict[Operation, Count] = {}
        self.held_around: set[tuple[Operation | None, Count]] = set()
        self._times: Count = 1

    def emit(self, operation: Operation, wires: Wires) -> None:
        self.counts[operation] = self.counts.get(operation, 0) + self._times
        self.held_around.add((None if type(operation) is Gate else operation, self.held))

    def repeat(self, count: Count) -> Iterator[Any]:
        if count != 0 and (is_symbolic(count) or count > 0):
            before = self._times
            self._times = before * count
            yield ANYWHERE
            self._times = before

    def plain_gates(self) -> GateCounts:
        """Of the operations that are single gates."""
        each = [counts_of(op) * times for op, times in self.counts.items() if type(op) is Gate]
        return sum(each, GateCounts())

    def _fresh_wires(self, count: Count) -> Wires:
        return ANYWHERE

    def _divert(self) -> dict[Operation, Count]:
        return self._restore({})

    def _restore(self, log: dict[Operation, Count]) -> dict[Operation, Count]:
        current, self.counts = self.counts, log
        return current

    def _replay(self, log: dict[Operation, Count], inverted: bool) -> None:
        for operation, count in log.items():
            key = operation.adjoint() if inverted else operation
            self.counts[key] = self.counts.get(key, 0) + count

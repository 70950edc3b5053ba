"""The base of our bloqs, which derives Qualtran's protocols from one description."""

from __future__ import annotations

import abc
import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import attrs
from qualtran import (
    AddControlledT,
    BloqBuilder,
    CtrlSpec,
    DecomposeTypeError,
    QAny,
    Register,
    Signature,
    SoquetT,
)
from qualtran.drawing import WireSymbol
from qualtran.resource_counting import CostKey, GateCounts, QECGatesCost, QubitCount

from cobble_bloqs.gates.builder import Builder, Recorder, Step, Tally
from cobble_bloqs.gates.composite import add_steps
from cobble_bloqs.gates.primitives import Gate, as_bloq, counts_of
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.graphs import bottom_up
from cobble_bloqs.support.qualtran_bases import Bloq
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import largest, total

# Qualtran's costing recurses, so past this depth we hand it the answer.
_DEEP = 40


class Call(NamedTuple):
    """One query to an oracle that the user supplied or left opaque."""

    oracle: Any
    inverted: bool = False
    controlled: bool = False


class Resources(NamedTuple):
    gates: GateCounts
    work_qubits: Count
    depth: int
    # The width of a phase gradient that the other figures leave out.
    gradient_bits: Count = 0


_shared_counts: ContextVar[dict[CircuitBloq, Resources] | None] = ContextVar("counts", default=None)


@contextmanager
def sharing_counts() -> Iterator[None]:
    """A context in which equal bloqs are counted once, as a search builds the same parts often."""
    outer = _shared_counts.get()
    token = _shared_counts.set({} if outer is None else outer)
    try:
        yield
    finally:
        _shared_counts.reset(token)


class CircuitBloq(Stored, Bloq):
    """A bloq that describes its circuit to a `Builder`."""

    @property
    @abc.abstractmethod
    def register_sizes(self) -> dict[str, Count]:
        """The number of qubits in each register, in order."""

    @abc.abstractmethod
    def _describe(self, c: Builder) -> None:
        """Give the circuit's steps to `c`. They must cancel wherever `c.control` is off."""

    @property
    def as_query(self) -> Call | None:
        """The query that this bloq is, if it is nothing more."""
        return None

    @property
    def is_opaque(self) -> bool:
        return self.as_query is not None and self.as_query.oracle.netlist is None

    def _require_numbers(self) -> None:
        """Raise DecomposeTypeError if a symbol stands in the way of listing the steps."""

    @cached_property
    def signature(self) -> Signature:
        return Signature.build_from_dtypes(**{k: QAny(n) for k, n in self.register_sizes.items()})

    @cached_property
    def _with_control(self) -> ControlledCircuit:
        return ControlledCircuit(self, CtrlSpec())

    @cached_property
    def _with_gradient(self) -> CircuitBloq:
        return _catalyst().WithGradient(self)

    @cached_property
    def _inverse(self) -> CircuitBloq:
        return InverseCircuit(self)

    def adjoint(self) -> CircuitBloq:
        return self._inverse

    def _steps(self) -> list[Step]:
        self._require_decomposition()
        self._require_numbers()
        recorder = Recorder(self.register_sizes)
        self.describe_outermost(recorder)
        return recorder.steps

    def describe_outermost(self, c: Builder) -> None:
        """As a whole circuit, which prepares its own phase gradient."""
        if self.gradient_bits == 0:
            self._describe(c)
        else:
            _catalyst().describe_outermost(self, c)

    def _require_decomposition(self) -> None:
        if self.is_opaque:
            raise DecomposeTypeError(f"{self} is an opaque oracle: it has no circuit.")

    @cached_property
    def _tally(self) -> Tally:
        tally = Tally(self.register_sizes)
        if not self.is_opaque:
            self._describe(tally)
        return tally

    @property
    def callees(self) -> list[CircuitBloq]:
        """The bloqs that its own steps run."""
        return [part for part in self._tally.counts if isinstance(part, CircuitBloq)]

    @property
    def resources(self) -> Resources:
        """Gate counts and work qubits as a whole circuit, without building anything."""
        inner = self.resources_as_part
        if inner.gradient_bits == 0:
            return inner
        gradient = _catalyst().PhaseGradient(inner.gradient_bits)
        gates = inner.gates + gradient.resources.gates + gradient.adjoint().resources.gates
        return Resources(gates, inner.work_qubits + inner.gradient_bits, inner.depth + 1)

    @property
    def gradient_bits(self) -> Count:
        """The width of the phase gradient that its widest user needs."""
        return self.resources_as_part.gradient_bits

    @property
    def resources_as_part(self) -> Resources:
        """Without the phase gradient, which the whole circuit prepares once."""

        shared = _shared_counts.get()

        def is_costed(bloq: CircuitBloq) -> bool:
            if "_costed" not in vars(bloq) and shared is not None and bloq in shared:
                vars(bloq)["_costed"] = shared[bloq]
            return "_costed" in vars(bloq)

        def uncosted(bloq: CircuitBloq) -> list[CircuitBloq]:
            used = [*bloq._tally.counts, *(callee for callee, _ in bloq._tally.held_around)]
            return [b for b in used if isinstance(b, CircuitBloq) and not is_costed(b)]

        if not is_costed(self):
            for bloq in bottom_up(self, uncosted):
                vars(bloq)["_costed"] = bloq._add_up_resources()
                if shared is not None:
                    shared[bloq] = vars(bloq)["_costed"]
        return vars(self)["_costed"]

    def _add_up_resources(self) -> Resources:
        if self.as_query is not None and self.is_opaque:
            return self.as_query.oracle.stated_resources or Resources(GateCounts(), 0, 0)
        costs = [
            (counts_of(op) if isinstance(op, Gate) else op.resources_as_part.gates, times)
            for op, times in self._tally.counts.items()
        ]
        gates = {
            kind: total(getattr(cost, kind) * times for cost, times in costs if getattr(cost, kind))
            for kind in attrs.fields_dict(GateCounts)
        }
        around = [(b and b.resources_as_part, held) for b, held in self._tally.held_around]
        work = largest(held + (inner.work_qubits if inner else 0) for inner, held in around)
        depth = max((inner.depth for inner, _ in around if inner), default=0)
        widths = self._tally.gradient_widths | {inner.gradient_bits for inner, _ in around if inner}
        return Resources(GateCounts(**gates), work, depth + 1, largest(widths - {0}))

    @property
    def logical_qubits(self) -> Count:
        return total([*self.register_sizes.values(), self.resources.work_qubits])

    def build_composite_bloq(self, bb: BloqBuilder, **soqs: SoquetT) -> dict[str, SoquetT]:
        return add_steps(bb, self.signature, self._steps(), soqs)

    def build_call_graph(self, ssa: Any) -> dict[Bloq, Count]:
        self._require_decomposition()
        graph: dict[Bloq, Count] = {}
        tally = self._tally
        if self.gradient_bits != 0:
            self.describe_outermost(tally := Tally(self.register_sizes))
        for callee, times in tally.counts.items():
            bloq = as_bloq(callee) if isinstance(callee, Gate) else callee
            graph[bloq] = graph.get(bloq, 0) + times
        return graph

    def my_static_costs(self, cost_key: CostKey) -> Any:
        if isinstance(cost_key, QubitCount):
            return self.logical_qubits
        if isinstance(cost_key, QECGatesCost) and (self.is_opaque or self.resources.depth > _DEEP):
            return self.resources.gates
        return NotImplemented

    def get_ctrl_system(self, ctrl_spec: CtrlSpec) -> tuple[Bloq, AddControlledT]:
        if ctrl_spec.num_cbits or ctrl_spec.is_symbolic():
            return super().get_ctrl_system(ctrl_spec)
        bloq = ControlledCircuit(self, ctrl_spec)
        names = [register.name for register in bloq._controls]

        def add_controlled(
            bb: BloqBuilder, ctrl_soqs: Sequence[SoquetT], in_soqs: dict[str, SoquetT]
        ) -> tuple[Sequence[SoquetT], Sequence[SoquetT]]:
            out = bb.add_t(bloq, **dict(zip(names, ctrl_soqs, strict=True)), **in_soqs)
            return out[: len(names)], out[len(names) :]

        return bloq, add_controlled


def _catalyst() -> Any:
    from cobble_bloqs.gates import catalyst  # Its bloqs are subclasses of ours.

    return catalyst


@attrs.frozen(slots=False)
class InverseCircuit(CircuitBloq):
    """The adjoint of a bloq that is not an encoding."""

    subbloq: CircuitBloq

    @property
    def register_sizes(self) -> dict[str, Count]:
        return self.subbloq.register_sizes

    def _describe(self, c: Builder) -> None:
        with c.inverted():
            self.subbloq._describe(c)

    def adjoint(self) -> CircuitBloq:
        return self.subbloq

    def __str__(self) -> str:
        return f"{self.subbloq}†"


@attrs.frozen(slots=False)
class ControlledCircuit(CircuitBloq):
    """A bloq that acts where its control registers hold the values of `ctrl_spec`."""

    subbloq: CircuitBloq
    ctrl_spec: CtrlSpec

    @cached_property
    def _controls(self) -> tuple[Register, ...]:
        shapes = self.ctrl_spec.activation_function_dtypes()
        taken = self.subbloq.register_sizes
        numbered = [f"ctrl{i + 1}" for i in range(len(shapes) + len(taken))]
        names = [
            name for name in (["ctrl"] if len(shapes) == 1 else []) + numbered if name not in taken
        ]
        return tuple(Register(n, d, shape) for n, (d, shape) in zip(names, shapes, strict=False))

    @cached_property
    def signature(self) -> Signature:
        return Signature([*self._controls, *self.subbloq.signature])

    @cached_property
    def register_sizes(self) -> dict[str, Count]:
        own = {r.name: r.bitsize * math.prod(r.shape) for r in self._controls}
        return own | self.subbloq.register_sizes

    @cached_property
    def conditions(self) -> list[tuple[str, int, int]]:
        """The register, position and wanted value of each control qubit."""
        conditions = []
        for register, values in zip(self._controls, self.ctrl_spec.cvs, strict=True):
            dtype: Any = register.dtype
            bits = [int(bit) for value in values.flat for bit in dtype.to_bits(value)]  # type: ignore[union-attr]
            conditions += [(register.name, i, bit) for i, bit in enumerate(bits)]
        return conditions

    @property
    def _is_plain(self) -> bool:
        return [bit for _, _, bit in self.conditions] == [1]

    @property
    def as_query(self) -> Call | None:
        call = self.subbloq.as_query
        if call is None or call.controlled or not self._is_plain:
            return None
        return call._replace(controlled=True)

    def _require_numbers(self) -> None:
        self.subbloq._require_numbers()

    def _describe(self, c: Builder) -> None:
        inline = self._is_plain and c.control is None
        with ExitStack() as stack:
            for name, position, bit in self.conditions:
                stack.enter_context(c.where(c.registers[name][position], bit))
            if inline:
                self.subbloq._describe(c)
            else:
                c.add(
                    self.subbloq,
                    sum((c.registers[name] for name in self.subbloq.register_sizes), ()),
                )

    def adjoint(self) -> CircuitBloq:
        inverse = self.subbloq.adjoint()
        if self is vars(self.subbloq).get("_with_control"):
            return inverse._with_control
        return ControlledCircuit(inverse, self.ctrl_spec)

    def wire_symbol(self, reg: Register | None, idx: tuple[int, ...] = ()) -> WireSymbol:
        for i, control in enumerate(self._controls):
            if reg is not None and reg.name == control.name:
                return self.ctrl_spec.wire_symbol(i, reg, idx)
        return self.subbloq.wire_symbol(reg, idx)

    def __str__(self) -> str:
        return f"C[{self.subbloq}]"

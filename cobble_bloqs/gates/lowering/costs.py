"""The costs of a bloq that we cannot decompose, from its call graph, with what they leave out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
from qualtran import Adjoint, Bloq, Controlled, DecomposeNotImplementedError, DecomposeTypeError
from qualtran.bloqs.basic_gates import Power
from qualtran.bloqs.mcmt.controlled_via_and import ControlledViaAnd
from qualtran.resource_counting import (
    GateCounts,
    QECGatesCost,
    QubitCount,
    get_bloq_callee_counts,
    get_cost_value,
)

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.bloq import CircuitBloq, ControlledCircuit, InverseCircuit, Resources
from cobble_bloqs.gates.catalyst import WithGradient
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count, settle

ADJOINTS = (Adjoint, InverseCircuit)
CONTROLLED = (Controlled, ControlledViaAnd, ControlledCircuit)
# Qualtran takes many minutes, and gigabytes, to build one decomposition of so many bloqs.
MOST_STEPS = 2_000_000


class ForeignCosts(NamedTuple):
    """The costs of one run.

    Args:
        open_leaves: How often it runs each of our bloqs, and each leaf that has no cost.
        counts_qubits: Whether Qualtran could count the work qubits.
    """

    resources: Resources
    open_leaves: dict[Bloq, Count]
    counts_qubits: bool


def core_of(bloq: Any) -> Any:
    """A bloq without its adjoints and controls."""
    while isinstance(bloq, ADJOINTS + CONTROLLED):
        bloq = bloq.subbloq
    return bloq


def program_in(bloq: Any) -> Any:
    """As `core_of`, and without the phase gradient that a bloq of ours is handed."""
    while isinstance(bloq := core_of(bloq), WithGradient):
        bloq = bloq.subbloq
    return bloq


def is_too_long(bloq: Bloq) -> bool:
    """Whether its own call graph says that its decomposition has too many steps to build."""
    if type(bloq).build_call_graph is Bloq.build_call_graph:
        return False
    try:
        return bool(sum(times for _, times in get_bloq_callee_counts(bloq)) > MOST_STEPS)
    except Exception:  # A broken or symbolic call graph says nothing.
        return False


def foreign_costs(root: Bloq) -> ForeignCosts:
    """As `QECGatesCost` counts, but going on past a leaf that has no cost."""
    found: dict[Bloq, _Found] = {}

    def callees(bloq: Bloq) -> list[Bloq]:
        found[bloq] = _look_at(bloq)
        return [callee for callee, _ in found[bloq].callees]

    runs: dict[Bloq, Count] = {root: 1}
    gates, open_leaves = GateCounts(), {}
    for bloq in reversed(list(bottom_up(root, callees, itself))):
        own, calls, is_open = found[bloq]
        gates += runs[bloq] * own
        if is_open and runs[bloq] != 0:
            open_leaves[bloq] = runs[bloq]
        for callee, times in calls:
            runs[callee] = runs.get(callee, 0) + runs[bloq] * times
    gates = GateCounts(**{kind: settle(count) for kind, count in attrs.asdict(gates).items()})
    work = _work_qubits(root)
    return ForeignCosts(Resources(gates, work or 0, 0), open_leaves, work is not None)


class _Found(NamedTuple):
    own: GateCounts
    callees: list[tuple[Bloq, Count]]
    is_open: bool = False


def _look_at(bloq: Bloq) -> _Found:
    if isinstance(core_of(bloq), CircuitBloq) and isinstance(ours := _as_ours(bloq), CircuitBloq):
        return _Found(ours.resources.gates, [], is_open=True)
    key, asked = QECGatesCost(), []

    def nothing(callee: Bloq) -> GateCounts:
        asked.append(callee)
        return GateCounts()

    try:
        own = bloq.my_static_costs(key)
        own = key.compute(bloq, nothing) if own is NotImplemented else own
        return _Found(own, get_bloq_callee_counts(bloq) if asked else [])
    except (DecomposeTypeError, DecomposeNotImplementedError, NotImplementedError):
        return _Found(GateCounts(), [], is_open=True)
    except Exception as error:
        raise CobbleError(
            f"Qualtran fails to cost {brief(bloq)}: {error!r}. State its costs with "
            "Basic(..., gates=...)."
        ) from error


def _as_ours(bloq: Any) -> Bloq:
    """Qualtran's adjoints and controls of our bloq as our own, which keep its stated gates."""
    if isinstance(bloq, CircuitBloq):
        return bloq
    inner = _as_ours(bloq.subbloq)
    return inner.adjoint() if isinstance(bloq, ADJOINTS) else inner.controlled(bloq.ctrl_spec)


class _QubitCount(QubitCount):
    """Qualtran's count, without the decompositions that would never end."""

    def compute(self, bloq: Bloq, get_callee_cost: Callable[[Bloq], Any]) -> Any:
        if isinstance(bloq, Power):
            return get_callee_cost(bloq.bloq)
        if is_too_long(bloq):
            raise CobbleError(f"{brief(bloq)} is too long to decompose.")
        return super().compute(bloq, get_callee_cost)


def _work_qubits(bloq: Bloq) -> Count | None:
    try:
        return settle(get_cost_value(bloq, _QubitCount()) - bloq.signature.n_qubits())
    except Exception:  # It decomposes every part, and passes on whatever that raises.
        return None

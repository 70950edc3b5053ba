"""What can be simulated, found out early."""

import math
from collections.abc import Iterator

import numpy as np

from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.circuits.folding import ends_to_run
from cobble_bloqs.circuits.layout import circuit_size, require_numbers
from cobble_bloqs.circuits.simulation import MAX_SIMULATED_GATES, MAX_WORK, gate_by_gate, new_state
from cobble_bloqs.circuits.sparse_state import MAX_AMPLITUDES, SparseState, TooLargeError
from cobble_bloqs.core.node import Node
from cobble_bloqs.errors import CobbleError, brief

# After this much work, a second or so, the pace of a run is a fair guide to the rest.
_TRIAL_WORK = MAX_WORK // 100
_FEWER_GATES = "Try optimize(), a larger epsilon or a smaller instance"


def require_runnable(task: Node) -> None:
    require_numbers(task, "simulate")
    if opaque := [
        o.name for o in task.oracle_table.oracles() if o.circuit is None and not o.is_gate
    ]:
        raise CobbleError(
            f"Cannot simulate with the opaque oracle {', '.join(opaque)}. Give each a circuit, or "
            "put a program in its place with subs()."
        )
    if (gates := circuit_size(task)) > MAX_SIMULATED_GATES:
        times = -(-gates // MAX_SIMULATED_GATES)
        # The steps of phase estimation go as one over its error.
        mend = (
            f"Try an epsilon at least {times:,} times as large"
            if _is_number(task)
            else _FEWER_GATES
        )
        raise _too_large(
            task, f"it has {gates:,} gates, and {MAX_SIMULATED_GATES:,} would fit. {mend}"
        )


def _is_number(task: Node) -> bool:
    return isinstance(task, PhaseEstimation)


def _too_large(task: Node, reason: str) -> TooLargeError:
    return TooLargeError(
        f"{brief(task)} is too large to simulate: {reason}. estimate() gives costs at any size."
    )


def runs_from(task: Node, start: dict[int, complex]) -> Iterator[SparseState]:
    """The plain run from these amplitudes of the system or, if that is slow, the folded ones."""
    ends, gates = ends_to_run(task, len(start)), circuit_size(task)
    width = task.logical_qubits
    for end in ends:
        state, times = new_state(width, np.ones((1, 1)), end), 0.0
        state.start_from(range(width - task.system_bitsize, width), start)
        try:
            for done, _ in enumerate(gate_by_gate(task, state, {}), 1):
                if state.work_done > _TRIAL_WORK:
                    times = state.work_done * max(gates / done, 1) * len(ends) / MAX_WORK
                    if times > 1:
                        break
        except TooLargeError:
            reason = f"its state passes {MAX_AMPLITUDES:,} amplitudes. {_qubits_in(task)}"
            fits = MAX_AMPLITUDES.bit_length() - 1
            raise _too_large(task, f"{reason}, and {fits} in superposition would fit") from None
        if times > 1:
            raise _too_slow(task, times)
        yield state


def _qubits_in(task: Node) -> str:
    sizes = ", ".join(f"{size} {name}" for name, size in task.register_sizes.items())
    return f"Its qubits are {sizes}"


def _too_slow(task: Node, times: float) -> TooLargeError:
    """The state may not have reached its size yet, so these are the least that it would take."""
    mend = f"at least {math.ceil(math.log2(times))} fewer in superposition"
    if _is_number(task):  # Both its steps and its outcomes go as one over its error.
        mend += f", or an epsilon at least {math.ceil(math.sqrt(times)):,} times as large"
    return _too_large(
        task,
        f"at its pace so far it takes {math.ceil(times):,} times our limit of a minute or two. "
        f"{_qubits_in(task)}. To fit, it needs {mend}",
    )

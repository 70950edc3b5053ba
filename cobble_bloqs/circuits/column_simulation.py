"""A few columns of the block of a circuit of any width."""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from cobble_bloqs.circuits.columns import Vector
from cobble_bloqs.circuits.path_sum import PathSum, Placed
from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.circuits.wide_state import WORD, WideState
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.bloq import ControlledCircuit
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import Gate

# In the words that `WideState.apply` touches: a minute or two.
_MOST_WORK = 2 * 10**10
# Past this many ancillas, summing over paths is tried before listing their values.
_MOST_LISTED_ANCILLAS = 14
# How many of the states that have a part's control off are run through the part.
_IDLE_SAMPLES = 2


class _Stage(NamedTuple):
    """One step of the program's own circuit, with its control if it is a controlled part."""

    gates: list[Placed]
    control: int | None = None


def seeded_states(qubits: int) -> list[int]:
    """Two random basis states and their complements, so that each qubit is tried at 0 and 1."""
    source = random.Random(0)
    drawn = [source.getrandbits(qubits) for _ in range(2)]
    return list(dict.fromkeys([*drawn, *(state ^ (1 << qubits) - 1 for state in drawn)]))


def block_columns(program: Encoding, states: Sequence[int]) -> list[Vector]:
    """The block times each basis state. No oracle may be opaque."""
    system, stages = program.system_bitsize, _stages(program)
    if program.ancilla_bitsize > _MOST_LISTED_ANCILLAS:
        gates = [gate for stage in stages for gate in stage.gates]
        try:
            paths = PathSum(gates, system)
            return [paths.column(state) for state in states]
        except TooLargeError:
            pass
    return _listed_columns(stages, system, program.logical_qubits - system, states)


def _stages(program: Encoding) -> list[_Stage]:
    """With the system on the lowest wires, least significant first, and the rest in later words."""
    system, width = program.system_bitsize, program.system_bitsize + program.ancilla_bitsize
    first = -(-system // WORD) * WORD
    places = [*reversed(range(system)), *range(first, first + program.logical_qubits - system)]
    stages = []
    for operation, local, held in program.own_steps():
        wires = [places[i] for i in local]
        if isinstance(operation, Gate):
            stages.append(_Stage([(operation, wires)]))
            continue
        wires += places[width + held :]
        gates = [(cast(Gate, gate), [wires[i] for i in on]) for gate, on in expand(operation)]
        conditions = operation.conditions if isinstance(operation, ControlledCircuit) else []
        is_part = [bit for _, _, bit in conditions] == [1]
        stages.append(_Stage(gates, wires[0] if is_part else None))
    return stages


def _split_off(stages: list[_Stage], system: int) -> tuple[list[Placed], list[_Stage]]:
    """The gates before the first one on the system, and the stages that are left."""
    head: list[Placed] = []
    for k, (gates, control) in enumerate(stages):
        for i, (_, wires) in enumerate(gates):
            if min(wires, default=system) < system:
                if control is not None:
                    return head, stages[k:]
                return head + gates[:i], [_Stage(gates[i:]), *stages[k + 1 :]]
        head += gates
    return head, []


def _reversed(stages: list[_Stage]) -> list[_Stage]:
    return [_Stage(gates[::-1], control) for gates, control in reversed(stages)]


class _Runner:
    """Runs gates within one budget of work."""

    def __init__(self) -> None:
        self._work, self._random = 0, np.random.default_rng(0)

    def run(self, state: WideState, gates: Iterable[Placed]) -> WideState:
        for gate, wires in gates:
            self._work += state.apply(gate, wires)
            if self._work > _MOST_WORK:
                raise TooLargeError(
                    "The circuit is too large to simulate in a few minutes. Verify its parts, or "
                    "a smaller instance."
                )
        return state

    def run_part(self, state: WideState, gates: list[Placed], control: int) -> WideState:
        """Where the control is off the part must do nothing, which a few such states test."""
        on = state.all_set([control])
        idle = state.where(~on)
        count = min(len(idle.amplitudes), _IDLE_SAMPLES)
        sample = idle.where(self._random.choice(len(idle.amplitudes), count, replace=False))
        # The last word labels the columns. A label of its own marks each sample, by its top bits.
        sample.words[-1] = np.arange(1, count + 1, dtype=np.uint64) << np.uint64(WORD // 2)
        sample.amplitudes[:] = 1
        after = self.run(state.where(on).joined(sample), gates)
        marked = after.words[-1] >> np.uint64(WORD // 2) != 0
        change: Vector = defaultdict(complex)
        for sign, part in ((1, after.where(marked)), (-1, sample)):
            for number, amplitude in zip(part.numbers(slice(None)), part.amplitudes, strict=True):
                change[number] += sign * amplitude
        if any(abs(value) > 1e-10 for value in change.values()):
            return self.run(state, gates)
        return after.where(~marked).joined(idle)


def _listed_columns(
    stages: list[_Stage], system: int, others: int, states: Sequence[int]
) -> list[Vector]:
    """The closing gates run backwards from zero, since forwards they would spread every row of
    the column over all values of the ancillas."""
    low, runner = -(-system // WORD), _Runner()
    head, stages = _split_off(stages, system)
    tail, stages = _split_off(_reversed(stages), system)
    tail = [(gate.adjoint(), wires) for gate, wires in tail]
    shape = low + -(-others // WORD) + 1, 1
    start, end = (
        runner.run(WideState(np.zeros(shape, np.uint64), np.ones(1, complex)), gates)
        for gates in (head, tail)
    )
    count = len(start.amplitudes)
    state = start.where(np.tile(np.arange(count), len(states)))
    for label, number in enumerate(states):
        words = state.words[:, label * count : (label + 1) * count]
        words[:low] = np.frombuffer(number.to_bytes(8 * low, "little"), "<u8")[:, None]
        words[-1] = label
    for gates, control in _reversed(stages):
        state = (
            runner.run(state, gates) if control is None else runner.run_part(state, gates, control)
        )
    weights: Vector = defaultdict(complex)
    for number, amplitude in zip(end.numbers(slice(low, -1)), end.amplitudes.tolist(), strict=True):
        weights[number] += amplitude.conjugate()
    columns: list[Vector] = [defaultdict(complex) for _ in states]
    rows, rests = state.numbers(slice(low)), state.numbers(slice(low, -1))
    for label, row, rest, amplitude in zip(
        state.words[-1].tolist(), rows, rests, state.amplitudes.tolist(), strict=True
    ):
        if rest in weights:
            columns[label][row] += weights[rest] * amplitude
    return columns

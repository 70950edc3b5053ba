"""`simulate`, and the samples of an algorithm."""

from collections import defaultdict
from typing import Any, cast

import numpy as np
from scipy import sparse

from cobble_bloqs.algorithms.algorithm import Algorithm, StateAlgorithm
from cobble_bloqs.algorithms.arguments import as_column
from cobble_bloqs.algorithms.lowest_eigenvalue import Energy
from cobble_bloqs.circuits.denotation import to_matrix
from cobble_bloqs.circuits.folding import require_agreement
from cobble_bloqs.circuits.layout import require_numbers
from cobble_bloqs.circuits.outcomes import NEGLIGIBLE_CHANCE
from cobble_bloqs.circuits.running.limits import require_runnable, runs_from
from cobble_bloqs.circuits.running.result import Simulation
from cobble_bloqs.circuits.sparse_state import SparseState, TooLargeError
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.shapes.extents import LEADING, Axis
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.matrices.states.basis_state import basis_state
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.support.checks import as_fixed_count

# A ground state that is left out takes a dense eigensolver: up to a minute at this width.
_MOST_GROUND_QUBITS = 12
# Their array takes 800 MB.
_MOST_SHOTS = 10**8
# Values that agree in so many digits of the largest are one, which two outcomes decode to.
_DIGITS = 13


def simulate(task: Encoding | Algorithm, state: Any = None) -> Simulation:
    """Run a circuit gate by gate, with exact gates, and give the state that it leaves.

    Args:
        task: A program, which succeeds if its ancillas end at zero, or an algorithm. It has no
            symbol and no opaque oracle.
        state: Where the system starts, by default at all zeros: a vector, a string of bits, a
            column, or a state of another library. It is normalized first. A column takes none, and
            nor does an algorithm, but for an `energy` whose state is left out.

    Returns:
        A result with `state`, `probability` and `density_matrix`, and for wide systems
        `amplitudes`. For a program M and a unit vector v, √probability × α × state is M·v.

    Raises:
        CobbleError: It is too large to simulate. The message says what would fit.

    Example:
        >>> import cobble_bloqs as cb
        >>> result = cb.simulate(cb.diagonal([1, 0.75]), [1, 1])
        >>> abs(result.state).round(3).tolist(), round(result.probability, 3)
        ([0.8, 0.6], 0.781)
    """
    if not isinstance(task, Encoding | Algorithm):
        raise CobbleError(
            f"simulate takes a program or an algorithm, and {brief(task)} is neither. "
            "encode() makes a program of a matrix or of another library's operator."
        )
    require_runnable(task)
    if isinstance(task, Encoding) and task.alpha == 0:  # Its circuit may be that of any matrix.
        raise CobbleError(f"{brief(task)} is zero, with α = 0, so it leaves no state.")
    ends = [_End(task, run) for run in runs_from(task, _start(task, state))]
    first, last = ends[0].chances, ends[-1].chances
    require_agreement(task, max(abs(first.get(k, 0) - last.get(k, 0)) for k in first | last))
    return Simulation(
        task.system_bitsize,
        ends[-1].probability,
        _decoded(task, last) if isinstance(task, Algorithm) else {},
        [(end.rows, end.branches) for end in ends],
        task.epsilon if isinstance(task, StateAlgorithm) else 0,
    )


def sample(algorithm: Algorithm, shots: Any, seed: Any) -> np.ndarray:
    if (count := as_fixed_count(shots, "shots")) > _MOST_SHOTS:
        raise CobbleError(f"shots is at most {_MOST_SHOTS:,}. simulate() gives the exact chances.")
    try:
        random = np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise CobbleError(
            f"seed is a whole number from 0, a NumPy Generator or None; got {brief(seed)}."
        ) from error
    outcomes = simulate(algorithm).outcomes
    chances = np.array(list(outcomes.values()))
    return random.choice(np.array(list(outcomes)), count, p=chances / chances.sum())


class _End:
    """A finished run, split by the qubits that are read.

    Attributes:
        chances: Of each outcome of an algorithm for a number. Otherwise 0 stands for success, and
            1 for every failure.
    """

    def __init__(self, task: Encoding | Algorithm, run: SparseState) -> None:
        width = task.logical_qubits
        split = width - task.system_bitsize
        read = task.outcome_qubits if isinstance(task, Algorithm) else split
        amplitudes, (outcomes, others, rows) = run.grouped(
            [range(read), range(split), range(split, width)]
        )
        if isinstance(task, Encoding | StateAlgorithm):
            amplitudes, others, rows = (a[outcomes == 0] for a in (amplitudes, others, rows))
            chance = min(float(np.linalg.norm(amplitudes)) ** 2, 1.0)
            self.probability = chance if chance > NEGLIGIBLE_CHANCE else 0.0
            self.chances = {0: self.probability, 1: 1 - self.probability}
        else:
            values, group = np.unique(outcomes, return_inverse=True)
            chances = np.bincount(group, abs(amplitudes) ** 2)
            self.probability = 1.0
            self.chances = dict(zip(values.tolist(), chances.tolist(), strict=True))
        self.rows, down = np.unique(rows, return_inverse=True)
        columns, across = np.unique(others, return_inverse=True)
        unit = amplitudes / (np.linalg.norm(amplitudes) or 1)
        self.branches = sparse.csc_array((unit, (down, across)), (len(self.rows), len(columns)))


def _decoded(algorithm: Algorithm, chances: dict[int, float]) -> dict[float, float]:
    likely = {k: chance for k, chance in chances.items() if chance > NEGLIGIBLE_CHANCE}
    if isinstance(algorithm, StateAlgorithm):
        return {k == 0: chance for k, chance in likely.items()}
    values = {k: algorithm.decode(k) for k in likely}
    scale = max(map(abs, values.values())) or 1
    named: dict[float, float] = {}
    merged: dict[float, float] = defaultdict(float)
    for k in sorted(values, key=values.__getitem__):
        merged[named.setdefault(round(values[k] / scale, _DIGITS), values[k])] += likely[k]
    return merged


def _start(task: Encoding | Algorithm, state: Any) -> dict[int, complex]:
    """The system's amplitudes before the first gate."""
    if isinstance(task, Energy) and len(task.parts) == 1:
        columns = task.parts[0].extent.columns
        return _ground_state(task) if state is None else _given(task, columns, state)
    if state is None:
        return {0: 1}
    if isinstance(task, Algorithm) or task.shape[1] == 1:
        raise CobbleError(f"{brief(task)} prepares its own state from all zeros, so drop state.")
    return _given(task, task.extent.columns, state)


def _ground_state(task: Energy) -> dict[int, complex]:
    mend = "Give state= to energy, or to simulate."
    if task.overlap != 1:
        raise CobbleError(f"An overlap alone does not say where {brief(task)} starts. {mend}")
    if task.system_bitsize > _MOST_GROUND_QUBITS:
        raise TooLargeError(
            f"{brief(task)} starts in the exact ground state, which we find for at most "
            f"{_MOST_GROUND_QUBITS} qubits, and it has {task.system_bitsize}. {mend}"
        )
    vector = cast(np.ndarray, task.trial_state([to_matrix(task.parts[0])]))
    return {k: value for k, value in enumerate(vector.tolist()) if value}


def _given(task: Encoding | Algorithm, columns: Axis, state: Any) -> dict[int, complex]:
    """It has an entry for each of the program's own columns, or for each state of its qubits."""
    if isinstance(state, str):
        state = basis_state(task.system_bitsize, state)
    column = as_column(state, "simulate")
    require_numbers(column, "simulate")
    rows, full = column.extent.rows, 2**task.system_bitsize
    is_placed = rows.size == full or (rows.size, rows.places) == (columns.size, columns.places)
    is_packed = rows.size == columns.size and rows.places == LEADING and columns.has_flags
    if not (is_placed or is_packed):
        sizes = " or ".join(map(str, dict.fromkeys([columns.size, full])))
        raise CobbleError(f"{brief(task)} takes a state of {sizes} entries, and got {rows.size}.")
    amplitudes = _amplitudes_of(column)
    if is_placed:
        return amplitudes
    # A column that is rounded may leave a little in its own padding, which goes to ours.
    places = np.argsort(~columns.flags(), kind="stable").tolist()
    return {places[k]: value for k, value in amplitudes.items()}


def _amplitudes_of(column: Encoding) -> dict[int, complex]:
    if type(column) is State:  # Its circuit would give the same, after a gate for each entry.
        values = column.entries.values / column.alpha
        return dict(zip(column.entries.positions.tolist(), values.tolist(), strict=True))
    if not (result := simulate(column)).probability:
        raise CobbleError(f"simulate needs a state, and {brief(column)} is the zero vector.")
    return result.amplitudes

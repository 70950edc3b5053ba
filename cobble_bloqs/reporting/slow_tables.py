"""Tables that time things or run other tools."""

import os
import platform
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from cobble_bloqs.choosing.frontier import frontier
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.reporting.gate_tables import non_clifford_gates
from cobble_bloqs.reporting.model import Cell, Plot, Table
from cobble_bloqs.reporting.peer_optimizers import OPTIMIZERS, optimized_counts
from cobble_bloqs.suite import paper, speed
from cobble_bloqs.suite.whole_answers import Problem

# The peers' limit is in wall time, so each job needs a core of its own.
_JOBS_AT_ONCE = 2


def _machine() -> str:
    cores = f"{os.cpu_count()} {platform.machine()} cores"
    return f"Measured on {cores} with Python {platform.python_version()}."


def _rounded(value: float | None) -> float | None:
    return value and float(f"{value:.3g}")


def compile_time_table() -> Table:
    rows: list[list[Cell]] = []
    for n in range(2, 31):
        ours, theirs = speed.chebyshev_seconds(n)
        written = paper.chebyshev(n)
        rows.append(
            [
                n,
                written.queries(),
                written.optimize().queries(),
                _rounded(1e3 * ours),
                _rounded(1e3 * theirs),
            ]
        )
    columns = (
        "n",
        "Queries as written",
        "Queries optimized",
        "Ours (ms)",
        "pyqsp phases alone (ms)",
    )
    note = (
        "chebyshev-n, from its sum of monomials through optimize to OpenQASM text, beside the time "
        "that pyqsp takes for its phases. The optimizer finds that the sum is a Chebyshev "
        f"polynomial, whose phases are known in closed form. Best of three. {_machine()}"
    )
    series = {
        "Ours, to OpenQASM": [row[3] for row in rows],
        "pyqsp, phases": [row[4] for row in rows],
    }
    return Table(
        "compile-time",
        "Compile time",
        note,
        columns,
        rows,
        Plot("n", "milliseconds", range(2, 31), series),
    )


def peer_table(programs: Mapping[str, Mapping[str, Encoding]], seconds: float) -> Table:
    cases = [
        (name, form, program) for name, forms in programs.items() for form, program in forms.items()
    ]
    circuits = [program.to_qasm("nam") for _, _, program in cases]
    pool = ThreadPoolExecutor(min(_JOBS_AT_ONCE, os.cpu_count() or 1))
    rows = []
    try:
        jobs = [
            [pool.submit(optimized_counts, tool, qasm, seconds) for tool in OPTIMIZERS]
            for qasm in circuits
        ]
        waiting = tqdm(jobs, "circuit optimizers", leave=False, disable=None)
        for (name, form, program), qasm, runs in zip(cases, circuits, waiting, strict=True):
            peers = [cell for run in runs for cell in run.result()]
            rows.append([name, form, non_clifford_gates(qasm), program.logical_qubits, *peers])
    finally:
        pool.shutdown(cancel_futures=True)  # Ctrl-C must not wait for the queue.
    columns = ["Program", "Circuit", "Gates", "Qubits"]
    columns += [f"{tool} {what}" for tool in OPTIMIZERS for what in ("gates", "qubits")]
    note = (
        "Non-Clifford gates and qubits after Qiskit (level 3), pytket (FullPeepholeOptimise), "
        f"PyZX (full_reduce) and QuiZX (full_simp), each within {seconds:g} s. PyZX and QuiZX "
        "round each angle to a fraction of π, QuiZX to about seven digits. Their circuits are "
        "counted, not verified."
    )
    return Table("optimizers", "Circuit optimizers", note, columns, rows)


def _whole_cost(circuit: Any) -> list[Cell]:
    """An algorithm counts its own runs, and a block encoding stands for α."""
    cost = estimate(circuit)
    runs = cost.subnormalization if isinstance(circuit, Encoding) else 1
    return [round(cost.total_t_count * runs), cost.logical_qubits]


def _choice(problem: Problem) -> list[Cell]:
    task, found = problem.task(), []
    ours = speed.seconds(lambda: found.append(frontier(task, problem.epsilon)), 1)
    single = partial(problem.task().optimize, objective="t", epsilon=problem.epsilon)
    theirs = speed.seconds(single, 1)
    costs = *_whole_cost(task), *_whole_cost(found[0].within())
    return [problem.epsilon, *costs, len(found[0]), *map(_rounded, (ours, theirs, ours / theirs))]


def choosing_table(problems: Mapping[str, Problem]) -> Table:
    names = tqdm(problems, "frontiers", leave=False, disable=None)
    rows = [[name, *_choice(problems[name])] for name in names]
    columns = ["Problem", "ε", "T count as written", "Qubits as written", "Cheapest T count"]
    columns += ["Cheapest's qubits", "Frontier points", "Frontier (s)", "One optimize (s)"]
    columns += ["Frontier / optimize"]
    note = (
        "Each task as a user would write it, and its cheapest circuit within the whole error ε. "
        "T counts are over all runs, and for an evolution or a matrix they are times α. The whole "
        'frontier is timed beside one optimize(objective="t", epsilon=ε), once each and on a task '
        "built anew. The dense matrix is exact as written, and a molecule's energy is already the "
        "cheapest. LiH joins this table when --data has a file of Pauli terms whose name starts "
        f"with lih. {_machine()}"
    )
    return Table("choosing", "The cheapest whole answer", note, columns, rows)


def speed_table(files: Sequence[Path], measured: Sequence[speed.Timing] = ()) -> Table:
    """`measured` are timings that the run has taken already."""
    benchmarks = [*speed.benchmarks(files), lambda: iter(measured)]
    rows = [
        [
            c.what,
            c.unit,
            _rounded(c.value),
            c.against,
            _rounded(c.other),
            _rounded(c.other and c.value / c.other),
        ]
        for measure in tqdm(benchmarks, "speed", leave=False, disable=None)
        for c in measure()
    ]
    columns = ("Benchmark", "Unit", "Ours", "Against", "That", "Ours / that")
    note = (
        "Both sides of a ratio come from the same run. Memory is tracemalloc's peak, except for "
        f"a fit. {_machine()}"
    )
    return Table("speed", "Speed and memory", note, columns, rows)

"""The fit that `heuristic=True` takes for a molecule, and what it costs to find."""

import multiprocessing
import re
import signal
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.choosing.molecules import heuristic_fit
from cobble_bloqs.suite.speed import Timing


class TimedFit(NamedTuple):
    molecule: Molecule | None
    timings: list[Timing]


def timed_fit(name: str, molecule: Molecule, epsilon: float) -> TimedFit:
    """In a process of its own, whose peak memory is known: tracemalloc slows a fit severalfold."""
    quiet_ctrl_c = signal.signal, (signal.SIGINT, signal.SIG_DFL)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), *quiet_ctrl_c) as pool:
        found, messages = pool.submit(_measured, name, molecule, epsilon).result()
    for message in messages:
        warnings.warn(f"{name}: {message}", stacklevel=2)
    return found


def _measured(name: str, molecule: Molecule, epsilon: float) -> tuple[TimedFit, list[str]]:
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        fitted = heuristic_fit(molecule, epsilon)
    timings = [Timing(f"Fit {name} and choose its circuit", "s", time.perf_counter() - start)]
    if (peak := _peak_megabytes()) is not None:
        timings.append(Timing(f"Fit {name}, the peak of its whole process", "MB", peak))
    return TimedFit(fitted, timings if fitted else []), [str(each.message) for each in caught]


def _peak_megabytes() -> float | None:
    """Only on Linux. The figure of `getrusage` would include the parent's."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text() if status.exists() else "")
    return int(found[1]) * 1024 / 1e6 if found else None

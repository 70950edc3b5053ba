"""The tables of the suite's report."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

import attrs
from tqdm import tqdm

from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.load import load
from cobble_bloqs.inputs.molecule import holds_integrals, molecule
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.reporting import (
    algorithm_tables,
    chemistry_tables,
    cost_tables,
    gate_tables,
    lattice_tables,
    slow_tables,
)
from cobble_bloqs.reporting.dynamics_table import dynamics_table
from cobble_bloqs.reporting.model import Cell, Report, Table, shown
from cobble_bloqs.reporting.summary_tables import summary_table, within_table
from cobble_bloqs.suite.fits import TimedFit, timed_fit
from cobble_bloqs.suite.molecules import hydrogen_chains, installed
from cobble_bloqs.suite.whole_answers import PROBLEMS, Problem, of_hamiltonian


def _molecules(paths: list[Path], full: bool) -> dict[str, Molecule]:
    molecules = hydrogen_chains()
    for path in paths:
        if (found := molecule(path)).electrons is None:
            raise CobbleError(f"{path}: --data needs the number of electrons. Add NELEC to it.")
        molecules[path.name if path.name not in molecules else str(path)] = found
    return molecules | installed() if full else molecules


def _fits(molecules: dict[str, Molecule]) -> dict[str, TimedFit]:
    names = tqdm(molecules, "fits", leave=False, disable=None)
    return {name: timed_fit(name, molecules[name], chemistry_tables.ENERGY_ERROR) for name in names}


def _problems(pauli_files: list[Path], options: Namespace) -> dict[str, Problem]:
    """The time and the errors of a file's problems are meant for LiH, so no other joins."""
    found: dict[str, Problem] = {}
    for path in pauli_files:
        if path.name.lower().startswith("lih"):
            loaded = partial(load, path, options.key, reverse=options.reverse)
            found |= of_hamiltonian(path.stem, loaded)
    return found | PROBLEMS


def _rounded(cells: Sequence[Cell]) -> list[Cell]:
    # Twelve digits come first, so that round-off does not decide a tie such as 1.000005.
    return [float(shown(float(f"{c:.12g}"))) if isinstance(c, float) else c for c in cells]


def _as_shown(table: Table) -> Table:
    """With only the digits that a reader sees. Later ones differ between machines."""
    plot = table.plot and attrs.evolve(
        table.plot, series={name: _rounded(cells) for name, cells in table.plot.series.items()}
    )
    return attrs.evolve(table, rows=[_rounded(row) for row in table.rows], plot=plot)


def suite_report(options: Namespace) -> Report:
    integral_files = [path for path in options.data if holds_integrals(path)]
    pauli_files = [path for path in options.data if path not in integral_files]
    molecules, hamiltonians = _molecules(integral_files, options.full), {}
    for path in pauli_files:
        program = load(path, options.key, reverse=options.reverse)
        if (
            not isinstance(program, PauliSum)
            or not program.is_hermitian()
            or len(program.table) < 2
        ):
            raise CobbleError(f"{path}: --data takes Hamiltonians of two or more real Pauli terms.")
        hamiltonians[path.name if path.name not in hamiltonians else str(path)] = program
    # A fit is slow and differs between machines, and the quick report is neither.
    fits = _fits(molecules) if options.full else {}
    fitted = {name: fit.molecule for name, fit in fits.items()}
    timings = [timing for fit in fits.values() for timing in fit.timings]
    circuits = cache(gate_tables.gate_benchmarks)
    makers: list[Callable[[], Table]] = [
        cost_tables.fusion_table,
        cost_tables.method_table,
        cost_tables.beyond_table,
        cost_tables.function_table,
        lambda: gate_tables.gate_table(circuits()),
        gate_tables.qualtran_table,
        lambda: gate_tables.input_table(hamiltonians),
        lattice_tables.hubbard_table,
        lambda: dynamics_table(options.full),
        algorithm_tables.phase_estimation_table,
        lambda: chemistry_tables.chemistry_table(molecules, fitted),
    ]
    if options.full:
        makers.insert(5, lambda: slow_tables.peer_table(circuits(), options.time_limit))
        makers.append(lambda: slow_tables.choosing_table(_problems(pauli_files, options)))
        makers.append(slow_tables.compile_time_table)
        makers.append(lambda: slow_tables.speed_table(pauli_files, timings))
    tables = [make() for make in tqdm(makers, "tables", leave=False, disable=None)]
    tables = [_as_shown(table) for table in (summary_table(tables), within_table(tables), *tables)]
    return Report("cobble_bloqs: the Cobble paper's evaluation, and past it", tables)

"""What each command does. Each returns the text for standard output."""

from __future__ import annotations

import math
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import attrs
from tqdm import tqdm

from cobble_bloqs.circuits.verification import allowed_error
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.load import load
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.reporting import cost_tables, gate_tables, slow_tables
from cobble_bloqs.reporting.files import write_whole
from cobble_bloqs.reporting.formats import FORMATS
from cobble_bloqs.reporting.formats.data import as_json, json_object, table_as_csv
from cobble_bloqs.reporting.formats.latex import as_latex_document
from cobble_bloqs.reporting.formats.page import as_html
from cobble_bloqs.reporting.inputs import estimated, optimized, prepared, read_input
from cobble_bloqs.reporting.model import Report, Table


def _program(options: Namespace) -> Encoding:
    (program,) = prepared([read_input(options.input, options)], options)
    return optimized(program, options)


def _record(fields: dict[str, Any], options: Namespace) -> str:
    """One result: an object in JSON, a header and a row in CSV, and otherwise two columns."""
    if options.format == "json":
        return json_object(fields)
    sentences = " ".join(fields.get("assumptions", ()))
    cells = {k: (", ".join(v) or None) if isinstance(v, list) else v for k, v in fields.items()}
    if options.format == "csv":
        cells |= {"assumptions": sentences or None} if "assumptions" in cells else {}
        return table_as_csv(Table("result", "", "", list(cells), [list(cells.values())]))
    cells.pop("assumptions", None)
    table = Table("result", options.input, sentences, ("Field", "Value"), list(cells.items()))
    return FORMATS[options.format](Report("", [table]))


def run_estimate(options: Namespace) -> str:
    result = estimated(_program(options), options)
    fields = result.to_dict()
    if options.physical:
        hardware = attrs.asdict(result.physical(options.physical))
        del hardware["uncosted_oracles"]
        if options.format == "json" and hardware["hours_with_repetitions"] == math.inf:
            hardware["hours_with_repetitions"] = None
        fields |= {f"physical_{k.removeprefix('physical_')}": v for k, v in hardware.items()}
    return _record(fields, options)


def run_compile(options: Namespace) -> str:
    if options.output is not None and options.output.exists():
        source = Path(options.input.partition(".py:")[0] + ".py" * (".py:" in options.input))
        if source.exists() and options.output.samefile(source):
            raise CobbleError(f"{options.output} is the input. Choose another output file.")
    text = _program(options).to_qasm(options.gateset)
    if options.output is None or str(options.output) == "-":
        return text
    write_whole(options.output, text)
    print(f"Wrote {options.output}", file=sys.stderr)
    return ""


def run_verify(options: Namespace) -> str:
    program = _program(options)
    return _record({"error": program.verify(), "tolerance": allowed_error(program)}, options)


def run_report(options: Namespace) -> str:
    if options.out.exists() and not options.out.is_dir():
        raise CobbleError(f"{options.out} is not a folder. Choose another with --out.")
    report = _own_report(options) if options.inputs else _suite_report(options)
    files = {
        "report.md": FORMATS["markdown"](report),
        "report.json": as_json(report),
        "report.tex": as_latex_document(report),
        "report.html": as_html(report),
    }
    files |= {f"{table.name}.csv": table_as_csv(table) for table in report.tables}
    inputs = {Path(text).resolve() for text in (*options.inputs, *options.data)}
    if clashes := [name for name in files if (options.out / name).resolve() in inputs]:
        raise CobbleError(f"The report would replace its input {clashes[0]}. Choose another --out.")
    for name, content in files.items():
        write_whole(options.out / name, content)
    print(f"Wrote {options.out / 'report.html'} and {len(files) - 1} more files", file=sys.stderr)
    return FORMATS[options.format](report)


def _own_report(options: Namespace) -> Report:
    names = list(dict.fromkeys(options.inputs))
    programs = prepared([read_input(name, options) for name in names], options)
    forms = {}
    for name, program in tqdm(list(zip(names, programs, strict=True)), leave=False, disable=None):
        levels = {f"Level {k}": optimized(program, options, k) for k in range(1, options.level + 1)}
        forms[name] = {
            form: estimated(each, options)
            for form, each in ({"As written": program} | levels).items()
        }
    return Report("cobble_bloqs report", [cost_tables.program_table(forms)])


def _suite_report(options: Namespace) -> Report:
    hamiltonians = {}
    for path in options.data:
        program = load(path, options.key, reverse=options.reverse)
        if (
            not isinstance(program, PauliSum)
            or not program.is_hermitian()
            or len(program.table) < 2
        ):
            raise CobbleError(f"{path}: --data takes Hamiltonians of two or more real Pauli terms.")
        hamiltonians[path.name if path.name not in hamiltonians else str(path)] = program
    circuits = cache(gate_tables.gate_benchmarks)
    makers: list[Callable[[], Table]] = [
        cost_tables.fusion_table,
        cost_tables.method_table,
        cost_tables.beyond_table,
        cost_tables.function_table,
        lambda: gate_tables.gate_table(circuits()),
        gate_tables.qualtran_table,
        lambda: gate_tables.input_table(hamiltonians),
        slow_tables.compile_time_table,
    ]
    if options.full:
        makers.insert(5, lambda: slow_tables.peer_table(circuits(), options.time_limit))
        makers.append(lambda: slow_tables.speed_table(options.data))
    tables = [make() for make in tqdm(makers, "tables", leave=False, disable=None)]
    return Report("cobble_bloqs: the Cobble paper's evaluation, and past it", tables)


COMMANDS: dict[str, Callable[[Namespace], str]] = {
    "estimate": run_estimate,
    "compile": run_compile,
    "verify": run_verify,
    "report": run_report,
}

"""`report`: write tables in every format."""

import sys
import time
from argparse import Namespace
from pathlib import Path

from cobble_bloqs.choosing.own_errors import owners_in
from cobble_bloqs.cli.arguments import MODELS, further_inputs
from cobble_bloqs.cli.choices import frontier_or_why_not, with_cheapest_beside
from cobble_bloqs.cli.files import write_together
from cobble_bloqs.cli.points import points_around
from cobble_bloqs.cli.programs import answer_of, estimated, has_task, optimized, prepared
from cobble_bloqs.cli.progress import stage
from cobble_bloqs.cli.reading import read_input
from cobble_bloqs.cli.suite_report import suite_report
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting import cost_tables
from cobble_bloqs.reporting.answers.section import section_of
from cobble_bloqs.reporting.formats import FORMATS
from cobble_bloqs.reporting.formats.data import as_json, table_as_csv
from cobble_bloqs.reporting.formats.latex import as_latex_document
from cobble_bloqs.reporting.formats.page import as_html
from cobble_bloqs.reporting.model import Report
from cobble_bloqs.support.progress import watched


def run(options: Namespace) -> str:
    if options.out.exists() and not options.out.is_dir():
        raise CobbleError(f"{options.out} is not a folder. Choose another with --out.")
    report = _own_report(options) if options.inputs else suite_report(options)
    files = {
        "report.md": FORMATS["markdown"](report),
        "report.json": as_json(report),
        "report.tex": as_latex_document(report),
        "report.html": as_html(report),
    }
    tables = [*report.tables, *(t for section in report.sections for t in section.tables if t.rows)]
    files |= {f"{table.name}.csv": table_as_csv(table) for table in tables}
    inputs = {
        Path(text).resolve() for text in (*options.inputs, *options.data, *further_inputs(options))
    }
    if clashes := [name for name in files if (options.out / name).resolve() in inputs]:
        raise CobbleError(f"The report would replace its input {clashes[0]}. Choose another --out.")
    write_together({options.out / name: content for name, content in files.items()})
    print(f"Wrote {options.out / 'report.html'} and {len(files) - 1} more files", file=sys.stderr)
    return FORMATS[options.format](report)


def _own_report(options: Namespace) -> Report:
    names = list(dict.fromkeys(options.inputs))
    inputs = [read_input(name, options) for name in names]
    start = time.monotonic()
    tasks = prepared(inputs, options)
    building = (time.monotonic() - start) / len(names)
    forms, sections = {}, []
    for k in watched(range(len(names)), "Inputs") if len(names) > 1 else [0]:
        start = time.monotonic()
        answer = answer_of(names[k], inputs[k], tasks[k], options)
        points = points_around(answer, options, building + time.monotonic() - start)
        lower = [
            optimized(tasks[k], options, level) for level in range(options.level + options.cheapest)
        ]
        # Only the answer is warned of. The table gives the error of each form.
        costs = [estimated(program, options, on_miss=lambda _: None) for program in lower]
        forms[names[k]] = {
            f"Level {level}" if level else "As written": cost for level, cost in enumerate(costs)
        }
        own = f"Level {options.level}" if options.level else "As written"
        forms[names[k]]["Cheapest" if options.cheapest else own] = answer.cost
        hardware = options.physical or MODELS[0], options.factories or 1
        is_task = has_task(options) or options.cheapest or owners_in(answer.asked)
        circuits = frontier_or_why_not(answer, options) if is_task else None
        answer = with_cheapest_beside(answer, options)
        with stage("Drawing"):
            sections.append(section_of(answer, points, circuits, *hardware, f"input-{k + 1}-"))
    return Report("cobble_bloqs report", [cost_tables.program_table(forms)], sections)

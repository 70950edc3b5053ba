"""`report`: write tables in every format."""

import sys
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

import attrs

from cobble_bloqs.choosing.own_errors import owners_in
from cobble_bloqs.cli.arguments import MODELS, further_inputs
from cobble_bloqs.cli.choices import frontier_or_why_not, with_cheapest_beside
from cobble_bloqs.cli.points import points_around
from cobble_bloqs.cli.programs import answer_of, estimated, has_task, optimized, prepared
from cobble_bloqs.cli.progress import stage
from cobble_bloqs.cli.provenance import provenance
from cobble_bloqs.cli.reading import read_input
from cobble_bloqs.cli.suite_report import suite_report
from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.costs.sweep import grid
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting import cost_tables
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.section import section_of
from cobble_bloqs.reporting.comparing.entries import entry_of, name_at
from cobble_bloqs.reporting.comparing.ratios import rated
from cobble_bloqs.reporting.comparing.table import comparison_table
from cobble_bloqs.reporting.files import write_together
from cobble_bloqs.reporting.formats import FORMATS, files_of
from cobble_bloqs.reporting.model import DEFAULT_TITLE, Report, Section
from cobble_bloqs.support.progress import watched


def run(options: Namespace) -> str:
    if options.out.exists() and not options.out.is_dir():
        raise CobbleError(f"{options.out} is not a folder. Choose another with --out.")
    report = _own_report(options) if options.inputs else suite_report(options)
    title = report.title if options.title is None else options.title
    report = attrs.evolve(report, title=title, provenance=provenance(options))
    files = files_of(report)
    inputs = {
        Path(text).resolve() for text in (*options.inputs, *options.data, *further_inputs(options))
    }
    if clashes := [name for name in files if (options.out / name).resolve() in inputs]:
        raise CobbleError(f"The report would replace its input {clashes[0]}. Choose another --out.")
    write_together({options.out / name: content for name, content in files.items()})
    print(f"Wrote {options.out / 'report.html'} and {len(files) - 1} more files", file=sys.stderr)
    return FORMATS[options.format](report)


def _own_report(options: Namespace) -> Report:
    """A sweep's last point gets the sections."""
    labels, points = list(options.designs), grid("--set", options.sweep)
    inputs = [read_input(text, options) for text in options.designs.values()]
    entries, forms, sections = [], {}, []
    for point in watched(points, "Points") if len(points) > 1 else points:
        at_point = Namespace(**vars(options) | {"set": [*options.set, *point.items()]})
        start = time.monotonic()
        tasks = prepared(inputs, at_point)
        building = (time.monotonic() - start) / len(labels)
        for k in watched(range(len(labels)), "Inputs") if len(labels) > 1 else [0]:
            start = time.monotonic()
            answer = answer_of(name_at(labels[k], point), inputs[k], tasks[k], at_point)
            seconds = building + time.monotonic() - start
            forms[answer.name] = _forms(answer, tasks[k], at_point)
            if len(labels) > 1 or options.sweep:
                entries.append(entry_of(labels[k], point, answer, *_hardware(options)))
            if point is points[-1]:
                sections.append(_section(answer, at_point, seconds, f"input-{k + 1}-"))
    baseline = labels[0] if options.baseline is None else options.baseline
    comparison = comparison_table(rated(entries, baseline)) if entries else None
    return Report(DEFAULT_TITLE, [cost_tables.program_table(forms)], sections, comparison)


def _hardware(options: Namespace) -> tuple[str, int | None]:
    return options.physical or MODELS[0], options.factories


def _forms(answer: Answer, task: Any, options: Namespace) -> dict[str, Estimate]:
    """The costs at each level up to the answer's own."""
    lower = [optimized(task, options, level) for level in range(options.level + options.cheapest)]
    # Only the answer is warned of. The table gives the error of each form.
    costs = [estimated(program, options, on_miss=lambda _: None) for program in lower]
    forms = {f"Level {level}" if level else "As written": cost for level, cost in enumerate(costs)}
    own = f"Level {options.level}" if options.level else "As written"
    cheapest = "Cheapest, fitted" if answer.fit else "Cheapest"
    return forms | {cheapest if options.cheapest else own: answer.cost}


def _section(answer: Answer, options: Namespace, seconds: float, prefix: str) -> Section:
    is_task = has_task(options) or options.cheapest or owners_in(answer.asked)
    circuits = frontier_or_why_not(answer, options) if is_task else None
    # After the frontier, which reuses the answer's fit only while no others have displaced it.
    points = points_around(answer, options, seconds)
    answer = with_cheapest_beside(answer, options)
    with stage("Drawing"):
        return section_of(answer, points, circuits, *_hardware(options), prefix)

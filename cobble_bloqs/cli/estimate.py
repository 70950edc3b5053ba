"""`estimate`: print a program's costs."""

import math
from argparse import Namespace
from typing import Any

import attrs

from cobble_bloqs.cli.choices import with_cheapest_beside
from cobble_bloqs.cli.programs import answer_of, prepared
from cobble_bloqs.cli.progress import stage
from cobble_bloqs.cli.reading import read_input
from cobble_bloqs.cli.records import fit_fields, record
from cobble_bloqs.costs.breakdown import COLUMNS
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.trees import breakdown_table, parts_in_words
from cobble_bloqs.reporting.formats import FORMATS
from cobble_bloqs.reporting.formats.data import json_rows
from cobble_bloqs.reporting.model import Report, Section, Table

# These follow the hardware's first fields, so that a CSV column keeps its place between versions.
_LATER_FIELDS = ("synthesis_error", "assumptions", "repetitions", "total_t_count", "cliffords")
_LATER_HARDWARE = ("physical_factories", "physical_assumptions")


def run(options: Namespace) -> str:
    read = read_input(options.input, options)
    answer = answer_of(options.input, read, prepared([read], options)[0], options)
    with stage("Estimating"):
        if options.physical:
            answer = answer.on_hardware(options.physical, options.factories)
        parts = parts_in_words(answer.cost) if options.breakdown else None
    if options.format in ("json", "csv"):
        fields = _fields(answer, options)
        if parts is not None:
            rows = [list(row.values()) for row in parts[COLUMNS].to_dict("records")]
            fields["breakdown"] = json_rows(Table("", "", "", COLUMNS, rows))
        return record(fields, options)
    answer = with_cheapest_beside(answer, options)
    tables = [] if parts is None else [breakdown_table(parts)]
    section = Section(answer.name, answer.facts(), tables, answer.assumptions)
    return FORMATS[options.format](Report("", [], [section]))


def _fields(answer: Answer, options: Namespace) -> dict[str, Any]:
    fields = answer.cost.to_dict()
    fields["assumptions"] = [*answer.defaults, *fields["assumptions"]]
    if answer.hardware:
        hardware = attrs.asdict(answer.hardware)
        del hardware["uncosted_oracles"]
        if options.format == "json" and hardware["hours_with_repetitions"] == math.inf:
            hardware["hours_with_repetitions"] = None
        fields |= {f"physical_{k.removeprefix('physical_')}": v for k, v in hardware.items()}
    later = {name: fields.pop(name) for name in _LATER_FIELDS + _LATER_HARDWARE if name in fields}
    return fields | later | {"synthesis": answer.synthesis} | fit_fields(answer.program, options)

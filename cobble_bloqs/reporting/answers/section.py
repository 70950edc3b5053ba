"""All that a report says about one input."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import pandas as pd

from cobble_bloqs.choosing.frontier import Frontier
from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.choices import circuits_table, machines_table
from cobble_bloqs.reporting.answers.kinds import error_kind
from cobble_bloqs.reporting.answers.models import models_table
from cobble_bloqs.reporting.answers.quantities import bound, duration, worded
from cobble_bloqs.reporting.answers.trees import breakdown_table, parts_in_words, program_tree
from cobble_bloqs.reporting.frontier_plot import plot_frontier
from cobble_bloqs.reporting.icicle import plot_breakdown
from cobble_bloqs.reporting.model import Plot, Section, Table
from cobble_bloqs.support.scalars import is_symbolic


class Points(NamedTuple):
    """The answer at each error that was asked for, and a sentence on those that are left out."""

    answers: Mapping[float, Answer]
    left_out: Sequence[str]


def section_of(
    answer: Answer,
    points: Points | None,
    circuits: Frontier[Any] | str | None,
    model: str,
    factories: int | None,
    prefix: str,
) -> Section:
    """With hardware, where the model can run the program.

    Args:
        circuits: The frontier of a task, or a sentence on why it has none.
        prefix: It starts the tables' names.
    """
    cost, notes = answer.cost, []
    try:
        answer = answer.on_hardware(model, factories)
    except CobbleError as error:
        notes.append(str(error))
    opening = [] if circuits is None else [circuits_table(answer, circuits)]
    tables = [
        *opening,
        program_tree(answer.program),
        _breakdown(cost),
        *([] if points is None else [_against_epsilon(points, answer.unit)]),
        _frontier(cost, model, notes),
        models_table(cost),
    ]
    if isinstance(circuits, Frontier) and len(circuits) > 1:
        tables.append(machines_table(answer, circuits, model))
    named = [attrs.evolve(table, name=prefix + table.name) for table in tables]
    return Section(answer.name, answer.facts(), named, answer.assumptions, len(opening))


def _breakdown(cost: Estimate) -> Table:
    parts = parts_in_words(cost)
    has_shares = cost.t_count != 0 and not is_symbolic(*parts["t_count"])
    plot = plot_breakdown(parts.assign(part=parts["words"])) if has_shares else None
    return attrs.evolve(breakdown_table(parts), plot=plot)


def _at_least(figures: str, costs: Sequence[Estimate]) -> list[str]:
    names = ", ".join(dict.fromkeys(name for cost in costs for name in cost.uncosted_oracles))
    return [f"{figures} are at least these, without {names}."] if names else []


def _against_epsilon(points: Points, unit: str) -> Table:
    errors = sorted(points.answers)
    answers = [points.answers[error] for error in errors]
    gates = [answer.cost.total_t_count for answer in answers]
    rows = [
        [
            worded(error),
            worded(a.whole_error, bound),
            *map(worded, (count, a.cost.logical_qubits, a.calls)),
            a.construction,
        ]
        for error, a, count in zip(errors, answers, gates, strict=True)
    ]
    columns = ["Epsilon", "Whole error", "T gates in all", "Logical qubits", "Calls a run"]
    columns.append("Built as")
    if any(answer.fit for answer in answers):
        columns.append("Error")
        rows = [[*row, error_kind(a.program)] for row, a in zip(rows, answers, strict=True)]
    label = f"epsilon in{unit}" if unit else "epsilon"
    has_line = len(rows) > 1 and not is_symbolic(*gates)
    plot = Plot(label, "T gates in all", errors, {"T gates": gates}, True) if has_line else None
    method = ["Each point is built anew, with the same options."] if len(rows) > 1 else []
    opaque = _at_least("T counts", [answer.cost for answer in answers])
    note = " ".join([*method, *opaque, *points.left_out])
    return Table("epsilon", f"Cost against {label}", note, columns, rows, plot)


def _frontier(cost: Estimate, model: str, failures: list[str]) -> Table:
    """`failures` says why the answer has no hardware, if it has none."""
    try:
        choices = cost.frontier(model)
        failures = [f"By the {model} model, the choices that no other beats on both.", *failures]
    except CobbleError as error:
        choices, failures = pd.DataFrame(), [*failures, str(error)]
    rows = [
        [
            worded(row["physical_qubits"]),
            duration(row["hours"]),
            *map(worded, (row["hours"], row["factories"], row["code_distance"])),
            worded(row["error"], bound),
        ]
        for row in choices.to_dict("records")
    ]
    columns = ["Physical qubits", "Time", "Hours", "Factories", "Code distance", "Fault a run"]
    plot = plot_frontier(choices) if rows else None
    note = " ".join([*dict.fromkeys(failures), *_at_least("Times", [cost] if rows else [])])
    return Table("frontier", "Qubits against time", note, columns, rows, plot)

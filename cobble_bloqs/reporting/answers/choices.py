"""The tables of a task's frontier."""

from typing import Any

import attrs
from matplotlib.figure import Figure

from cobble_bloqs.choosing.frontier import Frontier
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import MIXED_FALLBACK
from cobble_bloqs.reporting.answers.answer import THE_FIT, Answer
from cobble_bloqs.reporting.answers.kinds import error_kind, fit_of
from cobble_bloqs.reporting.answers.quantities import bound, duration, worded
from cobble_bloqs.reporting.frontier_plot import plot_frontier
from cobble_bloqs.reporting.model import Table


def circuits_table(answer: Answer, circuits: Frontier[Any] | str) -> Table:
    name, title = "circuits", "T gates against qubits"
    if isinstance(circuits, str):
        return Table(name, title, circuits, [], [])
    rows, has_fits = [], any(map(fit_of, circuits))
    for circuit, method in zip(circuits.circuits, circuits.table["method"], strict=True):
        cost = estimate(circuit, synthesis=answer.synthesis)
        own = attrs.evolve(answer, program=circuit, cost=cost)
        parts = own.error_parts
        of_task = parts.pop("the task", 0) + parts.pop("the light cone", 0)
        of_fit = [worded(parts.pop(THE_FIT, 0), bound), error_kind(circuit)] if has_fits else []
        of_inputs = sum(parts.values())
        errors = of_task, of_inputs, own.whole_error - cost.epsilon
        figures = cost.logical_qubits, cost.total_t_count, cost.subnormalization
        cells = *map(worded, figures), *(worded(each, bound) for each in errors)
        rows.append([*cells, *of_fit, method])
    columns = ["Logical qubits", "T gates in all", "α", "Error of the task"]
    columns += [
        "Of its inputs",
        "Of synthesis",
        *(["Of the fit", "Error"] if has_fits else []),
        "Built as",
    ]
    note = (
        "The circuits that no other beats on both, each with where its whole error went. "
        "--cheapest takes the last, or with --max-qubits the last that fits."
    )
    if answer.synthesis != MIXED_FALLBACK.name:
        note += f" They were chosen, and are plotted, under {MIXED_FALLBACK.name} synthesis."
    if opaque := ", ".join(answer.cost.uncosted_oracles):
        note += f" Fewer queries to {opaque} come first, and their gates are left out."
    return Table(name, title, note, columns, rows, _with_fits_ringed(circuits))


def _with_fits_ringed(circuits: Frontier[Any]) -> Figure:
    figure = circuits.plot()
    if any(map(fit_of, circuits)):
        (axes,) = figure.axes
        fitted = circuits.table[[fit_of(circuit) is not None for circuit in circuits]]
        places = fitted["logical_qubits"], fitted["total_t_count"]
        rings = axes.scatter(*places, s=120, facecolors="none", edgecolors="black")
        axes.legend([rings], ["fitted: the error is estimated"])
    return figure


def machines_table(answer: Answer, circuits: Frontier[Any], model: str) -> Table:
    name, title = "machines", "Circuit and factories together"
    try:
        choices = circuits.physical(
            model, error_budget=answer.cost.error_budget, synthesis=answer.synthesis
        )
    except CobbleError as error:
        return Table(name, title, str(error), [], [])
    fields = "hours", "logical_qubits", "total_t_count", "factories", "code_distance"
    rows = [
        [worded(row["physical_qubits"]), duration(row["hours"]), *(worded(row[k]) for k in fields)]
        for row in choices.to_dict("records")
    ]
    columns = ["Physical qubits", "Time", "Hours", "Logical qubits", "T gates in all"]
    columns += ["Factories", "Code distance"]
    if any(map(fit_of, circuits)):
        columns.append("Error")
        for row, circuit in zip(rows, choices["circuit"], strict=True):
            row.append(error_kind(circuit))
    note = f"By the {model} model, over all of the circuits above. Fewer T gates on more qubits "
    note += "is often the worse machine."
    return Table(name, title, note, columns, rows, plot_frontier(choices))

"""A comparison's table: every figure for a program, and a few for a reader."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from cobble_bloqs.costs.estimate import FIELDS
from cobble_bloqs.reporting.answers.quantities import amount, bound, worded
from cobble_bloqs.reporting.comparing.entries import assumptions_of
from cobble_bloqs.reporting.comparing.figure import comparison_figure, has_figure
from cobble_bloqs.reporting.comparing.ratios import T_GATES, Rated, Ratios
from cobble_bloqs.reporting.model import Cell, Table, listed

_NAME, _TITLE = "comparison", "Comparison"


def records(ratios: Ratios) -> list[dict[str, Any]]:
    """The rows of `Comparison.table`."""
    rows = []
    for row in ratios.rows:
        entry = row.entry
        figures = {name: getattr(entry.answer.cost, name) for name in FIELDS}
        figures["assumptions"] = tuple(entry.assumptions)
        figures |= {"measure": ratios.measure, "cost": row.cost, "ratio": row.ratio}
        figures["caveats"] = row.caveats
        if entry.model:
            hardware = entry.answer.hardware
            figures["physical_qubits"] = hardware and hardware.physical_qubits
            figures["hours"] = hardware and hardware.hours
        point = {_apart(name, ["design", *figures]): v for name, v in entry.point.items()}
        rows.append({"design": entry.design} | point | figures)
    return rows


def _apart(name: str, taken: Collection[str]) -> str:
    return f"{name}_swept" if name in taken else name


def _data(ratios: Ratios) -> Table:
    def cell(name: str, value: Any) -> Cell:
        separator = " " if name == "assumptions" else ", "
        return separator.join(value) or None if isinstance(value, tuple) else value

    rows = records(ratios)
    cells = [[cell(*item) for item in row.items()] for row in rows]
    return Table(_NAME, _TITLE, "", list(rows[0]), cells)


def _marked(sign: str, words: Callable[[Cell], str], value: Cell) -> str:
    return sign + words(value)


def _with_margin(alpha: Cell) -> str:
    """An α of 1.0015 shows in T gates × α, so it must not be rounded to 1."""
    return f"{alpha:.5g}" if isinstance(alpha, float) and 1 < alpha < 2 else amount(alpha)


def _cells(row: Rated, ratios: Ratios) -> dict[str, Cell]:
    answer = row.entry.answer
    cost, hardware = answer.cost, answer.hardware
    at_least = partial(_marked, ("≥ " if cost.uncosted_oracles else ""), amount)
    cells = {ratios.measure: worded(row.cost), "Ratio": worded(row.ratio)}
    cells["Logical qubits"] = worded(cost.logical_qubits)
    if row.entry.model:
        cells["Physical qubits"] = worded(hardware and hardware.physical_qubits, at_least)
        cells["Hours"] = worded(hardware and hardware.hours, at_least)
    cells[T_GATES] = worded(cost.total_t_count, at_least)
    if any(each.entry.answer.cost.subnormalization != 1 for each in ratios.rows):
        cells["α"] = worded(cost.subnormalization, _with_margin)
    cells["Error"] = worded(answer.whole_error, bound)
    if any(each.caveats for each in ratios.rows):
        cells["Unlike the baseline"] = listed(row.caveats)
    point = {_apart(name, ["Design", *cells]): v for name, v in row.entry.point.items()}
    return {"Design": row.entry.design} | point | cells


def _note(ratios: Ratios) -> str:
    entries = [row.entry for row in ratios.rows]
    where = " at the same point" if entries[0].point else ""
    sentences = [
        f"The ratio is a design's “{ratios.measure}” over that of “{ratios.baseline}”{where}.",
        ratios.reason,
    ]
    if any(row.cost is None for row in ratios.rows):
        sentences.append(
            "A design has no ratio if it gives another kind of answer, or leaves out other oracles."
        )
    if any(row.caveats and row.ratio is not None for row in ratios.rows):
        sentences.append("A ratio is not corrected for what the last column names.")
    if model := entries[0].model:
        sentences.append(
            f"Hardware is by the {model} model, for one run of a program or all of an algorithm."
        )
    if any(entry.answer.cost.uncosted_oracles for entry in entries):
        sentences.append("Gates and hardware leave out opaque oracles, where a design has any.")
    return " ".join(filter(None, sentences))


def comparison_table(ratios: Ratios, with_plot: bool = True) -> Table:
    rows = [_cells(row, ratios) for row in ratios.rows]
    return Table(
        _NAME,
        _TITLE,
        _note(ratios),
        list(rows[0]),
        [list(row.values()) for row in rows],
        comparison_figure(ratios) if with_plot and has_figure(ratios) else None,
        assumptions=assumptions_of([row.entry for row in ratios.rows]),
        data=_data(ratios),
    )

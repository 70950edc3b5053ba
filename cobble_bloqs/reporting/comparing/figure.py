"""One plot with all designs: bars, or lines against a swept value."""

import itertools
import numbers
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.reporting.answers.quantities import amount, counted
from cobble_bloqs.reporting.comparing.entries import name_at
from cobble_bloqs.reporting.comparing.ratios import Rated, Ratios
from cobble_bloqs.reporting.model import is_number, shown
from cobble_bloqs.reporting.plots import COLOURS, floats, is_wide, plain_label
from cobble_bloqs.support.scalars import is_symbolic

# In inches. At this width the text is still legible in a paper's column, and on a phone.
_WIDTH, _HEIGHT, _BAR_HEIGHT, _LEGEND_LINE = 5.6, 3.2, 0.55, 0.22
# Characters in a line of a bar's name, and in a whole name.
_NAME_WIDTH, _LONGEST_NAME = 22, 60
# They tell lines apart in black and white.
_MARKERS = "os^Dv<>"


def has_figure(ratios: Ratios) -> bool:
    return any(is_number(row.cost) for row in ratios.rows)


def comparison_figure(ratios: Ratios) -> Figure:
    if not has_figure(ratios):
        raise CobbleError("A plot needs numbers. Give every symbol its values.")
    figure = Figure(figsize=(_WIDTH, _HEIGHT), layout="constrained")
    axes = figure.add_subplot(axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    if (x := _abscissa(ratios)) is None:
        _bars(axes, ratios)
        figure.set_size_inches(_WIDTH, _BAR_HEIGHT * (len(ratios.rows) + 1))
        return figure
    names = _lines(axes, ratios, x)
    legend = figure.legend(axes.lines, ["-"] * len(names), loc="outside upper left", frameon=False)
    # Matplotlib would drop a name that starts with an underscore, and typeset one with dollars.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=brief(shown(name), _LONGEST_NAME), parse_math=False)
    figure.set_size_inches(_WIDTH, _HEIGHT + _LEGEND_LINE * len(names))
    return figure


def _abscissa(ratios: Ratios) -> str | None:
    """The last swept name that has several values, all of them real."""
    points = [row.entry.point for row in ratios.rows]
    for name in reversed(list(points[0])):
        values = [point[name] for point in points]
        if all(isinstance(value, numbers.Real) for value in values) and len(set(values)) > 1:
            return name
    return None


def _beside_bar(row: Rated) -> str:
    if not is_number(row.cost):
        return "a formula" if is_symbolic(row.cost) else "not comparable"
    qubits = row.entry.answer.cost.logical_qubits
    words = [] if row.ratio is None else [f"{amount(row.ratio)} ×"]
    words += [] if is_symbolic(qubits) else [counted(qubits, "qubit")]
    return "\n".join(
        [", ".join(words), *([brief(", ".join(row.caveats), 24)] if row.caveats else [])]
    )


def _bars(axes: Axes, ratios: Ratios) -> None:
    rows, costs = ratios.rows, floats(row.cost for row in ratios.rows)
    colours = [COLOURS[row.entry.design == ratios.baseline] for row in rows]
    axes.barh(range(len(rows)), costs, 0.6, color=colours)
    if is_wide(costs):
        axes.set(xscale="log", xlim=(np.nanmin(costs) / 10, None))
    names = [brief(shown(name_at(r.entry.design, r.entry.point)), _LONGEST_NAME) for r in rows]
    wrapped = [textwrap.fill(name, _NAME_WIDTH) for name in names]
    axes.set_yticks(range(len(rows)), wrapped, parse_math=False)
    for place, row in enumerate(rows):
        frame = axes.get_yaxis_transform()
        axes.text(1.02, place, _beside_bar(row), va="center", transform=frame, parse_math=False)
    axes.set(xlabel=plain_label(ratios.measure), ylim=(len(rows) - 0.5, -0.5))
    if axes.get_xscale() == "linear":
        axes.xaxis.set_major_formatter(lambda value, _: amount(value))
        axes.locator_params(axis="x", nbins=2)
    axes.grid(axis="x", color="#e2e5eb")


def _lines(axes: Axes, ratios: Ratios, x: str) -> list[str]:
    """Gives a name for each line."""
    lines: dict[str, list[Rated]] = {}
    for row in sorted(ratios.rows, key=lambda row: row.entry.point[x]):
        others = {name: value for name, value in row.entry.point.items() if name != x}
        lines.setdefault(name_at(row.entry.design, others), []).append(row)
    styles, names = zip(itertools.cycle(COLOURS), itertools.cycle(_MARKERS)), []
    for (name, rows), (colour, marker) in zip(lines.items(), styles, strict=False):
        costs = floats(row.cost for row in rows)
        axes.plot([float(row.entry.point[x]) for row in rows], costs, color=colour, marker=marker)
        remark = " (unlike the baseline)" if any(row.caveats for row in rows) else ""
        names.append(name + (" (not comparable)" if np.isnan(costs).all() else remark))
    places = np.array([float(row.entry.point[x]) for row in ratios.rows])
    if places.min() > 0 and places.max() >= 10 * places.min():
        axes.set_xscale("log")
    if is_wide(floats(row.cost for row in ratios.rows)):
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)
        axes.yaxis.set_major_formatter(lambda value, _: amount(value))
    axes.set(xlabel=plain_label(x), ylabel=plain_label(ratios.measure))
    axes.grid(axis="y", color="#e2e5eb")
    return names

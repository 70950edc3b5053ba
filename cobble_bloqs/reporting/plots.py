"""Plots, drawn without pyplot so that no window opens and no global figure is kept."""

import io
import math
import re
import warnings
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cobble_bloqs.costs.estimate import FIELDS
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.reporting.model import Cell, Plot, is_number, shown

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#777777", "#F0E442"]


def plain_label(text: Cell) -> str:
    """Matplotlib would read text between dollar signs as mathematics."""
    return brief(shown(text), 40).replace("$", r"\$")


def floats(cells: Any) -> np.ndarray:
    return np.array([float(c) if is_number(c) and abs(c) < 1e300 else math.nan for c in cells])


def is_wide(values: np.ndarray) -> bool:
    known = values[np.isfinite(values)]
    return bool(len(known) and known.min() > 0 and known.max() > 20 * known.min())


def figure_of(plot: Plot) -> Figure:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    axes = figure.add_subplot()
    axes.set_prop_cycle(color=COLOURS)
    series = [floats(values) for values in plot.series.values()]
    handles = (_lines if all(map(is_number, plot.x)) else _bars)(axes, plot, series)
    if is_wide(np.concatenate(series)):
        axes.set_yscale("log")
    axes.set(xlabel=plain_label(plot.x_label), ylabel=plain_label(plot.y_label), axisbelow=True)
    axes.grid(axis="y", color="#e2e5eb")
    axes.spines[["top", "right"]].set_visible(False)
    if len(handles) > 1:
        figure.legend(
            handles, list(map(plain_label, plot.series)), loc="outside right upper", frameon=False
        )
    return figure


def _lines(axes: Axes, plot: Plot, series: list[np.ndarray]) -> list[Any]:
    if plot.log_x or is_wide(floats(plot.x)):
        axes.set_xscale("log")
    return [axes.plot(floats(plot.x), values, marker="o", markersize=4)[0] for values in series]


def _bars(axes: Axes, plot: Plot, series: list[np.ndarray]) -> list[Any]:
    places, width = np.arange(len(plot.x)), 0.8 / len(series)
    slant: dict[str, Any] = {"rotation": 18, "ha": "right"} if len(places) > 4 else {}
    axes.set_xticks(places, list(map(plain_label, plot.x)), **slant)
    axes.set_xlim(-0.6, max(len(places), 3) - 0.4)
    return [axes.bar(places - 0.4 + (k + 0.5) * width, v, width) for k, v in enumerate(series)]


def as_svg(plot: Plot | Figure, salt: str) -> str:
    text = io.StringIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The browser draws the text.
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure = figure_of(plot) if isinstance(plot, Plot) else plot
        figure.savefig(text, format="svg", metadata=metadata)
    svg = text.getvalue()
    return re.sub(r' xmlns(?::\w+)?="[^"]*"', "", svg[svg.index("<svg") :], count=2)


def plot_sweep(table: pd.DataFrame, x: Any = None, y: str = "total_cost") -> Figure:
    """Plot one cost of a `sweep` against a parameter.

    Args:
        table: What `sweep` gives.
        x: The parameter, by default the last one swept. The others give one line a combination.
        y: The column of the cost.

    Returns:
        A Matplotlib figure.

    Example:
        >>> import cobble_bloqs as cb
        >>> table = cb.sweep(lambda n: cb.laplacian(n), {"n": [10, 20, 40]})
        >>> cb.plot_sweep(table, y="t_count").axes[0].get_xlabel()
        'n'
    """
    parameters = [name for name in table.columns if name not in FIELDS]
    x = parameters[-1] if x is None and parameters else str(x)
    x = f"{x}_swept" if f"{x}_swept" in parameters else x
    if x not in parameters or y not in table.columns or table.empty:
        raise CobbleError(f"Plot one of {list(table.columns)} against one of {parameters}.")
    others, points = [name for name in parameters if name != x], sorted(set(table[x].tolist()))
    lines: dict[str, dict[Any, Any]] = {}
    for row in table.to_dict("records"):
        if not is_number(row[y]):
            raise CobbleError(f"{y} is {row[y]}, which is no number. Sweep every symbol in it.")
        lines.setdefault(", ".join(f"{name} = {shown(row[name])}" for name in others), {})[
            row[x]
        ] = row[y]
    series = {name: [line.get(point) for point in points] for name, line in lines.items()}
    return figure_of(Plot(x.removesuffix("_swept"), y, points, series))

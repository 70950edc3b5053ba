"""The plots of hours against physical qubits, and of T gates against logical ones."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.model import ALPHA_NEAR_ONE, Plot
from cobble_bloqs.reporting.plots import figure_of

_COLUMNS = ["physical_qubits", "hours", "factories"]
# More labels than this run into each other.
_MOST_LABELS = 12


def plot_frontier(table: pd.DataFrame) -> Figure:
    """Plot hours against physical qubits. For T gates against logical qubits, see `Frontier.plot`.

    Args:
        table: What `Estimate.frontier` gives.

    Returns:
        A Matplotlib figure, with the number of factories at its points.

    Example:
        >>> import cobble_bloqs as cb
        >>> (axes,) = cb.plot_frontier(cb.estimate(cb.laplacian(20)).frontier()).axes
        >>> axes.get_xlabel(), axes.get_ylabel()
        ('physical qubits', 'hours')
    """
    if not isinstance(table, pd.DataFrame) or table.empty or set(_COLUMNS) - set(table.columns):
        raise CobbleError(f"Plot a table from Estimate.frontier(), with the columns {_COLUMNS}.")
    qubits, hours, factories = (table[name].tolist() for name in _COLUMNS)
    figure = figure_of(Plot("physical qubits", "hours", qubits, {"hours": hours}))
    (axes,) = figure.axes
    axes.xaxis.set_major_formatter(EngFormatter())
    axes.margins(x=0.08, y=0.12)
    if axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)
    for k in range(0, len(table), -(-len(table) // _MOST_LABELS)):
        unit = "" if k else " factory" if factories[k] == 1 else " factories"
        axes.annotate(
            f"{factories[k]}{unit}", (qubits[k], hours[k]), (4, 5), textcoords="offset points"
        )
    return figure


def plot_circuits(table: pd.DataFrame) -> Figure:
    """Of a `Frontier.table`. A step holds from its own qubits up to those of the next."""
    is_scaled = table["subnormalization"].max() > ALPHA_NEAR_ONE * table["subnormalization"].min()
    costs = table["total_t_count"] * (table["subnormalization"] if is_scaled else 1)
    label = "T gates × α" if is_scaled else "T gates in all"
    series = {label: [float(cost) for cost in costs]}
    figure = figure_of(Plot("logical qubits", label, table["logical_qubits"].tolist(), series))
    (axes,) = figure.axes
    axes.lines[0].set_drawstyle("steps-post")
    if axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)
    return figure

"""A breakdown as an icicle chart."""

from decimal import Decimal

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.reporting.model import shown
from cobble_bloqs.support.scalars import is_symbolic

_WIDTH, _ROW_HEIGHT, _FONT_SIZE = 10, 0.55, 9
# Characters of that size that fit across the whole chart.
_CHARACTERS = 135
# A narrower box would be under a pixel, and a deeper chart would not fit a page.
_LEAST_SHARE, _MOST_DEPTH = 1e-3, 12
_COLOURS = ["#bcd9ee", "#f6d9a0", "#b5e0d2", "#ebc9dc", "#f2c3a3", "#d5d9e2"]


def _fitted(text: str, share: float) -> str:
    """Cut to its box. Matplotlib is told not to read it as mathematics."""
    characters = int(share * _CHARACTERS) - 1
    return brief(text, characters) if len(text) <= characters or characters > 3 else ""


def plot_breakdown(table: pd.DataFrame) -> Figure:
    """Plot where the T gates go.

    Args:
        table: What `breakdown` gives, in numbers.

    Returns:
        A Matplotlib figure. Each part lies under the one that runs it, as wide as its share.

    Example:
        >>> import cobble_bloqs as cb
        >>> figure = cb.plot_breakdown(cb.breakdown(cb.laplacian(20)))
        >>> figure.axes[0].get_xlabel()
        'Share of 76 T gates'
    """
    needed = {"part", "depth", "runs", "t_count"}
    if not isinstance(table, pd.DataFrame) or table.empty or not needed <= set(table.columns):
        raise CobbleError("plot_breakdown takes the table that breakdown() gives.")
    rows = table.to_dict("records")
    if is_symbolic(*(row["t_count"] for row in rows)):
        raise CobbleError("A plot needs numbers. Put them in with subs() before breakdown().")
    whole, top = rows[0]["t_count"], rows[0]["depth"]
    figure = Figure(layout="constrained")
    axes, starts, colours, levels = figure.add_subplot(), {0: 0.0}, dict[str, str](), 1
    for row in rows:
        depth = row["depth"] - top
        share = row["t_count"] / whole if whole else float(not depth)
        left = starts[depth + 1] = starts.get(depth, 0.0)
        starts[depth] = left + share
        if share < _LEAST_SHARE or depth >= _MOST_DEPTH:
            continue
        levels = max(levels, depth + 1)
        colour = colours.setdefault(row["part"], _COLOURS[len(colours) % len(_COLOURS)])
        axes.add_patch(Rectangle((left, depth), share, 1, facecolor=colour, edgecolor="white"))
        figures = f"{share:.0%}" + (f", ×{_count(row['runs'])}" if row["runs"] != 1 else "")
        label = "\n".join(_fitted(line, share) for line in (shown(row["part"]), figures))
        place = left + share / 2, depth + 0.5
        axes.text(*place, label, ha="center", va="center", size=_FONT_SIZE, parse_math=False)
    figure.set_size_inches(_WIDTH, _ROW_HEIGHT * levels + 0.7)
    axes.set(xlim=(0, 1), ylim=(levels, 0), yticks=[], xlabel=f"Share of {_count(whole)} T gates")
    axes.xaxis.set_major_formatter("{x:.0%}")
    axes.spines[["top", "left", "right"]].set_visible(False)
    return figure


def _count(number: object) -> str:
    if not isinstance(number, int):
        return shown(number)
    return f"{number:,}" if number < 10**7 else f"{Decimal(number):.2e}"

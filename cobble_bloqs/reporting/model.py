"""A report as data, apart from any format."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import attrs

# The version of the JSON that `estimate` and `report` write.
SCHEMA_VERSION = 1

# A number, a formula, text, or None for an empty cell.
Cell: TypeAlias = Any


@attrs.frozen
class Plot:
    """Series over common x values: bars if those are names, and lines if they are numbers."""

    x_label: str
    y_label: str
    x: Sequence[Any]
    series: Mapping[str, Sequence[Cell]]


@attrs.frozen
class Table:
    """Rows under a title.

    Args:
        name: A short identifier, which names the table's own file.
        note: How the figures come about.
    """

    name: str
    title: str
    note: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    plot: Plot | None = None

    def is_numeric(self, column: int) -> bool:
        return any(is_number(row[column]) for row in self.rows) and all(
            is_number(row[column]) or len(shown(row[column])) < 12 for row in self.rows
        )


@attrs.frozen
class Report:
    title: str
    tables: Sequence[Table]


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float)


def shown(cell: Cell) -> str:
    """A cell for a reader: floats to six digits, and characters that do not print as escapes."""
    if isinstance(cell, float):
        return f"{cell:.1f}" if 1e5 <= abs(cell) < 1e9 else f"{cell:.6g}"
    text = "–" if cell is None else str(cell)
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def bars(y_label: str, rows: Sequence[Sequence[Cell]], column: int) -> Plot | None:
    """One group of bars for each value of the first column, with a bar for each of the second."""
    values = {
        (row[0], row[1]): row[column] for row in rows if is_number(row[column]) and row[column] > 0
    }
    groups, kinds = ([*dict.fromkeys(key[side] for key in values)] for side in (0, 1))
    series = {kind: [values.get((group, kind)) for group in groups] for kind in kinds}
    return Plot("", y_label, groups, series) if values else None

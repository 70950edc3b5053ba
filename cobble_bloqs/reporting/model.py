"""A report as data, apart from any format."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import attrs

# A number, a formula, text, or None for an empty cell.
Cell: TypeAlias = Any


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

    def is_numeric(self, column: int) -> bool:
        return all(row[column] is None or isinstance(row[column], int | float) for row in self.rows)


@attrs.frozen
class Report:
    title: str
    tables: Sequence[Table]


def shown(cell: Cell) -> str:
    """A cell for a reader: floats to six digits, and whole ones in full."""
    if isinstance(cell, float):
        return f"{cell:.1f}" if 1e5 <= abs(cell) < 1e9 else f"{cell:.6g}"
    return "–" if cell is None else " ".join(str(cell).splitlines())

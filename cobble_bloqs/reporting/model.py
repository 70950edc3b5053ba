"""A report as data, apart from any format."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import attrs

# The version of the JSON that `estimate` and `report` write.
SCHEMA_VERSION = 1
# Up to this α, the cost of α runs tells a reader nothing new.
ALPHA_NEAR_ONE = 1.01

# A number, a formula, text, or None for an empty cell.
Cell: TypeAlias = Any


@attrs.frozen
class Worded:
    """A number that a reader sees as `text`, and that CSV and JSON give in full."""

    value: Any
    text: str

    def __str__(self) -> str:
        return self.text


@attrs.frozen
class Plot:
    """Series over common x values: bars if those are names, and lines if they are numbers.

    Args:
        log_x: Whether x is logarithmic even where its range is narrow.
    """

    x_label: str
    y_label: str
    x: Sequence[Any]
    series: Mapping[str, Sequence[Cell]]
    log_x: bool = False


@attrs.frozen
class Table:
    """Rows under a title.

    Args:
        name: A short identifier, which names the table's own file.
        note: How the figures come about.
        plot: A `Plot`, or a Matplotlib figure.
        depths: Of each row, if the first column is a tree in depth-first order.
    """

    name: str
    title: str
    note: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    plot: Any = None
    depths: Sequence[int] = ()

    def is_numeric(self, column: int) -> bool:
        cells = [row[column] for row in self.rows]
        words = [cell for cell in cells if not (is_number(cell) or isinstance(cell, Worded))]
        return len(words) < len(cells) and all(len(shown(cell)) < 12 for cell in words)

    def outlined(self) -> list[Sequence[Cell]]:
        """The header and the rows, with a dot for each level of a tree."""
        if not self.depths:
            return [self.columns, *self.rows]
        pairs = zip(self.depths, self.rows, strict=True)
        return [self.columns, *(["· " * depth + row[0], *row[1:]] for depth, row in pairs)]


@attrs.frozen
class Facts:
    """Labelled lines under a heading."""

    title: str
    lines: Sequence[tuple[str, str]]


@attrs.frozen
class Section:
    """All about one input.

    Args:
        facts: The first group is the answer.
        tables: One with no rows says in its note why.
        opening: How many of the tables stand right after the answer, on a page.
    """

    title: str
    facts: Sequence[Facts]
    tables: Sequence[Table]
    assumptions: Sequence[str]
    opening: int = 0

    def as_tables(self) -> list[Table]:
        rows = [[group.title, *line] for group in self.facts for line in group.lines]
        note = " ".join(self.assumptions)
        return [Table("answer", self.title, note, ("About", "Item", "Value"), rows), *self.tables]


@attrs.frozen
class Report:
    title: str
    tables: Sequence[Table]
    sections: Sequence[Section] = ()

    def all_tables(self) -> list[Table]:
        return [*(t for section in self.sections for t in section.as_tables()), *self.tables]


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

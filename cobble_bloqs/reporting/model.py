"""A report as data, apart from any format."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import attrs

# The version of the JSON that `estimate` and `report` write.
SCHEMA_VERSION = 1
DEFAULT_TITLE = "cobble_bloqs report"
# Up to this α, the cost of α runs tells a reader nothing new.
ALPHA_NEAR_ONE = 1.01

# A number, a formula, text, or None for an empty cell.
Cell: TypeAlias = Any


@attrs.frozen
class Worded:
    """A value that a reader sees as `text`, and that CSV and JSON give in full."""

    value: Any
    text: str

    def __str__(self) -> str:
        return self.text


class Phrase(str):
    """Text that keeps its formulas as `pieces`, for a format that can typeset them.

    `+` keeps them too, and an f-string does not.
    """

    pieces: tuple[Any, ...]

    def __new__(cls, *pieces: Any) -> "Phrase":
        phrase = super().__new__(cls, "".join(map(str, pieces)))
        phrase.pieces = tuple(each for piece in pieces for each in pieces_of(piece))
        return phrase

    def __add__(self, other: str) -> "Phrase":
        return Phrase(self, other)

    def __radd__(self, other: str) -> "Phrase":
        return Phrase(other, self)


def pieces_of(cell: Cell) -> tuple[Any, ...]:
    return cell.pieces if isinstance(cell, Phrase) else (cell,)


def listed(texts: Iterable[str]) -> Phrase:
    return Phrase(*[piece for text in texts for piece in (", ", text)][1:])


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
        assumptions: Sentences on what the figures rest on.
        data: What CSV and JSON give, if that is more than a reader takes in.
    """

    name: str
    title: str
    note: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    plot: Any = None
    depths: Sequence[int] = ()
    assumptions: Sequence[str] = ()
    data: "Table | None" = None

    def is_numeric(self, column: int) -> bool:
        cells = [value_of(row[column]) for row in self.rows]
        words = [cell for cell in cells if not is_number(cell)]
        return len(words) < len(cells) and all(len(shown(cell)) < 12 for cell in words)

    def outlined(self) -> list[Sequence[Cell]]:
        """The header and the rows, with a dot for each level of a tree."""
        if not self.depths:
            return [self.columns, *self.rows]
        pairs = zip(self.depths, self.rows, strict=True)
        return [self.columns, *([Phrase("· " * depth, row[0]), *row[1:]] for depth, row in pairs)]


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
        columns = "About", "Item", "Value"
        answer = Table("answer", self.title, "", columns, rows, assumptions=self.assumptions)
        return [answer, *self.tables]


@attrs.frozen
class Report:
    """A reader gets the comparison, the sections and the tables, in that order.

    Args:
        provenance: What it takes to make the report again. The JSON has it.
    """

    title: str
    tables: Sequence[Table]
    sections: Sequence[Section] = ()
    comparison: Table | None = None
    provenance: Mapping[str, Any] | None = None

    @property
    def opening(self) -> list[Table]:
        return [self.comparison] if self.comparison else []

    def all_tables(self) -> list[Table]:
        within = [table for section in self.sections for table in section.as_tables()]
        return [*self.opening, *within, *self.tables]


def value_of(cell: Cell) -> Cell:
    return cell.value if isinstance(cell, Worded) else cell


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

"""CSV and JSON, with numbers at full precision."""

import csv
import io
import json
import math
from collections.abc import Sequence
from typing import Any

from cobble_bloqs.reporting.model import SCHEMA_VERSION, Cell, Report, Table, is_number, value_of


def _plain(cell: Cell) -> Any:
    cell = value_of(cell)
    return cell if cell is None or (is_number(cell) and abs(cell) < math.inf) else str(cell)


def _inert(cell: Cell) -> Any:
    """A spreadsheet would run text that starts like a formula, but not after an apostrophe."""
    value = _plain(cell)
    risky = isinstance(value, str) and (
        value.lstrip().startswith(tuple("=+-@")) or value.startswith(("\t", "\r"))
    )
    return f"'{value}" if risky else value


def _grid(table: Table) -> list[Sequence[Cell]]:
    """The header and the rows. A tree's depths are a last column."""
    table = table.data or table
    rows = [table.columns, *table.rows]
    if not table.depths:
        return rows
    return [[*row, depth] for row, depth in zip(rows, ["Depth", *table.depths], strict=True)]


def table_as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in _grid(table))
    return text.getvalue()


def as_csv(report: Report) -> str:
    return "\r\n".join(map(table_as_csv, report.tables))


def json_rows(table: Table) -> list[dict[str, Any]]:
    header, *rows = _grid(table)
    return [dict(zip(header, map(_plain, row), strict=True)) for row in rows]


def _json_tables(tables: Sequence[Table]) -> list[dict[str, Any]]:
    notes = [" ".join(filter(None, [table.note, *table.assumptions])) for table in tables]
    return [
        {"name": table.name, "title": table.title, "note": note, "rows": json_rows(table)}
        for table, note in zip(tables, notes, strict=True)
    ]


def as_json(report: Report) -> str:
    fields: dict[str, Any] = {"title": report.title, "tables": _json_tables(report.tables)}
    if report.sections:
        fields["sections"] = [
            {"title": section.title, "tables": _json_tables(section.as_tables())}
            for section in report.sections
        ]
    if report.comparison:
        (fields["comparison"],) = _json_tables([report.comparison])
    if report.provenance:
        fields["provenance"] = report.provenance
    return json_object(fields)


def json_object(fields: dict[str, Any]) -> str:
    return json.dumps({"schema_version": SCHEMA_VERSION} | fields, indent=2, allow_nan=False) + "\n"

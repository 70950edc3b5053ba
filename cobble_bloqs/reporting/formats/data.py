"""CSV and JSON, with numbers at full precision."""

import csv
import io
import json
import math
from typing import Any

from cobble_bloqs.reporting.model import SCHEMA_VERSION, Cell, Report, Table, is_number


def _plain(cell: Cell) -> Any:
    return cell if cell is None or (is_number(cell) and abs(cell) < math.inf) else str(cell)


def _inert(cell: Cell) -> Any:
    """A spreadsheet would run text that starts like a formula, but not after an apostrophe."""
    value = _plain(cell)
    risky = isinstance(value, str) and (
        value.lstrip().startswith(tuple("=+-@")) or value.startswith(("\t", "\r"))
    )
    return f"'{value}" if risky else value


def table_as_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in (table.columns, *table.rows))
    return text.getvalue()


def as_csv(report: Report) -> str:
    return "\r\n".join(map(table_as_csv, report.tables))


def as_json(report: Report) -> str:
    tables = [
        {
            "name": table.name,
            "title": table.title,
            "note": table.note,
            "rows": [dict(zip(table.columns, map(_plain, row), strict=True)) for row in table.rows],
        }
        for table in report.tables
    ]
    return json_object({"title": report.title, "tables": tables})


def json_object(fields: dict[str, Any]) -> str:
    return json.dumps({"schema_version": SCHEMA_VERSION} | fields, indent=2, allow_nan=False) + "\n"

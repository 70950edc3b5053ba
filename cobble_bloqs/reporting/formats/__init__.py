"""Renderers. In every one of them, text that a user gave us stays text."""

from collections.abc import Callable

from cobble_bloqs.reporting.formats.data import as_csv, as_json, table_as_csv
from cobble_bloqs.reporting.formats.latex import as_latex, as_latex_document
from cobble_bloqs.reporting.formats.page import as_html
from cobble_bloqs.reporting.formats.text import as_markdown, as_plain_text
from cobble_bloqs.reporting.model import Report

FORMATS: dict[str, Callable[[Report], str]] = {
    "table": as_plain_text,
    "json": as_json,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}


def files_of(report: Report) -> dict[str, str]:
    """The text of each file in a report's folder."""
    files = {
        "report.md": as_markdown(report),
        "report.json": as_json(report),
        "report.tex": as_latex_document(report),
        "report.html": as_html(report),
    }
    within = [table for section in report.sections for table in section.tables if table.rows]
    tables = [*report.opening, *report.tables, *within]
    return files | {f"{table.name}.csv": table_as_csv(table) for table in tables}

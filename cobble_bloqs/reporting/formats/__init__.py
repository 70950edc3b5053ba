"""Renderers. In every one of them, text that a user gave us stays text."""

from collections.abc import Callable

from cobble_bloqs.reporting.formats.data import as_csv, as_json
from cobble_bloqs.reporting.formats.latex import as_latex
from cobble_bloqs.reporting.formats.text import as_markdown, as_plain_text
from cobble_bloqs.reporting.model import Report

FORMATS: dict[str, Callable[[Report], str]] = {
    "table": as_plain_text,
    "json": as_json,
    "csv": as_csv,
    "markdown": as_markdown,
    "latex": as_latex,
}

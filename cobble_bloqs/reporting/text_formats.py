"""Reports as plain text and Markdown."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable

from cobble_bloqs.reporting.model import Report, Table, shown


def _aligned(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
    rows = [[escape(shown(cell)) for cell in row] for row in (table.columns, *table.rows)]
    for i in range(len(table.columns)):
        width = max(3, *(len(row[i]) for row in rows))
        pad = str.rjust if table.is_numeric(i) else str.ljust
        for row in rows:
            row[i] = pad(row[i], width)
    return rows


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def plain_text(report: Report) -> str:
    blocks = []
    for table in report.tables:
        header, *rows = _aligned(table, _printable)
        lines = ["  ".join(row).rstrip() for row in (header, ["-" * len(h) for h in header], *rows)]
        note = textwrap.wrap(_printable(table.note), 100)
        blocks.append("\n".join([_printable(table.title), *note, "", *lines]))
    return "\n\n".join(blocks) + "\n"


def _markdown_text(text: str) -> str:
    text = _printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]|#~$]", r"\\\g<0>", text)


def markdown(report: Report) -> str:
    blocks = [f"# {_markdown_text(report.title)}"]
    for table in report.tables:
        header, *rows = _aligned(table, _markdown_text)
        rule = ["-" * (len(h) - 1) + "-:"[table.is_numeric(i)] for i, h in enumerate(header)]
        lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
        blocks += [
            f"## {_markdown_text(table.title)}",
            _markdown_text(table.note),
            "\n".join(lines),
        ]
    return "\n\n".join(filter(None, blocks)) + "\n"

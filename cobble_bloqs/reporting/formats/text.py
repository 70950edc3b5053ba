"""Plain text and Markdown."""

import html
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


def as_plain_text(report: Report) -> str:
    blocks = []
    for table in report.tables:
        header, *rows = _aligned(table, str)
        lines = ["  ".join(row).rstrip() for row in (header, ["-" * len(h) for h in header], *rows)]
        blocks.append(
            "\n".join([shown(table.title), *textwrap.wrap(shown(table.note), 100), "", *lines])
        )
    return "\n\n".join(blocks) + "\n"


def _escaped(text: str) -> str:
    return re.sub(
        r"[\\`*_\[\]|#~$@]|:(?=//)|(?<=www)\.", r"\\\g<0>", html.escape(text, quote=False)
    )


def as_markdown(report: Report) -> str:
    blocks = [f"# {_escaped(shown(report.title))}"] * bool(report.title)
    for table in report.tables:
        header, *rows = _aligned(table, _escaped)
        rule = ["-" * (len(h) - 1) + "-:"[table.is_numeric(i)] for i, h in enumerate(header)]
        lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
        blocks += [
            f"## {_escaped(shown(table.title))}",
            _escaped(shown(table.note)),
            "\n".join(lines),
        ]
    return "\n\n".join(filter(None, blocks)) + "\n"

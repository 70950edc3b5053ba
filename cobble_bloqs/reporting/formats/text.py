"""Plain text and Markdown."""

import html
import re
import textwrap
from collections.abc import Callable, Sequence

from cobble_bloqs.reporting.model import Cell, Report, Section, Table, shown

_WIDTH = 100


def _aligned(
    table: Table, cells: Sequence[Sequence[Cell]], escape: Callable[[str], str]
) -> list[list[str]]:
    rows = [[escape(shown(cell)) for cell in row] for row in cells]
    for i in range(len(table.columns)):
        width = max(3, *(len(row[i]) for row in rows))
        pad = str.rjust if table.is_numeric(i) else str.ljust
        for row in rows:
            row[i] = pad(row[i], width)
    return rows


def _branches(depths: Sequence[int]) -> list[str]:
    """The lines to the left of each row of a tree. They are found from the last row up."""
    guides, continues = [], set[int]()
    for depth in reversed(depths):
        stems = "".join("│ " if level in continues else "  " for level in range(1, depth))
        guides.append(stems + ("├ " if depth in continues else "└ ") * (depth > 0))
        continues = {level for level in continues if level < depth} | {depth}
    return guides[::-1]


def _wrapped(text: str, first: str = "") -> list[str]:
    """A formula or a name is never cut within a word."""
    return textwrap.wrap(
        shown(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _plain_table(table: Table) -> str:
    cells = table.rows
    if table.depths:
        pairs = zip(_branches(table.depths), cells, strict=True)
        cells = [[guide + str(row[0]), *row[1:]] for guide, row in pairs]
    header, *rows = _aligned(table, [table.columns, *cells], str)
    lines = ["  ".join(row).rstrip() for row in (header, ["-" * len(h) for h in header], *rows)]
    text = "\n".join([shown(table.title), *_wrapped(table.note), *(["", *lines] if rows else [])])
    return "\n\n".join([text, *_plain_assumptions(table.assumptions)])


def _plain_assumptions(sentences: Sequence[str]) -> list[str]:
    lines = [line for text in sentences for line in _wrapped(text, "  - ")]
    return ["\n".join(["Assumptions", *lines])] if lines else []


def _plain_section(section: Section) -> str:
    width = max(len(label) for group in section.facts for label, _ in group.lines)
    blocks = [
        [shown(section.title) if k == 0 else group.title]
        + [line for label, text in group.lines for line in _wrapped(text, f"  {label:{width}}  ")]
        for k, group in enumerate(section.facts)
    ]
    texts = [*map("\n".join, blocks), *_plain_assumptions(section.assumptions)]
    return "\n\n".join([*texts, *map(_plain_table, section.tables)])


def as_plain_text(report: Report) -> str:
    blocks = [*map(_plain_table, report.opening), *map(_plain_section, report.sections)]
    blocks += map(_plain_table, report.tables)
    return "\n\n".join(blocks) + "\n"


def _escaped(text: str) -> str:
    return re.sub(
        r"[\\`*_\[\]|#~$@]|:(?=//)|(?<=www)\.", r"\\\g<0>", html.escape(text, quote=False)
    )


def _paragraph(text: str) -> str:
    """A name at the start of a line must not open a list."""
    return re.sub(r"^(\d*)([-+.)])(?= )", r"\1\\\2", _escaped(shown(text)).lstrip())


def as_markdown(report: Report) -> str:
    blocks = [f"# {_escaped(shown(report.title))}"] if report.title else []
    for table in report.all_tables():
        header, *rows = _aligned(table, table.outlined(), _escaped)
        rule = ["-" * (len(h) - 1) + "-:"[table.is_numeric(i)] for i, h in enumerate(header)]
        lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
        blocks += [
            f"## {_escaped(shown(table.title))}",
            _paragraph(table.note),
            "\n".join(lines) if rows else "",
            "Assumptions:" if table.assumptions else "",
            "\n".join(f"- {_paragraph(sentence)}" for sentence in table.assumptions),
        ]
    return "\n\n".join(filter(None, blocks)) + "\n"

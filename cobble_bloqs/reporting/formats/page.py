"""One self-contained HTML page, with its plots as inline SVG."""

import html
from collections.abc import Sequence
from itertools import zip_longest

from cobble_bloqs.reporting.model import Cell, Facts, Report, Section, Table, shown
from cobble_bloqs.reporting.plots import as_svg

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2330; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: .3rem; } h2 { margin: 2.5rem 0 .3rem; }
nav a { margin-right: 1.2rem; color: #0b5cad; display: inline-block; }
h3 { margin: 1.8rem 0 .3rem; } h1, h2, nav, p, li, dd { overflow-wrap: anywhere; }
dl, dd { margin: 0; } dt { color: #485063; } ul { max-width: 52rem; padding-left: 1.2rem; }
.answer { display: flex; flex-wrap: wrap; gap: .6rem; margin-top: .8rem; }
.answer div { flex: 1 1 auto; background: #f1f4f9; border-radius: 6px; padding: .6rem .9rem; }
.answer dd { font-size: 1.15rem; font-weight: 600; }
.facts div { display: flex; flex-wrap: wrap; padding: .1rem 0; }
.facts dt { flex: 0 0 15rem; } .facts dd { flex: 1 1 18rem; }
p { color: #485063; max-width: 52rem; margin-top: 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .65rem; text-align: left; }
td { white-space: nowrap; }
.tree td:first-child { white-space: normal; overflow-wrap: anywhere; min-width: 7rem; }
@media (max-width: 30rem) { th, td { padding: .2rem .3rem; font-size: 12px; } }
th { border-bottom: 2px solid #1d2330; vertical-align: bottom; }
tr.first td { border-top: 1px solid #d5d9e2; }
tbody tr:hover { background: #f1f4f9; }
.number { text-align: right; } .repeat { color: #8a92a3; }
svg { max-width: 100%; min-width: 40rem; height: auto; display: block; margin: .8rem 0; }
.comparison svg { min-width: 0; }
.comparison td.text, .comparison td.repeat { white-space: normal; overflow-wrap: anywhere;
                                             min-width: 6.5rem; }
"""


def _text(cell: Cell) -> str:
    return html.escape(shown(cell))


def table_html(table: Table) -> str:
    kinds = ["number" if table.is_numeric(i) else "text" for i in range(len(table.columns))]

    def cells(tag: str, row: list[Cell], classes: list[str], depth: int = 0) -> str:
        indents = [f' style="padding-left: {0.65 + depth:g}em"' if depth else ""]
        return "".join(
            f'<{tag} class="{k}"{indent}>{_text(c)}</{tag}>'
            for c, k, indent in zip_longest(row, classes, indents, fillvalue="")
        )

    rows = []
    for i, row in enumerate(table.rows):
        repeats = i > 0 and not table.depths and row[0] == table.rows[i - 1][0]
        classes = ["repeat", *kinds[1:]] if repeats else kinds
        line = cells("td", list(row), classes, table.depths[i] if table.depths else 0)
        rows.append(f"""<tr{"" if repeats else ' class="first"'}>{line}</tr>""")
    head, body = cells("th", list(table.columns), kinds), "\n".join(rows)
    kind = ' class="tree"' if table.depths else ""
    return f"<table{kind}><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"


def _block(table: Table, heading: str) -> str:
    parts = [f'<{heading} id="{table.name}">{_text(table.title)}</{heading}>']
    parts.append(f"<p>{_text(table.note)}</p>")
    if table.plot:
        parts.append(f'<div class="scroll">{as_svg(table.plot, table.name)}</div>')
    if table.rows:
        parts.append(f'<div class="scroll">{table_html(table)}</div>')
    return "\n".join([*parts, *_assumptions(table.assumptions)])


def _assumptions(sentences: Sequence[str]) -> list[str]:
    items = "".join(f"<li>{_text(sentence)}</li>" for sentence in sentences)
    return [f"<h3>Assumptions</h3>\n<ul>{items}</ul>"] if items else []


def comparison_html(table: Table) -> str:
    """The figures come first, and the plot shrinks to the screen."""
    parts = [
        f'<section class="comparison"><h2 id="{table.name}">{_text(table.title)}</h2>',
        f'<div class="scroll">{table_html(table)}</div>',
        as_svg(table.plot, table.name) if table.plot else "",
        f"<p>{_text(table.note)}</p>",
    ]
    return "\n".join([*parts, *_assumptions(table.assumptions), "</section>"])


def _facts(facts: Facts, kind: str) -> str:
    lines = (f"<div><dt>{_text(a)}</dt><dd>{_text(b)}</dd></div>" for a, b in facts.lines)
    return f'<dl class="{kind}">{"".join(lines)}</dl>'


def _section(section: Section, anchor: str) -> str:
    answer, *others = section.facts
    parts = [f'<h2 id="{anchor}">{_text(section.title)}</h2>', _facts(answer, "answer")]
    parts += [_block(table, "h3") for table in section.tables[: section.opening]]
    parts += [f"<h3>{_text(facts.title)}</h3>\n{_facts(facts, 'facts')}" for facts in others]
    parts += [_block(table, "h3") for table in section.tables[section.opening :]]
    return "\n".join([*parts, *_assumptions(section.assumptions)])


def as_html(report: Report) -> str:
    sections = {f"input-{k}": section for k, section in enumerate(report.sections, 1)}
    titles = [(table.name, table.title) for table in report.opening]
    titles += [(anchor, section.title) for anchor, section in sections.items()]
    titles += [(table.name, table.title) for table in report.tables]
    links = " ".join(f'<a href="#{anchor}">{_text(title)}</a>' for anchor, title in titles)
    body = [comparison_html(table) for table in report.opening]
    body += [_section(section, anchor) for anchor, section in sections.items()]
    body += [_block(table, "h2") for table in report.tables]
    head = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_text(report.title)}</h1>\n<nav>{links}</nav>",
    ]
    return "\n".join([*head, *body, "</body>\n</html>\n"])

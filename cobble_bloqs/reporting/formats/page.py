"""One self-contained HTML page, with its plots as inline SVG."""

import html

from cobble_bloqs.reporting.model import Cell, Report, Table, shown
from cobble_bloqs.reporting.plots import as_svg

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2330; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: .3rem; } h2 { margin: 2.5rem 0 .3rem; }
nav a { margin-right: 1.2rem; color: #0b5cad; white-space: nowrap; }
p { color: #485063; max-width: 52rem; margin-top: 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .65rem; text-align: left; }
td { white-space: nowrap; }
th { border-bottom: 2px solid #1d2330; vertical-align: bottom; }
tr.first td { border-top: 1px solid #d5d9e2; }
tbody tr:hover { background: #f1f4f9; }
.number { text-align: right; } .repeat { color: #8a92a3; }
svg { max-width: 100%; height: auto; display: block; margin: .8rem 0; }
"""


def _text(cell: Cell) -> str:
    return html.escape(shown(cell))


def table_html(table: Table) -> str:
    kinds = ["number" if table.is_numeric(i) else "text" for i in range(len(table.columns))]

    def cells(tag: str, row: list[Cell], classes: list[str]) -> str:
        return "".join(
            f'<{tag} class="{k}">{_text(c)}</{tag}>' for c, k in zip(row, classes, strict=True)
        )

    rows = []
    for i, row in enumerate(table.rows):
        repeats = i > 0 and row[0] == table.rows[i - 1][0]
        classes = ["repeat", *kinds[1:]] if repeats else kinds
        rows.append(
            f"""<tr{"" if repeats else ' class="first"'}>{cells("td", list(row), classes)}</tr>"""
        )
    head, body = cells("th", list(table.columns), kinds), "\n".join(rows)
    return f"<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"


def as_html(report: Report) -> str:
    links = " ".join(f'<a href="#{table.name}">{_text(table.title)}</a>' for table in report.tables)
    sections = [
        f'<h2 id="{table.name}">{_text(table.title)}</h2>\n<p>{_text(table.note)}</p>\n'
        f"{as_svg(table.plot, table.name) if table.plot else ''}\n"
        f'<div class="scroll">{table_html(table)}</div>'
        for table in report.tables
    ]
    head = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(report.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_text(report.title)}</h1>\n<nav>{links}</nav>",
    ]
    return "\n".join([*head, *sections, "</body>\n</html>\n"])

"""Reports in LaTeX: tables to paste into a paper, or a whole document."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from cobble_bloqs.costs.formulas.latex import formula_latex
from cobble_bloqs.reporting.model import Cell, Facts, Report, Section, Table, pieces_of, shown
from cobble_bloqs.support.latex_text import latex_text
from cobble_bloqs.support.scalars import is_symbolic

_PACKAGES = r"\usepackage{graphicx}"
# In characters. Longer text is wrapped, and a longer formula stands below its table.
_WIDEST_CELL = 44
# A header is wrapped to its column, but not to less than this.
_NARROWEST_HEADER = 9
# What fits a page in small type, with a caption. A longer table is cut into several.
_LINES_A_PAGE = 44
# Characters across a page, in type that is shrunk but legible. Further columns get their own table.
_WIDEST_TABLE = 165
_SHRUNK_TO_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"


def _typeset(cell: Cell) -> str:
    """Text stays text, and a formula is mathematics."""
    return "".join(
        f"${formula_latex(piece)}$" if is_symbolic(piece) else _text(shown(piece))
        for piece in pieces_of(cell)
    )


def _text(text: str) -> str:
    # TeX would join the hyphens of an option such as --cheapest into a dash.
    return "{}".join(map(latex_text, re.split("(?<=-)(?=-)", text)))


def _is_long(cell: Cell) -> bool:
    return len(shown(cell)) > _WIDEST_CELL


def _long_formulas(table: Table) -> dict[Cell, str]:
    """A name for each, which takes its place in the table."""
    cells = (cell for row in table.rows for cell in row if is_symbolic(cell) and _is_long(cell))
    return {formula: f"F{k}" for k, formula in enumerate(dict.fromkeys(cells), 1)}


def _column_groups(widths: Sequence[int], keys: int) -> Iterator[list[int]]:
    """Each starts with the first `keys` columns, which name the row."""
    group = list(range(keys))
    for column in range(keys, len(widths)):
        # The space between two columns is that of two characters.
        if group[keys:] and sum(widths[k] + 2 for k in [*group, column]) > _WIDEST_TABLE:
            yield group
            group = group[:keys]
        group.append(column)
    yield group


def _width(cells: Sequence[Cell]) -> int:
    return min(max(_NARROWEST_HEADER, *(len(shown(cell)) for cell in cells)), _WIDEST_CELL)


def _header(name: str, width: int, side: str) -> str:
    lines = textwrap.wrap(name, width, break_long_words=False, break_on_hyphens=False)
    if len(lines) < 2:
        return _typeset(name)
    stacked = r"\\".join(map(_typeset, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _cell(cell: Cell) -> str:
    if not _is_long(cell):
        return _typeset(cell)
    return rf"\parbox[t]{{{_WIDEST_CELL // 2}em}}{{\raggedright {_typeset(cell)}\strut}}"


def _pages(rows: Sequence[Sequence[Cell]]) -> Iterator[list[Sequence[Cell]]]:
    page: list[Sequence[Cell]] = []
    lines = 0
    for row in rows:
        height = 1 + max(len(shown(cell)) for cell in row) // (_WIDEST_CELL + 1)
        if page and lines + height > _LINES_A_PAGE:
            yield page
            page, lines = [], 0
        page.append(row)
        lines += height
    yield page


def _tabulars(table: Table) -> Iterator[str]:
    """Each fits a page."""
    if not table.rows:
        return
    named = _long_formulas(table)
    names, *body = table.outlined()
    body = [[named.get(cell, cell) if is_symbolic(cell) else cell for cell in row] for row in body]
    widths = [_width(cells) for cells in zip(*body, strict=True)]
    has_repeats = len({shown(row[0]) for row in body}) < len(body)
    for group in _column_groups(widths, min(1 + has_repeats, len(names))):
        sides = {k: "lr"[table.is_numeric(k)] for k in group}
        header = [_header(names[k], widths[k], side) for k, side in sides.items()]
        for page in _pages([[row[k] for k in group] for row in body]):
            yield _tabular("".join(sides.values()), header, page)


def _tabular(sides: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
    lines = [_SHRUNK_TO_FIT + "{%", rf"\begin{{tabular}}{{{sides}}}", r"\hline"]
    lines += [" & ".join(header) + r" \\", r"\hline"]
    lines += [" & ".join(map(_cell, row)) + r" \\" for row in rows]
    return "\n".join([*lines, r"\hline", r"\end{tabular}}"])


def _labelled(lines: Sequence[tuple[str, Cell]], indent: str) -> list[str]:
    """A list, since a long formula must break across lines and pages."""
    if not lines:
        return []
    shape = rf"\leftmargin={indent} \labelwidth={indent} \labelsep=0pt \itemsep=0pt \parsep=1pt"
    items = [rf"\item[{{{_typeset(label)}\ \hfill}}] {_typeset(text)}" for label, text in lines]
    opening = rf"\begin{{list}}{{}}{{{shape} \def\makelabel#1{{#1}}}}\raggedright"
    return [opening, *items, r"\end{list}"]


def _assumptions(sentences: Sequence[str]) -> list[str]:
    if not sentences:
        return []
    items = [rf"\item {_typeset(sentence)}" for sentence in sentences]
    return [r"\paragraph{Assumptions}", r"\leavevmode\begin{itemize}", *items, r"\end{itemize}"]


def _below(table: Table) -> list[str]:
    formulas = [(name, formula) for formula, name in _long_formulas(table).items()]
    return [*_labelled(formulas, "3em"), *_assumptions(table.assumptions)]


def _floating(table: Table) -> list[str]:
    lines = []
    for k, tabular in enumerate(_tabulars(table)):
        caption = f"{table.title}, continued." if k else f"{table.title}. {table.note}".strip()
        lines += [r"\begin{table}[htbp]", rf"\caption{{{_typeset(caption)}}}"]
        lines += [r"\smallskip\centering\footnotesize", tabular, r"\end{table}"]
    lines = lines or [rf"\paragraph{{{_typeset(table.title)}}} {_typeset(table.note)}"]
    return [*lines, *_below(table), ""]


def _in_place(table: Table, heading: str) -> list[str]:
    lines = [rf"\{heading}*{{{_typeset(table.title)}}}", _typeset(table.note)]
    for tabular in _tabulars(table):
        lines += [r"\par\nopagebreak\medskip\noindent{\footnotesize", tabular + r"}\par\medskip"]
    return [*lines, *_below(table), ""]


def _facts(section: Section, heading: str) -> list[str]:
    def group(k: int, facts: Facts) -> list[str]:
        title = rf"\subsubsection*{{{_typeset(facts.title)}}}"
        return [*([title] if k else []), *_labelled(facts.lines, "13em")]

    groups = [line for each in enumerate(section.facts) for line in group(*each)]
    title = rf"\{heading}*{{{_typeset(section.title)}}}"
    return [title, *groups, *_assumptions(section.assumptions), ""]


def as_latex(report: Report) -> str:
    """To paste into a paper, with tables that float."""
    lines = [f"% Needs {_PACKAGES}."]
    lines += [line for table in report.opening for line in _floating(table)]
    for section in report.sections:
        lines += _facts(section, "subsection")
        lines += [line for table in section.tables for line in _floating(table)]
    return "\n".join(lines + [line for table in report.tables for line in _floating(table)])


def as_latex_document(report: Report) -> str:
    lines = [r"\documentclass{article}", _PACKAGES, r"\usepackage[margin=2cm]{geometry}"]
    lines += [r"\sloppy", r"\begin{document}"]
    lines.append(rf"{{\noindent\raggedright\LARGE {_typeset(report.title)}\par}}")
    lines += [line for table in report.opening for line in _in_place(table, "section")]
    for section in report.sections:
        lines += _facts(section, "section")
        lines += [line for table in section.tables for line in _in_place(table, "subsection")]
    lines += [line for table in report.tables for line in _in_place(table, "section")]
    return "\n".join([*lines, r"\end{document}", ""])

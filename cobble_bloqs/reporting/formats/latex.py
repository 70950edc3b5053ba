"""LaTeX that needs no package beyond graphicx."""

import re
import unicodedata

from cobble_bloqs.reporting.model import Cell, Report, Table, shown

_ESCAPES = {c: rf"\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "`": r"\`{}",
    # After a row's \\, these would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "–": "--",
    "†": r"\dag{}",
    "…": r"\dots{}",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
# Signs that LaTeX has only as mathematics.
_SIGNS = {
    word[0]: word[1:]
    for word in re.findall(
        r"\S+",
        r"""
        ·\cdot ×\times −- ≤\le ≥\ge ≠\ne ≈\approx ±\pm ⊗\otimes ⊕\oplus ‖\| √\surd ∞\infty
        →\to ↦\mapsto ⟨\langle ⟩\rangle ›> ⌈\lceil ⌉\rceil ∑\sum ∇\nabla ∂\partial ℓ\ell
        °^\circ ′' λ\lambda Λ\Lambda
        """,
    )
}
_GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u0327\u030c", "`'^~\"rcv", strict=True))
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def _character(c: str) -> str:
    if c in _ESCAPES or c.isascii():
        return _ESCAPES.get(c, c)
    if c in _SIGNS:
        return f"${_SIGNS[c]}$"
    if c in _GREEK:
        name = unicodedata.name(c).split()[-1]
        return f"$\\{name.capitalize() if c.isupper() else name.lower()}$"
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    # The sign for micro is the letter mu, and a raised or lowered digit is a digit.
    if (plain := unicodedata.normalize("NFKC", c)) != c:
        script = _SCRIPTS.get(unicodedata.decomposition(c).split()[0])
        text = "".join(map(_character, plain))
        return f"{script}{{{text}}}" if script else text
    return rf"\texttt{{U+{ord(c):04X}}}"


def _escaped(cell: Cell) -> str:
    return "".join(map(_character, shown(cell)))


def _table(table: Table) -> str:
    alignment = "".join("lr"[table.is_numeric(i)] for i in range(len(table.columns)))
    header, *rows = (" & ".join(map(_escaped, row)) + r" \\" for row in table.outlined())
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize",
        rf"\caption{{{_escaped(f'{table.title}. {table.note}'.strip())}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}",
        *(r"\hline", header, r"\hline", *rows, r"\hline"),
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def as_latex(report: Report) -> str:
    """Tables to paste into a paper."""
    return "% Needs \\usepackage{graphicx}.\n" + "\n".join(map(_table, report.all_tables()))


def as_latex_document(report: Report) -> str:
    opening = [
        r"\documentclass{article}",
        r"\usepackage{graphicx}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\begin{document}",
        rf"\section*{{{_escaped(report.title)}}}",
    ]
    return "\n".join([*opening, *map(_table, report.all_tables()), r"\end{document}", ""])

"""An estimate's figures as a table with mathematics, for a paper or a notebook."""

import html
import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from cobble_bloqs.costs.formulas.latex import formula_latex, size
from cobble_bloqs.support.latex_text import latex_text
from cobble_bloqs.support.named_functions import NamedFunction
from cobble_bloqs.support.scalars import is_symbolic

# A repeated sum with fewer symbols and numbers reads better in place. A ceiling needs half as many.
_LEAST_NAMED_ATOMS = 10
_LABELS = {
    "epsilon": "Error",
    "t_gates": "Plain T gates",
    "cliffords": "Clifford gates",
    "t_count": "T count",
    "total_t_count": "Total T count",
}


def plain_cell(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else "–" if value is None else str(value)


def html_cell(value: Any) -> str:
    """A notebook typesets a formula, and is told to leave text alone."""
    if is_symbolic(value):
        return rf"<td>\({html.escape(formula_latex(value))}\)</td>"
    return f'<td class="tex2jax_ignore mathjax_ignore">{html.escape(plain_cell(value))}</td>'


def latex_table(figures: Mapping[str, Any], assumptions: Sequence[str]) -> str:
    """Figures that are None are left out."""
    figures, parts = _with_named_parts({k: v for k, v in figures.items() if v is not None})
    rows = [
        _row(_LABELS.get(name, name.replace("_", " ").capitalize()), value)
        for name, value in figures.items()
    ]
    if parts:
        rows += [r"\hline", *(_row(f"where ${formula_latex(k)}$ is", v) for k, v in parts.items())]
    lines = [
        r"\par\noindent{\small\renewcommand{\arraystretch}{1.3}%",
        r"\begin{tabular}{@{}p{0.24\linewidth}@{}p{0.76\linewidth}@{}}",
        *(r"\hline", *rows, r"\hline"),
        r"\end{tabular}}\par",
    ]
    lines += _list("Notation", _notation([*figures.values(), *parts.values()]))
    lines += _list("Assumptions", [latex_text(sentence) for sentence in assumptions])
    return "\n".join(lines) + "\n"


def _row(label: str, value: Any) -> str:
    if isinstance(value, str):
        cell = latex_text(value)
    else:
        number = sympy.Float(value, 6) if isinstance(value, float) else value
        cell = f"${formula_latex(number)}$"
    return rf"{label} & \raggedright\lineskiplimit=2pt\lineskip=2pt {cell} \tabularnewline"


def _list(title: str, items: Sequence[str]) -> list[str]:
    if not items:
        return []
    opening = [rf"\medskip\noindent {title}:", r"\begin{itemize}\small\raggedright"]
    return [*opening, *(rf"\item {item}" for item in items), r"\end{itemize}"]


def _notation(values: Sequence[Any]) -> list[str]:
    kinds = {type(call) for v in values if is_symbolic(v) for call in v.atoms(NamedFunction)}
    return sorted(f"${k.notation}${latex_text(k.meaning)}" for k in kinds if k.meaning)


def _needs_name(part: sympy.Expr, count: int) -> bool:
    """Cases are tall, and so get a row of their own."""
    least = _LEAST_NAMED_ATOMS if part.is_Add else _LEAST_NAMED_ATOMS // 2
    return isinstance(part, sympy.Piecewise) or count > 1 and size(part) >= least


def _with_named_parts(figures: dict[str, Any]) -> tuple[dict[str, Any], dict[Any, Any]]:
    """Each long part that repeats gets a letter, the longest first."""
    formulas = {name: value for name, value in figures.items() if is_symbolic(value)}
    taken = {formula_latex(s) for value in formulas.values() for s in value.free_symbols}
    letters = (sympy.Symbol(f"u_{k}") for k in itertools.count(1))
    while True:
        counts = Counter(
            part
            for value in formulas.values()
            for part in sympy.preorder_traversal(value)
            if part is not value and isinstance(part, sympy.ceiling | sympy.Piecewise | sympy.Add)
        )
        repeated = [part for part, count in counts.items() if _needs_name(part, count)]
        if not repeated:
            named = {key: value for key, value in formulas.items() if key not in figures}
            return {name: formulas.get(name, value) for name, value in figures.items()}, named
        part = max(repeated, key=size)
        letter = next(letter for letter in letters if formula_latex(letter) not in taken)
        formulas = {k: v.xreplace({part: letter}) for k, v in formulas.items()} | {letter: part}

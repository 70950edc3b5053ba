"""A formula as LaTeX mathematics that needs no package, and that TeX can break into lines."""

import re
import unicodedata
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter, greek_letters_set

from cobble_bloqs.support.latex_text import latex_text
from cobble_bloqs.support.scalars import Scalar

# TeX breaks no fraction or tall bracket. One of this many symbols and numbers fills half a line.
_MOST_UNBROKEN_ATOMS = 12
_GREEK = {*greek_letters_set, *(letter.capitalize() for letter in greek_letters_set)}
_BRACKETS = {
    "ceiling": (r"\bigl\lceil ", r"\bigr\rceil "),
    "floor": (r"\bigl\lfloor ", r"\bigr\rfloor "),
    "Abs": (r"\bigl|", r"\bigr|"),
    "log": (r"\ln\bigl(", r"\bigr)"),
    "Max": (r"\max\bigl(", r"\bigr)"),
    "Min": (r"\min\bigl(", r"\bigr)"),
    "ceil_log2": (r"\bigl\lceil\log_2\bigl(", r"\bigr)\bigr\rceil "),
}


def formula_latex(expr: Scalar) -> str:
    """Mathematics to put between dollars. In a paragraph, a long formula breaks at + and ·."""
    return str(_MathPrinter().doprint(sympy.sympify(expr))).replace(r"\operatorname", r"\mathrm")


def size(expr: sympy.Basic) -> int:
    """How many symbols and numbers a formula shows."""
    return sum(part.is_Atom for part in sympy.preorder_traversal(expr))


def _word(word: str) -> str:
    if len(word) == 1 and unicodedata.name(word, "").startswith("GREEK"):
        return latex_text(word).strip("$") if latex_text(word).startswith("$") else _text(word)
    if (bare := word.removeprefix("\\")) in _GREEK or bare == "varepsilon":
        return str(sympy.latex(sympy.Symbol(bare)))
    if word.isascii() and word.isalnum():
        return word if len(word) == 1 or word.isdigit() else rf"\mathit{{{word}}}"
    return _text(word)


def _text(word: str) -> str:
    return rf"\mbox{{{latex_text(word)}}}"


class _MathPrinter(LatexPrinter):
    def __init__(self) -> None:
        super().__init__({"ln_notation": True})

    def _print(self, expr: Any, **options: Any) -> str:
        if not options and isinstance(expr, sympy.Expr) and size(expr) > _MOST_UNBROKEN_ATOMS:
            if expr.is_Mul:
                return self._long_product(expr)
            if expr.is_Pow:
                return f"{self._bracketed(expr.base)}^{{{self._print(expr.exp)}}}"
            if brackets := _BRACKETS.get(type(expr).__name__):
                return r",\allowbreak ".join(map(self._print, expr.args)).join(brackets)
        return str(super()._print(expr, **options))

    def _bracketed(self, expr: sympy.Expr) -> str:
        return rf"\bigl({self._print(expr)}\bigr)"

    def _long_product(self, product: sympy.Expr) -> str:
        if product.as_coeff_Mul()[0].is_negative:
            rest = sympy.Mul(-product.args[0], *product.args[1:])
            return "-" + (self._bracketed(rest) if rest.is_Add else self._print(rest))
        short, long = sympy.S.One, []
        for factor in product.as_ordered_factors():
            if factor.is_Add:
                long.append(self._bracketed(factor))
            elif size(short * factor) > _MOST_UNBROKEN_ATOMS:
                long.append(self._print(factor))
            else:
                short *= factor
        return r" \cdot ".join(long if short == 1 else [self._print(short), *long])

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        """A name is the user's text: only Greek letters and a subscript are read in it."""
        if parts := re.fullmatch(r"(\\?[^\W\d_]+)(?:_([^\W_]+)|(\d+))", symbol.name):
            return f"{_word(parts[1])}_{{{_word(parts[2] or parts[3])}}}"
        return _word(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_AppliedUndef(self, call: sympy.Expr, exp: str | None = None) -> str:
        text = f"{_word(call.name)}({', '.join(map(self._print, call.args))})"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_Piecewise(self, cases: sympy.Expr) -> str:
        rows = (
            f"{self._print(value)} & "
            + (r"\mbox{otherwise}" if test is sympy.true else rf"\mbox{{if }} {self._print(test)}")
            for value, test in cases.args
        )
        return r"\left\{\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}\right."

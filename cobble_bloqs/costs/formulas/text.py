"""A formula as text that `sympy.sympify` reads back with the same values."""

import builtins
import keyword

import sympy
from sympy.printing.str import StrPrinter

from cobble_bloqs.matrices.lattices.folds import extra_swaps, fold_spans
from cobble_bloqs.polynomials.symbolic import circle_norm, qsvt_norm, sup_norm
from cobble_bloqs.support.named_functions import NamedFunction

# Those that may have no closed form, and are then written by name.
FUNCTIONS = {
    kind.__name__: kind for kind in (qsvt_norm, sup_norm, circle_norm, extra_swaps, fold_spans)
}
_TAKEN = {*sympy.__all__, *vars(builtins), *keyword.kwlist, *FUNCTIONS}


def formula_text(formula: sympy.Expr) -> str:
    return str(_TextPrinter().doprint(formula))


class _TextPrinter(StrPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        """Bare, `N`, `S` and `gamma` would be read as sympy's own."""
        name = str(symbol)
        return name if name.isidentifier() and name not in _TAKEN else f"Symbol({name!r})"

    _print_Dummy = _print_Symbol

    def _print_Float(self, number: sympy.Float) -> str:
        is_double = sympy.Float(float(number)) == number
        return repr(float(number)) if is_double else str(super()._print_Float(number))

    def _print_Sum(self, terms: sympy.Sum) -> str:
        """`summation` writes the terms out as it is read, so `subs` gives a number."""
        return "summation" + str(super()._print_Sum(terms)).removeprefix("Sum")

    def _print_Function(self, call: sympy.Expr) -> str:
        if isinstance(call, NamedFunction) and (form := call.closed_form()) is not None:
            return str(self.parenthesize(form, sympy.printing.precedence.PRECEDENCE["Pow"]))
        return str(super()._print_Function(call))

"""Our symbols and formulas in the language that Bartiq parses."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from bartiq.symbolics.sympy_interpreter import SPECIAL_FUNCS, SPECIAL_PARAMS
from sympy.printing.str import StrPrinter

from cobble_bloqs.circuits.qref_norms import elementary
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.polynomials.symbolic import PolynomialNorm
from cobble_bloqs.support.scalars import Scalar, is_symbolic
from cobble_bloqs.support.sizes import ceil_log2


def parameter_names(names: Iterable[str], reserved: Iterable[str]) -> dict[str, str]:
    """A distinct QREF name for each symbol's name: the same one wherever that is allowed."""
    taken, chosen = {*reserved, *SPECIAL_PARAMS}, {}
    for name in sorted(set(names), key=lambda name: (_spelled(name) != name, name)):
        spelled = _spelled(name)
        while spelled in taken:
            spelled = _spelled(spelled + "_")
        taken.add(spelled)
        chosen[name] = spelled
    return chosen


def _spelled(name: str) -> str:
    name = "".join(map(_in_ascii, unicodedata.normalize("NFKD", name)))
    # Bartiq reads the keyword `lambda`, but mangles longer names that hold it.
    if name == "lambda":
        return name
    name = re.sub("(?<![_A-Za-z])lambda(?![A-Za-z])", "lamda", name).replace("__lambda__", "lamda")
    if keyword.iskeyword(name) or name == "__in__":
        return name + "_"
    return name if name.isidentifier() else "_" + name


def _in_ascii(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    words = unicodedata.name(character, "").split()
    if words[:1] != ["GREEK"]:
        return "_"
    letter = words[-1].lower().replace("lamda", "lambda")
    return letter.capitalize() if "CAPITAL" in words else letter


def formula(value: Scalar, names: Mapping[str, str]) -> Any:
    return _Printer(names).doprint(value) if is_symbolic(value) else value


class _Printer(StrPrinter):
    def __init__(self, names: Mapping[str, str]) -> None:
        super().__init__({"order": "none"})
        self._names = names

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return self._names[str(symbol)]

    _print_Dummy = _print_Symbol

    def _print_Float(self, number: sympy.Float) -> str:
        return repr(float(number))

    def _print_Pi(self, _: sympy.Expr) -> str:
        return "PI"

    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "exp(1)"

    def _print_NumberSymbol(self, number: sympy.Expr) -> str:
        return repr(float(number))

    _print_GoldenRatio = _print_EulerGamma = _print_Catalan = _print_NumberSymbol

    def _print_ImaginaryUnit(self, _: sympy.Expr) -> str:
        return "sqrt(-1)"

    def _print_conjugate(self, call: sympy.Expr) -> str:
        z = self._print(call.args[0])
        return f"(re({z}) - sqrt(-1)*im({z}))"

    def _print_sign(self, call: sympy.Expr) -> str:
        return f"({self._above(call.args[0], 0)} - {self._above(0, call.args[0])})"

    def _print_factorial(self, call: sympy.Expr) -> str:
        return f"gamma({self._print(call.args[0] + 1)})"

    def _print_Heaviside(self, call: sympy.Expr) -> str:
        return f"heaviside({self.stringify(call.args, ', ')})"

    def _print_Function(self, call: sympy.Expr) -> str:
        if isinstance(call, PolynomialNorm):
            return f"({self._print(elementary(call))})"
        if isinstance(call, ceil_log2):
            # Half below n keeps the logarithm off whole numbers, where it could round up.
            return f"ceiling(log2(max(ceiling({self._print(call.args[0])}) - 1/2, 3/4)))"
        known = type(call).__name__.lower() in SPECIAL_FUNCS
        # A user may give Bartiq the meaning of a function that sympy leaves undefined.
        if not known and not isinstance(call, sympy.core.function.AppliedUndef):
            raise CobbleError(
                f"Bartiq has no function for {brief(call)}. Put numbers in for its symbols with "
                "subs() first."
            )
        return super()._print_Function(call)

    def _print_Piecewise(self, cases: sympy.Expr) -> str:
        result = self._print(cases.args[-1][0])
        for value, test in reversed(cases.args[:-1]):
            holds = self._indicator(test)
            result = f"({holds}*({self._print(value)}) + (1 - {holds})*({result}))"
        return result

    def _above(self, a: Any, b: Any) -> str:
        """1 where a > b, and 0 elsewhere."""
        return f"ceiling(min(1, max(0, {self._print(a - b)})))"

    def _indicator(self, test: Any) -> str:
        """1 where a condition holds, and 0 elsewhere."""
        if isinstance(test, sympy.And | sympy.Or):
            joined = ", ".join(map(self._indicator, test.args))
            return f"{'min' if isinstance(test, sympy.And) else 'max'}({joined})"
        if isinstance(test, sympy.StrictGreaterThan | sympy.StrictLessThan):
            return self._above(test.gts, test.lts)
        if isinstance(test, sympy.Ne):
            return self._above(abs(test.lhs - test.rhs), 0)
        if isinstance(test, sympy.Rel):
            return f"(1 - {self._indicator(test.negated)})"
        raise CobbleError(f"Bartiq has no form for the condition {brief(test)}. Use subs() first.")

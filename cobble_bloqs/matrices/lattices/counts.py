"""Counts with no closed form in a lattice's length, as functions that stay exact in formulas."""

from collections.abc import Callable
from typing import Any, ClassVar

import sympy

from cobble_bloqs.support.named_functions import NamedFunction
from cobble_bloqs.support.scalars import Count, is_symbolic


class WholeFunction(NamedFunction):
    """A function of whole numbers, which a subclass gives as `whole`."""

    is_integer = True
    whole: ClassVar[Callable[..., int]]

    @classmethod
    def at(cls, *values: Any) -> int:
        return cls.whole(*map(int, values))

    @classmethod
    def eval(cls, *values: sympy.Expr) -> sympy.Expr | None:
        if all(value.is_number for value in values):
            return sympy.Integer(cls.at(*values))
        return None

    @classmethod
    def of(cls, *values: Count) -> Count:
        return cls(*values) if is_symbolic(*values) else cls.whole(*values)

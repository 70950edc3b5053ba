"""Counts with no closed form in a lattice's length, as functions that stay exact in formulas."""

from collections.abc import Callable
from typing import ClassVar

import sympy

from cobble_bloqs.stored import Stored
from cobble_bloqs.support.scalars import Count, is_symbolic


class WholeFunction(Stored, sympy.Function):
    """A function of whole numbers, which a subclass gives as `_imp_`."""

    is_integer = True
    _imp_: ClassVar[Callable[..., int]]

    @classmethod
    def eval(cls, *values: sympy.Expr) -> sympy.Expr | None:
        if all(value.is_number for value in values):
            return sympy.Integer(cls._imp_(*map(int, values)))
        return None

    @classmethod
    def of(cls, *values: Count) -> Count:
        return cls(*values) if is_symbolic(*values) else cls._imp_(*values)

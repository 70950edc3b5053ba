"""The base of our own functions in formulas, which makes them behave as sympy's do."""

import cmath
import math
from typing import Any, ClassVar

import numpy as np
import sympy

from cobble_bloqs.stored import Stored


class NamedFunction(Stored, sympy.Function):
    """A function that a subclass gives for numbers, as `at`."""

    # Its LaTeX, and what that means in words where it is no common notation.
    notation: ClassVar[str]
    meaning: ClassVar[str | None] = None

    @classmethod
    def at(cls, *values: Any) -> Any:
        raise NotImplementedError

    def closed_form(self) -> sympy.Expr | None:
        """The same in more elementary functions, or None where we have no such form."""
        return None

    @classmethod
    def _imp_(cls, *values: Any) -> Any:
        """What `lambdify` calls. An array's values are floats, whose products do not wrap round."""
        if not any(np.ndim(value) for value in values):
            return cls._at_finite(*values)
        return np.vectorize(cls._at_finite, otypes=[float])(*values)

    @classmethod
    def _at_finite(cls, *values: Any) -> Any:
        plain = [v.item() if isinstance(v, np.generic | np.ndarray) else v for v in values]
        if any(isinstance(v, float | complex) and not cmath.isfinite(v) for v in plain):
            return math.nan
        return cls.at(*plain)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        values = ", ".join(map(printer._print, self.args))
        text = rf"\mathop{{{self.notation}}}\left({values}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

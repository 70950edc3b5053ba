"""What a polynomial method is asked to build."""

from collections.abc import Callable
from typing import NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.polynomials.exact import Monomials
from cobble_bloqs.polynomials.series import Series


class Request(NamedTuple):
    """A polynomial p of an operand M, in whichever form a method asks for.

    Args:
        series: Gives x ↦ p(αx).
        monomials: Gives the exact monomial coefficients of p.
        tolerance: The phase error to hold the solver to, relative to α, if not the default.
    """

    operand: Encoding
    series: Callable[[], Series]
    monomials: Callable[[], Monomials] | None = None
    solver: str = "auto"
    tolerance: float | None = None

"""Polynomials that are costed without their coefficients."""

import math
from collections.abc import Sequence

import numpy as np

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials.bounds import shortened
from cobble_bloqs.polynomials.series import MAX_DEGREE, Part, Series, margin
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import times


class ClosedForm(Series):
    """A polynomial known by its degree and a bound on its sup-norm: symbolic, or too long to build.

    Args:
        parities: (1,) for an odd real polynomial; (0, 1) for cos + i·sin.
        least_norm: A value that the sup-norm reaches, where one is known.
    """

    # The default serves pickles that lack it.
    _least_norm: float | None = None

    def __init__(
        self,
        degree: Count,
        norm: Scalar,
        parities: tuple[int, ...],
        least_norm: float | None = None,
    ) -> None:
        self.degree, self.is_real = degree, len(parities) == 1
        self._norm, self._parities, self._least_norm = norm, parities, least_norm

    @property
    def has_real_laurent(self) -> bool:
        return 0 in self._parities

    def parts(self, parity: int) -> tuple[Part, ...]:
        if parity not in self._parities:
            return ()
        degree = self.degree
        if not is_symbolic(degree):
            degree -= (degree - parity) % 2
        angle = math.pi / 2 if parity and not self.is_real else 0.0
        return (Part(degree, parity, shortened(times(self._norm, 1 + margin(degree))), angle),)

    def coefficients_of(self, part: Part | None = None) -> np.ndarray:
        if is_symbolic(self.degree, self._norm):
            return super().coefficients_of(part)
        raise CobbleError(
            f"Degree {self.degree:,} is past the limit of {MAX_DEGREE:,} for a circuit or a "
            "polynomial's matrix. Its costs need neither. To build one, shorten t, lower kappa, "
            "widen the gap or raise epsilon."
        )

    @property
    def sup_norm(self) -> Scalar:
        return self._norm

    @property
    def sup_norm_from_below(self) -> float | None:
        return self._least_norm

    @property
    def circle_norm(self) -> Scalar:
        raise CobbleError("Method 'gqet' has no closed-form cost. Use 'two-phase'.")

    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        if is_symbolic(error, self.degree, self._norm):
            # No Chebyshev coefficient exceeds twice the sup-norm.
            growth = (1 + error + (error * (2 + error)) ** 0.5) ** self.degree
            return 2 * self._norm * self.degree**3 * error * growth
        # By Parseval Σ cⱼ² ≤ 2·norm², and no term grows more than the top one.
        with np.errstate(over="ignore"):
            growth = 2 * np.sinh(self.degree * math.asinh(math.sqrt(error / 2))) ** 2
        return self._norm * math.sqrt(2.0 * (self.degree + 1)) * float(growth)

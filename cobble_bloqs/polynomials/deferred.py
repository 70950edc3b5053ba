"""Polynomials that are costed from their degree and norm, and built only for a circuit."""

import abc
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cobble_bloqs.polynomials.closed_form import ClosedForm
from cobble_bloqs.polynomials.series import NumericSeries, Part, Series
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar

# Up to about this degree, building a polynomial and measuring its norms takes a millisecond or two.
MEASURED_DEGREE = 256


class Deferred(Series):
    """A polynomial whose `outline` gives every cost. Its circuit takes α from the outline too."""

    @abc.abstractmethod
    def _find_outline(self) -> ClosedForm:
        """Its exact degree, and bounds on its sup-norm from both sides."""

    @abc.abstractmethod
    def _find_chebyshev(self) -> np.ndarray:
        """Its coefficients, one more than its degree."""

    @cached_property
    def outline(self) -> ClosedForm:
        return self._find_outline()

    @cached_property
    def chebyshev(self) -> np.ndarray:
        return self._find_chebyshev()

    @property
    def degree(self) -> Count:
        return self.outline.degree

    @property
    def is_real(self) -> bool:  # type: ignore[override]
        return self.outline.is_real

    @property
    def has_real_laurent(self) -> bool:
        return self.outline.has_real_laurent

    def parts(self, parity: int) -> tuple[Part, ...]:
        return self.outline.parts(parity)

    @property
    def sup_norm(self) -> Scalar:
        return self.outline.sup_norm

    @property
    def sup_norm_from_below(self) -> float | None:
        return self.outline.sup_norm_from_below

    def coefficients_of(self, part: Part | None = None) -> np.ndarray:
        if part is None:
            return self.chebyshev
        half = self.chebyshev[: part.degree + 1]
        half = (half.imag if part.angle else half.real) / part.weight
        half[1 - part.parity :: 2] = 0
        return half

    @cached_property
    def circle_norm(self) -> float:
        """No bound on it is close, so this builds the coefficients."""
        return NumericSeries(self.chebyshev).circle_norm

    def drift(self, error: Scalar, parities: Sequence[int] = (0, 1)) -> Scalar:
        """The outline's bound is far looser, so this builds the coefficients."""
        return NumericSeries(self.chebyshev).drift(error, parities)


@lru_cache(maxsize=1024)
def measured(series: Deferred) -> NumericSeries:
    """A short one with its exact norms, which every error that leads to its degree shares."""
    return NumericSeries(series.chebyshev)

"""exp(−At) for a Hermitian A, at a degree that grows as the root of t."""

import math
from collections.abc import Sequence

import attrs
import numpy as np
from scipy.fft import dct, next_fast_len

from cobble_bloqs.core.notation import number
from cobble_bloqs.dynamics.equations.generator import damping_promise
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.functions.approximation import Approximation, budget
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.polynomials.series import NumericSeries, check_degree
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Scalar

# Past this exponent, α is so large that floats cannot hold an error beside it.
MOST_GROWTH = 30
# The series is worked out until its tail is below exp(−40), which no float sum shows.
_LOG_OF_NEGLIGIBLE = 40


@attrs.frozen(eq=False, repr=False, slots=False)
class HermitianDecay(MatrixFunction):
    """exp(−(R + shift)·t) = exp((r − shift)·t) Σ (2 − δₖ₀)·e^(−rt)·Iₖ(rt)·Tₖ(−R/r), r = α(R)."""

    t: float
    shift: float

    @property
    def growth(self) -> float:
        """The logarithm of its α. It is 0 where the encoding's edge is the promised one."""
        return (self.operand.alpha - self.shift) * self.t

    def _approximate(self, error: Scalar) -> Approximation:
        if self.growth > MOST_GROWTH:
            raise CobbleError("The α of this decay is too large for floating point.")
        scale, x = math.exp(self.growth), self.operand.alpha * self.t
        # The coefficients are the odds of a random walk of variance x, so Bernstein bounds them.
        longest = math.sqrt(2 * x * _LOG_OF_NEGLIGIBLE) + _LOG_OF_NEGLIGIBLE
        check_degree(longest / 2, "Shorten t.")
        count = next_fast_len(math.ceil(longest))
        angles = np.pi * (np.arange(count) + 0.5) / count
        series = dct(np.exp(-2 * x * np.cos(angles / 2) ** 2)) * (scale / count)
        series[0] /= 2
        tails = np.append(abs(series)[:0:-1].cumsum()[::-1], 0)
        cut, tolerance = budget(error, 2.1 * scale or 1, int((tails > error).sum()) or 1)
        degree = int(np.argmax(tails <= cut))
        return Approximation(NumericSeries(series[: degree + 1]), float(tails[degree]), tolerance)

    @property
    def methods(self) -> tuple[str, ...]:
        # The sizes of its coefficients add up to its largest value, so "gqet" loses nothing in α.
        # For a real series it takes one rotation a call, and the others two or more.
        return ("gqet",) if "gqet" in super().methods else super().methods

    def _check_arguments(self) -> None:
        _ = self.series

    @cached_property
    def promises(self) -> list[Promise]:
        return [damping_promise(self.operand, self.shift)]

    def _function(self, values: np.ndarray) -> np.ndarray:
        return np.exp(-(values + self.shift) * self.t)

    def _find_hermitian(self) -> bool:
        return True

    def _text(self, operands: Sequence[str]) -> str:
        shift = f" + {number(self.shift)}" if self.shift else ""
        return f"decay({operands[0]}{shift}, {number(self.t)}, {number(self.error)})"

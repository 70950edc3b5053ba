"""The base of circuits that interleave queries with solved rotations."""

from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.polynomials.phases.layers import default_tolerance
from cobble_bloqs.polynomials.series import Series
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero
from cobble_bloqs.support.sizes import times, total


@attrs.frozen(eq=False, repr=False, slots=False)
class Transform(Encoding):
    """A polynomial of M/α. It is the body of a `Poly` or a matrix function, not a program.

    Args:
        tolerance: The phase error that the solver is held to, relative to α.
    """

    operand: Encoding = attrs.field(converter=as_operand)
    series: Series
    tolerance: float | None

    @property
    def _operand_runs(self) -> Count:
        return self.series.degree

    @property
    def _parities(self) -> Sequence[int]:
        return (0, 1)

    @property
    def _chebyshev(self) -> np.ndarray:
        return self.series.coefficients_of()

    @property
    def _tolerance(self) -> float:
        degree = self.series.degree
        if self.tolerance is not None:
            return self.tolerance
        return default_tolerance(0 if is_symbolic(degree) else degree)

    @property
    def _phase_error(self) -> Scalar:
        return times(self._tolerance, self.alpha)

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self.operand, self._operand_runs)]

    def _find_epsilon(self) -> Scalar:
        if is_zero(self.operand.epsilon) or is_zero(self.operand.alpha):
            return self._phase_error
        drift = self.series.drift(self.operand.epsilon / self.operand.alpha, self._parities)
        return total([drift, self._phase_error])

    def _find_hermitian(self) -> bool:
        return False

    def _text(self, operands: Sequence[str]) -> str:
        return f"{type(self).__name__}({operands[0]})"

"""The norm of a column."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.amplification import Span
from cobble_bloqs.algorithms.arguments import as_column
from cobble_bloqs.algorithms.phases.magnitude import MagnitudeEstimation
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.states.preparation import from_zero
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Scalar
from cobble_bloqs.support.sizes import total


@attrs.frozen(eq=False, repr=False, slots=False)
class NormEstimation(MagnitudeEstimation):
    """‖v‖, from the amplitude with which the ancillas of v end at zero."""

    column: Encoding = attrs.field(converter=as_operand)

    @cached_property
    def _walked(self) -> Encoding:
        return from_zero(self.column)

    @property
    def _scale(self) -> Scalar:
        return self.column.alpha

    def _marked(self, c: Builder) -> Span:
        return c.registers["ancilla"], self.ancilla_bitsize

    def _find_epsilon(self) -> Scalar:
        return total([self.error, self.column.epsilon])

    def _answer(self, matrices: Sequence[np.ndarray]) -> float:
        return float(np.linalg.norm(matrices[0][:, 0]))

    def _text(self, operands: Sequence[str]) -> str:
        return f"norm({operands[0]}, {number(self.error)})"


def norm(v: Any, epsilon: Scalar, *, confidence: float | None = 0.95) -> Algorithm:
    """Estimate the length ‖v‖ of a column v.

    Args:
        v: A column, such as `inverse(A, ...) @ b`.
        epsilon: The absolute error. The error of v comes on top.
        confidence: The least probability of being within `epsilon`, or None for an RMS error.

    Returns:
        An algorithm for a number. At 95% it calls v about 2.6·α/epsilon times.

    Example:
        >>> import cobble_bloqs as cb
        >>> algorithm = cb.norm(cb.diagonal([1, 0.5]) @ cb.state([0.6, 0.8]), 0.05)
        >>> chances = algorithm.verify()
        >>> round(algorithm.decode(max(chances, key=chances.get)), 1)
        0.7
    """
    return checked(NormEstimation(as_column(v, "norm"), error=epsilon, confidence=confidence))

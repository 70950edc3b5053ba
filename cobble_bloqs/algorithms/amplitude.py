"""An amplitude bra†·A·ket: its magnitude, or its real or imaginary part."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import attrs
import numpy as np

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.amplification import Span
from cobble_bloqs.algorithms.arguments import as_column, over
from cobble_bloqs.algorithms.as_state import as_state
from cobble_bloqs.algorithms.between import OpenOverlap, between, leaves_guesses
from cobble_bloqs.algorithms.expectation import expectation
from cobble_bloqs.algorithms.fitting import fitted_to
from cobble_bloqs.algorithms.phases.magnitude import MagnitudeEstimation
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operand, operand_of, require_unfitted
from cobble_bloqs.core.settings import require_among
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.operators.product import declared_hermitian, product_error
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Scalar
from cobble_bloqs.support.sizes import times, total

# The part is the real part of the amplitude times this.
_FACTORS = {"real": 1, "imag": -1j}


def _hermitian_part(matrix: Encoding, part: str) -> Encoding:
    """The matrix whose diagonal is that part of this one's."""
    half = _FACTORS[part] / 2
    return Sum([matrix, matrix.adjoint()], [half, half.conjugate()])


@attrs.frozen(eq=False, repr=False, slots=False)
class _Amplitude(PhaseEstimation):
    """What all parts share."""

    matrix: Encoding = attrs.field(converter=as_operand)
    bra: Encoding = attrs.field(converter=as_operand)
    ket: Encoding = attrs.field(converter=as_operand)
    part: str

    _constant = 0.0
    _needs_hermitian_block = False

    @property
    def _scale(self) -> Scalar:
        return times(self.bra.alpha, self.matrix.alpha, self.ket.alpha)

    def _reflected(self, c: Builder) -> Span:
        return self._all_but_the_outcome(c)

    def _padding_promises(self) -> Iterable[Any]:
        return ()  # Padding is no false level to an amplitude, but a part of the matrix.

    def _find_epsilon(self) -> Scalar:
        bras = [self.bra] * (1 + (self.bra != self.ket and leaves_guesses(self.bra)))
        return total([self.error, product_error([*bras, self.matrix, self.ket])])

    def _value(self, matrices: Sequence[np.ndarray]) -> complex:
        return matrices[1][:, 0].conj() @ matrices[0] @ matrices[2][:, 0]

    def _text(self, operands: Sequence[str]) -> str:
        matrix, bra, ket = operands
        return f"amplitude({bra}, {matrix}, {ket}, {number(self.error)}, part={self.part!r})"


@attrs.frozen(eq=False, repr=False, slots=False)
class AmplitudeMagnitude(MagnitudeEstimation, _Amplitude):
    """The norm of the part in which the system and the ancillas are zero again."""

    @cached_property
    def _walked(self) -> Encoding:
        return between(self.bra, self.matrix, self.ket)

    def _marked(self, c: Builder) -> Span:
        wires, size = self._all_but_the_outcome(c)
        left_open = self._walked.left_open if isinstance(self._walked, OpenOverlap) else 0
        return wires[left_open:], size - left_open

    def _state_tolerance(self) -> tuple[Scalar, bool]:
        return over(self.error, 2 * self._scale or self.error), self.bra == self.ket

    def _answer(self, matrices: Sequence[np.ndarray]) -> float:
        return float(abs(self._value(matrices)))


@attrs.frozen(eq=False, repr=False, slots=False)
class AmplitudePart(_Amplitude):
    """The one eigenvalue at zero of the Hermitian part of the circuit that holds the amplitude."""

    @cached_property
    def _walked(self) -> Encoding:
        return _hermitian_part(between(self.bra, self.matrix, self.ket), self.part)

    def _answer(self, matrices: Sequence[np.ndarray]) -> float:
        return float((_FACTORS[self.part] * self._value(matrices)).real)


def amplitude(
    bra: Any,
    A: Encoding,
    ket: Any,
    epsilon: Scalar,
    *,
    part: Literal["magnitude", "real", "imag"] = "magnitude",
    confidence: float | None = 0.95,
) -> Algorithm:
    """Estimate the magnitude, or the real or imaginary part, of bra†·A·ket.

    Args:
        bra: A column or a vector of numbers, which is not normalized first; or an algorithm that
            leaves a state. That has no known phase, so for "real" or "imag" it must be `ket` too.
        A: Any operand.
        ket: As `bra`.
        epsilon: The absolute error. The operands' errors come on top.
        part: "magnitude", or at twice the calls "real" or "imag".
        confidence: The least probability of being within `epsilon`, or None for an RMS error.

    Returns:
        An algorithm for a number. At 95% a magnitude calls A about 2.6·α/epsilon times.

    Example:
        >>> import cobble_bloqs as cb
        >>> algorithm = cb.amplitude([1, 0], cb.Basic("Y"), [0.8, 0.6], 0.05, part="imag")
        >>> chances = algorithm.verify()
        >>> round(algorithm.decode(max(chances, key=chances.get)), 1)
        -0.6
    """
    require_among("part", part, ("magnitude", *_FACTORS))
    require_unfitted("amplitude", A)
    matrix = operand_of("amplitude", A)
    left = fitted_to("amplitude", matrix, as_state(bra, "amplitude", as_column))
    right = fitted_to("amplitude", matrix.adjoint(), as_state(ket, "amplitude", as_column))
    asked = {"error": epsilon, "confidence": confidence}
    if part == "magnitude":
        # The ket's ancillas need not be undone, so the side that leaves the most goes there.
        if (leaves_guesses(left), left.is_from_algorithm) > (
            leaves_guesses(right),
            right.is_from_algorithm,
        ):
            left, matrix, right = right, matrix.adjoint(), left
        return checked(AmplitudeMagnitude(matrix, left, right, part, **asked).amplifying_states())
    if left == right:
        is_own_part = part == "real" and matrix.is_hermitian()
        observable = matrix if is_own_part else declared_hermitian(_hermitian_part(matrix, part))
        return expectation(observable, right, epsilon, confidence=confidence)
    if left.is_from_algorithm or right.is_from_algorithm:
        raise CobbleError(
            f"The state of an algorithm has no known phase, so part={part!r} needs the same one as "
            'bra and ket. Otherwise take part="magnitude", or a column such as inverse(A, ...) @ b.'
        )
    return checked(AmplitudePart(matrix, left, right, part, **asked))

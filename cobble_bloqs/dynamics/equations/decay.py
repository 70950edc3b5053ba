"""exp(−At), for any A whose Hermitian part is positive semidefinite."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
from scipy.linalg import expm

from cobble_bloqs.algorithms.arguments import as_error, prepared_by
from cobble_bloqs.core.assumptions import assumptions
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix, dense
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operands
from cobble_bloqs.core.run_counts import run_counts
from cobble_bloqs.core.shapes.extents import Extent, sum_extent
from cobble_bloqs.core.substitution import checked
from cobble_bloqs.dynamics.equations.generator import (
    Generator,
    as_time,
    damping_promise,
    generator_of,
    require_numbers,
)
from cobble_bloqs.dynamics.equations.hermitian import MOST_GROWTH, HermitianDecay
from cobble_bloqs.dynamics.equations.weights import weights_for
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.matrices.grids.position import position
from cobble_bloqs.matrices.states.preparation import unpadded
from cobble_bloqs.matrices.states.state import state
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import declared_hermitian, product_error
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar

# The calls grow in proportion to the logarithm of the sum's error, and hardly at all with the
# errors of the evolution and of the two states. So those get small shares.
_SUM_SHARE, _EVOLUTION_SHARE, _STATE_SHARE = 0.9, 0.05, 0.01
# Up to this logarithm of its α, the Chebyshev series has less than the sum of evolutions.
_SURELY_BETTER = 0.5


class _Circuit(NamedTuple):
    """left†·evolution·right, with the two preparations on an index of their own."""

    left: Encoding
    evolution: Encoding
    right: Encoding
    weight: float


@attrs.frozen(eq=False, repr=False, slots=False)
class Decay(Encoding):
    """exp(−(L + iH)t) as a weighted sum of evolutions under kL + H, all in one `evolve`.

    Args:
        parts: L less `shift` and, unless it is zero, H.

    Registers:
        ancilla: The index of k, and then the evolution's.
    """

    parts: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    shift: float
    t: float
    error: float

    construction = "weighted sum of evolutions"

    @cached_property
    def _circuit(self) -> _Circuit:
        rest, *others = map(unpadded, self.parts)
        norm = max(self.shift + rest.alpha + rest.epsilon, 0)
        reach, weights = weights_for(norm * self.t, _SUM_SHARE * self.error)
        bits, weight = len(weights).bit_length() - 1, float(abs(weights).sum())
        # The constant of L is only a phase of each weight.
        k = np.linspace(-reach, reach, len(weights), endpoint=False)
        roots, turned = abs(weights) ** 0.5, weights * np.exp(-1j * self.shift * self.t * k)
        terms = [Tensor([position(bits), rest]), *(Tensor([Identity(bits), H]) for H in others)]
        generator = Sum(terms, [2 * reach / len(weights), *[1] * len(others)])
        evolution = evolve(
            declared_hermitian(generator), self.t, _EVOLUTION_SHARE * self.error / weight
        )
        left, right = (
            prepared_by(state(each, _STATE_SHARE * self.error), "decay")
            for each in (roots, turned / roots)
        )
        return _Circuit(left, evolution, right, weight)

    def _find_extent(self) -> Extent:
        return sum_extent([part.extent for part in self.parts])._replace(elastic=False)

    def _find_ancillas(self) -> Count:
        return self._circuit.left.system_bitsize + self._circuit.evolution.ancilla_bitsize

    def _find_alpha(self) -> Scalar:
        return self._circuit.weight * self._circuit.evolution.alpha

    def _find_epsilon(self) -> Scalar:
        *factors, weight = self._circuit
        return max(_SUM_SHARE * self.error + weight * product_error(factors), self.error)

    def _find_hermitian(self) -> bool:
        return False

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(each, 1) for each in self._circuit[:3]]

    @cached_property
    def promises(self) -> list[Promise]:
        return [damping_promise(self.parts[0], self.shift)]

    def _own_assumptions(self) -> Iterable[str]:
        yield from self.promises[0].sentences()
        yield from assumptions(self._circuit.evolution)

    def _check_arguments(self) -> None:
        _ = self.epsilon

    def _describe(self, c: Builder) -> None:
        (left, evolution, right, _), ancilla = self._circuit, c.registers["ancilla"]
        index = ancilla[: left.system_bitsize]
        right.apply(c, index, ancilla)
        evolution.apply(c, index + c.registers["system"], ancilla[left.system_bitsize :])
        left.adjoint().apply(c, index, ancilla)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return expm(-self.t * generator_matrix(operands, self.shift))

    def _text(self, operands: Sequence[str]) -> str:
        return (
            f"decay({generator_text(operands, self.shift)}, {number(self.t)}, {number(self.error)})"
        )


def generator_matrix(parts: Sequence[Matrix], shift: float) -> np.ndarray:
    rest, *others = map(dense, parts)
    return rest + shift * np.eye(len(rest)) + 1j * sum(others)


def generator_text(parts: Sequence[str], shift: float) -> str:
    hermitian = parts[0] + (f" + {number(shift)}" if shift else "")
    return f"({hermitian}, {parts[1]})" if parts[1:] else hermitian


def decay_of(generator: Generator, t: float, error: float) -> Encoding:
    """exp(−At) by whichever of the two methods has the fewer calls × α."""
    parts, shift = generator
    general, series = Decay(parts, shift, t, error), HermitianDecay(parts[0], error, t, shift)
    if len(parts) > 1 or series.growth > MOST_GROWTH:
        return general
    if series.growth <= _SURELY_BETTER:
        return series
    options = [each for each in (series, general) if each is general or each.overrun <= 1]
    return min(options, key=lambda each: run_counts(each).get(parts[0], 0) * each.alpha)


def decay(A: Any, t: float, epsilon: float) -> Encoding:
    """The matrix exp(−At), which takes u(0) to u(t) where du/dt = −Au.

    It promises that the Hermitian part of A is positive semidefinite.

    Args:
        A: A square operand; or a pair (L, H) of Hermitian ones for L + iH, which is cheaper.
        t: The time, which is not negative.
        epsilon: The error in the spectral norm. The error of A comes on top.

    Returns:
        A program. For a Hermitian A whose constant term is at least the α of the rest, as that of
        a Laplacian is, α is at most 1 and the calls grow as √t. Otherwise α is about 2.

    Example:
        >>> import cobble_bloqs as cb
        >>> heat = cb.decay(cb.laplacian(3, "dirichlet"), t=10, epsilon=1e-3)
        >>> heat.verify() <= 1e-3
        True
    """
    require_numbers("decay", t := as_time(t), error := as_error(epsilon))
    return checked(decay_of(generator_of("decay", A), t, error))

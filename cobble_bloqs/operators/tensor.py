"""Tensor products."""

import itertools
from collections.abc import Sequence

import attrs

from cobble_bloqs.core import paulis
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form, product_form
from cobble_bloqs.core.matrix_arithmetic import Matrix, kronecker
from cobble_bloqs.core.operands import as_operands
from cobble_bloqs.core.shapes.claims import Claims, side_by_side
from cobble_bloqs.core.shapes.extents import Extent, tensor_extent
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product_error import product_error
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count, Scalar, is_zero, product, tidy
from cobble_bloqs.support.sizes import times, total


@attrs.frozen(eq=False, repr=False, slots=False)
class Tensor(Encoding):
    """The tensor product M₁ ⊗ M₂ ⊗ … ⊗ Mₙ, which `kron` builds.

    α = Πⱼ αⱼ, and the error is Πⱼ (αⱼ + εⱼ) − α.

    Args:
        factors: The Mⱼ, ordered like `numpy.kron`.

    Registers:
        ancilla: Each factor's ancillas, side by side.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.Tensor([cb.Basic("A", 2, alpha=2), cb.Basic("B", 3, alpha=3)])
        >>> M.alpha, M.ancilla_qubits(), M.shape
        (6.0, 5, (4, 4))
    """

    factors: tuple[Encoding, ...] = attrs.field(converter=as_operands)

    @cached_property
    def starts(self) -> list[Count]:
        """The first wire of each factor, and then the width."""
        return list(itertools.accumulate([f.system_bitsize for f in self.factors], initial=0))

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(f, start, False) for f, start in zip(self.factors, self.starts, strict=False)]

    def _find_width(self) -> Count:
        return self.starts[-1]

    def _find_extent(self) -> Extent:
        return tensor_extent([factor.extent for factor in self.factors])

    def _find_claims(self) -> Claims | None:
        return side_by_side(zip([f.claims for f in self.factors], self.starts, strict=False))

    def _find_ancillas(self) -> Count:
        return total([factor.ancilla_bitsize for factor in self.factors])

    def _find_alpha(self) -> Scalar:
        return times(*[factor.alpha for factor in self.factors])

    def _find_epsilon(self) -> Scalar:
        exact = all(factor.epsilon == 0 for factor in self.factors)
        return 0.0 if exact else product_error(self.factors)

    def _find_hermitian(self) -> bool:
        if all(factor.is_hermitian() for factor in self.factors):
            return True
        return self._equals_its_adjoint() or paulis.is_hermitian(self.pauli_terms)

    def _find_self_inverse(self) -> bool:
        return all(factor.is_self_inverse() for factor in self.factors)

    def _form(self, adjoint: bool) -> Form:
        return product_form("tensor", [factor.forms[adjoint] for factor in self.factors])

    def _find_paulis(self) -> paulis.PauliTerms | None:
        return paulis.tensor(
            [(factor.pauli_terms, factor.system_bitsize) for factor in self.factors]
        )

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.factors

    def split_from(self, splits: Sequence[tuple[Scalar, Encoding]]) -> tuple[Scalar, Encoding]:
        """Split off a constant, given each factor's split: 2I ⊗ (3I + R) is 6I + 2·(I ⊗ R).

        It needs all factors but one to be multiples of the identity.
        """
        scale, rests, active = 1, [], []
        for factor, (constant, rest) in zip(self.factors, splits, strict=True):
            if not is_idle(factor) and rest is not factor and is_zero(rest.alpha):
                scale, rest = product(scale, constant), Identity(factor.system_bitsize)
            elif not is_idle(factor):
                active.append((constant, rest is not factor))
            rests.append(factor if is_idle(factor) else rest)
        if len(active) != 1 or not active[0][1]:
            return 0, self
        whole: Encoding = Tensor(rests)
        return tidy(product(scale, active[0][0])), whole if scale == 1 else tidy(scale) * whole

    def _find_split(self) -> tuple[Scalar, Encoding]:
        if (split := self.split_from([f.constant_split for f in self.factors]))[1] is not self:
            return split
        joined = list(self.factors[:1])
        for factor in self.factors[1:]:
            both = joined[-1].joined_with(factor)
            joined[-1:] = [joined[-1], factor] if both is None else [both]
        if len(joined) < len(self.factors):
            constant, rest = (other := Tensor(joined)).constant_split
            if rest is not other:
                return constant, rest
        return 0, self

    def _describe(self, c: Builder) -> None:
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        for factor in self.factors:
            factor.apply(c, system[: factor.system_bitsize], ancilla)
            system, ancilla = system[factor.system_bitsize :], ancilla[factor.ancilla_bitsize :]

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return kronecker(operands)

    def _text(self, operands: Sequence[str]) -> str:
        return f"({' ⊗ '.join(operands)})"


def kron(*factors: Encoding) -> Encoding:
    """The tensor product, ordered like `numpy.kron`.

    Args:
        *factors: Programs of any widths. The first is on the most significant qubits.

    Returns:
        A `Tensor` with α = Πⱼ αⱼ, the error Πⱼ (αⱼ + εⱼ) − α, and all the factors' ancillas.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.kron(cb.Basic("Z"), cb.Identity(1))
        >>> M.to_matrix().diagonal().real.astype(int).tolist()
        [1, 1, -1, -1]
    """
    return Tensor(factors)


def is_idle(program: Encoding) -> bool:
    """Whether it is the identity, or a tensor product of identities."""
    parts = bottom_up(program, lambda n: n.operands if isinstance(n, Tensor) else (), itself)
    return all(isinstance(part, Tensor) or part.is_identity for part in parts)

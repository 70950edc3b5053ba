"""Matrix products and powers."""

import math
import operator
from collections.abc import Iterable, Sequence
from functools import reduce

import attrs
import numpy as np

from cobble_bloqs.core import paulis
from cobble_bloqs.core.commutation import commute_pairwise
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form, product_form
from cobble_bloqs.core.matrix_arithmetic import Matrix, dense
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import as_operands, require_same_width
from cobble_bloqs.core.shapes.checks import require_multipliable, require_square
from cobble_bloqs.core.shapes.claims import Claims, claimed_extent, overlaid
from cobble_bloqs.core.shapes.extents import Extent, product_extent
from cobble_bloqs.errors import brief
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.projector import FlagCounter
from cobble_bloqs.operators.conjugation import cancelling_places, undoes
from cobble_bloqs.operators.product_error import product_error
from cobble_bloqs.operators.reflected import Reflected
from cobble_bloqs.support import scalars
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.checks import as_count
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic, is_zero
from cobble_bloqs.support.sizes import if_positive, index_bits, largest, power, times, total


def flag_failure(c: Builder, counter: Wires, bits: Count, ancilla: Wires, size: Count) -> None:
    """Count it if a factor has left its `size` ancillas nonzero."""
    if size != 0:
        c.add(FlagCounter(bits, size), counter + ancilla[:size])


def _is_unitary(factor: Encoding) -> bool:
    return factor.ancilla_bitsize == 0 and factor.alpha == 1 and is_zero(factor.epsilon)


def _as_power(value: object) -> Count:
    return as_count(value, "An exponent")


@attrs.frozen(eq=False, repr=False, slots=False)
class Product(Encoding):
    """The matrix product (M₁·M₂·…·Mₙ)ᵏ, which `*`, `@` and `**` build. The last factor acts first.

    α = (Πⱼ αⱼ)ᵏ, and the error is (Πⱼ (αⱼ + εⱼ))ᵏ − α.

    Args:
        factors: The Mⱼ, all of one width.
        hermitian: Declares that the product is Hermitian.
        power: k.

    Registers:
        ancilla: A counter of ⌈log₂ f⌉ qubits, where f runs of a factor use ancillas, then the
            ancillas that the factors share.

    Example:
        >>> import cobble_bloqs as cb
        >>> M = cb.Product([cb.Basic("A", 1, alpha=2), cb.Basic("B", 3, alpha=3)])
        >>> M.alpha, M.ancilla_qubits()
        (6.0, 4)
    """

    factors: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    hermitian: bool = attrs.field(default=False, converter=bool)
    power: Count = attrs.field(default=1, converter=_as_power, kw_only=True)

    def __attrs_post_init__(self) -> None:
        require_same_width("multiply", self.factors)
        if self.has_strict_shape:
            require_multipliable(self.factors)
            if self.power != 1 or self.hermitian:
                require_square("declare Hermitian" if self.hermitian else "take the power", self)
        super().__attrs_post_init__()

    def _find_extent(self) -> Extent:
        return claimed_extent(self) or product_extent([factor.extent for factor in self.factors])

    def _find_claims(self) -> Claims | None:
        claims = overlaid([each.claims for each in self.factors])
        # In M·U·M the padding of M stands, though U acts on it.
        is_whole_within = claims is None or not (claims.padded or self.extent.is_whole)
        return super()._find_claims() if is_whole_within else claims

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(factor, self.power) for factor in self.factors]

    @cached_property
    def _counter_bits(self) -> Count:
        flagged = total(if_positive(factor.ancilla_bitsize, 1) for factor in self.factors)
        return index_bits(flagged * self.power)

    def _find_ancillas(self) -> Count:
        shared = largest(factor.ancilla_bitsize for factor in self.factors)
        return self._counter_bits + if_positive(self.power, shared)

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(factor, 0, False) for factor in self.factors]

    def _find_alpha(self) -> Scalar:
        return power(times(*(factor.alpha for factor in self.factors)), self.power)

    def _find_epsilon(self) -> Scalar:
        error = product_error(self.factors)
        if self.power == 1 or is_zero(error):
            return error
        once = times(*(factor.alpha for factor in self.factors))
        if is_symbolic(error, once, self.power) or not once:
            return power(once + error, self.power) - self.alpha
        with np.errstate(over="ignore"):
            growth = np.expm1(scalars.inexact(self.power) * math.log1p(error / once))
        return times(self.alpha, float(growth))

    def _find_hermitian(self) -> bool:
        return self.hermitian or self._is_plainly_hermitian()

    def _own_assumptions(self) -> Iterable[str]:
        if self.hermitian and not self._is_plainly_hermitian():
            yield f"Declared, not checked: {brief(self)} is Hermitian."

    def _is_plainly_hermitian(self) -> bool:
        if self.power == 0:
            return True
        core = [factor for factor in self.factors if not factor.is_identity]
        if all(factor.is_hermitian() for factor in core) and len(set(core)) <= 1:
            return True
        # N·M·N† is Hermitian when M is.
        outer = 0
        while 2 * outer + 1 < len(core) and core[outer].forms[0] == core[~outer].forms[1]:
            outer += 1
        core = core[outer : len(core) - outer]
        if all(factor.is_hermitian() for factor in core) and commute_pairwise(core):
            return True
        return self._equals_its_adjoint() or paulis.is_hermitian(self.pauli_terms)

    def _find_self_inverse(self) -> bool:
        core = [factor for factor in self.factors if not factor.is_identity]
        while len(core) > 2 and core[0].ancilla_bitsize == 0 and undoes(core[0], core[-1]):
            core = core[1:-1]
        return self.power == 1 and len(core) <= 1 and all(f.is_self_inverse() for f in core)

    def _form(self, adjoint: bool) -> Form:
        factors = [factor for factor in self.factors if not factor.is_identity] or self.factors[:1]
        forms = [factor.forms[adjoint] for factor in factors]
        return product_form("product", forms[::-1] if adjoint else forms, self.power)

    def _find_paulis(self) -> paulis.PauliTerms | None:
        if is_symbolic(self.power) or self.power > 64:
            return None
        return paulis.multiply([factor.pauli_terms for factor in self.factors] * self.power)

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        """The M of U·M·U†, where U is a product of unitaries or of nothing."""
        core = self.factors
        while len(core) > 2 and _is_unitary(core[0]) and undoes(core[0], core[-1]):
            core = core[1:-1]
        return core if len(core) == 1 and self.power == 1 else ()

    def _find_split(self) -> tuple[Scalar, Encoding]:
        for middle in self._linear_operands:
            constant, rest = middle.constant_split
            if rest is not middle:
                outer = len(self.factors) // 2
                inner = [*self.factors[:outer], rest, *self.factors[outer + 1 :]]
                return constant, Product(inner) if outer else rest
        column, *others = self.factors
        is_column = column.has_strict_shape and column.shape[1] == 1
        if is_column and self.power == 1 and others == [column.adjoint()]:
            return (reflected := Reflected(column)).alpha, reflected
        return 0, self

    def _describe(self, c: Builder) -> None:
        bits = self._counter_bits
        counter, shared = c.registers["ancilla"][:bits], c.registers["ancilla"][bits:]
        # The last factor with ancillas needs no flag: post-selection sees them directly.
        last = next((i for i, f in enumerate(self.factors) if f.ancilla_bitsize != 0), None)
        # With the control off, all between U and U† does nothing, flags included, so they cancel.
        free = cancelling_places(self.factors) if c.control is not None else set()
        for final, count in (
            (False, largest([self.power - 1, 0])),
            (True, if_positive(self.power, 1)),
        ):
            for _ in c.repeat(count):
                for i, factor in reversed(list(enumerate(self.factors))):
                    with c.under(None if i in free else c.control):
                        factor.apply(c, c.registers["system"], shared)
                    if not (final and i == last):
                        flag_failure(c, counter, bits, shared, factor.ancilla_bitsize)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        once = reduce(operator.matmul, operands)
        return once if self.power == 1 else np.linalg.matrix_power(dense(once), self.power)

    def _text(self, operands: Sequence[str]) -> str:
        once = f"({' * '.join(operands)})" if len(operands) > 1 else operands[0]
        exponent = number(self.power) if is_symbolic(self.power) else self.power
        return once if self.power == 1 else f"({once} ** {exponent})"


def declared_hermitian(program: Encoding) -> Encoding:
    """A program that is known to be Hermitian, in a form where the type checker sees it."""
    return program if program.is_hermitian() else Product((program,), hermitian=True)

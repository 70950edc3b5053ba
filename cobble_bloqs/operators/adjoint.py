"""The adjoint."""

from collections.abc import Sequence

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.paulis import PauliTerms
from cobble_bloqs.core.shapes.claims import Claims
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.gates.bloq import Call
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class Adjoint(Wrapper):
    """The conjugate transpose M†, by running the circuit backwards. `M.adjoint()` builds it.

    Its α, ancillas and error are those of M.

    Args:
        operand: M.

    Example:
        >>> import cobble_bloqs as cb
        >>> (cb.Adjoint(cb.shift(2)).to_matrix() == cb.shift(2, -1).to_matrix()).all().item()
        True
    """

    operand: Encoding = attrs.field(converter=as_operand)

    def adjoint(self) -> Encoding:
        return self.operand

    def _find_extent(self) -> Extent:
        return self.operand.extent.transposed

    def _find_claims(self) -> Claims | None:
        return self.operand.claims

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(self.operand, 0, True)]

    def _find_tree_size(self) -> tuple[int, int]:
        under, size = self.operand.tree_size
        return under + size, size + 1

    def _form(self, adjoint: bool) -> Form:
        return self.operand.forms[not adjoint]

    def _find_paulis(self) -> PauliTerms | None:
        terms = self.operand.pauli_terms
        return terms and {bits: weight.conjugate() for bits, weight in terms.items()}

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.operands

    def _find_split(self) -> tuple[Scalar, Encoding]:
        constant, rest = self.operand.constant_split
        return (0, self) if rest is self.operand else (constant.conjugate(), rest.adjoint())

    def _unwrapped(self) -> tuple[Encoding, bool]:
        """What lies under any number of adjoints, and whether that number is odd."""
        inner, odd = self.operand, True
        while isinstance(inner, Adjoint):
            inner, odd = inner.operand, not odd
        return inner, odd

    @property
    def as_query(self) -> Call | None:
        inner, odd = self._unwrapped()
        return inner.as_query and inner.as_query._replace(inverted=odd)

    def _require_numbers(self) -> None:
        self._unwrapped()[0]._require_numbers()

    def _describe(self, c: Builder) -> None:
        inner, odd = self._unwrapped()
        if not odd:
            inner._describe(c)
            return
        with c.inverted():
            inner._describe(c)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0].conj().T

    def _text(self, operands: Sequence[str]) -> str:
        return f"{operands[0]}†"

"""The base of operators whose costs are those of one other encoding."""

from collections.abc import Iterable

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class Wrapper(Encoding):
    """An operator on one operand whose circuit is that of `_body`, by default the operand."""

    @property
    def _body(self) -> Encoding:
        if not self.operands:
            raise CobbleError(f"{type(self).__name__} declares no operand. Use `as_operand`.")
        return self.operands[0]

    def _find_ancillas(self) -> Count:
        return self._body.ancilla_bitsize

    def _find_alpha(self) -> Scalar:
        return self._body.alpha

    def _find_epsilon(self) -> Scalar:
        return self._body.epsilon

    def _find_hermitian(self) -> bool:
        return self.operands[0]._hermitian

    def _find_self_inverse(self) -> bool:
        return self._body._self_inverse

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return [(self._body, 1)]

    def _describe(self, c: Builder) -> None:
        self._body.apply(c, c.registers["system"], c.registers["ancilla"])

"""Steps to the neighbouring points of a grid whose ends are mirrors."""

from collections.abc import Sequence

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.arithmetic import add_constant
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.operators.identity import as_width
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class ReflectingHop(Encoding):
    """Ones beside the diagonal and at its two ends, with α = 2. It counts as one "shift" query.

    Registers:
        ancilla: The direction. The grid and its mirror image make a ring of twice the length.
    """

    n: Count = attrs.field(converter=as_width)

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        return 1

    def _find_alpha(self) -> Scalar:
        return 2.0

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _own_queries(self) -> dict[str, Count]:
        return {"shift": 1}

    def _describe(self, c: Builder) -> None:
        system, direction = c.registers["system"], c.registers["ancilla"]

        def unfold() -> None:
            for i in c.repeat(self.n):
                c.gate("cx", direction[0], system[i])

        with c.conjugated(lambda: c.gate("h", direction[0])):
            with c.conjugated(unfold):
                add_constant(c, direction + system, self.n + 1, 1)
            c.gate("x", direction[0])  # The block is the same, and the circuit is self-inverse.

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        beside, ends = np.ones(2**self.n - 1), np.zeros(2**self.n)
        ends[[0, -1]] = 1
        return sparse.diags_array([beside, ends, beside], offsets=[-1, 0, 1], format="csr")

    def _text(self, operands: Sequence[str]) -> str:
        return f"reflecting_hop({self.n})"

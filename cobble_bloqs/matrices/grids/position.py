"""The coordinate of a grid point."""

from collections.abc import Sequence

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.arithmetic import sign_by_carry
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.operators.identity import as_width
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import power

# With more, α is past the largest float.
_MOST_QUBITS = 1024


@attrs.frozen(eq=False, repr=False, slots=False)
class Position(Encoding):
    """diag(j − N/2) for N = 2ⁿ, exact and with α = N/2. It counts as one query.

    Args:
        wrapped: Exchanges the halves, to give 0, 1, …, N/2 − 1, −N/2, …, −1.

    Registers:
        ancilla: A uniform number u. The sum j + u carries with probability j/N.
    """

    n: Count = attrs.field(converter=as_width)
    wrapped: bool = False

    def __attrs_post_init__(self) -> None:
        if not is_symbolic(self.n) and self.n > _MOST_QUBITS:
            raise CobbleError(
                f"On {self.n} qubits a coordinate is outside the floating-point range. "
                f"Use at most {_MOST_QUBITS}, or a symbol."
            )
        super().__attrs_post_init__()

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        return self.n

    def _find_alpha(self) -> Scalar:
        return power(2, self.n - 1)

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _own_queries(self) -> dict[str, Count]:
        return {"position": 1}

    def _describe(self, c: Builder) -> None:
        system, uniform = c.registers["system"], c.registers["ancilla"]
        c.rotate("gphase", np.pi)
        with c.conjugated(lambda: c.each("h", uniform, self.n)), c.negated(system[0], self.wrapped):
            sign_by_carry(c, system, uniform, self.n)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        values = np.arange(2**self.n) - 2.0 ** (self.n - 1)
        return sparse.diags_array(np.fft.ifftshift(values) if self.wrapped else values).tocsr()

    def _text(self, operands: Sequence[str]) -> str:
        return f"{'frequency' if self.wrapped else 'position'}({self.n})"


def position(n: Count) -> Encoding:
    """The position on a grid of N = 2ⁿ points: diag(j − N/2). It takes n − 1 Ands.

    Args:
        n: The number of qubits.

    Returns:
        An exact program with α = N/2 and n ancillas.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.position(2).to_matrix().diagonal().real.astype(int).tolist()
        [-2, -1, 0, 1]
    """
    return Position(n)

"""The discrete Fourier transform as a matrix."""

from collections.abc import Sequence

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.fourier import fourier_by_gradient
from cobble_bloqs.operators.identity import as_width
from cobble_bloqs.support.scalars import Count, Scalar


@attrs.frozen(eq=False, repr=False, slots=False)
class FourierTransform(Encoding):
    """The unitary with entries exp(2πi·jk/N)/√N for N = 2ⁿ. It counts as one query."""

    n: Count = attrs.field(converter=as_width)

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        return 0

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return False

    def _own_queries(self) -> dict[str, Count]:
        return {"qft": 1}

    def _describe(self, c: Builder) -> None:
        fourier_by_gradient(c, c.registers["system"], self.n)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        size = 2**self.n
        turns = np.outer(np.arange(size), np.arange(size)) % size / size
        return np.exp(2j * np.pi * turns) / np.sqrt(size)

    def _text(self, operands: Sequence[str]) -> str:
        return f"qft({self.n})"


def qft(n: Count) -> Encoding:
    """The quantum Fourier transform, with entries exp(2πi·jk/N)/√N for N = 2ⁿ.

    It takes (n − 1)(n + 4)/2 Ands. Its only rotations are those of the shared phase gradient.

    Args:
        n: The number of qubits.

    Returns:
        An exact program with α = 1 and no ancilla.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.qft(2).to_matrix()[2].real.round(3).tolist()
        [0.5, -0.5, 0.5, -0.5]
    """
    return FourierTransform(n)

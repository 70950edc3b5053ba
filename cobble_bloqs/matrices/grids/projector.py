"""Projectors on basis states."""

import bisect
import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import basis_text, whole
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import where_zero
from cobble_bloqs.operators.identity import as_width
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.checks import as_fixed_count
from cobble_bloqs.support.graphs import Recursion, run
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic

# More than fit the text that is shown.
_MOST_PRINTED = 40


@attrs.frozen(eq=False, repr=False, slots=False)
class Projector(Encoding):
    """Σ |s⟩⟨s| over sorted, distinct basis states, with α = 1. It counts as one query.

    The ancilla is flipped, and flipped back on the states, at most one And for each of their bits.
    """

    n: Count = attrs.field(converter=as_width)
    states: tuple[int, ...]

    def __attrs_post_init__(self) -> None:
        if not is_symbolic(self.n) and self._bits > self.n:
            raise CobbleError(
                f"The state {whole(self.states[-1])} does not fit on {self.n} qubit(s)."
            )

    @property
    def _bits(self) -> int:
        return max(self.states, default=0).bit_length()

    def _find_width(self) -> Count:
        return self.n

    def _find_ancillas(self) -> Count:
        return 1

    def _find_alpha(self) -> Scalar:
        return 1.0

    def _find_epsilon(self) -> Scalar:
        return 0.0

    def _find_hermitian(self) -> bool:
        return True

    def _find_self_inverse(self) -> bool:
        return True

    def _own_queries(self) -> dict[str, Count]:
        return {"projector": 1}

    def _find_split(self) -> tuple[Scalar, Encoding]:
        return Fraction(1, 2), Sum([ProjectorSigns(self.n, self.states)], [0.5])

    def _beside(self, other: Encoding) -> Encoding | None:
        if type(other) is not Projector or is_symbolic(other.n):
            return None
        if len(self.states) * len(other.states) > 2 * (len(self.states) + len(other.states)):
            return None  # Marking every pair would take more Ands than halving α saves.
        states = tuple(high << other.n | low for high in self.states for low in other.states)
        return Projector(self.n + other.n, states)

    def _on_states(self, c: Builder, act: Callable[[], None]) -> None:
        """Do something where the system holds one of the states."""
        system, unused = c.registers["system"], self.n - self._bits

        def mark(states: Sequence[int], bits: int) -> Recursion[None]:
            """For states that agree but for their last `bits` bits."""
            if len(states) == 1 << bits:
                act()
                return
            middle = bisect.bisect_left(states, 1, key=lambda state: state >> (bits - 1) & 1)
            for value, half in enumerate((states[:middle], states[middle:])):
                if half:
                    with c.where(system[-bits], value):
                        yield mark(half, bits - 1)

        if self.states:
            with where_zero(c, system[:unused], unused):
                run(mark(self.states, self._bits))

    def _describe(self, c: Builder) -> None:
        c.gate("x", c.registers["ancilla"][0])
        self._on_states(c, lambda: c.gate("x", c.registers["ancilla"][0]))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return sparse.diags_array(np.isin(np.arange(2**self.n), self.states) * 1.0, format="csr")

    def _text(self, operands: Sequence[str]) -> str:
        states = ", ".join(basis_text(state, self.n) for state in self.states[:_MOST_PRINTED])
        return f"projector({self.n}, {brief(f'[{states}]')})"


@attrs.frozen(eq=False, repr=False, slots=False)
class ProjectorSigns(Projector):
    """2·Σ |s⟩⟨s| − I: the sign +1 on the states and −1 on all others. It needs no ancilla."""

    def _find_ancillas(self) -> Count:
        return 0

    def _find_split(self) -> tuple[Scalar, Encoding]:
        return 0, self

    def _beside(self, other: Encoding) -> None:
        return None

    def _describe(self, c: Builder) -> None:
        c.rotate("gphase", math.pi)
        self._on_states(c, lambda: c.rotate("gphase", math.pi))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return 2 * super()._matrix(operands) - sparse.eye_array(2**self.n)

    def _text(self, operands: Sequence[str]) -> str:
        return f"(2 * {super()._text(operands)} - I)"


def projector(n: Count, states: Any) -> Encoding:
    """The projector on some basis states: the sum of their |k⟩⟨k|.

    Args:
        n: The number of qubits.
        states: One state or several, each an integer or a string of n bits.

    Returns:
        An exact program with α = 1 and one ancilla.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.projector(2, [0, "10"]).to_matrix().diagonal().real.astype(int).tolist()
        [1, 0, 1, 0]
    """
    several = isinstance(states, Iterable) and not isinstance(states, str)
    return Projector(
        n, tuple(sorted({basis_index(each, n) for each in (states if several else [states])}))
    )


def basis_index(value: object, n: Count) -> int:
    if isinstance(value, str):
        if not re.fullmatch("[01]+", value) or len(value) != n:
            raise CobbleError(
                f"A state given as a string must have {n} bits, unlike {brief(repr(value))}."
            )
        return int(value, 2)
    return as_fixed_count(value, "A basis state")

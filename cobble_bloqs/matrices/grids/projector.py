"""Projectors on basis states."""

import bisect
import re
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.projector import where_zero
from cobble_bloqs.operators.identity import as_width
from cobble_bloqs.support.checks import as_fixed_count
from cobble_bloqs.support.graphs import Task, run
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic


@attrs.frozen(eq=False, repr=False, slots=False)
class Projector(Encoding):
    """Σ |s⟩⟨s| over sorted, distinct basis states, with α = 1. It counts as one query.

    The ancilla is flipped, and flipped back on the states, at most one And for each of their bits.
    """

    n: Count = attrs.field(converter=as_width)
    states: tuple[int, ...]

    def __attrs_post_init__(self) -> None:
        if not is_symbolic(self.n) and self._bits > self.n:
            raise CobbleError(f"The state {self.states[-1]} does not fit on {self.n} qubit(s).")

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

    def _describe(self, c: Builder) -> None:
        system, ancilla, unused = (
            c.registers["system"],
            c.registers["ancilla"][0],
            self.n - self._bits,
        )

        def mark(states: Sequence[int], bits: int) -> Task[None]:
            """Flip on states that agree but for their last `bits` bits."""
            if len(states) == 1 << bits:
                c.gate("x", ancilla)
                return
            middle = bisect.bisect_left(states, 1, key=lambda state: state >> (bits - 1) & 1)
            for value, half in enumerate((states[:middle], states[middle:])):
                if half:
                    with c.where(system[-bits], value):
                        yield mark(half, bits - 1)

        c.gate("x", ancilla)
        if self.states:
            with where_zero(c, system[:unused], unused):
                run(mark(self.states, self._bits))

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return sparse.diags_array(np.isin(np.arange(2**self.n), self.states) * 1.0, format="csr")

    def _text(self, operands: Sequence[str]) -> str:
        return f"projector({self.n}, {brief(list(self.states))})"


def projector(n: Count, states: Any) -> Encoding:
    """The projector on basis states of n qubits, given as integers or as strings of n bits."""
    several = isinstance(states, Iterable) and not isinstance(states, str)
    return Projector(
        n, tuple(sorted({basis_index(each, n) for each in (states if several else [states])}))
    )


def basis_index(value: object, n: Count) -> int:
    if isinstance(value, str):
        if not re.fullmatch("[01]+", value) or len(value) != n:
            raise CobbleError(f"A state given as a string must have {n} bits, unlike {value!r}.")
        return int(value, 2)
    return as_fixed_count(value, "A basis state")

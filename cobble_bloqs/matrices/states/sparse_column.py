"""A state of few nonzero amplitudes: a short dense one, whose entries are then moved into place."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import numbers, whole
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.paulis import collect
from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.projector import where_zero
from cobble_bloqs.matrices.arrays import Entries, real_if_possible
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.matrices.states.rotation_state import LONGEST_PRINTED, State
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.scalars import Count, Scalar, inexact
from cobble_bloqs.support.sizes import index_bits

# Finding the moves takes time quadratic in the amplitudes: a few seconds for so many.
MOST_SPARSE_AMPLITUDES = 2**14


class Move(NamedTuple):
    """Where bit `pivot` is set, flip the bits of `mask`. Then, unless `slot` is None, flip the
    pivot where the low bits hold `slot`."""

    pivot: int
    mask: int
    slot: int | None = None


class Packing(NamedTuple):
    """Flipping the bits of `offset`, and then the moves, take position j to `slots[j]`."""

    offset: int
    moves: list[Move]
    slots: list[int]


@lru_cache(maxsize=8)
def packing_of(positions: tuple[int, ...]) -> Packing:
    """Pack the positions into the low bits, as many of them as we can by CNOTs alone.

    References:
        Malvetti, Iten and Colbeck, Quantum circuits for sparse isometries, 2021.
    """
    bits = max(index_bits(len(positions)), 1)
    kind = np.int64 if max(positions).bit_length() < 63 else object
    now, moves = np.array(positions, kind) ^ positions[0], []

    def flip(pivot: int, mask: int) -> None:
        now[now >> pivot & 1 == 1] ^= mask

    # Gaussian elimination: each low bit in turn takes over a direction that the positions span.
    for low in range(bits):
        if len(beyond := np.flatnonzero(now >> low)):
            entry = int(now[beyond[0]])
            top = entry.bit_length() - 1
            if not entry & (1 << low):
                moves.append(Move(top, 1 << low))
                flip(top, 1 << low)
            moves.append(Move(low, entry & ~(1 << low)))
            flip(low, moves[-1].mask)
    free = iter(sorted(set(range(2**bits)) - set(now.tolist())))
    for j in range(len(positions)):
        if (entry := int(now[j])) >> bits:
            pivot, slot = entry.bit_length() - 1, next(free)
            moves.append(Move(pivot, entry ^ 1 << pivot ^ slot, slot))
            flip(pivot, moves[-1].mask)
            now[now & 2**bits - 1 == slot] ^= 1 << pivot
    return Packing(positions[0], moves, now.tolist())


@attrs.frozen(eq=False, repr=False, slots=False)
class SparseColumn(Column):
    """A vector with s nonzero amplitudes, at a rotation and under log₂ s Ands for each.

    Args:
        packed: The amplitudes at their slots, as a column on the low bits.
        length: How many amplitudes there are, with the zeros.
        positions: Of the nonzero ones, rising.
    """

    packed: State = attrs.field(converter=as_operand)
    length: int
    positions: tuple[int, ...]

    @property
    def rows(self) -> Count:
        return self.length

    def _find_width(self) -> Count:
        return index_bits(self.length)

    def _find_alpha(self) -> Scalar:
        return self.packed.alpha

    def _find_epsilon(self) -> Scalar:
        return self.packed.epsilon

    def prepare(self, c: Builder, system: Wires) -> None:
        offset, moves, _ = packing_of(self.positions)
        bits = self.packed.system_bitsize
        # These leave |0…0⟩ as it is. They make the later CNOTs cancel where the control is off.
        for move in moves:
            _flip_where_set(c, system, move)
        self.packed.prepare(c, system[-bits:])
        for move in reversed(moves):
            if move.slot is not None:
                _flip_at_slot(c, system, move, bits)
            _flip_where_set(c, system, move)
        for wire in _wires_of(c, system, offset):
            c.gate("x", wire)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        values = sparse.csr_array(operands[0])[:, [0]].toarray()[
            packing_of(self.positions).slots, 0
        ]
        size = 2**self.system_bitsize
        return sparse.csr_array((values, (self.positions, [0] * len(values))), (size, size))

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self._matrix(operands)

    def _text(self, operands: Sequence[str]) -> str:
        if self.length > LONGEST_PRINTED:
            return f"state({whole(self.length)} values)"
        at_slot = dict(zip(*attrs.astuple(self.packed.entries), strict=True))
        slots = dict(zip(self.positions, packing_of(self.positions).slots, strict=True))
        return f"state({numbers([at_slot.get(slots.get(k), 0.0) for k in range(self.length)])})"


def _wires_of(c: Builder, system: Wires, mask: int) -> Iterator[Wire]:
    if c.counting:
        return c.repeat(mask.bit_count())
    return (system[-1 - bit] for bit in range(mask.bit_length()) if mask >> bit & 1)


def _flip_where_set(c: Builder, system: Wires, move: Move) -> None:
    with c.under(None):
        for wire in _wires_of(c, system, move.mask):
            c.gate("cx", system[-1 - move.pivot], wire)


def _flip_at_slot(c: Builder, system: Wires, move: Move, bits: int) -> None:
    def slot_to_zero() -> None:
        for wire in _wires_of(c, system, move.slot or 0):
            c.gate("x", wire)

    with c.conjugated(slot_to_zero), where_zero(c, system[-bits:], bits):
        c.gate("x", system[-1 - move.pivot])


def sparse_column(length: int, positions: Sequence[int], values: np.ndarray) -> SparseColumn:
    """From the nonzero amplitudes, at rising positions."""
    slots = np.array(packing_of(tuple(positions)).slots)
    order = np.argsort(slots)
    packed = State(max(2 ** index_bits(len(slots)), 2), Entries(slots[order], values[order]))
    return SparseColumn(packed, length, tuple(positions))


def of_basis_states(column: Encoding) -> Encoding | None:
    """A sum of several basis states, which is post-selected, as a column that is not."""
    if not isinstance(column, Sum) or column.symbols or len(column.terms) == 1:
        return None
    states = [term for term in column.terms if isinstance(term, BasisState)]
    if len(states) != len(column.terms) or len(states) > MOST_SPARSE_AMPLITUDES:
        return None
    weights = collect(zip([state.k for state in states], column.weights, strict=True))
    if not (positions := sorted(weights)):
        return Sum(states[:1], [0])
    values = real_if_possible(np.array([inexact(weights[k]) for k in positions]))
    return sparse_column(states[0].rows, positions, values)

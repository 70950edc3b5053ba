"""Single columns of a program's matrix, from its definition, at any width."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeAlias

from scipy import sparse

from cobble_bloqs.chemistry.noted import Noted
from cobble_bloqs.chemistry.shifted import Shifted
from cobble_bloqs.circuits.denotation import MAX_MATRIX_QUBITS
from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.hooks import Hooks
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.errors import brief
from cobble_bloqs.matrices.grids.band import Band
from cobble_bloqs.matrices.grids.position import Position
from cobble_bloqs.matrices.grids.projector import Projector
from cobble_bloqs.matrices.grids.reflecting_hop import ReflectingHop
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import AliasedPauliSum
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.identity import Identity
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.reshaped import Reshaped
from cobble_bloqs.operators.sharing.shared import Shared
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import Recursion, run
from cobble_bloqs.support.scalars import inexact

# The entry in each row that has one.
Vector: TypeAlias = dict[int, complex]
_Entries: TypeAlias = Iterable[tuple[int, complex]]

# Entries worked out for one program: about a gigabyte.
_MOST_ENTRIES = 10**7


def distance(a: Vector, b: Vector) -> float:
    return math.hypot(*(abs(a.get(row, 0) - b.get(row, 0)) for row in a.keys() | b.keys()))


class Columns:
    """Works out columns, each once.

    Args:
        matrix_of: The whole matrix of a small part that has no rule here.
        rounded: Whether to take the coefficients that circuits hold.
    """

    def __init__(self, matrix_of: Callable[[Encoding], Matrix], rounded: bool = False) -> None:
        self.rounded, self._matrix_of, self._entries = rounded, cache(matrix_of), 0
        self._known: dict[tuple[Encoding, int, bool], Vector] = {}

    def of(self, node: Encoding, state: int, adjoint: bool = False) -> Vector:
        return run(self.task(node, state, adjoint))

    def task(self, node: Encoding, state: int, adjoint: bool) -> Recursion[Vector]:
        key = node, state, adjoint
        if key not in self._known:
            kind = node.definer()
            if self.rounded and node.definer(rounded=True) not in (Hooks, AliasedPauliSum):
                kind = Hooks
            if kind in _OPERATORS:
                entries = yield _OPERATORS[kind](self, node, state, adjoint)
            else:
                entries = _LEAVES.get(kind, Columns._from_matrix)(self, *key)
            self._known[key] = self.added(entries)
        return self._known[key]

    def added(self, entries: _Entries) -> Vector:
        vector: Vector = defaultdict(complex)
        for row, value in entries:
            vector[row] += value
            self._entries += 1
            if self._entries > _MOST_ENTRIES:
                raise TooLargeError(
                    f"The program is too large to simulate: its columns take over "
                    f"{_MOST_ENTRIES:,} entries. Verify its parts, or a smaller instance."
                )
        return {row: value for row, value in vector.items() if value != 0}

    def _from_matrix(self, node: Encoding, state: int, adjoint: bool) -> _Entries:
        if node.system_bitsize > MAX_MATRIX_QUBITS:
            raise TooLargeError(
                f"{brief(node)} is too large to simulate: a {type(node).__name__} gives its "
                f"columns only up to {MAX_MATRIX_QUBITS} qubits. Verify its parts, or a smaller "
                "instance."
            )
        matrix = self._matrix_of(node)
        line = sparse.coo_array(matrix[[state]].conj() if adjoint else matrix[:, [state]].T)
        return zip(line.col.tolist(), line.data.tolist(), strict=True)


def _number(value: Any, adjoint: bool) -> complex:
    number = complex(inexact(value))
    return number.conjugate() if adjoint else number


def _pauli_sum(columns: Columns, node: PauliSum, state: int, adjoint: bool) -> _Entries:
    values = node.table.coefficients
    if columns.rounded and isinstance(node, AliasedPauliSum):
        values = node.rounded_coefficients
    for row, value in enumerate(values.tolist()):
        x, z = node.table.bits(row)
        turns = (x & z).bit_count() + 2 * (z & state).bit_count()
        yield state ^ x, _number(value, adjoint) * 1j ** (turns % 4)


def _band(columns: Columns, node: Band, state: int, adjoint: bool) -> _Entries:
    for value, step in ((node.upper, -node.offset), (node.lower, node.offset)):
        row = state - step if adjoint else state + step
        if node.cyclic or 0 <= row < 2**node.n:
            yield row % 2**node.n, _number(value, adjoint)


def _reflecting_hop(columns: Columns, node: ReflectingHop, state: int, adjoint: bool) -> _Entries:
    return [(max(state - 1, 0), 1), (min(state + 1, 2**node.n - 1), 1)]


def _position(columns: Columns, node: Position, state: int, adjoint: bool) -> _Entries:
    half = 2 ** (node.n - 1)
    return [(state, (state ^ half if node.wrapped else state) - half)]


def _lattice_sum(
    columns: Columns, node: LatticeSum, state: int, adjoint: bool
) -> Recursion[_Entries]:
    entries = []
    for place in itertools.product(*map(range, node.places)):
        bits = [node.system_bitsize - 1 - qubit for qubit in node.qubits_at(place)]
        local = sum((state >> bit & 1) << k for k, bit in enumerate(reversed(bits)))
        outside = state & ~sum(1 << bit for bit in bits)
        for row, value in (yield columns.task(node.term, local, adjoint)).items():
            whole = outside | sum((row >> k & 1) << bit for k, bit in enumerate(reversed(bits)))
            is_odd = node.fermionic and (_crossings(state, bits) + _crossings(whole, bits)) % 2
            entries.append((whole, -value if is_odd else value))
    return entries


def _crossings(state: int, bits: list[int]) -> int:
    """How many filled modes the filled ones among these pass, as they move to the front in turn."""
    count = 0
    for bit in bits:
        if state >> bit & 1:
            state ^= 1 << bit
            count += (state >> bit).bit_count()
    return count


def _sum(columns: Columns, node: Sum, state: int, adjoint: bool) -> Recursion[_Entries]:
    parts = []
    for weight, operand in zip(node.weights, node.operands, strict=True):
        parts.append((_number(weight, adjoint), (yield columns.task(operand, state, adjoint))))
    return _combination(parts)


def _combination(parts: list[tuple[complex, Vector]]) -> _Entries:
    return ((row, weight * value) for weight, part in parts for row, value in part.items())


def _product(columns: Columns, node: Product, state: int, adjoint: bool) -> Recursion[_Entries]:
    vector: Vector = {state: 1}
    for _ in range(node.power):
        for factor in node.operands if adjoint else reversed(node.operands):
            parts = []
            for row, value in vector.items():
                parts.append((value, (yield columns.task(factor, row, adjoint))))
            vector = columns.added(_combination(parts))
    return vector.items()


def _tensor(columns: Columns, node: Tensor, state: int, adjoint: bool) -> Recursion[_Entries]:
    vector: Vector = {0: 1}
    low = 0
    for factor in reversed(node.operands):
        part = yield columns.task(factor, state >> low & (1 << factor.system_bitsize) - 1, adjoint)
        vector = columns.added(
            (i << low | j, a * b) for i, a in part.items() for j, b in vector.items()
        )
        low += factor.system_bitsize
    return vector.items()


def _same(columns: Columns, node: Encoding, state: int, adjoint: bool) -> Recursion[_Entries]:
    return (
        yield columns.task(node.operands[0], state, adjoint != isinstance(node, Adjoint))
    ).items()


# By the class that states the matrix, so a subclass with another matrix gets no rule by mistake.
_LEAVES: dict[type, Callable[..., _Entries]] = {
    Band: _band,
    Identity: lambda columns, node, state, adjoint: [(state, 1)],
    PauliSum: _pauli_sum,
    Position: _position,
    Projector: lambda columns, node, state, adjoint: [(state, 1)] if state in node.states else [],
    ReflectingHop: _reflecting_hop,
}
_OPERATORS: dict[type, Callable[..., Recursion[_Entries]]] = {
    Adjoint: _same,
    LatticeSum: _lattice_sum,
    Product: _product,
    Reshaped: _same,
    Shifted: _same,
    Noted: _same,
    Shared: _same,
    Sum: _sum,
    Tensor: _tensor,
}

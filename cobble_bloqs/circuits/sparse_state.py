"""A simulator that stores only the basis states in use, so that work qubits cost no memory.

It moves between two forms. A `_List` names its basis states by one row of packed bits a qubit,
so a classical gate handles eight states a byte. A `_Grid` is a plain tensor over the few qubits
that are not zero, which suits runs of Hadamards and rotations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.primitives import Gate, matrix_of

MAX_AMPLITUDES = 2**25
_ALWAYS_A_GRID = 2**10
_NEGLIGIBLE = 1e-15
_FLIPS = frozenset({"x", "cx", "ccx", "and", "unand"})
_PHASES = frozenset({"z", "s", "sdg", "t", "tdg", "p", "cz", "gphase"})
BRANCHING = frozenset({"h", "ry"})


class TooLargeError(CobbleError):
    """A circuit or a matrix is too large to simulate."""


def require_few_amplitudes(amplitudes: int) -> None:
    if amplitudes > MAX_AMPLITUDES:
        raise TooLargeError(
            f"The circuit is too large to simulate: its state passes {MAX_AMPLITUDES:,} "
            "amplitudes. Verify its parts, or a smaller instance."
        )


def _occupied(amplitudes: np.ndarray) -> np.ndarray:
    return np.flatnonzero((abs(amplitudes) > _NEGLIGIBLE).any(axis=1))


def _store(bits: np.ndarray, qubits: Sequence[int], numbers: np.ndarray) -> None:
    """Write each state's number to the packed rows of the qubits."""
    for shift, qubit in enumerate(reversed(qubits)):
        if shift % 8 == 0:
            byte = (numbers >> shift).astype(np.uint8)
        bits[qubit] = np.packbits(byte & np.uint8(1 << shift % 8))


class _Grid:
    """Amplitudes of shape (2ᵏ, columns) over k qubits, the most significant first."""

    def __init__(self, qubits: list[int], amplitudes: np.ndarray) -> None:
        self.qubits, self.amplitudes = qubits, amplitudes

    def can_take(self, qubits: Sequence[int]) -> bool:
        """Whether widening to these qubits leaves the grid reasonably full."""
        size = len(self.amplitudes) << len(set(qubits) - set(self.qubits))
        if size == len(self.amplitudes) or size <= _ALWAYS_A_GRID:
            return True
        fits = size * self.amplitudes.shape[1] <= MAX_AMPLITUDES
        return fits and size <= 8 * len(_occupied(self.amplitudes))

    def apply_matrix(self, matrix: np.ndarray, qubits: Sequence[int]) -> None:
        if new := [qubit for qubit in qubits if qubit not in self.qubits]:
            rows = len(self.amplitudes)
            self.amplitudes = np.pad(self.amplitudes, ((0, (rows << len(new)) - rows), (0, 0)))
            self.qubits = new + self.qubits
        # The gate's qubits move to the front, where one matrix product applies it.
        others = [qubit for qubit in self.qubits if qubit not in qubits]
        shape, axes = self._axes(qubits)
        tensor = np.moveaxis(self.amplitudes.reshape(shape), axes, range(len(axes)))
        self.amplitudes = (matrix @ tensor.reshape(len(matrix), -1)).reshape(self.amplitudes.shape)
        self.qubits = [*qubits, *others]

    def _axes(self, qubits: Sequence[int]) -> tuple[list[int], list[int]]:
        """A shape that gives each of the qubits an axis and merges the rest, and those axes."""
        places = sorted(map(self.qubits.index, qubits))
        shape = [
            size
            for a, b in zip([-1, *places], places, strict=False)
            for size in (1 << b - a - 1, 2)
        ]
        return [*shape, -1], [2 * places.index(self.qubits.index(qubit)) + 1 for qubit in qubits]

    def as_list(self, width: int) -> _List:
        rows = _occupied(self.amplitudes).astype(np.uint32)
        bits = np.zeros((width, -(-len(rows) // 8)), np.uint8)
        _store(bits, self.qubits, rows)
        return _List(bits, self.amplitudes[rows])


class _List:
    """Amplitudes of shape (states, columns), and for each qubit its packed bit in each state."""

    def __init__(self, bits: np.ndarray, amplitudes: np.ndarray) -> None:
        self.bits, self.amplitudes = bits, amplitudes
        self._everywhere = np.packbits(np.ones(len(amplitudes), bool))

    def _all_set(self, qubits: Sequence[int]) -> np.ndarray:
        result = self._everywhere
        for qubit in qubits:
            result = result & self.bits[qubit]
        return result

    def _unpacked(self, packed: np.ndarray) -> np.ndarray:
        return np.unpackbits(packed, axis=-1, count=len(self.amplitudes))

    def _scale(self, qubits: Sequence[int], factor: complex) -> None:
        where = self._unpacked(self._all_set(qubits)).view(bool)[:, None]
        np.multiply(self.amplitudes, factor, out=self.amplitudes, where=where)

    def apply_classical(self, gate: Gate, qubits: Sequence[int]) -> None:
        """Apply a gate that takes each basis state to one other, with a phase."""
        name, controls = gate.name, qubits[:-1]
        if name in _FLIPS:
            if name == "and":
                self._require_clean(qubits[-1])
            self.bits[qubits[-1]] ^= self._all_set(controls)
            if name == "unand":
                self._require_clean(qubits[-1])
        elif name in _PHASES:
            self._scale(qubits, matrix_of(gate)[-1, -1])
        elif name in ("swap", "cswap"):
            a, b = qubits[-2:]
            self.bits[[a, b]] ^= self._all_set(qubits[:-2]) & (self.bits[a] ^ self.bits[b])
        else:  # rz, y and cy
            at_zero, at_one = matrix_of(gate)[-2:, -2:].sum(axis=0)
            self._scale(controls, at_zero)
            self._scale(qubits, at_one / at_zero)
            if name != "rz":
                self.bits[qubits[-1]] ^= self._all_set(controls)

    def _require_clean(self, qubit: int) -> None:
        """Costs count And and And† in their cheap forms, which are right only on a clean target."""
        if self.bits[qubit].any():
            dirty = self._unpacked(self.bits[qubit]).view(bool)
            if abs(self.amplitudes[dirty]).max() > 1e-9:
                raise CobbleError("The target of an And gate is not zero where it must be.")

    def live_qubits(self) -> list[int]:
        return np.flatnonzero(self.bits.any(axis=1)).tolist()

    def numbers(self, qubits: Sequence[int]) -> np.ndarray:
        """Each state's bits on at most 63 qubits, as a number."""
        result: Any = np.zeros(len(self.amplitudes), np.int32 if len(qubits) < 32 else np.int64)
        # A byte at a time, which touches an eighth of the memory.
        for start in range(0, len(qubits), 8):
            byte, *rest = self._unpacked(self.bits[list(qubits[start : start + 8])])
            for bit in rest:
                byte += byte
                byte |= bit
            result <<= len(rest) + 1
            result |= byte
        return result

    def turn(self, angles: Mapping[int, float]) -> None:
        """Give each state the angles of the qubits that it has set."""
        total = np.zeros(len(self.amplitudes))
        for qubit, angle in angles.items():
            total += angle * self._unpacked(self.bits[qubit])
        self.amplitudes *= np.exp(1j * total)[:, None]

    def overwrite(self, qubits: list[int], packed: np.ndarray | int) -> None:
        self.bits[qubits] = packed & self._everywhere

    def as_grid(self, qubits: list[int]) -> _Grid:
        amplitudes = np.zeros((1 << len(qubits), self.amplitudes.shape[1]), complex)
        amplitudes[self.numbers(qubits)] = self.amplitudes
        return _Grid(qubits, amplitudes)

    def after_matrix(
        self, matrix: np.ndarray, qubits: Sequence[int], live: list[int], values: np.ndarray
    ) -> _List:
        """Group the states that agree outside the gate's qubits, and mix each group.

        Args:
            values: What the qubits hold for each row of the matrix, in rising order. A state with
                any other value stays as it is.
        """
        others = [qubit for qubit in live if qubit not in qubits]
        keys = np.array([self.numbers(others[i : i + 63]) for i in range(0, len(others) + 1, 63)])
        held, order = self.numbers(qubits), np.lexsort(keys)
        rows = np.searchsorted(values[:-1], held[order])
        listed = values[rows] == held[order]
        idle, order, rows = order[~listed], order[listed], rows[listed]
        starts = np.ones(len(order), bool)
        starts[1:] = np.diff(keys.take(order, axis=1)).any(axis=0)
        members, columns = order[starts], self.amplitudes.shape[1]
        require_few_amplitudes((len(matrix) * len(members) + len(idle)) * columns)
        block = np.zeros((len(matrix), len(members), columns), complex)
        block[rows, np.cumsum(starts) - 1] = self.amplitudes[order]
        amplitudes = (matrix @ block.reshape(len(matrix), -1)).reshape(-1, columns)
        kept = _occupied(amplitudes)
        rows, groups = np.divmod(kept, max(len(members), 1))
        sources, held = np.append(members[groups], idle), np.append(values[rows], held[idle])
        bits = np.zeros((len(self.bits), -(-len(sources) // 8)), np.uint8)
        # The keys hold the other qubits already, so one gather moves 63 of them.
        for i, key in enumerate(keys):
            _store(bits, others[63 * i : 63 * (i + 1)], key[sources])
        _store(bits, qubits, held)
        return _List(bits, np.vstack([amplitudes[kept], self.amplitudes[idle]]))

    def projected(self, qubits: list[int]) -> np.ndarray:
        outside = np.bitwise_or.reduce(np.delete(self.bits, qubits, axis=0), axis=0)
        inside = self._unpacked(outside) == 0
        vectors = np.zeros((1 << len(qubits), self.amplitudes.shape[1]), complex)
        vectors[self.numbers(qubits)[inside]] = self.amplitudes[inside]
        return vectors


class SparseState:
    """Several state vectors, simulated together.

    Args:
        width: The number of qubits.
        vectors: One column a state, on the last qubits, with all others zero.

    Attributes:
        work_done: A count of the bytes touched so far, to the nearest factor of two.
    """

    def __init__(self, width: int, vectors: np.ndarray) -> None:
        self._width = width
        self._system = list(range(width + 1 - len(vectors).bit_length(), width))
        self._form: _Grid | _List = _Grid(self._system, np.array(vectors, complex))
        self.work_done = 0

    def start_from(self, qubits: Sequence[int], amplitudes: Mapping[int, complex]) -> None:
        """Hold one vector on these qubits, of any width, given by its entries that are not zero."""
        numbers = np.array(list(amplitudes), object if len(qubits) > 62 else np.int64)
        bits = np.zeros((self._width, -(-len(numbers) // 8)), np.uint8)
        for shift, qubit in enumerate(reversed(qubits)):
            bits[qubit] = np.packbits((numbers >> shift & 1).astype(bool))
        self._system = list(qubits)
        self._form = _List(bits, np.array(list(amplitudes.values()), complex)[:, None])

    def _listed(self) -> _List:
        if isinstance(self._form, _Grid):
            self.work_done += 64 * self._form.amplitudes.size
            self._form = self._form.as_list(self._width)
        return self._form

    def apply(self, gate: Gate, qubits: Sequence[int]) -> None:
        form = self._form
        # A CNOT between the rotations of a multiplexer is not worth leaving the grid for.
        stays = (
            isinstance(form, _Grid)
            and gate.name in ("cx", "rz")
            and set(qubits) <= set(form.qubits)
        )
        if stays or gate.name in BRANCHING:
            self.apply_matrix(matrix_of(gate), qubits)
            return
        self._listed().apply_classical(gate, qubits)
        size = self._form.amplitudes.size
        self.work_done += size // 4 if gate.name in _FLIPS or "swap" in gate.name else 16 * size

    def apply_matrix(self, matrix: np.ndarray, qubits: Sequence[int]) -> None:
        """Apply a matrix whose most significant qubit is the first."""
        if not (isinstance(self._form, _Grid) and self._form.can_take(qubits)):
            listed = self._listed()
            live = list(dict.fromkeys([*qubits, *listed.live_qubits()]))
            size, (states, columns) = 1 << len(live), listed.amplitudes.shape
            self.work_done += 16 * len(live) * states
            if size > max(_ALWAYS_A_GRID, 4 * states) or size * columns > MAX_AMPLITUDES:
                self._form = listed.after_matrix(matrix, qubits, live, np.arange(len(matrix)))
                self.work_done += 256 * self._form.amplitudes.size
                return
            self._form = listed.as_grid(live)
        assert isinstance(self._form, _Grid)
        self._form.apply_matrix(matrix, qubits)
        self.work_done += 32 * self._form.amplitudes.size

    def apply_among(self, matrix: np.ndarray, qubits: Sequence[int], values: np.ndarray) -> None:
        """Apply a matrix to some values of the qubits, in rising order, and leave the rest."""
        listed = self._listed()
        live = listed.live_qubits()
        self._form = listed.after_matrix(matrix, qubits, live, values)
        self.work_done += (16 * len(live) + 256 + len(matrix)) * self._form.amplitudes.size

    def draw(self, angles: Mapping[int, float], random: np.random.Generator) -> None:
        """Take qubits from zero to one term of |0⟩ + exp(i·angle)|1⟩, drawn for each state."""
        listed = self._listed()
        shape = len(angles), listed.bits.shape[1]
        listed.overwrite(list(angles), random.integers(256, size=shape, dtype=np.uint8))
        listed.turn(angles)
        self.work_done += 256 * listed.amplitudes.size

    def fold(self, angles: Mapping[int, float]) -> None:
        """Undo `draw`, whichever term each state has come to hold."""
        listed = self._listed()
        listed.turn({qubit: -angle for qubit, angle in angles.items()})
        listed.overwrite(list(angles), 0)

    def grouped(self, registers: Sequence[Sequence[int]]) -> tuple[np.ndarray, list[np.ndarray]]:
        """The first vector's amplitudes, and for each register its value in each basis state."""
        listed = self._listed()
        values = []
        for qubits in registers:
            value = np.zeros(len(listed.amplitudes), object if len(qubits) > 62 else np.int64)
            for start in range(0, len(qubits), 62):
                chunk = qubits[start : start + 62]
                value = value * 2 ** len(chunk) + listed.numbers(chunk)
            values.append(value)
        return listed.amplitudes[:, 0], values

    def projected(self) -> np.ndarray:
        """The vectors where all qubits but the last ones are zero."""
        return self._listed().projected(self._system)

"""A simulator that stores only the basis states in use, so that work qubits cost no memory."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.primitives import Gate, matrix_of

MAX_AMPLITUDES = 2**24
_NEGLIGIBLE = 1e-15
_FLIPS = frozenset({"x", "cx", "ccx", "and", "unand"})
_PHASES = frozenset({"z", "s", "sdg", "t", "tdg", "p", "cz"})


class TooLargeError(CobbleError):
    """A circuit or a matrix is too large to simulate."""


class SparseState:
    """Several state vectors over one list of basis states.

    Args:
        width: The number of qubits.
        vectors: One column a state, on the last qubits, with all others zero.
    """

    def __init__(self, width: int, vectors: np.ndarray) -> None:
        self._width, self._dimension = width, len(vectors)
        # Qubit q is bit width − 1 − q of a basis state, spread over 64-bit words.
        self._words = np.zeros((-(-width // 64), len(vectors)), np.uint64)
        self._words[0] = np.arange(len(vectors))
        self._amplitudes = np.array(vectors, complex)
        self.work_done = 0

    def _place(self, qubit: int) -> tuple[int, np.uint64]:
        word, shift = divmod(self._width - 1 - qubit, 64)
        return word, np.uint64(shift)

    def _all_set(self, qubits: Sequence[int]) -> np.ndarray:
        """1 for each basis state in which all the qubits are set, and 0 for the others."""
        result = np.ones(self._words.shape[1], np.uint64)
        for qubit in qubits:
            word, shift = self._place(qubit)
            result &= self._words[word] >> shift
        return result

    def _flip(self, qubit: int, where: np.ndarray) -> None:
        word, shift = self._place(qubit)
        self._words[word] ^= where << shift

    def apply(self, gate: Gate, qubits: Sequence[int]) -> None:
        name = gate.name
        self.work_done += self._words.shape[1]
        if name in _FLIPS:
            if name == "and":
                self._require_clean(qubits[-1])
            self._flip(qubits[-1], self._all_set(qubits[:-1]))
            if name == "unand":
                self._require_clean(qubits[-1])
        elif name in _PHASES:
            self._amplitudes[self._all_set(qubits) != 0] *= matrix_of(gate)[-1, -1]
        elif name == "gphase":
            self._amplitudes *= matrix_of(gate)[0, 0]
        elif name in ("rz", "y", "cy"):
            self._apply_without_branching(gate, qubits)
        elif name in ("swap", "cswap"):
            *controls, a, b = qubits
            differ = self._all_set([*controls, a]) ^ self._all_set([*controls, b])
            self._flip(a, differ)
            self._flip(b, differ)
        else:
            self.apply_matrix(matrix_of(gate), qubits)

    def _apply_without_branching(self, gate: Gate, qubits: Sequence[int]) -> None:
        on = self._all_set(qubits[:-1])
        factors = np.array([1, *matrix_of(gate)[-2:, -2:].sum(axis=0)])
        self._amplitudes *= factors[on + self._all_set(qubits)][:, None]
        if gate.name != "rz":
            self._flip(qubits[-1], on)

    def _require_clean(self, qubit: int) -> None:
        """Costs count And and And† in their cheap forms, which are right only on a clean target."""
        dirty = self._all_set([qubit]) != 0
        if dirty.any() and abs(self._amplitudes[dirty]).max() > 1e-9:
            raise CobbleError("The target of an And gate is not zero where it must be.")

    def apply_matrix(self, matrix: np.ndarray, qubits: Sequence[int]) -> None:
        """Apply a matrix whose most significant qubit is the first."""
        local = np.zeros(self._words.shape[1], np.uint64)
        for qubit in qubits:
            bit = self._all_set([qubit])
            self._flip(qubit, bit)
            local = local << np.uint64(1) | bit
        groups, first = _group(self._words)
        size, columns = len(matrix), self._amplitudes.shape[1]
        if len(first) * size * columns > MAX_AMPLITUDES:
            raise TooLargeError(
                f"The circuit is too large to simulate: its state passes {MAX_AMPLITUDES:,} "
                "amplitudes. Verify its parts, or a smaller instance."
            )
        self.work_done += 8 * len(first) * size * columns
        block = np.zeros((size, len(first), columns), complex)
        block[local, groups] = self._amplitudes
        amplitudes = (matrix @ block.reshape(size, -1)).reshape(-1, columns)
        kept = np.flatnonzero(abs(amplitudes.view(float)).max(axis=1) > _NEGLIGIBLE)
        self._amplitudes = amplitudes[kept]
        values, rows = np.divmod(kept, len(first))
        self._words = self._words[:, first[rows]].copy(order="C")
        for position, qubit in enumerate(reversed(qubits)):
            self._flip(qubit, (values >> position & 1).astype(np.uint64))

    def projected(self) -> np.ndarray:
        """The vectors where all qubits but the last ones are zero."""
        inside = (self._words[0] < self._dimension) & ~self._words[1:].any(axis=0)
        vectors = np.zeros((self._dimension, self._amplitudes.shape[1]), complex)
        vectors[self._words[0, inside]] = self._amplitudes[inside]
        return vectors


def _group(words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A group number for each basis state, equal for equal states, and one member of each group."""
    varying = words[[0, *(i for i in range(1, len(words)) if words[i].any())]]
    order = np.lexsort(varying)
    ordered = varying[:, order]
    starts = np.append(True, (ordered[:, 1:] != ordered[:, :-1]).any(axis=0))
    groups = np.empty(len(order), np.intp)
    groups[order] = np.cumsum(starts) - 1
    return groups, order[starts]

"""A list of basis states of any width, each packed into words, with their amplitudes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.primitives import Gate, matrix_of

WORD = 64
# 128 MB of basis states, of which a branching gate makes a few copies.
_MOST_WORDS = 2**24
# Amplitudes below this are what rounding leaves of a cancellation.
_NEGLIGIBLE = 1e-14
FLIPS = frozenset({"x", "cx", "ccx", "and", "unand"})


@cache
def _mixers(count: int) -> np.ndarray:
    return np.random.default_rng(0).integers(2**64, size=(count, 1), dtype=np.uint64) | np.uint64(1)


class WideState:
    """Wire w of state k is bit w % 64 of `words[w // 64, k]`. A state may be listed twice."""

    def __init__(self, words: np.ndarray, amplitudes: np.ndarray) -> None:
        self.words, self.amplitudes = words, amplitudes

    def where(self, chosen: np.ndarray) -> WideState:
        return WideState(np.ascontiguousarray(self.words[:, chosen]), self.amplitudes[chosen])

    def joined(self, other: WideState) -> WideState:
        return WideState(
            np.hstack([self.words, other.words]), np.append(self.amplitudes, other.amplitudes)
        )

    def numbers(self, rows: slice) -> list[int]:
        """Each state's bits in these words, as an integer."""
        return [
            int.from_bytes(state.tobytes(), "little") for state in self.words[rows].T.astype("<u8")
        ]

    def all_set(self, wires: Sequence[int]) -> np.ndarray:
        result = np.ones(len(self.amplitudes), bool)
        for wire in wires:
            result &= self.words[wire // WORD] & np.uint64(1 << wire % WORD) != 0
        return result

    def _flip(self, wire: int, where: np.ndarray) -> None:
        self.words[wire // WORD] ^= where * np.uint64(1 << wire % WORD)

    def _require_clean(self, wire: int) -> None:
        if abs(self.amplitudes[self.all_set([wire])]).max(initial=0) > 1e-9:
            raise CobbleError("The target of an And gate is not zero where it must be.")

    def apply(self, gate: Gate, wires: Sequence[int]) -> int:
        """Apply the gate, and return about how many words that touched."""
        name = gate.name
        if name in ("h", "ry"):
            self._branch(matrix_of(gate), wires[0])
            return len(self.amplitudes) * (32 + 4 * len(self.words))
        if name in FLIPS:
            if name == "and":
                self._require_clean(wires[-1])
            self._flip(wires[-1], self.all_set(wires[:-1]))
            if name == "unand":
                self._require_clean(wires[-1])
        elif name in ("swap", "cswap"):
            *controls, a, b = wires
            differ = self.all_set([*controls, a]) ^ self.all_set([*controls, b])
            self._flip(a, differ)
            self._flip(b, differ)
        else:
            *zero, at_one = matrix_of(gate)[-2:, -2:].sum(axis=0)
            at_zero = zero[0] if zero else 1
            if at_zero != 1:
                self.amplitudes[self.all_set(wires[:-1])] *= at_zero
            self.amplitudes[self.all_set(wires)] *= at_one / at_zero
            if name in ("y", "cy"):
                self._flip(wires[-1], self.all_set(wires[:-1]))
        return len(self.amplitudes)

    def _branch(self, matrix: np.ndarray, wire: int) -> None:
        """Sort by a hash, so that states which differ only on the wire meet, and mix them."""
        if not len(self.amplitudes):
            return
        ones = self.all_set([wire])
        self._flip(wire, ones)
        mixed = self.words * _mixers(len(self.words))
        order = np.argsort(((mixed ^ mixed >> np.uint64(32)) * _mixers(1)).sum(axis=0))
        words = self.words.take(order, axis=1)
        starts = np.flatnonzero(np.append(True, (words[:, 1:] != words[:, :-1]).any(axis=0)))
        parts = matrix.take(ones[order].astype(int), axis=1) * self.amplitudes[order]
        amplitudes = np.add.reduceat(parts, starts, axis=1)
        values, groups = np.nonzero(abs(amplitudes) > _NEGLIGIBLE)
        if len(groups) * len(words) > _MOST_WORDS:
            raise TooLargeError(
                f"The circuit is too large to simulate: its state passes {len(groups):,} "
                "amplitudes. Verify its parts, or a smaller instance."
            )
        self.words = words.take(starts[groups], axis=1)
        self.amplitudes = amplitudes[values, groups]
        self._flip(wire, values == 1)

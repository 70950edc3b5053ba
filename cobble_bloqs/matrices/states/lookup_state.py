"""States whose angles are looked up and added into the phase gradient."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.amplitudes import Tree
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.gradient import add_to_gradient, rotate_by_word
from cobble_bloqs.gates.lookup import cheapest_layout, looked_up
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.support.scalars import Scalar

# The builder would take the last rotation of a wider gradient for no rotation.
MOST_ANGLE_BITS = 40


@attrs.frozen(eq=False, repr=False, slots=False)
class LookupState(State):
    """A vector with its angles rounded, at about the square root of its length in Ands.

    Args:
        bits: Each angle is a multiple of 2π/2^bits.
        max_work: The most work qubits for a lookup and its adder, if any layout is that small.

    References:
        Low, Kliuchnikov and Schaeffer, Trading T gates for dirty qubits in state preparation and
        unitary synthesis, 2024.
    """

    bits: int
    max_work: int | None = None

    def _find_epsilon(self) -> Scalar:
        return _rounding_error(self.tree, self.bits) * self.alpha

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        vector = _rounded_tree(self.tree, self.bits).vector() * self.alpha
        rows = np.arange(len(vector))
        return sparse.csr_array((vector, (rows, 0 * rows)), (len(vector),) * 2)

    def prepare(self, c: Builder, system: Wires) -> None:
        for level, tilts in enumerate(self.tree.tilts):
            self._tilt(c, _steps(tilts, self.bits), system, level)
        if self.tree.phases is not None:
            steps = _steps(-self.tree.phases[: max(self.length, 2)], self.bits)
            if steps.any():
                with self._word(c, steps, system) as word:
                    add_to_gradient(c, *word)

    def _tilt(self, c: Builder, steps: np.ndarray, system: Wires, level: int) -> None:
        def y_to_z() -> None:
            c.gate("sdg", system[level])
            c.gate("h", system[level])

        if steps.any():
            with c.conjugated(y_to_z), self._word(c, steps, system[:level]) as word:
                rotate_by_word(c, *word, system[level])

    @contextmanager
    def _word(
        self, c: Builder, steps: np.ndarray, index: Wires
    ) -> Iterator[tuple[Wires, int, int]]:
        """The wires, size and precision of an angle, less the end bits that are always zero.

        The word is zero where the control is off, so the body needs no control.
        """
        used = int(np.bitwise_or.reduce(steps))
        skipped = (used & -used).bit_length() - 1
        size, bits = used.bit_length() - skipped, self.bits - skipped
        room = math.inf if self.max_work is None else self.max_work - max(bits - 2, 0)
        rows, block, _, one_hot = cheapest_layout(len(steps), size, room)
        words = np.zeros((rows * block, size), bool)
        for k in range(size):
            words[: len(steps), -1 - k] = steps >> (skipped + k) & 1
        table = words.reshape(rows, block, size)
        with looked_up(c, index, table, one_hot, False) as word, c.under(None):
            yield word, size, bits


def _steps(angles: np.ndarray, bits: int) -> np.ndarray:
    return np.round(angles * 2**bits / math.tau).astype(np.int64) % 2**bits


def _rounded_tree(tree: Tree, bits: int) -> Tree:
    def rounded(angles: np.ndarray) -> np.ndarray:
        return _steps(angles, bits) * (math.tau / 2**bits)

    phases = None if tree.phases is None else rounded(tree.phases)
    return Tree([rounded(tilts) for tilts in tree.tilts], phases)


def _rounding_error(tree: Tree, bits: int) -> float:
    return tree.distance(_rounded_tree(tree, bits))


def fewest_bits(exact: State, epsilon: float) -> int | None:
    """The least precision whose error in this very vector is within epsilon."""
    for bits in range(1, MOST_ANGLE_BITS + 1):
        if _rounding_error(exact.tree, bits) * exact.alpha <= epsilon:
            return bits
    return None

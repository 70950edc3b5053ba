"""States whose angles are looked up and added into the phase gradient."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.amplitudes import Tree
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.gradient import add_to_gradient, rotate_by_word
from cobble_bloqs.gates.tables.layouts import Shape, fastest, layouts
from cobble_bloqs.gates.tables.lookup import looked_up, words_of
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Scalar

# The builder would take the last rotation of a wider gradient for no rotation.
MOST_ANGLE_BITS = 40


class _Angles(NamedTuple):
    """One level's angles as `steps` of `size` bits, less the end bits that are always zero."""

    level: int
    steps: np.ndarray
    size: int
    bits: int

    @classmethod
    def of(cls, level: int, steps: np.ndarray, bits: int) -> "_Angles":
        used = int(np.bitwise_or.reduce(steps))
        skipped = (used & -used).bit_length() - 1
        return cls(level, steps >> skipped, used.bit_length() - skipped, bits - skipped)

    @property
    def adder_qubits(self) -> int:
        return max(self.bits - 2, 0)


@attrs.frozen(eq=False, repr=False, slots=False)
class LookupState(State):
    """A vector with its angles rounded, at about the square root of its length in Ands.

    Args:
        bits: Each angle is a multiple of 2π/2^bits.
        shapes: The layout of each lookup. By default it is that of fewest Ands.

    References:
        Low, Kliuchnikov and Schaeffer, Trading T gates for dirty qubits in state preparation and
        unitary synthesis, 2024.
    """

    bits: int
    shapes: tuple[Shape, ...] = ()

    @classmethod
    def from_older(cls, arguments: dict[str, Any]) -> dict[str, Any]:
        """Version 1.1.0 stored a limit on work qubits in place of the layouts that it led to."""
        if (limit := arguments.pop("max_work", None)) is None:
            return arguments
        return arguments | {"shapes": cls(**arguments).shapes_within(limit)}

    @cached_property
    def _tables(self) -> list[_Angles]:
        """Of each level's tilts, and then of the phases, where there are any."""
        levels = [*self.tree.tilts]
        levels += [] if self.tree.phases is None else [-self.tree.phases[: max(self.length, 2)]]
        steps = [_steps(angles, self.bits) for angles in levels]
        return [_Angles.of(k, each, self.bits) for k, each in enumerate(steps) if each.any()]

    @property
    def widths(self) -> set[int]:
        """The work qubits that a lookup and its adder can take."""
        return {
            layout.peak_qubits + table.adder_qubits
            for table in self._tables
            for layout in layouts(len(table.steps), table.size)
        }

    def shapes_within(self, work: float) -> tuple[Shape, ...]:
        return tuple(
            fastest(len(table.steps), table.size, work - table.adder_qubits).shape
            for table in self._tables
        )

    @property
    def construction(self) -> str:
        return f"state by {self.bits}-bit lookups"

    @property
    def lookup_shapes(self) -> Sequence[Shape]:
        return self.shapes or self.shapes_within(math.inf)

    def laid_out(self, shapes: tuple[Shape, ...]) -> "LookupState":
        """With other layouts. It shares the angles, which are slow to work out."""
        other = self.changed(shapes=shapes)
        vars(other).update({name: getattr(self, name) for name in ("tree", "_tables")})
        return other

    def _find_epsilon(self) -> Scalar:
        return _rounding_error(self.tree, self.bits) * self.alpha

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        vector = _rounded_tree(self.tree, self.bits).vector() * self.alpha
        rows = np.arange(len(vector))
        return sparse.csr_array((vector, (rows, 0 * rows)), (len(vector),) * 2)

    def prepare(self, c: Builder, system: Wires) -> None:
        for table, shape in zip(self._tables, self.lookup_shapes, strict=True):
            if table.level < len(self.tree.tilts):
                _tilt(c, table, shape, system)
                continue
            with _word(c, table, shape, system) as word:
                add_to_gradient(c, word, table.size, table.bits)


def _tilt(c: Builder, table: _Angles, shape: Shape, system: Wires) -> None:
    def y_to_z() -> None:
        c.gate("sdg", system[table.level])
        c.gate("h", system[table.level])

    with c.conjugated(y_to_z), _word(c, table, shape, system[: table.level]) as word:
        rotate_by_word(c, word, table.size, table.bits, system[table.level])


@contextmanager
def _word(c: Builder, table: _Angles, shape: Shape, index: Wires) -> Iterator[Wires]:
    """The word is zero where the control is off, so the body needs no control."""
    block, one_hot = shape
    words = words_of([(np.pad(table.steps, (0, -len(table.steps) % block)), table.size)])
    with (
        looked_up(c, index, words.reshape(-1, block, table.size), one_hot, False) as word,
        c.under(None),
    ):
        yield word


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

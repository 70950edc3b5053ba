"""A column of given amplitudes, by exact rotations."""

from collections.abc import Sequence

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import numbers
from cobble_bloqs.gates.amplitudes import Tree, prepare_by_rotations, rotation_error
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.matrices.arrays import Entries
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar
from cobble_bloqs.support.sizes import index_bits

LONGEST_PRINTED = 8


@attrs.frozen(eq=False, repr=False, slots=False)
class State(Column):
    """A vector, by up to one rotation an amplitude, or two if they are complex.

    Args:
        length: How many amplitudes there are. Zeros fill them up to a power of two.
        entries: The nonzero ones.
    """

    length: int
    entries: Entries

    @property
    def rows(self) -> Count:
        return self.length

    def _dense(self) -> np.ndarray:
        vector = np.zeros(self.length, self.entries.values.dtype)
        vector[self.entries.positions] = self.entries.values
        return vector

    @cached_property
    def tree(self) -> Tree:
        return Tree.of(self._dense())

    def _find_width(self) -> Count:
        return max(index_bits(self.length), 1)

    def _find_alpha(self) -> Scalar:
        """The largest entry comes out first, so that no square leaves the float range."""
        sizes = abs(self.entries.values)
        return float(sizes.max()) * float(np.linalg.norm(sizes / sizes.max()))

    def _find_epsilon(self) -> Scalar:
        return rotation_error(self.tree) * self.alpha

    def _find_hermitian(self) -> bool:
        return self.length == 1 and bool(np.isrealobj(self.entries.values))

    @property
    def construction(self) -> str:
        return "state by rotations"

    def prepare(self, c: Builder, system: Wires) -> None:
        prepare_by_rotations(c, self.tree, system)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        rows, size = self.entries.positions, 2**self.system_bitsize
        return sparse.csr_array((self.entries.values, (rows, 0 * rows)), (size, size))

    def _text(self, operands: Sequence[str]) -> str:
        if self.length > LONGEST_PRINTED:
            return f"state({self.length} values)"
        return f"state({numbers(list(self._dense()))})"

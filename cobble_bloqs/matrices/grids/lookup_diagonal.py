"""A diagonal whose rounded values are looked up, at Ands that grow as the root of their number."""

from collections.abc import Sequence

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.gates.arithmetic import sign_by_carry
from cobble_bloqs.gates.builder import Builder
from cobble_bloqs.gates.gradient import add_to_gradient
from cobble_bloqs.gates.tables.layouts import Shape
from cobble_bloqs.gates.tables.lookup import looked_up, words_of
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.support.scalars import Count, Scalar

# A phase with this many more bits than the magnitude errs by a little less than it does.
_EXTRA_PHASE_BITS = 2
# What working out the error in floats may miss, relative to α.
_FLOAT_ROUNDING = 1e-15


@attrs.frozen(eq=False, repr=False, slots=False)
class LookupDiagonal(Diagonal):
    """diag(values), by looking up a threshold t and a phase for each.

    The sign (−1)^carry(u + t) has the mean 1 − 2t/2^bits over all u, and that is the magnitude.

    Args:
        bits: The precision. A real value errs by at most α/2^bits.
        block: How many words a row of the table holds, a power of two.
        one_hot: Whether the lookup keeps a qubit for each row.

    Registers:
        ancilla: The uniform number u.
    """

    bits: int
    block: int = 1
    one_hot: bool = False

    @property
    def phase_bits(self) -> int:
        """One for a sign, and none if no value is negative."""
        return int(self._ratios().min() < 0) if self._is_real else self.bits + _EXTRA_PHASE_BITS

    @property
    def construction(self) -> str:
        return f"diagonal by {self.bits}-bit lookup"

    @property
    def lookup_shapes(self) -> Sequence[Shape]:
        return [(self.block, self.one_hot)]

    def _ratios(self) -> np.ndarray:
        return np.asarray(self._dense()) / self.alpha

    def _table(self) -> tuple[np.ndarray, np.ndarray]:
        """The thresholds, and the phases in clockwise steps."""
        ratios, steps = self._ratios(), 2**self.phase_bits
        thresholds = np.rint((1 - abs(ratios)).clip(0) * 2 ** (self.bits - 1))
        phases = np.rint(-np.angle(ratios) / (2 * np.pi) * steps) % steps
        return thresholds.astype(np.int64), phases.astype(np.int64)

    def words(self) -> np.ndarray:
        return words_of(zip(self._table(), (self.bits, self.phase_bits), strict=True))

    def rounded_values(self) -> np.ndarray:
        """The diagonal that the circuit holds, times α."""
        thresholds, phases = self._table()
        turned = np.exp(-2j * np.pi * phases / 2**self.phase_bits)
        magnitudes = self.alpha * (1 - thresholds / 2 ** (self.bits - 1))
        return magnitudes * (turned.real if self._is_real else turned)

    def _find_ancillas(self) -> Count:
        return self.bits

    def _find_epsilon(self) -> Scalar:
        error = abs(self.rounded_values() - np.asarray(self._dense())).max()
        return float(error) + _FLOAT_ROUNDING * self.alpha

    def _describe(self, c: Builder) -> None:
        uniform = c.registers["ancilla"]
        words = self.words().reshape(-1, self.block, self.bits + self.phase_bits)
        with (
            c.conjugated(lambda: c.each("h", uniform, self.bits)),
            looked_up(c, c.registers["system"], words, self.one_hot, balanced=False) as word,
            c.under(None),  # With the control off the word is zero, which does nothing.
        ):
            sign_by_carry(c, uniform, word[: self.bits], self.bits)
            if self._is_real:
                c.each("z", word[self.bits :], self.phase_bits)
            else:
                add_to_gradient(c, word[self.bits :], self.phase_bits, self.phase_bits)

    def _rounded_matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return sparse.diags_array(self.rounded_values(), format="csr")

    def _text(self, operands: Sequence[str]) -> str:
        return f"diagonal({self.length} values, {self.bits}-bit lookup)"

"""What the columns that a circuit prepares directly have in common."""

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.shapes.extents import Extent
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.projector import flag_nonzero
from cobble_bloqs.support.scalars import Count


@attrs.frozen(eq=False, repr=False, slots=False)
class Column(Encoding):
    """A vector in column 0 of a square of zeros, with its norm as α. It makes no query.

    Registers:
        ancilla: One qubit, which is set unless the input is |0…0⟩.
    """

    is_padded = True

    @property
    def rows(self) -> Count:
        raise self._lacks("rows")

    def prepare(self, c: Builder, system: Wires) -> None:
        """Take |0…0⟩ to the unit vector, global phase included."""
        raise self._lacks("prepare")

    def _find_extent(self) -> Extent:
        return Extent.top_left((self.rows, 1), self.system_bitsize)

    def _find_strict_shape(self) -> bool:
        return True

    def _find_ancillas(self) -> Count:
        return 1

    def _find_hermitian(self) -> bool:
        return False

    def _describe(self, c: Builder) -> None:
        system = c.registers["system"]
        flag_nonzero(c, system, self.system_bitsize, c.registers["ancilla"][0])
        self.prepare(c, system)

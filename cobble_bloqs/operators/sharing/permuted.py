"""An operator on reordered wires, which lets factoring reach any position of a tensor."""

from collections.abc import Sequence

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.shapes.extents import UNKNOWN, Axis, Extent
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.gates.builder import Builder


@attrs.frozen(eq=False, repr=False, slots=False)
class Permuted(Wrapper):
    """M with its qubit i on wire `wires[i]`. It costs no gate."""

    operand: Encoding = attrs.field(converter=as_operand)
    wires: tuple[int, ...]

    def _describe(self, c: Builder) -> None:
        system = tuple(c.registers["system"][wire] for wire in self.wires)
        self.operand.apply(c, system, c.registers["ancilla"])

    def _order(self) -> np.ndarray:
        width = len(self.wires)
        return np.arange(2**width).reshape((2,) * width).transpose(np.argsort(self.wires)).ravel()

    def _find_extent(self) -> Extent:
        def moved(axis: Axis) -> Axis:
            if axis.has_flags:
                return Axis.of(axis.flags()[self._order()])
            return axis if axis.is_whole else axis._replace(places=UNKNOWN)

        rows, columns, elastic = self.operand.extent
        return Extent(moved(rows), moved(columns), elastic)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        order = self._order()
        return operands[0][order][:, order]

    def _text(self, operands: Sequence[str]) -> str:
        return f"{operands[0]}.on{self.wires}"


def permuted(operand: Encoding, wires: Sequence[int]) -> Encoding:
    if isinstance(operand, Permuted):
        wires, operand = [wires[wire] for wire in operand.wires], operand.operand
    return operand if list(wires) == sorted(wires) else Permuted(operand, tuple(wires))

"""Block matrices."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

import attrs
import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding, lesser_split
from cobble_bloqs.core.forms import Form, compound_form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operands, operand_of, require_same_width
from cobble_bloqs.core.shapes.checks import ShapeError, mismatch
from cobble_bloqs.core.shapes.extents import Axis, Extent, stacked, union
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.multiplexed import multiplexed_rotation
from cobble_bloqs.gates.unary_iteration import select
from cobble_bloqs.operators.block_weights import (
    Weights,
    connected_parts,
    top_singular_value,
    weighting_error,
    weights_of,
)
from cobble_bloqs.operators.direct_sum import less_their_middle
from cobble_bloqs.operators.reshaped import shaped_like
from cobble_bloqs.operators.widened import of_one_width
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import index_bits, largest, total


@attrs.frozen(eq=False, repr=False, slots=False)
class BlockMatrix(Encoding):
    """Σᵢⱼ |i⟩⟨j| ⊗ Mᵢⱼ, whose α is the top singular value σ of the matrix of αᵢⱼ.

    With singular vectors u and v, it goes from column j to row i with weight αᵢⱼuᵢ/(σvⱼ), runs
    Mᵢⱼ, and unprepares j with weight αᵢⱼvⱼ/(σuᵢ).

    Args:
        blocks: Those that are not None, all of one width.
        cells: The row and column of each.
        grid: How many rows and columns of blocks there are.

    Registers:
        system: Selector qubits for the longer side of the grid, then those of the blocks.
        ancilla: As many index qubits, those that the blocks share, and one more if a column of
            blocks must be scaled down.
    """

    blocks: tuple[Encoding, ...] = attrs.field(converter=as_operands)
    cells: tuple[tuple[int, int], ...]
    grid: tuple[int, int]

    def __attrs_post_init__(self) -> None:
        require_same_width("make a block matrix of", self.blocks)
        super().__attrs_post_init__()

    @cached_property
    def _at(self) -> dict[tuple[int, int], Encoding]:
        return dict(zip(self.cells, self.blocks, strict=True))

    @property
    def _bits(self) -> int:
        return index_bits(max(self.grid))

    def _table(self, values: Iterable[Scalar]) -> np.ndarray:
        table = np.zeros((1 << self._bits,) * 2, object)
        for cell, value in zip(self.cells, values, strict=True):
            table[cell] = value
        return table

    @cached_property
    def _alphas(self) -> np.ndarray:
        return self._table(each.alpha for each in self.blocks)

    @cached_property
    def _weights(self) -> Weights:
        return weights_of(self._alphas, self.alpha)

    @cached_property
    def _is_damped(self) -> bool:
        if self._weights.damping is not None:
            return bool(self._weights.damping.any())
        covered = sum(len(columns) for _, columns in connected_parts(self._alphas))
        return covered < len(self._alphas) or len(self._part_alphas) > 1

    @cached_property
    def _part_alphas(self) -> set[Scalar]:
        parts = connected_parts(self._alphas)
        return {top_singular_value(self._alphas[np.ix_(*part)]) for part in parts}

    def _line(self, side: int, number: int) -> list[Encoding]:
        """The blocks with a size of their own in a row (side 0) or a column (side 1)."""
        return [b for cell, b in self._at.items() if cell[side] == number and not b.extent.elastic]

    def _axis(self, side: int, number: int) -> Axis:
        """The size of a row (side 0) or a column (side 1) of blocks.

        If no block in it has a size, as with identities, it takes that of a line that crosses it
        at one of those blocks. An empty line takes that of the line it crosses on the diagonal.
        """
        across = [cell[1 - side] for cell in self.cells if cell[side] == number] or [number]
        for way, line in [(side, number), *((1 - side, other) for other in across)]:
            if blocks := self._line(way, line):
                return union([each.extent[way] for each in blocks])
        return Axis.whole(self.blocks[0].system_bitsize)

    def _check_arguments(self) -> None:
        for (i, j), each in self._at.items():
            if each.extent.elastic and not self._axis(0, i).may_equal(self._axis(1, j)):
                raise ShapeError(
                    f"{brief(each)} is square, but block ({i}, {j}) has the shape "
                    f"{Extent(self._axis(0, i), self._axis(1, j))}. Use encode(numpy.eye(...))."
                )
        for side, name in enumerate(("row", "column")):
            for line in (self._line(side, number) for number in range(self.grid[side])):
                for other in line[1:]:
                    axes = line[0].extent[side], other.extent[side]
                    if not axes[0].may_equal(axes[1]):
                        raise mismatch(f"put in one {name} of blocks", line[0], other, [axes])

    @property
    def is_padded(self) -> bool:
        return not self.extent.is_whole

    def _find_extent(self) -> Extent:
        rows, columns = ([self._axis(side, k) for k in range(self.grid[side])] for side in (0, 1))
        return Extent(stacked(rows, self._bits), stacked(columns, self._bits))

    def _find_strict_shape(self) -> bool:
        return True

    def _find_width(self) -> Count:
        return self._bits + self.blocks[0].system_bitsize

    def _find_ancillas(self) -> Count:
        return self._bits + largest(b.ancilla_bitsize for b in self.blocks) + int(self._is_damped)

    def _find_alpha(self) -> Scalar:
        return largest([0.0, *self._part_alphas])

    def _find_epsilon(self) -> Scalar:
        errors = [each.epsilon for each in self.blocks]
        inherited = (
            total(errors) if is_symbolic(*errors) else top_singular_value(self._table(errors))
        )
        return total([inherited, weighting_error(self._weights, self._alphas, self.alpha)])

    def _find_hermitian(self) -> bool:
        return self._equals_its_adjoint()

    def _form(self, adjoint: bool) -> Form:
        forms = {cell[:: -1 if adjoint else 1]: b.forms[adjoint] for cell, b in self._at.items()}
        cells = sorted(forms)
        return compound_form(f"block {self._bits} {cells}", [forms[cell] for cell in cells])

    @property
    def diagonal_blocks(self) -> list[Encoding]:
        """The blocks on the diagonal, or none if the matrix is not square or lacks one of them."""
        blocks = [self._at.get((k, k)) for k in range(self.grid[0])]
        return cast(list[Encoding], blocks) if self.extent.is_square and all(blocks) else []

    def split_from(self, splits: Sequence[tuple[Scalar, Encoding]]) -> tuple[Scalar, Encoding]:
        """Split it into a constant and the rest, given the splits of the diagonal's blocks.

        The constant leaves out any rows of zero blocks.
        """
        if (centred := less_their_middle(splits)) is None:
            return 0, self
        middle, rests = centred
        at = self._at | {(k, k): shaped_like(self._at[k, k], rest) for k, rest in enumerate(rests)}
        return lesser_split(self, (middle, self.with_operands(list(at.values()))))

    def _find_split(self) -> tuple[Scalar, Encoding]:
        if self.grid != (1 << self._bits,) * 2 or is_symbolic(self.alpha):
            return 0, self
        return self.split_from([each.split_constant() for each in self.diagonal_blocks])

    def _describe(self, c: Builder) -> None:
        bits, system, ancilla = self._bits, c.registers["system"], c.registers["ancilla"]
        selector, index, size = system[:bits], ancilla[:bits], 1 << bits

        def prepare(levels: list[np.ndarray | None]) -> None:
            for k, angles in enumerate(levels):
                multiplexed_rotation(c, "ry", angles, size << k, selector + index[:k], index[k])

        if self._is_damped:
            multiplexed_rotation(c, "ry", self._weights.damping, size, selector, ancilla[-1])
        prepare(self._weights.to_rows)
        for j in select(c, _low(selector, self.grid[1]), self.grid[1]):
            self._run_column(c, j, index, system[bits:], ancilla[bits:])
        for k in range(bits):
            c.gate("swap", selector[k], index[k])
        with c.inverted():
            prepare(self._weights.to_columns)

    def _run_column(self, c: Builder, j: int, index: Wires, system: Wires, shared: Wires) -> None:
        """The index holds only rows that have a block, so a lone block needs no selection."""
        column = {i: each for (i, at), each in self._at.items() if at == j}
        count = max(column, default=0) + 1
        for i in select(c, _low(index, count), count) if len(column) > 1 else column:
            if i in column:
                column[i].apply(c, system, shared)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        size = 1 << self._bits
        return sum(
            sparse.kron(sparse.csr_array(([1], ([i], [j])), (size, size)), matrix, format="csr")
            for (i, j), matrix in zip(self.cells, map(sparse.csr_array, operands), strict=True)
        )

    def _text(self, operands: Sequence[str]) -> str:
        texts, (rows, columns) = dict(zip(self.cells, operands, strict=True)), self.grid
        lines = (", ".join(texts.get((i, j), "None") for j in range(columns)) for i in range(rows))
        return f"block([{', '.join(f'[{line}]' for line in lines)}])"


def _low(wires: Wires, count: int) -> Wires:
    """The last wires, enough for `count` values."""
    return wires[::-1][: index_bits(count)][::-1]


def block(rows: Any) -> Encoding:
    """A matrix made of blocks, written like `numpy.block`.

    Blocks in a row have as many rows, and blocks in a column as many columns. Each keeps its
    padding, so block (i, j) starts at row i·2ⁿ and column j·2ⁿ, where n is the widest's qubits.

    Args:
        rows: A list of rows, each a list of programs. None is a zero block.

    Returns:
        A program whose α is the top singular value of the table of the blocks' α, and likewise its
        error. To the ancillas that the blocks share it adds ⌈log₂ s⌉ for the table's longer side
        s, and one more if a column of blocks must be scaled down.

    Example:
        >>> import cobble_bloqs as cb
        >>> A = cb.Basic("A", 1, alpha=2, hermitian=False)
        >>> M = cb.block([[None, A], [A.adjoint(), None]])
        >>> round(M.alpha, 6), M.is_hermitian()
        (2.0, True)
    """
    grid = [_listed(row) for row in _listed(rows)]
    if len({len(row) for row in grid}) > 1:
        raise CobbleError("The rows of a block matrix must have one length. Write None for zero.")
    given = {
        (i, j): operand_of("block", each)
        for i, row in enumerate(grid)
        for j, each in enumerate(row)
        if each is not None
    }
    if not given:
        raise CobbleError("A block matrix needs a block that is not None.")
    blocks = of_one_width(list(given.values()))
    if len(grid) == len(grid[0]) == 1:
        return blocks[0]
    matrix = BlockMatrix(blocks, tuple(given), (len(grid), len(grid[0])))
    matrix._check_arguments()
    return matrix


def _listed(values: Any) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | dict | set):
        raise CobbleError(f"block takes a list of rows, each a list, not {brief(values)}.")
    return list(values)

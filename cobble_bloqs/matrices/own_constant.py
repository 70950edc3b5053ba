"""The constant of a padded matrix on its own rows, for states that never leave them.

A 3×3 matrix near 1000·I has α near 1000 however it is centred, since its padding stays at 0. But
an algorithm's state has nothing in the padding, so there the constant may be anything.
"""

from collections.abc import Iterable

from cobble_bloqs.core.encoding import Encoding, lesser_split
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.levels import holds_every_level
from cobble_bloqs.operators.block import BlockMatrix
from cobble_bloqs.operators.direct_sum import DirectSum, centred_branches
from cobble_bloqs.operators.product import Product, declared_hermitian
from cobble_bloqs.operators.reshaped import Reshaped, shaped_like
from cobble_bloqs.operators.sum import Sum, without_constants
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import Recursion, run
from cobble_bloqs.support.scalars import Scalar, exact, is_real, tidy

Split = tuple[Scalar, Encoding]


def split_on_own_rows(program: Encoding) -> Split:
    """c and R, in the program's shape, with the program equal to c·I + R off its padding."""
    if program.extent.is_whole:
        return program.split_constant()
    done: dict[Encoding, Split] = {}

    def split(node: Encoding) -> Recursion[Split]:
        if node.extent.is_whole or not node.extent.is_square:
            return node.constant_split
        if node not in done:
            done[node] = yield by_kind(node)
        return done[node]

    def of_each(nodes: Iterable[Encoding], whole: Encoding | None = None) -> Recursion[list[Split]]:
        splits = []
        for node in nodes:
            is_own = whole is None or _has_the_rows_of(node, whole)
            splits.append((yield split(node)) if is_own else node.constant_split)
        return splits

    def by_kind(node: Encoding) -> Recursion[Split]:
        match node:
            case GeneralMatrix() | Diagonal():
                return node.block_split
            case Sum():
                return without_constants(node, (yield of_each(node.terms, node)))
            case Product(factors=(inner,), power=1) | Reshaped(operand=inner):
                return (yield of_each([inner], node))[0]
            case Tensor():
                return node.split_from((yield of_each(node.factors)))
            case DirectSum():
                centred = centred_branches((yield of_each(node.branches)))
                return (0, node) if centred is None else lesser_split(node, centred)
            case BlockMatrix():
                return node.split_from((yield of_each(node.diagonal_blocks)))
            case LatticeSum() if holds_every_level(node.term, node.levels):
                constant, rest = yield split(node.term)
                return tidy(exact(constant) * node.translations), node.changed(term=rest)
        return node.constant_split

    constant, rest = run(split(program))
    rest = shaped_like(program, rest)
    stays_hermitian = program.is_hermitian() and is_real(constant)
    return constant, declared_hermitian(rest) if stays_hermitian else rest


def _has_the_rows_of(part: Encoding, whole: Encoding) -> bool:
    """Whether none of the whole's own rows is padding to the part."""
    if part.extent.rows[:3] == whole.extent.rows[:3]:
        return True
    if part.claims is None or whole.claims is None:
        return False
    theirs = {start: axis[:3] for start, axis in whole.claims.padded.items()}
    return all(theirs.get(start) == axis[:3] for start, axis in part.claims.padded.items())

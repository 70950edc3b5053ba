"""The constant of a padded matrix on its own rows, for states that never leave them.

A 3×3 matrix near 1000·I has α near 1000 however it is centred, since its padding stays at 0. But
an algorithm's state has nothing in the padding, so there the constant may be anything.
"""

from cobble_bloqs.core.encoding import Encoding, lesser_split
from cobble_bloqs.core.shapes.extents import Axis
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.levels import holds_every_level
from cobble_bloqs.operators.direct_sum import DirectSum, centred_branches
from cobble_bloqs.operators.product import Product, declared_hermitian
from cobble_bloqs.operators.reshaped import Reshaped, shaped_like
from cobble_bloqs.operators.sum import Sum, without_constants
from cobble_bloqs.operators.tensor import Tensor, is_idle
from cobble_bloqs.support.graphs import Task, run
from cobble_bloqs.support.scalars import Scalar, exact, is_real, tidy

Split = tuple[Scalar, Encoding]


def split_on_own_rows(program: Encoding) -> Split:
    """c and R, in the program's shape, with the program equal to c·I + R off its padding."""
    if program.extent.is_whole:
        return program.split_constant()
    done: dict[Encoding, Split] = {}

    def split(node: Encoding, needed: Axis) -> Task[Split]:
        if node.extent.is_whole or node.extent.rows != needed or not node.extent.is_square:
            return node.constant_split
        if node not in done:
            done[node] = yield by_kind(node)
        return done[node]

    def whole_of(node: Encoding) -> Task[Split]:
        return split(node, node.extent.rows)

    def by_kind(node: Encoding) -> Task[Split]:
        match node:
            case GeneralMatrix() | Diagonal():
                return node.block_split
            case Sum():
                splits = []
                for term in node.terms:
                    splits.append((yield split(term, node.extent.rows)))
                return without_constants(node, splits)
            case Product(factors=(inner,), power=1) | Reshaped(operand=inner):
                return (yield split(inner, node.extent.rows))
            case Tensor() if len(active := [f for f in node.factors if not is_idle(f)]) == 1:
                constant, rest = yield whole_of(active[0])
                return constant, Tensor([rest if f is active[0] else f for f in node.factors])
            case DirectSum():
                splits = []
                for branch in node.branches:
                    splits.append((yield whole_of(branch)))
                centred = centred_branches(splits)
                return (0, node) if centred is None else lesser_split(node, centred)
            case LatticeSum() if holds_every_level(node.term, node.levels):
                constant, rest = yield whole_of(node.term)
                return tidy(exact(constant) * node.translations), node.changed(term=rest)
        return node.constant_split

    constant, rest = run(whole_of(program))
    rest = shaped_like(program, rest)
    stays_hermitian = program.is_hermitian() and is_real(constant)
    return constant, declared_hermitian(rest) if stays_hermitian else rest

"""Programs that are a constant plus one band or diagonal matrix on each axis of a grid."""

from typing import NamedTuple, TypeAlias

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.paulis import collect
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.grids.band import Band
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.reflecting_hop import ReflectingHop
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sharing.shared import Shared
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Scalar, exact

# A longer stencil has too many ripples to search, and a product of two too many terms to form.
MOST_TERMS = 256


class GridAxis(NamedTuple):
    """Wires, and what acts on them: a diagonal, or "cyclic", "open" or "reflecting" bands."""

    start: int
    qubits: int
    kind: str | Diagonal


# The exact weight of each axis and offset. The constant has the key None.
Stencil: TypeAlias = dict[tuple[GridAxis, int] | None, Scalar]


def stencil_of(program: Encoding) -> Stencil | None:
    """A program without symbols as a `Stencil`, or None if it is not known to be one."""

    def parts(node: Encoding) -> tuple[Encoding, ...]:
        linear = isinstance(node, Sum | Tensor | Product | Adjoint | Shared | GeneralMatrix)
        return node.operands if linear else ()

    found: dict[Encoding, Stencil] = {}
    for node in bottom_up(program, parts, itself):
        stencil = _stencil(node, [found[part] for part in parts(node)])
        if stencil is None or len(stencil) > MOST_TERMS:
            return None
        found[node] = stencil
    return found[program]


def _stencil(node: Encoding, parts: list[Stencil]) -> Stencil | None:
    if node.is_identity:
        return {None: 1}
    if isinstance(node, Band):
        axis = GridAxis(0, node.n, "cyclic" if node.cyclic else "open")
        bands = (node.offset, node.upper), (-node.offset, node.lower)
        return collect(((axis, offset), exact(value)) for offset, value in bands)
    if isinstance(node, ReflectingHop):
        return {(GridAxis(0, node.n, "reflecting"), offset): 1 for offset in (1, -1)}
    if isinstance(node, Diagonal):
        return {(GridAxis(0, node.system_bitsize, node), 0): 1} if node._is_real else None
    if isinstance(node, Sum):
        pairs = zip(node.exact_weights, parts, strict=True)
        return collect((key, w * value) for w, part in pairs for key, value in part.items())
    if isinstance(node, Adjoint):
        return {key and (key[0], -key[1]): value.conjugate() for key, value in parts[0].items()}
    if isinstance(node, Tensor):
        return _product([_moved(*pair) for pair in zip(parts, node.starts, strict=False)])
    if isinstance(node, Product):
        return _product(parts * node.power) if node.power <= MOST_TERMS else None
    return parts[0] if parts else None


def _moved(stencil: Stencil, by: int) -> Stencil:
    return {
        key and (key[0]._replace(start=key[0].start + by), key[1]): value
        for key, value in stencil.items()
    }


def _product(factors: list[Stencil]) -> Stencil | None:
    """Only constants, and cyclic bands on one axis, multiply to a stencil."""
    result: Stencil = {None: 1}
    for factor in factors:
        terms = []
        for a, u in result.items():
            for b, v in factor.items():
                if a and b and (a[0] != b[0] or a[0].kind != "cyclic"):
                    return None
                key = (a[0], a[1] + b[1]) if a and b else a or b
                terms.append((None if a and b and a[1] == -b[1] else key, u * v))
        if len(result := collect(terms)) > MOST_TERMS:
            return None
    return result

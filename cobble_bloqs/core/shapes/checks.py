"""The type errors of shapes. Only programs with a state or a block matrix in them have any."""

from collections.abc import Sequence
from itertools import pairwise

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.shapes.extents import Axis, Extent, sum_extent
from cobble_bloqs.errors import CobbleError, brief


class ShapeError(CobbleError):
    """Operands whose shapes cannot agree."""


def mismatch(
    action: str, a: Encoding, b: Encoding, axes: Sequence[tuple[Axis, Axis]]
) -> ShapeError:
    mend = "Fill one up with zeros, or take an adjoint."
    if all(ours.size == theirs.size for ours, theirs in axes):
        mend = "Their padding lies in different places. Fill each part up to a power of two."
    return ShapeError(
        f"Cannot {action} {brief(a)} of shape {a.extent} and {brief(b)} of shape {b.extent}. {mend}"
    )


def require_square(action: str, program: Encoding, extent: Extent | None = None) -> None:
    if program.has_strict_shape and not (extent := extent or program.extent).is_square:
        raise ShapeError(
            f"Cannot {action} {brief(program)}: its shape is {extent}, and its rows are not its "
            "columns. Use a square matrix, such as M @ M.adjoint()."
        )


def require_addable(terms: Sequence[Encoding]) -> None:
    """Terms without a strict shape count as one, since they may be added whatever their shapes."""
    lead, *others = [term for term in terms if term.has_strict_shape]
    pairs = [(term, term.extent) for term in others]
    if loose := [term for term in terms if not term.has_strict_shape]:
        pairs.append((loose[0], sum_extent([term.extent for term in loose])))
    for term, extent in pairs:
        axes = [(lead.extent.rows, extent.rows), (lead.extent.columns, extent.columns)]
        if extent.elastic:
            require_square("add a constant to", lead)
        elif not all(ours.may_equal(theirs) for ours, theirs in axes):
            raise mismatch("add", lead, term, axes)


def require_multipliable(factors: Sequence[Encoding]) -> None:
    for left, right in pairwise(factor for factor in factors if not factor.extent.elastic):
        inner = left.extent.columns, right.extent.rows
        if (left.has_strict_shape or right.has_strict_shape) and not inner[0].may_equal(inner[1]):
            raise mismatch("multiply", left, right, [inner])

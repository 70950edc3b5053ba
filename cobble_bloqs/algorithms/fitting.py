"""Whether a column lies within a matrix's own rows, clear of its padding."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import whole
from cobble_bloqs.core.operands import require_same_width
from cobble_bloqs.core.shapes.checks import ShapeError
from cobble_bloqs.core.shapes.extents import LEADING
from cobble_bloqs.errors import brief
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.matrices.padding import ZERO_VALUE
from cobble_bloqs.matrices.spectrum import TO_CHECK, matrix_within
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.scalars import is_symbolic


def fitted_to(what: str, matrix: Encoding, column: Encoding) -> Encoding:
    """The column on the matrix's qubits. To an algorithm, padding is a false eigenvalue 0."""
    own, given = matrix.extent.rows, column.extent.rows
    agrees = own.places == given.places and own.may_equal(given)
    if (
        not agrees
        and _is_zero_outside(matrix, column) is not True
        and not _is_taken_on_trust(matrix, column)
    ):
        mend = "Give it an entry for each row."
        if not is_symbolic(own.size, given.size) and given.size > own.size:
            mend += " For a matrix on some of its qubits, write kron(matrix, Identity(others))."
        if own.places != LEADING:
            mend = "Padding lies between its rows. Put zeros there, up to the full power of two."
        raise ShapeError(
            f"{what} got {brief(matrix)} of {whole(own.size)} rows, and a vector of "
            f"{whole(given.size)} entries that does not fit them. {mend}"
        )
    if agrees and not is_symbolic(extra := own.width - given.width) and extra > 0:
        if column.is_from_algorithm:
            require_same_width(f"use in {what}", [matrix, column])
        column = Tensor([BasisState(extra, 0), column])
    require_same_width(f"use in {what}", [matrix, column])
    return column


def padding_promises(matrix: Encoding, column: Encoding) -> list[Promise]:
    """That a column which is too long to look into has nothing in the matrix's padding."""
    statement = f"{brief(column)} has no weight in the padding of {brief(matrix)}"
    return [Promise(statement)] if _is_taken_on_trust(matrix, column) else []


def _is_taken_on_trust(matrix: Encoding, column: Encoding) -> bool:
    is_allowed = matrix.extent.rows.meets_whole and column.extent.rows.is_whole
    return is_allowed and _is_zero_outside(matrix, column) is None


def _is_zero_outside(matrix: Encoding, column: Encoding) -> bool | None:
    """Whether a longer column has nothing in the padding, or None if we cannot see."""
    own, given = matrix.extent.rows, column.extent.rows
    if is_symbolic(own.size, given.size):
        return None
    if given.width != own.width or given.size <= own.size:
        return False
    if isinstance(column, BasisState) and own.places == LEADING:
        return column.k < own.size
    if isinstance(column, BasisState) and own.has_flags:
        return bool(own.flags()[column.k])
    if not own.has_flags or (vector := matrix_within(column, TO_CHECK)) is None:
        return None
    return bool(abs(vector[~own.flags(), 0]).max() <= ZERO_VALUE * column.alpha)

"""The A of exp(−At) as L + iH, and the promise that L is positive semidefinite."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.notation import number
from cobble_bloqs.core.operands import operand_of, require_same_width
from cobble_bloqs.core.shapes.checks import require_square
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix, general_matrix
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.matrices.spectrum import TO_CHECK, eigenvalues_near
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.operators.reshaped import shaped_like
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.checks import as_positive
from cobble_bloqs.support.scalars import Scalar, is_real, is_symbolic, is_zero

# Beside α, a negative eigenvalue this small is round-off.
_ROUND_OFF = 1e-12


class Generator(NamedTuple):
    """L is `shift` plus the first of the parts. A second part is H."""

    parts: tuple[Encoding, ...]
    shift: float


def generator_of(what: str, A: Any) -> Generator:
    if isinstance(A, tuple | list) and len(A) == 2:
        parts = [operand_of(what, each) for each in A]
        require_same_width(f"use in {what}", parts)
    else:
        require_square(f"use in {what}", operand_of(what, A))
        parts = [A] if A.is_hermitian() else _hermitian_parts(A)
    for part in parts:
        require_hermitian(what, part)
        require_numbers(what, part.alpha, part.epsilon)
    shift, rest = parts[0].split_constant()
    rest = declared_hermitian(shaped_like(parts[0], rest))
    shift, rest = (shift, rest) if is_real(shift) else (0, parts[0])
    others = [part for part in parts[1:] if not is_zero(part.alpha)]
    return Generator((rest, *others), float(shift.real))


def _hermitian_parts(A: Encoding) -> list[Encoding]:
    """From numbers, each part gets a circuit of its own. Otherwise each runs A and its adjoint."""
    if isinstance(A, PauliSum):
        table = A.table
        halves = table.coefficients.real, table.coefficients.imag
        return [PauliSum(PauliTable.merging(table.qubits, table.x, table.z, h)) for h in halves]
    if isinstance(A, GeneralMatrix):
        size = 2**A.system_bitsize
        places = np.divmod(A.entries.positions, size)
        matrix = sparse.csr_array((A.entries.values, places), A.shape)
        both = (matrix + matrix.conj().T) / 2, (matrix - matrix.conj().T) / 2j
        return list(map(general_matrix, both))
    weights = (0.5, 0.5), (-0.5j, 0.5j)
    return [declared_hermitian(Sum([A, A.adjoint()], each)) for each in weights]


def require_numbers(what: str, *values: Scalar) -> None:
    if is_symbolic(*values):
        raise CobbleError(
            f"{what} needs numbers for t, epsilon and α. Give sweep a function that builds it."
        )


def as_time(value: object) -> float:
    return as_positive(value, "t", or_zero=True)


def damping_promise(rest: Encoding, shift: float) -> Promise:
    whole = brief(rest) + (f" + {number(shift)}" if shift else "")
    statement = f"{whole}, the Hermitian part of A, is positive semidefinite"
    if shift >= rest.alpha * (1 - _ROUND_OFF):
        return Promise(statement, is_true=True)
    if (found := eigenvalues_near(rest, [-rest.alpha], TO_CHECK)) is None:
        return Promise(statement)
    lowest = float(found.values.min()) + shift
    if lowest >= -found.slack - _ROUND_OFF * (rest.alpha + abs(shift)):
        return Promise(statement, is_true=found.is_complete)
    mend = rounded(-lowest, up=True)
    return Promise(
        statement,
        correction=f"It has the eigenvalue {lowest:.6g}. Add {mend} to A, and scale the result up.",
    )

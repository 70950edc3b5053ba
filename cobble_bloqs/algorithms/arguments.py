"""The arguments that algorithms share, and the promises that they make."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy
from qualtran import Bloq

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.node import Node
from cobble_bloqs.core.notation import number, whole
from cobble_bloqs.core.operands import operand_of
from cobble_bloqs.errors import FALSE_PROMISE, CobbleError, brief, warn_of_promise
from cobble_bloqs.functions.promise import Promise
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.matrices.own_constant import split_on_own_rows
from cobble_bloqs.matrices.spectrum import TO_CHECK, matrix_within, slack_of
from cobble_bloqs.matrices.states.basis_state import basis_state
from cobble_bloqs.matrices.states.preparation import unitary_preparation
from cobble_bloqs.matrices.states.sparse_column import of_basis_states
from cobble_bloqs.matrices.states.state import state
from cobble_bloqs.operators.poly import require_hermitian
from cobble_bloqs.polynomials.windows import LEAST_MISS
from cobble_bloqs.support.checks import as_positive, as_real
from cobble_bloqs.support.scalars import (
    Scalar,
    inexact,
    is_real,
    is_scalar,
    is_symbolic,
    is_zero,
    readable,
)

# A stated value that is off by this share, as one worked out in floats may be, still holds.
STATED_ROUNDING = 1e-9


def as_error(value: object) -> Scalar:
    return as_positive(value, "epsilon")


def as_confidence(value: object) -> float:
    if value is None:
        raise CobbleError(
            "confidence=None, for an RMS error, is only for a number, and not for a state."
        )
    confidence = as_positive(value, "confidence")
    if is_symbolic(confidence) or confidence > 1 - LEAST_MISS:
        raise CobbleError(
            f"confidence is a number above 0 and below 1 − {LEAST_MISS:g}; got {value}."
        )
    return confidence


def as_overlap(value: object) -> Scalar:
    overlap = as_positive(value, "overlap")
    if not is_symbolic(overlap) and overlap > 1 + STATED_ROUNDING:
        raise CobbleError(f"overlap is a squared overlap, so at most 1; got {value}.")
    return overlap if is_symbolic(overlap) else min(overlap, 1.0)


def as_range(value: Any, what: str) -> tuple[Scalar, Scalar]:
    """A number, or (low, high), as a pair."""
    several = isinstance(value, Iterable) and not is_scalar(value) and not isinstance(value, str)
    ends = [as_real(end, what) for end in (value if several else (value, value))]
    if len(ends) != 2 or (not is_symbolic(*ends) and ends[0] > ends[1]):
        raise CobbleError(f"{what} is a number, or (low, high); got {brief(value)}.")
    return ends[0], ends[1]


def as_norm(value: object) -> tuple[Scalar, Scalar]:
    low, high = as_range(value, "norm")
    return as_positive(low, "norm"), high


def as_column(value: Any, what: str) -> Encoding:
    """A column, or the state of a vector of numbers or of a string of bits."""
    if isinstance(value, Node) and not isinstance(value, Encoding):
        raise CobbleError(
            f"{what} takes a column, and {brief(value)} is none. Only expectation, energy, "
            "ground_state and amplitude take an algorithm as a state."
        )
    if isinstance(value, str):
        value = basis_state(len(value), value)
    column = operand_of(what, value) if isinstance(value, Bloq) else state(value)
    if column.shape[1] != 1:
        raise CobbleError(
            f"{what} takes a column, and {brief(column)} has {whole(column.shape[1])} of them. "
            "Build one with state(), basis_state() or A @ b."
        )
    if isinstance(column, GeneralMatrix):  # As a file of one column gives it.
        vector = np.zeros(column.shape[0], column.entries.values.dtype)
        vector[column.entries.positions >> column.system_bitsize] = column.entries.values
        return state(vector)
    return column


def as_start(value: Any, what: str) -> Encoding:
    """As `as_column`, for a state that a unitary must prepare."""
    column = as_column(value, what)
    return of_basis_states(column) or column


def prepared_by(column: Encoding, what: str) -> Encoding:
    if is_zero(column.alpha):
        raise CobbleError(f"{what} needs a state, and {brief(column)} is the zero vector.")
    if (preparation := unitary_preparation(column)) is None:
        raise CobbleError(
            f"{what} needs a state that a unitary prepares, and {brief(column)} is post-selected. "
            "Use state(), basis_state(), or a program without ancillas applied to one."
        )
    return preparation


def shown_range(low: Scalar, high: Scalar) -> str:
    return number(low) if low == high else f"({number(low)}, {number(high)})"


def range_promise(
    name: str, quantity: str, ends: tuple[Scalar, Scalar], found: float | None, slack: float = 0
) -> Promise:
    """That a quantity has a stated value or range, held against the one that we found."""
    low, high = ends
    statement = f"{quantity} is {'' if low == high else 'in '}{shown_range(low, high)}"
    if found is None or is_symbolic(low, high):
        return Promise(statement)
    slack += STATED_ROUNDING * abs(found)
    if low - slack <= found <= high + slack:
        return Promise(statement, is_true=True)
    return Promise(
        statement, correction=f"It is {found:.12g}. Give that as {name}, or a range around it."
    )


def without_constant(what: str, H: Any) -> tuple[Scalar, Encoding]:
    """A Hermitian, square operand as a real constant and the rest."""
    supplied = [
        o.name for o in operand_of(what, H).oracle_table.oracles() if o.as_query is not None
    ]
    matrix = matrix_within(H, TO_CHECK) if supplied or not H.is_hermitian() else None
    allowed = STATED_ROUNDING * H.alpha + 2 * slack_of(H) if matrix is not None else 0
    if matrix is not None and abs(matrix - matrix.conj().T).max() > allowed:
        if not H.is_hermitian():
            raise CobbleError(f"{what} needs a Hermitian matrix, and {brief(H)} is not one.")
        warn_of_promise(
            f"{FALSE_PROMISE}: {brief(H)} is Hermitian. An oracle is taken to be unless you say "
            f"hermitian=False, so check {', '.join(supplied)}."
        )
    require_hermitian(what, H)
    return _real_split(H)


def _real_split(H: Encoding) -> tuple[Scalar, Encoding]:
    constant, rest = split_on_own_rows(H)
    return (inexact(constant), rest) if is_real(constant) else (0.0, H)


def further_constant(H: Encoding) -> tuple[Scalar, Encoding]:
    """A constant that rewriting or `subs` has uncovered, if the rest then has a lower α."""
    constant, rest = _real_split(H)
    is_lower = is_symbolic(rest.alpha, H.alpha) or rest.alpha < H.alpha
    return (constant, rest) if is_lower and not is_zero(constant) else (0, H)


def over(a: Scalar, b: Scalar) -> Scalar:
    """a/b, without stray factors of 1.0 in a formula."""
    if is_zero(a):
        return 0.0
    return sympy.sympify(readable(a)) / readable(b) if is_symbolic(a, b) else a / b

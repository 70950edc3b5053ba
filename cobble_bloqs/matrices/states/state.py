"""`state`: a user's vector as a column, by the circuit of fewest T gates."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.matrices.arrays import Entries, real_if_possible
from cobble_bloqs.matrices.limits import MAX_DIMENSION, require_within
from cobble_bloqs.matrices.states.library_states import plain_vector
from cobble_bloqs.matrices.states.lookup_state import LookupState, fewest_bits
from cobble_bloqs.matrices.states.rotation_state import State
from cobble_bloqs.matrices.states.sparse_column import MOST_SPARSE_AMPLITUDES, sparse_column
from cobble_bloqs.support.checks import as_positive, as_scalar
from cobble_bloqs.support.scalars import inexact, is_symbolic
from cobble_bloqs.support.sizes import index_bits


def state(vector: Any, epsilon: float = 0) -> Encoding:
    """A vector as a program: the column with these amplitudes, padded to a power of two.

    Args:
        vector: Numbers, not all zero, in a sequence or an array of one column; or a state of
            Qiskit, Cirq or PennyLane, whose qubits are numbered as in `encode`.
        epsilon: The error allowed in the vector itself, not in the unit vector. Lookups and a
            phase gradient then prepare it, where they take fewer T gates than rotations.

    Returns:
        A column within `epsilon`, whose α is the vector's norm. It has one ancilla, which flags any
        input other than |0⟩.

    Example:
        >>> import cobble_bloqs as cb
        >>> b = cb.state([1, 2, 2])
        >>> round(b.alpha, 6), b.shape
        (3.0, (3, 1))
    """
    if is_symbolic(epsilon := as_positive(epsilon, "A state's epsilon", or_zero=True)):
        raise CobbleError(
            f"A state's epsilon sets its tables, so it cannot be symbolic: {epsilon}."
        )
    values = _amplitudes(plain_vector(vector))
    exact = State(len(values), Entries(np.flatnonzero(values), values[values != 0]))
    if not math.isfinite(exact.alpha):
        raise CobbleError("The vector's norm is outside the floating-point range. Rescale it.")
    forms: list[Encoding] = []
    positions, count = exact.entries.positions, len(exact.entries.positions)
    if count <= MOST_SPARSE_AMPLITUDES and max(index_bits(count), 1) < exact.system_bitsize:
        moved = sparse_column(len(values), positions.tolist(), exact.entries.values)
        forms = [moved.with_operands([each]) for each in _forms(moved.packed, epsilon)]
    return min([*_forms(exact, epsilon), *forms], key=lambda form: t_count(form.resources.gates))


def _forms(exact: State, epsilon: float) -> list[Encoding]:
    bits = fewest_bits(exact, epsilon) if epsilon else None
    return [exact] if bits is None else [exact, LookupState(exact.length, exact.entries, bits)]


def _amplitudes(vector: Any) -> np.ndarray:
    if sparse.issparse(vector) and vector.shape[1:] in ((), (1,)):
        require_within(vector.shape[0], MAX_DIMENSION, "amplitudes")
        vector = vector.toarray()
    if not isinstance(vector, Iterable) or isinstance(vector, str | bytes | dict | set):
        raise CobbleError(f"state takes a sequence of amplitudes, not {brief(vector)}.")
    if isinstance(vector, np.ndarray) or sparse.issparse(vector):
        array: Any = vector
        if not array.ndim or array.shape[1:] not in ((), (1,)):
            raise CobbleError(
                f"state takes one column, not the shape {array.shape}. For a matrix use encode()."
            )
        vector = np.asarray(array).ravel()
    if not (isinstance(vector, np.ndarray) and vector.dtype.kind in "biufc"):
        scalars = [as_scalar(value, "An amplitude") for value in vector]
        if is_symbolic(*scalars):
            raise CobbleError("Amplitudes must be numbers. For symbols, add up basis states.")
        vector = np.array([inexact(value) for value in scalars])
    require_within(len(vector), MAX_DIMENSION, "amplitudes")
    if not np.isfinite(vector).all():
        raise CobbleError("An amplitude must be finite, not NaN or infinite.")
    if not vector.any():
        raise CobbleError("A state needs an amplitude that is not zero.")
    return real_if_possible(vector)

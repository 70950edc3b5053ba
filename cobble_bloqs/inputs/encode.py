"""`encode`: other libraries' objects as programs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qualtran import Bloq
from scipy import sparse

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.libraries.declared import Declared
from cobble_bloqs.inputs.libraries.from_cirq import CIRQ_TYPES, from_cirq
from cobble_bloqs.inputs.libraries.from_openfermion import from_openfermion, is_openfermion
from cobble_bloqs.inputs.libraries.from_qualtran import from_qualtran
from cobble_bloqs.matrices.general.general_matrix import general_matrix
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.support.scalars import Scalar


def _from_qiskit(operator: Any) -> Encoding:
    """Qiskit writes qubit 0 last and we write it first, so each qubit keeps its number."""
    return PauliSum([(label[::-1], coefficient) for label, coefficient in operator.to_list()])


def _from_rows(rows: Any) -> Encoding:
    try:
        matrix = np.asarray(rows)
    except ValueError as error:
        raise CobbleError("The rows of a matrix must have one length.") from error
    return general_matrix(matrix)


# A test for each kind of object whose matrix is in plain sight, and its conversion.
# The first that fits is used.
CONVERTERS: list[tuple[Callable[[Any], bool], Callable[[Any], Encoding]]] = [
    (sparse.issparse, general_matrix),
    (lambda obj: isinstance(obj, np.ndarray | list | tuple), _from_rows),
    (is_openfermion, from_openfermion),
    (lambda obj: hasattr(obj, "paulis") and hasattr(obj, "to_list"), _from_qiskit),
]


def encode(
    obj: Any,
    *,
    hermitian: bool | None = None,
    self_inverse: bool | None = None,
    alpha: Scalar | None = None,
) -> Encoding:
    """A program for another library's object.

    Args:
        obj: A Qualtran block encoding, unitary Bloq or CompositeBloq; a Cirq gate, circuit or
            PauliSum; an OpenFermion operator on qubits or fermions; a Qiskit SparsePauliOp; or a
            NumPy or SciPy matrix, which is padded with zeros to a power of two.
        hermitian: Whether a wrapped bloq's or gate's matrix is Hermitian.
        self_inverse: Whether its circuit squares to the identity.
        alpha: The subnormalization of a block encoding that does not state one.
    """
    facts = Declared(hermitian, self_inverse, alpha)
    if isinstance(obj, Bloq):
        return from_qualtran(obj, facts)
    if isinstance(obj, CIRQ_TYPES):
        return from_cirq(obj, facts)
    for fits, convert in CONVERTERS:
        if fits(obj):
            return facts.match(convert(obj))
    raise CobbleError(
        f"Cannot encode a {type(obj).__name__}. Give a Qualtran bloq, a Cirq gate, circuit or "
        "PauliSum, a QubitOperator, FermionOperator, MajoranaOperator or InteractionOperator, a "
        "SparsePauliOp or a matrix; for a file use load()."
    )

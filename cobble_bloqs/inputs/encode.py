"""`encode`: other libraries' objects as programs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qualtran import Bloq
from scipy import sparse

from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.circuits.qiskit_circuit import read_qiskit
from cobble_bloqs.inputs.libraries import from_pennylane, from_qiskit
from cobble_bloqs.inputs.libraries.declared import Declared
from cobble_bloqs.inputs.libraries.from_cirq import CIRQ_TYPES, from_cirq
from cobble_bloqs.inputs.libraries.from_networkx import from_graph
from cobble_bloqs.inputs.libraries.from_openfermion import from_openfermion, is_openfermion
from cobble_bloqs.inputs.libraries.from_qualtran import from_qualtran
from cobble_bloqs.inputs.libraries.pauli_terms import from_terms, is_terms
from cobble_bloqs.inputs.libraries.unitaries import unitary_oracle
from cobble_bloqs.matrices.general.general_matrix import general_matrix
from cobble_bloqs.support.libraries import is_from
from cobble_bloqs.support.scalars import Scalar


def _is(library: str, *names: str) -> Callable[[Any], bool]:
    return lambda obj: is_from(obj, library, *names)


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
    (_is("qiskit", "Pauli"), from_qiskit.from_pauli),
    (_is("qiskit", "Operator"), from_qiskit.from_operator),
    (_is("qiskit", "SparseObservable"), from_qiskit.from_observable),
    (_is("pennylane", "PauliSentence"), from_pennylane.from_sentence),
    (_is("pennylane", "PauliWord"), from_pennylane.from_word),
    (_is("pennylane", "FermiWord", "FermiSentence"), from_pennylane.from_fermions),
    (_is("pennylane", "Operator"), from_pennylane.from_operator),
    (_is("networkx", "Graph"), from_graph),
    (is_terms, from_terms),
    (lambda obj: isinstance(obj, np.ndarray | list | tuple), _from_rows),
    (is_openfermion, from_openfermion),
    (
        lambda obj: hasattr(obj, "paulis") and hasattr(obj, "to_list"),
        from_qiskit.from_sparse_pauli_op,
    ),
]


def encode(
    obj: Any,
    *,
    hermitian: bool | None = None,
    self_inverse: bool | None = None,
    alpha: Scalar | None = None,
) -> Encoding:
    """Turn a matrix, or another library's operator or circuit, into a program.

    Args:
        obj: A Qualtran block encoding, unitary Bloq or CompositeBloq; a Cirq gate, circuit or
            PauliSum; an OpenFermion operator on qubits or fermions; a Qiskit operator, gate or
            circuit; a PennyLane operator; a dict or pairs of Pauli terms; or a NetworkX graph or a
            NumPy or SciPy matrix, which is padded with zeros to a power of two.
        hermitian: Whether a wrapped bloq's or gate's matrix is Hermitian.
        self_inverse: Whether its circuit squares to the identity.
        alpha: The subnormalization of a block encoding that does not state one.

    Returns:
        A program for the same matrix.

    Example:
        >>> import cobble_bloqs as cb
        >>> import numpy as np
        >>> A = cb.encode(np.array([[1, 2], [2, -1]]))
        >>> A.to_matrix().real.round(6).tolist()
        [[1.0, 2.0], [2.0, -1.0]]
    """
    facts = Declared(hermitian, self_inverse, alpha)
    if isinstance(obj, Bloq):
        return from_qualtran(obj, facts)
    if isinstance(obj, CIRQ_TYPES):
        return from_cirq(obj, facts)
    if is_from(obj, "qiskit", "QuantumCircuit", "Operation"):
        return unitary_oracle(read_qiskit(obj), facts)
    if isinstance(obj, Molecule):
        raise CobbleError("A Molecule has several encodings. Call its own .encode() to choose one.")
    for fits, convert in CONVERTERS:
        if fits(obj):
            return facts.match(convert(obj))
    raise CobbleError(
        f"Cannot encode a {type(obj).__name__}. Give a Qualtran bloq, a Cirq gate, circuit or "
        "PauliSum, a QubitOperator, FermionOperator, MajoranaOperator or InteractionOperator, a "
        "Qiskit or PennyLane operator, a QuantumCircuit, a dict or pairs of Pauli terms, a "
        "NetworkX graph or a matrix; for a file use load(), and for a state use state()."
    )

"""Qiskit's operators. It writes qubit 0 last and we write it first, so each keeps its number."""

from typing import Any

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.libraries.pauli_terms import placed_sum
from cobble_bloqs.matrices.general.general_matrix import general_matrix
from cobble_bloqs.matrices.limits import require_pauli_size
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.libraries import is_from


def from_sparse_pauli_op(operator: Any) -> Encoding:
    return PauliSum([(label[::-1], coefficient) for label, coefficient in operator.to_list()])


def from_pauli(pauli: Any) -> Encoding:
    return PauliSum({pauli.to_label().lstrip("-i")[::-1]: (1, -1j, -1, 1j)[pauli.phase]})


def from_operator(operator: Any) -> Encoding:
    on_qubits = set(operator.input_dims() + operator.output_dims()) == {2}
    return general_matrix((operator.reverse_qargs() if on_qubits else operator).data)


def pauli_rows(operator: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The packed X and Z bits of each term, and its coefficient. A projector doubles its term."""
    if is_from(operator, "qiskit", "SparsePauliOp"):
        x, z = operator.paulis.x, operator.paulis.z
    else:
        labels = (label for label, _, _ in operator.to_sparse_list())
        count = sum(2 ** min(sum(letter not in "XYZ" for letter in label), 64) for label in labels)
        require_pauli_size(count, operator.num_qubits)
        operator = operator.as_paulis()
        rows = np.repeat(np.arange(len(operator)), np.diff(operator.boundaries).astype(int))
        letters = np.zeros((len(operator), operator.num_qubits), np.uint8)
        letters[rows, np.asarray(operator.indices)] = operator.bit_terms
        x, z = letters & int(operator.BitTerm.X), letters & int(operator.BitTerm.Z)
    return np.packbits(x, axis=1), np.packbits(z, axis=1), np.array(operator.coeffs, complex)


def from_observable(observable: Any) -> Encoding:
    if not len(observable) or not observable.num_qubits:
        return placed_sum([({}, np.sum(observable.coeffs))], observable.num_qubits)
    return PauliSum(PauliTable.merging(observable.num_qubits, *pauli_rows(observable)))

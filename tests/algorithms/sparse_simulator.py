"""A simulator of Cirq circuits that shares no code with ours, for more qubits than Cirq's takes."""

from functools import cache

import cirq
import numpy as np


@cache
def _matrix(gate):
    matrix = cirq.unitary(gate)
    rows = abs(matrix).argmax(axis=0)
    return matrix, rows if np.count_nonzero(abs(matrix) > 1e-15) == len(matrix) else None


def run(circuit, width):
    """The basis states that have an amplitude, with qubit 0 as the highest bit, and those."""
    keys, values = np.zeros(1, np.int64), np.ones(1, complex)
    for operation in circuit.all_operations():
        matrix, rows = _matrix(operation.gate)
        shifts = [width - 1 - qubit.x for qubit in reversed(operation.qubits)]
        spread = sum(((np.arange(len(matrix)) >> k) & 1) << s for k, s in enumerate(shifts))
        spread = np.atleast_1d(spread)
        column = sum((((keys >> s) & 1) << k for k, s in enumerate(shifts)), 0 * keys)
        rest = keys & ~spread[-1]
        if rows is not None:
            keys, values = rest | spread[rows[column]], values * matrix[rows[column], column]
            continue
        rests, place = np.unique(rest, return_inverse=True)
        table = np.zeros((len(rests), len(matrix)), complex)
        table[place, column] = values
        keys, values = (rests[:, None] | spread).ravel(), (table @ matrix.T).ravel()
        keys, values = keys[kept := abs(values) > 1e-13], values[kept]
    return keys, values


def outcome_chances(algorithm):
    width, read = algorithm.logical_qubits, algorithm.outcome_qubits
    keys, values = run(algorithm.to_cirq(), width)
    return np.bincount(keys >> width - read, abs(values) ** 2, 2**read)


def density_given_success(algorithm):
    """The chance of the outcome zero, and the system's density matrix then."""
    width, size = algorithm.logical_qubits, 2**algorithm.system_bitsize
    keys, values = run(algorithm.to_cirq(), width)
    good = keys >> width - algorithm.outcome_qubits == 0
    others, place = np.unique(keys[good] // size, return_inverse=True)
    table = np.zeros((len(others), size), complex)
    table[place, keys[good] % size] = values[good]
    chance = (abs(table) ** 2).sum()
    return chance, table.T @ table.conj() / chance

"""The evolution that a product formula stands for, by SciPy and from the weights as written."""

from collections import defaultdict

import numpy as np
from scipy.integrate import solve_ivp

from cobble_bloqs.core.paulis import Bits
from cobble_bloqs.dynamics.formulas.reading import IDENTITY_BITS
from cobble_bloqs.dynamics.formulas.schedules import as_function
from cobble_bloqs.dynamics.formulas.system import System, as_strings, weights_of
from cobble_bloqs.matrices.paulis.monomials import Algebra
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.scalars import Scalar, is_symbolic

# Far below what `verify` allows for floating point.
_TOLERANCE = 1e-12


def exact_evolution(system: System, qubits: int, t: float) -> np.ndarray:
    strings = as_strings(weights_of(system.every_term()), Algebra(qubits, system.fermionic))
    by_schedule: dict[Scalar, dict[Bits, Scalar]] = defaultdict(dict)
    for bits, weight in [*strings, (IDENTITY_BITS, system.constant)]:
        schedule, size = (weight, 1.0) if is_symbolic(weight) else (1.0, weight)
        by_schedule[schedule][bits] = size
    matrices = [
        PauliTable.from_bits(qubits, list(each), list(each.values())).matrix()
        for each in by_schedule.values()
    ]
    if not is_symbolic(*by_schedule):
        values, vectors = np.linalg.eigh(matrices[0].toarray())
        return vectors * np.exp(-1j * t * values) @ vectors.conj().T
    functions, start = list(map(as_function, by_schedule)), np.eye(2**qubits, dtype=complex)

    def slope(time: np.ndarray, flat: np.ndarray) -> np.ndarray:
        pairs, unitary = zip(functions, matrices, strict=True), flat.reshape(start.shape)
        return -1j * np.ravel(sum(f(time) * (matrix @ unitary) for f, matrix in pairs))

    if not t:
        return start
    solution = solve_ivp(
        slope, (0, t), start.ravel(), "DOP853", [t], rtol=_TOLERANCE, atol=_TOLERANCE
    )
    return solution.y.reshape(start.shape)

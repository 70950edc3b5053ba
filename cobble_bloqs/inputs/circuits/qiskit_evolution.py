"""How far the circuit that Qiskit builds for a `PauliEvolutionGate` is from exp(−iHt)."""

import copy
import importlib
import math
from typing import Any

import numpy as np
from scipy.linalg import expm

from cobble_bloqs.gates.lowering.netlist import FURTHEST
from cobble_bloqs.inputs.circuits.limits import require_gates
from cobble_bloqs.inputs.libraries.from_qiskit import pauli_rows
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.libraries import is_from

TROTTERIZED = (
    "a PauliEvolutionGate is Trotterized as Qiskit's {} does it, and epsilon bounds the distance "
    "from the exact evolution. For a set error, use evolve()."
)
# Up to here the two matrices take milliseconds, and their distance is tighter than any bound.
MOST_COMPARED_QUBITS = 6


def one_step(gate: Any) -> tuple[Any, int]:
    """The gate of one step of its product formula, and the number of steps."""
    formula = gate.synthesis
    if not is_from(formula, "qiskit", "SuzukiTrotter"):
        if is_from(formula, "qiskit", "QDrift"):
            weight = sum(np.abs(group.coeffs).sum() for group in _groups(gate))
            require_gates(math.ceil(2 * (weight * float(gate.time)) ** 2 * formula.reps))
        return gate, 1
    require_gates(5 ** (formula.order // 2) * sum(map(len, _groups(gate))) // 2)
    once = copy.copy(formula)
    once.reps = 1
    return type(gate)(gate.operator, gate.time / formula.reps, synthesis=once), formula.reps


def _groups(gate: Any) -> list[Any]:
    return gate.operator if isinstance(gate.operator, list) else [gate.operator]


def step_error(step: Any, circuit: Any) -> float:
    """A bound on the spectral norm of the circuit less the step's exact evolution."""
    if is_from(step.synthesis, "qiskit", "MatrixExponential"):
        return 0.0
    rows = list(map(np.concatenate, zip(*map(pauli_rows, _groups(step)), strict=True)))
    is_suzuki = is_from(step.synthesis, "qiskit", "SuzukiTrotter")
    bound = _bound(step, *rows) if is_suzuki else FURTHEST
    if not bound or step.num_qubits > MOST_COMPARED_QUBITS:
        return bound
    H = PauliTable.merging(step.num_qubits, *rows).matrix().toarray()
    actual = importlib.import_module("qiskit.quantum_info").Operator(circuit).reverse_qargs().data
    return min(bound, float(np.linalg.norm(actual - expm(-1j * float(step.time) * H), 2)))


def _bound(step: Any, x: np.ndarray, z: np.ndarray, weights: np.ndarray) -> float:
    """The lesser of two: by the pairs of terms that anticommute, and by Taylor's remainder."""
    angles = abs(float(step.time) * weights)
    against = np.array(
        [angles @ (np.bitwise_count(x & z[k] ^ z & x[k]).sum(axis=1) % 2) for k in range(len(x))]
    )
    # Past order 2 some stages run backwards, so that all of them together are this much longer.
    order = step.synthesis.order
    stretch = math.prod(8 / (4 - 4 ** (1 / (k - 1))) - 1 for k in range(4, order + 1, 2))
    bound = min(stretch**2 * float(angles @ against) / 2, FURTHEST)
    # Qiskit does not mirror the terms within a group, so a list of groups may be of order 1.
    if not isinstance(step.operator, list) and (length := angles[against > 0].sum()) < order:
        remainder = (stretch ** (order + 1) + 1) * length ** (order + 1) / math.factorial(order + 1)
        return min(bound, float(remainder))
    return bound

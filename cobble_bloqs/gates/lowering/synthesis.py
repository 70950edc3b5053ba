"""Any small unitary as rotations and CNOTs, global phase included."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cossin, schur

from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.multiplexed import diagonal_phases, multiplexed_rotation
from cobble_bloqs.polynomials.phases.two_phase import euler_angles

MAX_SYNTHESIZED_QUBITS = 8


def add_unitary(c: Builder, unitary: np.ndarray, wires: Wires) -> None:
    """The quantum Shannon decomposition (Shende, Bullock and Markov 2006)."""
    half = len(unitary) // 2
    if not (unitary - np.diag(np.diag(unitary))).any():
        diagonal_phases(c, np.angle(np.diag(unitary)), len(unitary), wires)
    elif half == 1:
        _add_one_qubit(c, unitary, wires[0])
    else:
        left, angles, right = cossin(unitary, p=half, q=half, separate=True)
        _add_block_diagonal(c, right, wires)
        multiplexed_rotation(c, "ry", 2 * angles, half, wires[1:], wires[0])
        _add_block_diagonal(c, left, wires)


def _add_one_qubit(c: Builder, unitary: np.ndarray, wire: int) -> None:
    if np.allclose(unitary, unitary.conj().T, 0, 1e-13) and abs(np.trace(unitary)) < 1e-13:
        # A reflection is Z in another basis, so only Z needs a control.
        def to_basis() -> None:
            c.rotate("rz", -float(np.angle(unitary[1, 0])), wire)
            c.rotate("ry", -float(np.arctan2(abs(unitary[1, 0]), unitary[0, 0].real)), wire)

        with c.conjugated(to_basis):
            c.gate("z", wire)
        return
    delta, last, tilt, first = euler_angles(unitary)
    for name, angle in (("rz", first), ("ry", tilt), ("rz", last)):
        c.rotate(name, angle, wire)
    c.rotate("gphase", delta)


def _add_block_diagonal(c: Builder, blocks: Sequence[np.ndarray], wires: Wires) -> None:
    """upper ⊕ lower = (I ⊗ V)·(D ⊕ D†)·(I ⊗ W)."""
    upper, lower = blocks
    squares, v = schur(upper @ lower.conj().T, output="complex")
    angles = np.angle(np.diag(squares))
    add_unitary(c, np.exp(0.5j * angles)[:, None] * (v.conj().T @ lower), wires[1:])
    multiplexed_rotation(c, "rz", -angles, len(angles), wires[1:], wires[0])
    add_unitary(c, v, wires[1:])

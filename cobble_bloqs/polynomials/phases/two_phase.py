"""Angles for the two-phase method, which applies any polynomial at its sup-norm.

The Laurent polynomial P of p and its complement Q, split into even and odd powers, form a 4×2
isometry in z². Its rows are indexed by a complement qubit (0 for P) and then a parity qubit.
"""

import cmath
import math

import attrs
import numpy as np

from cobble_bloqs.polynomials.norms import laurent
from cobble_bloqs.polynomials.phases.complement import outer_complement
from cobble_bloqs.polynomials.phases.layers import check_error, multiply_out, strip_layers


@attrs.frozen(eq=False)
class TwoPhaseAngles:
    """The isometry as G₀†·D·G₁†·…·D·G_d†·(|1⟩ ⊗ V).

    Args:
        layers: Shape (d + 1, 4, 2). Gₖ applies Rz and Ry to the parity qubit and then Rz and Ry
            to the complement qubit, each by an angle that the other qubit selects.
        opening: δ, a, b, c with V = e^{iδ}·Rz(a)·Ry(b)·Rz(c).
    """

    layers: np.ndarray
    opening: tuple[float, float, float, float]


def euler_angles(u: np.ndarray) -> tuple[float, float, float, float]:
    """δ, a, b, c with u = e^{iδ}·Rz(a)·Ry(b)·Rz(c)."""
    (u00, u01), (u10, u11) = u.tolist()
    delta = cmath.phase(u00 * u11 - u01 * u10) / 2
    total, difference = cmath.phase(u11) - delta, cmath.phase(u10) - delta
    return delta, total + difference, 2 * math.atan2(abs(u10), abs(u00)), total - difference


def _turn(twist: float, tilt: float) -> np.ndarray:
    """Ry(tilt)·Rz(twist)."""
    cos, sin, half = math.cos(tilt / 2), math.sin(tilt / 2), cmath.exp(0.5j * twist)
    return np.array([[cos / half, -sin * half], [sin / half, cos * half]])


def _gate(angles: np.ndarray) -> np.ndarray:
    on_parity, on_complement = np.zeros((2, 4, 4), complex)
    for bit in (0, 1):
        rows = slice(2 * bit, 2 * bit + 2)
        on_parity[rows, rows] = _turn(angles[0, bit], angles[1, bit])
        on_complement[bit::2, bit::2] = _turn(angles[2, bit], angles[3, bit])
    return on_complement @ on_parity


def _clearing_angles(low: np.ndarray) -> np.ndarray:
    """The layer that zeroes the upper half of a 4×2 matrix, by the SVD of upper·lower⁻¹."""
    ratio = low[:2] @ np.linalg.inv(low[2:])
    left, _, right = np.linalg.svd(ratio)
    angles = np.empty((4, 2))
    for bit, basis in enumerate((left.conj().T, right)):
        _, _, angles[1, bit], angles[0, bit] = euler_angles(basis)
    diagonal = np.diag(_turn(*angles[:2, 0]) @ ratio @ _turn(*angles[:2, 1]).conj().T)
    angles[2], angles[3] = np.angle(diagonal), 2 * np.arctan(abs(diagonal))
    return angles


def _real_clearing_angles(low: np.ndarray) -> np.ndarray:
    """The same for a real matrix. Signs go to the singular values, so no Rz is needed."""
    ratio = low[:2].real @ np.linalg.inv(low[2:].real)
    left, _, right = np.linalg.svd(ratio)
    angles = np.zeros((4, 2))
    angles[1] = [2 * math.atan2(-row[1], row[0]) for row in (left[:, 0], right[0])]
    diagonal = np.diag(_turn(0, angles[1, 0]) @ ratio @ _turn(0, angles[1, 1]).T)
    angles[3] = 2 * np.arctan(diagonal.real)
    return angles


def _isometry(p: np.ndarray) -> np.ndarray:
    column = np.array([p, outer_complement(p)])
    isometry = np.zeros((2, 2, 2, (len(p) + 1) // 2), complex)  # complement, out, in, power
    isometry[:, 0, 0] = isometry[:, 1, 1] = column[:, ::2]
    isometry[:, 1, 0, :-1] = isometry[:, 0, 1, 1:] = column[:, 1::2]
    return isometry.reshape(4, 2, -1)


def _in_quarter_turns(chebyshev: np.ndarray) -> np.ndarray:
    """The Laurent coefficients in w = −iz, where those are real."""
    powers = np.arange(1 - len(chebyshev), len(chebyshev))
    return (laurent(chebyshev) * np.array([1, 1j, -1, -1j])[powers % 4]).real


def two_phase_angles(chebyshev: np.ndarray, tolerance: float, real: bool = False) -> TwoPhaseAngles:
    """With `real` they are for the Laurent polynomial in w = −iz, and only the Ry are not zero."""
    isometry = _isometry(_in_quarter_turns(chebyshev) if real else laurent(chebyshev))
    clearing_angles = _real_clearing_angles if real else _clearing_angles
    layers, gates = [], []

    def clear(low: np.ndarray) -> np.ndarray:
        layers.append(clearing_angles(low))
        gates.append(_gate(layers[-1]))
        return gates[-1]

    strip_layers(isometry, clear)
    product = multiply_out(np.array(gates).conj().transpose(0, 2, 1))[:, 2:]
    rest = np.einsum("ijn,ikn->jk", product.conj(), isometry)
    # Real layers keep the determinant of the complement's constant term positive, so V is an Ry.
    tilt = 2 * math.atan2(rest[1, 0].real, rest[0, 0].real)
    opening = (0.0, 0.0, tilt, 0.0) if real else euler_angles(rest)
    delta, a, b, c = opening
    v = cmath.exp(1j * delta) * _turn(a, 0) @ _turn(c, b)
    difference = np.einsum("ijn,jk->ikn", product[:2], v) - isometry[:2]
    for entry in difference.reshape(4, -1):
        check_error(entry, tolerance / 2, "two-phase")
    return TwoPhaseAngles(np.array(layers), opening)

"""Angles for generalized QSP, which applies any polynomial of a unitary."""

import numpy as np

from cobble_bloqs.polynomials.phases.layers import check_error, multiply_out
from cobble_bloqs.polynomials.phases.nlft import reflection_coefficients


def gqsp_angles(p: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Tilts θ and twists λ with P(z) = ⟨0|G₀·D·G₁·…·D·G_d|1⟩ and D = diag(z, 1).

    Gₖ = Rz(λₖ)·Ry(θₖ)·Rz(−λₖ). The twists of a real polynomial are zero.
    """
    gammas = reflection_coefficients(p, len(p))
    if np.isrealobj(p):
        tilts, twists = -2 * np.arctan(gammas), np.zeros(len(p))
    else:
        tilts, twists = -2 * np.arctan(abs(gammas)), -np.angle(gammas)
    cos, sin = np.cos(tilts / 2), np.sin(tilts / 2) * np.exp(1j * twists)
    gates = np.array([[cos, -sin.conj()], [sin, cos]]).transpose(2, 0, 1)
    check_error(multiply_out(gates)[0, 1] - p, tolerance, "GQSP")
    return tilts, twists

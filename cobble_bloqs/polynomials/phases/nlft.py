"""Phases by the inverse nonlinear Fourier transform."""

import math

import numpy as np

from cobble_bloqs.polynomials.norms import laurent
from cobble_bloqs.polynomials.phases.complement import outer_complement
from cobble_bloqs.polynomials.phases.layers import strip_layers


def reflection_coefficients(p: np.ndarray, count: int) -> np.ndarray:
    """The first γₖ for which P is the top right entry of the layers [[1, γ], [−γ̄, 1]], scaled."""
    found = []
    gate = np.empty((2, 2), p.dtype)

    def clear(low: np.ndarray) -> np.ndarray:
        gamma = low.item(0) / low.item(1)
        found.append(gamma)
        scale = 1 / math.hypot(1, abs(gamma))
        gate[0, 0] = gate[1, 1] = scale
        gate[0, 1], gate[1, 0] = -gamma * scale, gamma.conjugate() * scale
        return gate

    strip_layers(np.array([[p[:count]], [outer_complement(p)[:count]]]), clear)
    return np.array(found)


def mirrored(half: np.ndarray, degree: int) -> np.ndarray:
    """All d + 1 symmetric phases from the first ⌊d/2⌋ + 1."""
    return np.concatenate([half, half[: (degree + 1) // 2][::-1]])


def imaginary_to_real(phases: np.ndarray) -> np.ndarray:
    """From phases that put p in the imaginary part to those that put it in the real part."""
    phases = np.array(phases, float)
    phases[0] -= np.pi / 4
    phases[-1] -= np.pi / 4
    return phases


def nlft_phases(chebyshev: np.ndarray) -> np.ndarray:
    degree = len(chebyshev) - 1
    gammas = reflection_coefficients(laurent(chebyshev)[::2], degree // 2 + 1)
    return imaginary_to_real(mirrored(np.arctan(gammas), degree))

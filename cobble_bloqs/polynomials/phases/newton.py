"""Newton's method on symmetric phases (Dong, Lin, Ni and Wang 2023), for sup-norms close to 1."""

import numpy as np

from cobble_bloqs.polynomials.phases.nlft import imaginary_to_real, mirrored
from cobble_bloqs.polynomials.series import sample

MAX_NEWTON_DEGREE = 2000


def newton_phases(chebyshev: np.ndarray) -> np.ndarray:
    degree = len(chebyshev) - 1
    count = degree // 2 + 1
    angles = np.pi * (np.arange(count) + 0.5) / (2 * count)
    target = sample(chebyshev, 2 * count)[:count]
    half = best = np.zeros(count)
    least, misses = np.inf, 0
    for _ in range(80):
        values, jacobian = _response(mirrored(half, degree), angles)
        error = abs(values - target).max()
        misses = 0 if error < least else misses + 1
        if error < least:
            best, least = half, error
        if error < 1e-15 or misses > (0 if least < 1e-13 else 5):
            break
        try:
            half = half - np.linalg.solve(jacobian, values - target)
        except np.linalg.LinAlgError:
            break
    return imaginary_to_real(mirrored(best, degree))


def _response(phases: np.ndarray, angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Im⟨0|U|0⟩ at x = cos(angles), and its derivatives by the independent phases."""
    degree, count = len(phases) - 1, len(angles)
    cos, sin, turns = np.cos(angles), 1j * np.sin(angles), np.exp(1j * phases)
    # Row k is ⟨0| times everything left of phase k. By symmetry it is also a right-hand column.
    up, down = np.ones((degree + 1, count), complex), np.zeros((degree + 1, count), complex)
    for k in range(degree):
        a, b = up[k] * turns[k], down[k] / turns[k]
        up[k + 1], down[k + 1] = a * cos + b * sin, a * sin + b * cos
    turn = turns[:count, None]
    slopes = 2 * (up[:count] * turn * up[::-1][:count] - down[:count] / turn * down[::-1][:count])
    if degree % 2 == 0:
        slopes[-1] /= 2
    return (up[-1] * turns[-1]).imag, slopes.real.T

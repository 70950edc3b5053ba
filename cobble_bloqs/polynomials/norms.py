"""Maxima of polynomials, by FFT sampling and local refinement, rounded up."""

import math

import numpy as np
from scipy import fft

_OVERSAMPLING = 4
_TAYLOR_TERMS = 13  # (π/8)¹³/13! is below 1e-15
_SUBGRID = np.linspace(-1, 1, 9)
ROUND_UP = 1 + 1e-12


def laurent(chebyshev: np.ndarray) -> np.ndarray:
    """The coefficients of z⁻ᵈ … zᵈ in p((z + 1/z)/2)."""
    return np.concatenate([chebyshev[:0:-1] / 2, chebyshev[:1], chebyshev[1:] / 2])


def sup_norm(chebyshev: np.ndarray) -> float:
    """max |p(x)| over −1 ≤ x ≤ 1."""
    if np.count_nonzero(chebyshev) <= 1:
        return float(np.abs(chebyshev).max())
    return circle_norm(laurent(chebyshev))


def circle_norm(coefficients: np.ndarray) -> float:
    """max |Σ cⱼzʲ| over |z| = 1."""
    powers = np.flatnonzero(coefficients)
    scale = float(np.abs(coefficients).max())
    if len(powers) <= 1 or not math.isfinite(scale):
        return scale
    stride = int(np.gcd.reduce(powers - powers[0]))
    taylor, bend = _expansions_near_peaks(coefficients[powers[0] : powers[-1] + 1 : stride] / scale)
    return scale * _refine(taylor, bend) * ROUND_UP


def _expansions_near_peaks(coefficients: np.ndarray) -> tuple[np.ndarray, float]:
    """Taylor series, over −1 ≤ t ≤ 1, on every grid cell that could hold the maximum.

    Also a number b for which the squared modulus falls by at most b·t² from its peak.
    """
    count = len(coefficients)
    size = fft.next_fast_len(_OVERSAMPLING * count)
    values = fft.fft(coefficients, size)
    squares = abs(values) ** 2
    # Bernstein's inequality, on the squared modulus less its mid-range.
    reach = math.pi / _OVERSAMPLING
    bend = float(np.ptp(squares) / 2 / math.cos(reach) * reach**2 / 2)
    cells = np.flatnonzero(squares >= squares.max() - bend)
    rate = -1j * math.pi / size * (np.arange(count) - (count - 1) / 2)
    rows, term = [values[cells]], coefficients
    for order in range(1, _TAYLOR_TERMS):
        term = term * (rate / order)
        rows.append(fft.fft(term, size)[cells])
    return np.array(rows), bend


def _refine(taylor: np.ndarray, bend: float) -> float:
    samples = abs(np.vander(_SUBGRID, _TAYLOR_TERMS, increasing=True) @ taylor)
    best = float(samples.max())
    close = samples.max(axis=0) ** 2 >= best**2 - bend / 64
    start = _SUBGRID[samples.argmax(axis=0)]
    taylor, t = taylor[:, close], start[close]
    for _ in range(40):
        value, slope, second = taylor[-1], np.zeros(len(t), complex), np.zeros(len(t), complex)
        for row in taylor[-2::-1]:
            value, slope, second = value * t + row, slope * t + value, second * t + 2 * slope
        best = max(best, float(abs(value).max()))
        rise = (value.conj() * slope).real
        curvature = abs(slope) ** 2 + (value.conj() * second).real
        step = np.clip(rise / np.maximum(abs(curvature), 1e-300), -0.25, 0.25)
        moved = np.clip(t + step, -1, 1)
        climbing = abs(rise * (moved - t)) > 1e-15 * best**2
        if not climbing.any():
            break
        taylor, t = taylor[:, climbing], moved[climbing]
    return best

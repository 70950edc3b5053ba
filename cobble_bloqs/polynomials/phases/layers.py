"""Products G₀·D·G₁·D·…·G_d of constant unitaries G and a shift D, and their inverse problem.

D multiplies the upper half of the rows by z. Matrix polynomials keep powers on the last axis.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from cobble_bloqs.errors import CobbleError

_DIRECT_LAYERS = 64


def _multiply(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    length = left.shape[-1] + right.shape[-1] - 1
    real = np.isrealobj(left) and np.isrealobj(right)
    size = fft.next_fast_len(length, real=real)
    forward, backward = (fft.rfft, fft.irfft) if real else (fft.fft, fft.ifft)
    product = np.einsum("...ijn,...jkn->...ikn", forward(left, size), forward(right, size))
    return backward(product, size)[..., :length]


def multiply_out(gates: np.ndarray) -> np.ndarray:
    """The matrix polynomial of a stack of d + 1 gates."""
    count, rows, _ = gates.shape
    half = rows // 2
    factors = np.zeros((count, rows, rows, 2), gates.dtype)
    factors[:-1, :, :half, 1] = gates[:-1, :, :half]
    factors[:-1, :, half:, 0] = gates[:-1, :, half:]
    factors[-1, :, :, 0] = gates[-1]
    while len(factors) > 1:
        if len(factors) % 2:
            identity = np.zeros_like(factors[:1])
            identity[0, :, :, 0] = np.eye(rows)
            factors = np.concatenate([factors, identity])
        factors = _multiply(factors[::2], factors[1::2])
    return factors[0, :, :, :count]


def strip_layers(series: np.ndarray, clear: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Take off one layer for each coefficient of `series`, in O(d log² d).

    This is the inverse nonlinear FFT of Ni, Sarkar, Ying and Lin (2025), for any block size.

    Args:
        series: The lowest coefficients of some columns of the product.
        clear: Given a constant coefficient, the unitary G† that zeroes its upper half.

    Returns:
        The polynomial T for which T·series/zⁿ is what remains after the n layers.
    """
    rows, _, count = series.shape
    if count <= _DIRECT_LAYERS:
        return _strip_directly(series, clear)
    middle = count // 2
    first = strip_layers(series[..., :middle], clear)
    second = strip_layers(_multiply(first, series)[..., middle:count], clear)
    return _multiply(second, first)


def _strip_directly(series: np.ndarray, clear: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    rows, columns, count = series.shape
    half, width = rows // 2, rows + columns
    # Each row holds, power by power, the transfer matrix and then the series.
    state = np.zeros((rows, count + 1, width), series.dtype)
    state[:, 0, :rows] = np.eye(rows)
    state[:, :count, rows:] = series.transpose(0, 2, 1)
    flat = state.reshape(rows, -1)
    for layer in range(count):
        turned = clear(state[:, layer, rows:]) @ flat
        flat[:half] = turned[:half]
        flat[half:, width:] = turned[half:, :-width]
        flat[half:, :width] = 0
    return state[:, :, :rows].transpose(0, 2, 1)


def check_error(difference: np.ndarray, tolerance: float, solver: str) -> None:
    """Raise unless a polynomial with these coefficients is within tolerance on the circle."""
    samples = fft.fft(difference, fft.next_fast_len(4 * len(difference)))
    error = abs(samples).max() / np.cos(np.pi / 8)  # Bernstein's bound between samples
    if not error <= tolerance:
        raise CobbleError(
            f"The {solver} solver missed its polynomial by {error:.1e}, past the tolerance of "
            f"{tolerance:.1e}. Scale the polynomial further below 1, or choose another solver."
        )


def least_tolerance(degree: float) -> float:
    """The least phase error, relative to α, that our solvers can be held to in floating point."""
    return 1e-12 + 1e-15 * degree


def default_tolerance(degree: int) -> float:
    return max(1e-10, 1e-15 * degree)

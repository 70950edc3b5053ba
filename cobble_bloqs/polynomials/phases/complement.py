"""Weiss's outer complement of a polynomial on the unit circle."""

import numpy as np
from scipy import fft

from cobble_bloqs.errors import CobbleError

_RESIDUAL = 1e-14


def outer_complement(p: np.ndarray) -> np.ndarray:
    """Q with |P|² + |Q|² = 1 on the circle and no root inside it, as well as the FFT allows."""
    size = 1 << (8 * len(p)).bit_length()
    most = max(2**23, min(2**27, 1024 * len(p)))
    previous = np.inf
    while True:
        q = _exponentiate(p, size)
        # The true complement has P's degree, so whatever lies past it is aliasing.
        residual = float(np.linalg.norm(q[len(p) :]))
        stalled = residual < 1e-12 and residual > previous / 2
        if residual < _RESIDUAL or stalled or 2 * size > most:
            return q[: len(p)].copy()
        size, previous = 2 * size, residual
        del q


def _exponentiate(p: np.ndarray, size: int) -> np.ndarray:
    """exp of the analytic half of log √(1 − |P|²)."""
    forward, backward = (fft.rfft, fft.irfft) if np.isrealobj(p) else (fft.fft, fft.ifft)
    power = abs(forward(p, size)) ** 2
    if power.max() >= 1:
        raise CobbleError("The polynomial touches 1, so it has no outer complement. Scale it down.")
    log = backward(np.log1p(-power), size)
    del power
    log[0] /= 2
    log[size // 2 :] = 0
    values = forward(log)
    del log
    return backward(np.exp(values, out=values), size)

"""The weights of exp(−(L + iH)t) ≈ Σ wⱼ·exp(−i(kⱼL + H)t), for a positive semidefinite L.

References:
    G. H. Low and R. D. Somma, Optimal quantum simulation of linear non-unitary dynamics, 2025.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import erfc

from cobble_bloqs.errors import CobbleError

# Sampling the integral at points takes this share of the error, with the spacing below.
_ALIASING = 0.01
# The radii R that are tried, which reach an error of 1e-20, and γ²/R, whose best is near 0.6.
_RADII, _WIDTHS = np.arange(3, 80, 0.05), np.arange(0.45, 0.75, 0.01)
# Two states of so many amplitudes take about a minute to fit.
_MOST_POINTS = 2**22


@lru_cache(maxsize=16)
def weights_for(norm_t: float, error: float) -> tuple[float, np.ndarray]:
    """The least R, and the weights at kⱼ = R·(2j/N − 1), for ‖L‖·t ≤ `norm_t`."""
    widest = 2 * math.pi / (norm_t + 2 + math.log(210 / min(error, 1)))
    radius, square = _RADII[:, None], _RADII[:, None] * _WIDTHS
    height = np.exp(1 - 1 / (4 * square)) / math.pi
    contour = 2 * np.sqrt(square * math.pi) * height * np.exp(-square) / (4 * square**2 - 1)
    # The points that are dropped weigh at most both tails of the integral, and the point at R.
    tails = 2 * np.sqrt(square * math.pi) * erfc(radius / np.sqrt(4 * square))
    dropped = height / (1 + radius**2) * (tails + widest * np.exp(-(radius**2) / (4 * square)))
    errors = contour + dropped
    if not (fits := errors.min(axis=1) <= (1 - _ALIASING) * error).any():
        raise CobbleError(f"An error of {error:.3g} is past floating point. Raise epsilon.")
    row = int(fits.argmax())
    reach, best = float(_RADII[row]), square[row, errors[row].argmin()]
    count = 2 ** math.ceil(math.log2(2 * reach / widest))
    if count > _MOST_POINTS:
        raise CobbleError(f"This takes {count:,} weights, past {_MOST_POINTS:,}. Shorten t.")
    k = np.linspace(-reach, reach, count, endpoint=False)
    kernel = np.exp(1 - 1j * k - (k**2 + 1) / (4 * best)) / (1 + k**2)
    return reach, kernel * (2 * reach / count / math.pi)

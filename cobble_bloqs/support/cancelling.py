"""Adding like terms, without the round-off that is left where they cancel."""

import math

import numpy as np

# Of the sizes of the parts: a few units in their last place.
ROUNDING = 2.0**-50
# A small term among large ones that cancel is no round-off: it is as large as the smallest part.
_BELOW_THE_SMALLEST = 1e-6


def is_round_off(left: float, whole: float, smallest: float) -> bool:
    """Whether what is left of parts, whose sizes add up to `whole`, is only their rounding."""
    return left <= ROUNDING * whole and left < _BELOW_THE_SMALLEST * smallest


def group_sums(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The sum of the values in each group, and zero where they cancel, as 0.1 + 0.2 − 0.3 does."""
    if np.iscomplexobj(values):
        return group_sums(groups, values.real) + 1j * group_sums(groups, values.imag)
    sums, sizes = np.bincount(groups, values), np.bincount(groups, abs(values))
    counts = np.bincount(groups)
    # Adding in floats errs by a rounding a part. Sums within that of zero are added again, exactly.
    doubtful = np.isfinite(sizes) & (sizes > 0) & (abs(sums) <= ROUNDING * counts * sizes)
    doubtful &= (sums != 0) | (counts > 2)
    if doubtful.any():
        members = np.flatnonzero(doubtful[groups] & (values != 0))
        members = members[np.argsort(groups[members], kind="stable")]
        parts = np.split(values[members], np.flatnonzero(np.diff(groups[members])) + 1)
        for group, each in zip(np.flatnonzero(doubtful), map(list, parts), strict=True):
            left = math.fsum(each)
            cancels = is_round_off(abs(left), sizes[group], min(map(abs, each)))
            sums[group] = 0 if cancels else left
    return sums

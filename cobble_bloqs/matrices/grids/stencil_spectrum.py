"""The eigenvalues of a stencil, in closed form and so at any size."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import mpmath
import numpy as np

from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.stencil import GridAxis, Stencil
from cobble_bloqs.support.scalars import Scalar

# Up to this many eigenvalues are simply listed.
MOST_LISTED = 2**22
# Past this, neighbouring eigenvalues differ by less than the smallest float.
_FINEST_QUBITS = 560
# The first scan takes this many points for each ripple, and each later one this many in all.
_SCAN = 32
_MOST_RIPPLES = 2**12
# A ripple whose scanned minimum is not among these lowest is taken not to hold the least value.
_MOST_ZOOMED = 8


class Nearest(NamedTuple):
    """An eigenvalue, and whether none is nearer to the point asked about."""

    value: complex
    is_certain: bool = True


class _Waves(NamedTuple):
    """The values Σₖ cₖ·exp(2πi·jk/period), for j from `first` to `last`."""

    weights: dict[int, Any]
    period: int
    first: int
    last: int
    numbers: Any

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    def listed(self, indices: np.ndarray | None = None) -> np.ndarray:
        indices = np.arange(self.first, self.last + 1) if indices is None else indices
        turns = (np.array(indices * k % self.period / self.period, float) for k in self.weights)
        waves = zip(self.weights.values(), turns, strict=True)
        return reduce(np.add, (complex(c) * np.exp(2j * np.pi * turn) for c, turn in waves))

    def at(self, j: int) -> Any:
        turn = self.numbers.mpf(2 * j) / self.period
        return sum(c * self.numbers.expjpi(turn * k) for k, c in self.weights.items())

    def nearest(self, point: Any) -> Any:
        """Scan every ripple in floats, then close in on the best in enough digits."""
        ripples = max(map(abs, self.weights))
        indices = _spread(self.first, self.last, 2 * _SCAN * ripples)
        distances = abs(self.listed(np.array(indices, object)) - complex(point))
        brackets = _around_minima(indices, distances.tolist())
        best = []
        while brackets:
            low, high = brackets.pop()
            indices = _spread(low, high, _SCAN)
            values = [self.at(j) for j in indices]
            if len(indices) > high - low:
                best += values
            else:
                brackets += _around_minima(indices, [abs(v - point) for v in values])[:2]
        return min(best, key=lambda value: abs(value - point))


class _Listed(NamedTuple):
    values: np.ndarray

    @property
    def size(self) -> int:
        return len(self.values)

    def listed(self) -> np.ndarray:
        return self.values

    def nearest(self, point: Any) -> Any:
        return complex(self.values[abs(self.values - complex(point)).argmin()])


def _spread(low: int, high: int, steps: int) -> list[int]:
    return sorted({low + (high - low) * k // steps for k in range(steps + 1)})


def _is_dip(before: Any, here: Any, after: Any) -> bool:
    """Whether `here` is a local minimum. Of equal neighbours only the first counts."""
    return here < before and here <= after


def _around_minima(indices: list[int], distances: list[Any]) -> list[tuple[int, int]]:
    padded, top = [math.inf, *distances, math.inf], len(indices) - 1
    minima = [k for k in range(top + 1) if _is_dip(*padded[k : k + 3])]
    lowest = sorted(minima, key=distances.__getitem__)[:_MOST_ZOOMED]
    return [(indices[max(k - 1, 0)], indices[min(k + 1, top)]) for k in lowest]


class StencilSpectrum:
    """The sums of a constant and one eigenvalue of each axis. The matrix is normal."""

    def __init__(self, constant: Any, axes: list[list[_Waves | _Listed]], reach: float) -> None:
        self._constant, self._axes, self._reach = constant, axes, reach

    @classmethod
    def of(cls, stencil: Stencil) -> StencilSpectrum | None:
        bands: dict[GridAxis, dict[int, Scalar]] = {}
        for key, weight in stencil.items():
            if key is not None:
                bands.setdefault(key[0], {})[key[1]] = weight
        places = sorted(bands, key=lambda axis: axis.start)
        if any(a.start + a.qubits > b.start for a, b in itertools.pairwise(places)):
            return None
        numbers = mpmath.mp.clone()
        numbers.prec = 100 + 4 * min(max((a.qubits for a in places), default=0), _FINEST_QUBITS)
        axes = [_families(axis, bands[axis], numbers) for axis in places]
        if not all(axes):
            return None
        reach = sum(
            abs(complex(w))
            * (key[0].kind.alpha if key and isinstance(key[0].kind, Diagonal) else 1)
            for key, w in stencil.items()
        )
        return cls(_precise(stencil.get(None, 0), numbers), axes, reach)

    def _on_axis(self, axis: list[_Waves | _Listed], point: Any) -> Any:
        return min((family.nearest(point) for family in axis), key=lambda v: abs(v - point))

    def nearest(self, point: float) -> Nearest:
        wanted = min(max(point, -self._reach), self._reach) - self._constant
        if len(self._axes) <= 1:
            values = [self._on_axis(axis, wanted) for axis in self._axes]
            return Nearest(complex(self._constant + sum(values)))
        lows, highs = (
            [self._on_axis(axis, side * self._reach) for axis in self._axes] for side in (-1, 1)
        )
        if self._is_real():
            low, high = sum(lows).real, sum(highs).real
            if not low < wanted.real < high:
                return Nearest(complex(self._constant + (low if wanted.real <= low else high)))
        if math.prod(sum(family.size for family in axis) for axis in self._axes) <= MOST_LISTED:
            lists = [np.concatenate([family.listed() for family in axis]) for axis in self._axes]
            value = _Listed(reduce(np.add.outer, lists).ravel()).nearest(wanted)
            return Nearest(complex(self._constant + value))
        # Each axis in turn takes its share of what is left, which comes close but may not be best.
        value = self._constant
        for k, axis in enumerate(self._axes):
            low, span = sum(lows[k:]), sum(highs[k:]) - sum(lows[k:])
            share = (point - value - low) / span if span else 0
            value += self._on_axis(axis, lows[k] + share * (highs[k] - lows[k]))
        return Nearest(complex(value), is_certain=False)

    def _is_real(self) -> bool:
        return all(
            all(c == f.weights.get(-k, 0).conjugate() for k, c in f.weights.items())
            if isinstance(f, _Waves)
            else not f.values.imag.any()
            for axis in self._axes
            for f in axis
        )


def _precise(value: Scalar, numbers: Any) -> Any:
    real, imag = (
        numbers.mpf(f.numerator) / f.denominator for f in map(Fraction, (value.real, value.imag))
    )
    return numbers.mpc(real, imag)


def _families(axis: GridAxis, bands: dict[int, Scalar], numbers: Any) -> list[_Waves | _Listed]:
    """The eigenvalues of one axis, or nothing where they have no closed form."""
    if isinstance(axis.kind, Diagonal):
        return [_Listed(complex(bands[0]) * np.asarray(axis.kind._dense()))]
    size, stride = 2 ** min(axis.qubits, _FINEST_QUBITS), math.gcd(*bands)
    weights = {k // stride: _precise(value, numbers) for k, value in bands.items()}
    if axis.kind == "reflecting":  # The even waves on a ring of twice the length.
        return [_Waves(weights, 2 * size, 0, size - 1, numbers)]
    if axis.kind == "cyclic":
        period = size // math.gcd(size, stride)
        waves = _Waves(weights, period, -(period // 2), (period - 1) // 2, numbers)
        if max(map(abs, weights)) <= _MOST_RIPPLES:
            return [waves]
        return [_Listed(waves.listed())] if period * len(weights) <= MOST_LISTED else []
    if set(weights) != {1, -1} or abs(weights[1]) != abs(weights[-1]):
        return []
    # The points fall into chains, each a path whose eigenvalues are 2√(ab)·cos(πj/(length + 1)).
    hop = numbers.sqrt(weights[1] * weights[-1])
    lengths = {size // stride, -(-size // stride)} - {0}
    return [_Waves({1: hop, -1: hop}, 2 * (m + 1), 1, m, numbers) for m in lengths]

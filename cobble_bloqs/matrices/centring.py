"""Taking a constant off the diagonal of a concrete matrix, where that makes it cheaper."""

from collections.abc import Iterable

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.t_count import t_count

# About what a polynomial method adds to each query: a few rotations and two reflections.
_T_AROUND_A_QUERY = 100


def midrange(values: np.ndarray) -> float:
    return float(values.real.max() / 2 + values.real.min() / 2)


def cheapest_split(
    whole: Encoding, splits: Iterable[tuple[float, Encoding]]
) -> tuple[float, Encoding]:
    def cost(split: tuple[float, Encoding]) -> float:
        return (t_count(split[1].resources.gates) + _T_AROUND_A_QUERY) * split[1].alpha

    others = list(splits)
    return min([(0, whole), *others], key=cost) if others else (0, whole)

"""Classes gathered into layers of terms that commute, and those into parts whose sums do."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cobble_bloqs.dynamics.formulas.strings import Pairs, Strings, touches
from cobble_bloqs.errors import CobbleError

# Past this, the first commutators alone take gigabytes.
_MOST_TOUCHES = 3 * 10**7
# A sum of products cancels to this share of their sizes, in floats.
_ROUND_OFF = 1e-13


class TermArrays(NamedTuple):
    """A row of generators, a size and the number of its schedule's shape for each term."""

    strings: Strings
    rows: np.ndarray
    sizes: np.ndarray
    shapes: np.ndarray


def layers_and_parts(terms: TermArrays, keys: Sequence[Hashable]) -> tuple[np.ndarray, np.ndarray]:
    """The layer of each term, and the part of each layer, both by first fit."""
    incidence, clashes = terms.strings.incidence(terms.rows), terms.strings.clashes(terms.rows)
    if touches(incidence, clashes) > _MOST_TOUCHES:
        raise CobbleError(
            "Too many of these terms fail to commute for us to bound a product formula, which "
            "would be far dearer than evolve."
        )
    pairs, numbers = Pairs.of(incidence, clashes), dict[Hashable, int]()
    classes = np.array([numbers.setdefault(key, len(numbers)) for key in keys], int)
    layers = _first_fit(len(numbers), classes[pairs.strings], classes[pairs.terms])[classes]
    return layers, _first_fit(int(layers.max(initial=-1)) + 1, *_clashing(terms, pairs, layers))


def _first_fit(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """For each of `count` things, the lowest colour that none before it clashes with."""
    graph = sparse.csr_array((np.ones(len(first), bool), (first, second)), (count, count))
    colours = np.full(count, -1)
    for k in range(count):
        taken = set(colours[graph.indices[graph.indptr[k] : graph.indptr[k + 1]]].tolist())
        colours[k] = min(set(range(len(taken) + 1)) - taken)
    return colours


def _clashing(terms: TermArrays, pairs: Pairs, layers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of layers whose commutator does not cancel, at some time."""
    hashes, values, scale = [], [], abs(terms.sizes).max(initial=0) or 1
    for a, b in pairs.in_batches():
        product, sign = terms.strings.product(terms.rows[a], terms.rows[b])
        hashes.append(terms.strings.hashes(product))
        values.append(sign * (terms.sizes[a] / scale) * (terms.sizes[b] / scale))
    first, second = layers[pairs.strings], layers[pairs.terms]
    shapes = np.sort([terms.shapes[each] for each in pairs], axis=0)
    columns = np.stack([np.concatenate(hashes).view(np.int64), first, second, *shapes])
    order = np.lexsort(columns)
    group = np.concatenate([[0], np.diff(columns[:, order]).any(axis=0).cumsum()])[: len(order)]
    products = np.concatenate(values)[order]
    left = abs(np.bincount(group, products)) > _ROUND_OFF * np.bincount(group, abs(products))
    return first[order][left[group]], second[order][left[group]]

"""Which slices of an axis to swap, so that the window at any place comes to the front.

Bit k of the place's Gray code folds the axis about 2ᵏ + window/2 − 1, from the top bit down. The
window arrives mirrored if the place is odd.
"""

from typing import NamedTuple

import sympy

from cobble_bloqs.matrices.lattices.counts import WholeFunction
from cobble_bloqs.support.sizes import ceil_log2, index_bits


class Nest(NamedTuple):
    """The pairs (x, total − x) for x from `first` to `last`, each within the one before."""

    total: int
    first: int
    last: int

    @property
    def pairs(self) -> int:
        return self.last - self.first + 1

    @property
    def span(self) -> int:
        return self.total - 2 * self.first


def fold(length: int, places: int, window: int, bit: int) -> list[Nest]:
    """The distinct pairs of slices that one Gray bit swaps."""
    mirror = (2 ** (bit + 1) + window - 2) % length
    start, end = 2**bit, min(places, 2 ** (bit + 1)) + window - 2
    reached = [(start, min(end, length - 1)), (0, end - length)]
    nests: list[Nest] = []
    for total in (mirror, mirror + length):
        for low, high in sorted([*reached, *((total - b, total - a) for a, b in reached)]):
            low, high = max(low, 0, total - length + 1), min(high, (total - 1) // 2)
            if low > high:
                continue
            if nests and nests[-1].total == total and low <= nests[-1].last + 1:
                nests[-1] = nests[-1]._replace(last=max(high, nests[-1].last))
            else:
                nests.append(Nest(total, low, high))
    return nests


def _all_nests(*axis: int) -> list[Nest]:
    length, places, window = map(int, axis)
    return [nest for bit in range(index_bits(places)) for nest in fold(length, places, window, bit)]


class extra_swaps(WholeFunction):
    """The pairs in all folds, less places − 1: at most ⌊(window − 1)/2⌋·⌈log₂ places⌉."""

    notation = r"\mathrm{swaps}"
    meaning = (
        "(n, p, w) counts the swaps beyond p − 1 that bring a window of w sites from any of p "
        "places on an axis of n to the front. It is at most w/2 for each bit of p."
    )

    @staticmethod
    def whole(length: int, places: int, window: int) -> int:
        return sum(nest.pairs for nest in _all_nests(length, places, window)) - int(places) + 1

    def closed_form(self) -> sympy.Expr | None:
        """A fold swaps its places and half a window, but no more pairs than the ring has."""
        length, places, window = self.args
        if not window.is_Integer:
            return None
        bits, half = ceil_log2(places), (window - 1) // 2
        ring = sympy.floor((length - 1 + window % 2) / 2)
        # Only the top folds can be so wide.
        widths = [places - sympy.ceiling(2 ** (bits - 1))]
        widths += [sympy.floor(2 ** (bits - k)) for k in range(2, index_bits(int(window)) + 2)]
        return half * bits - sum(sympy.Max(0, n + half - ring, evaluate=False) for n in widths)


class fold_spans(WholeFunction):
    """The spans of all nests in all folds, which only Clifford counts depend on."""

    notation = r"\mathrm{spans}"
    meaning = "(n, p, w) adds up the sites that the swaps of a window of w span, on an axis of n."
    is_nonnegative = True

    @staticmethod
    def whole(length: int, places: int, window: int) -> int:
        return sum(nest.span for nest in _all_nests(length, places, window))

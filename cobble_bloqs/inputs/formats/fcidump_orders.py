"""Whether the rows of an FCIDUMP stand for eight index orders, told from the orders that it lists.

Over real orbitals (pq|rs) equals (qp|rs). Over complex ones it equals only (qp|sr), even where all
integrals are real. So the eight orders are two halves of four: those whose pairs both rise or both
fall, and the crossed ones. Momentum is conserved in one half, and the other is zero and unlisted.
"""

import numpy as np

from cobble_bloqs.inputs.libraries.integral_arrays import COMPLEX_ORBITALS
from cobble_bloqs.inputs.reading.source import Source

_DOUBT = (
    "The FCIDUMP lists (pq|qp) and never (pq|pq), as one over complex orbitals would. Its orbitals "
    "are taken as real, and each row as standing for all eight index orders."
)


def order_notes(
    source: Source, lines: np.ndarray, indices: np.ndarray, integral: np.ndarray, large: np.ndarray
) -> tuple[str, ...]:
    """Refuses a file that shows its orbitals to be complex, and has a note for one in doubt.

    Args:
        integral: For each row, a number that those with the same eight orders share.
        large: Which rows are more than round-off.
    """
    p, q, r, s = indices.T
    has_halves, crossed = (p != q) & (r != s), (p > q) != (r > s)

    def listed(rows: np.ndarray) -> np.ndarray:
        """For each row, whether its integral is among these."""
        return np.bincount(integral, rows)[integral] > 0

    one_half = large & has_halves & (listed(crossed) != listed(~crossed))
    # The direction of the same pair, whichever side of the bar it is on.
    (high, low), (other_high, other_low) = np.sort([p, q], 0)[::-1], np.sort([r, s], 0)[::-1]
    falls = np.where((high > other_high) | (high == other_high) & (low >= other_low), p > q, r > s)
    # A writer that spells out (qp|sr) beside (pq|rs) would list (qp|rs) too, unless it is zero.
    shown = one_half & listed(falls) & listed(~falls)
    exchange = one_half & (high == other_high) & (low == other_low)
    in_doubt = (exchange & crossed).any() and not (exchange & ~crossed).any()
    # A writer for real orbitals orders all rows alike, so it would cross all or none.
    if in_doubt and not shown.any() and (one_half & ~crossed).any():
        shown = exchange
    if shown.any():
        a, b, c, d = indices[row := shown.argmax()]
        raise source.error(
            f"It lists ({a} {b}|{c} {d}) but not ({b} {a}|{c} {d}), in a way that shows four index "
            f"orders and not eight. {COMPLEX_ORBITALS} If the orbitals are real, list each "
            "integral once, in chemists' order, with the larger index of each pair first.",
            lines[row],
        )
    return (_DOUBT,) if in_doubt else ()

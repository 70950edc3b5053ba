"""Adding and comparing exact weights that may carry the rounding of the user's floats."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from cobble_bloqs.support.cancelling import ROUNDING, is_round_off
from cobble_bloqs.support.scalars import Scalar, exact, is_symbolic, magnitude, reciprocal, settle


def merged_weight(parts: Sequence[Scalar]) -> Scalar:
    """The sum of like terms' weights, and zero if only rounding is left, as of 0.1 + 0.2 − 0.3.

    A weight that is merely small stays, and so does a small one among large ones that cancel.
    """
    if len(parts) == 1 and not is_symbolic(parts[0]):
        return parts[0]
    total: Scalar = sum(parts)
    if is_symbolic(total):
        return exact(settle(total.expand()))
    if is_symbolic(*parts) or all(isinstance(part, int) for part in parts):
        return total
    sizes = [magnitude(part) for part in parts if part != 0]
    return 0 if sizes and is_round_off(magnitude(total), sum(sizes), min(sizes)) else total


def nearly_equal(a: Scalar, b: Scalar) -> bool:
    if is_symbolic(a, b):
        return sympy.expand(a + -b) == 0
    return a == b or magnitude(a * reciprocal(b) + -1) <= 4 * ROUNDING if b != 0 else a == 0


def common_ratio(weights: Sequence[Scalar], others: Sequence[Scalar]) -> Scalar | None:
    """The number r with weights = r·others, if there is one."""
    ratio = weights[0] * reciprocal(others[0])
    if is_symbolic(ratio):
        ratio = exact(settle(sympy.cancel(ratio)))
    if is_symbolic(ratio) and is_symbolic(others[0]):
        return None  # It would divide by a symbol, which may be zero.
    pairs = zip(weights[1:], others[1:], strict=True)
    return ratio if all(nearly_equal(a, ratio * b) for a, b in pairs) else None

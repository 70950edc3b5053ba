"""The errors and methods of a polynomial or a function that is a part of a larger task."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from cobble_bloqs.choosing.own_errors import scale_of, with_own_error
from cobble_bloqs.choosing.parts import ladder
from cobble_bloqs.functions.function import MatrixFunction
from cobble_bloqs.functions.general import GeneralFunction

# Its own error and its operand's each cost as a logarithm, so either may be worth this many rungs
# more than the other. Further apart, the greater share gains a tenth of a bit at most.
_APART = 3 * ladder.RUNGS_A_BIT
# Up to this degree one step more costs over a thousandth, and so is worth a search.
_MOST_TIGHTENED_DEGREE, _HALVINGS = 1000, 4


def shares_of(function: MatrixFunction, rung: int) -> Iterator[tuple[MatrixFunction, int]]:
    """The function with an error of its own, and the rung at which its operand's then is."""
    if rung >= ladder.EXACT:
        return
    for own, inherited in split_rungs(rung):
        yield _at_rung(function, own), inherited


def split_rungs(rung: int) -> list[tuple[int, int]]:
    """The rungs of a part's own error and of the one that it inherits."""
    finer = min(rung + _APART, ladder.FINEST)
    return list(dict.fromkeys([(rung, rung), (finer, rung), (rung, finer)]))


@lru_cache(maxsize=256)
def _at_rung(function: MatrixFunction, rung: int) -> MatrixFunction:
    """The function with the least error, down to the next rung's, at no higher degree."""
    high, low = (ladder.precision(k) * scale_of(function) for k in (rung, rung + 1))
    best = with_own_error(function, high)
    if not isinstance(best, MatrixFunction):
        return best
    degree = best.series.degree
    is_worth_it = degree <= _MOST_TIGHTENED_DEGREE and not isinstance(function, GeneralFunction)
    for _ in range(_HALVINGS if is_worth_it and low else 0):
        other = with_own_error(function, middle := math.sqrt(high * low))
        best, high, low = (
            (other, middle, low) if other.series.degree <= degree else (best, high, middle)
        )
    return best


def with_other_methods(node: Any) -> list[Any]:
    """Its method suits its operand as that is written. Another may suit a self-inverse circuit."""
    if isinstance(node, MatrixFunction):
        return list(dict.fromkeys([node, node.changed(method=None)]))
    return [node]

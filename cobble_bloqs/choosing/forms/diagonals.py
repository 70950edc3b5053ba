"""The circuits of a diagonal."""

import math
from collections.abc import Iterator
from functools import lru_cache

from cobble_bloqs.choosing.forms.forecast import Forecast, gates_of, useful_lookups
from cobble_bloqs.choosing.parts.figures import Outline
from cobble_bloqs.choosing.parts.ladder import fewest_bits
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.lookup_diagonal import LookupDiagonal

# A float holds no more of a value and its phase.
_MOST_BITS = 48
# Values that so few bits hold, but for round-off, are looked up even when no error is allowed.
_MOST_EXACT_BITS, _ROUND_OFF = 12, 1e-14


def choose_diagonal_circuit(core: Diagonal, precision: float) -> Iterator[Encoding | Forecast]:
    """A diagonal ↦ the same by exact rotations, or by a lookup of its rounded values"""
    exact = Diagonal(core.length, core.values)
    if isinstance(core, LookupDiagonal):
        yield exact
    allowed = max(precision, _ROUND_OFF) * core.alpha
    most = _MOST_BITS if precision else _MOST_EXACT_BITS
    guess = math.ceil(math.log2(core.alpha / allowed))
    if (bits := fewest_bits(lambda b: _lookup(exact, b).epsilon, allowed, guess, most)) is not None:
        yield from _in_each_layout(_lookup(exact, bits))


@lru_cache(maxsize=1024)
def _lookup(exact: Diagonal, bits: int) -> LookupDiagonal:
    return LookupDiagonal(exact.length, exact.values, bits)


@lru_cache(maxsize=1024)
def _in_each_layout(plain: LookupDiagonal) -> list[Forecast]:
    found, phase_bits = [], plain.phase_bits
    gradient = 0 if plain.is_hermitian() else phase_bits
    for layout, ands, doubt in useful_lookups(2**plain.system_bitsize, plain.words().mean(axis=0)):
        work = layout.qubits + plain.bits
        outline = Outline(
            plain.alpha, plain.epsilon, plain.bits, work, gradient, plain.is_hermitian()
        )
        node = plain.changed(block=layout.block, one_hot=layout.one_hot)
        found.append(Forecast.of(node, outline, gates_of(ands + plain.bits + gradient, doubt, 1)))
    return found

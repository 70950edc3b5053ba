"""The Pauli strings of a local term, apart from where they stand in its window."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from cobble_bloqs.core.paulis import LETTER_BITS, PauliTerms, collect, letters
from cobble_bloqs.support.scalars import exact, reciprocal

# The site, the qubit within it, and two bits, for each qubit that is acted on. For spins those
# are the X and Z bits. For fermions the Z bit is without the later modes' Jordan-Wigner strings.
Pattern: TypeAlias = tuple[tuple[tuple[int, ...], int, int, int], ...]


class Window(NamedTuple):
    """Moving a pattern within it keeps the order of modes, and so the coefficient."""

    lengths: tuple[int, ...]
    cell: int
    fermionic: bool

    @property
    def width(self) -> int:
        return math.prod(self.lengths) * self.cell

    def _qubits_from_last(self) -> list[tuple[tuple[int, ...], int]]:
        sites = itertools.product(*map(range, self.lengths))
        return list(itertools.product(sites, range(self.cell)))[::-1]

    def patterns(self, terms: PauliTerms) -> Iterable[tuple[Pattern, complex]]:
        """Each string, moved to the corner, with its coefficient."""
        for bits, value in terms.items():
            found, later = [], 0
            label = letters(bits, self.width)
            for (site, k), letter in zip(self._qubits_from_last(), label[::-1], strict=True):
                x, z = LETTER_BITS[letter]
                if x or z ^ later:
                    found.append((site, k, x, z ^ later))
                later ^= x & self.fermionic
            corner = [min(axis) for axis in zip(*(entry[0] for entry in found), strict=True)]
            yield _moved(tuple(found), [-x for x in corner]), value

    def strings(self, patterns: dict[Pattern, complex], shared: bool) -> PauliTerms:
        """Patterns at the corner, or shared equally among all the places where they fit."""
        placed = []
        for pattern, value in patterns.items():
            room = [n - m + 1 for n, m in zip(self.lengths, self.reach([pattern]), strict=True)]
            places = list(itertools.product(*(range(n if shared else 1) for n in room)))
            share = exact(value) * reciprocal(len(places))
            placed += [(self._bits(_moved(pattern, place)), share) for place in places]
        return collect(placed)

    def reach(self, patterns: Iterable[Pattern]) -> tuple[int, ...]:
        """The least window that holds each of the patterns."""
        sites = [entry[0] for pattern in patterns for entry in pattern]
        return tuple(1 + max([s[i] for s in sites], default=0) for i in range(len(self.lengths)))

    def _bits(self, pattern: Pattern) -> tuple[int, int]:
        acting = {(site, k): (x, z) for site, k, x, z in pattern}
        xs = zs = later = 0
        for position, qubit in enumerate(self._qubits_from_last()):
            x, z = acting.get(qubit, (0, 0))
            xs, zs = xs | x << position, zs | (z ^ later) << position
            later ^= x & self.fermionic
        return xs, zs


def _moved(pattern: Pattern, by: Sequence[int]) -> Pattern:
    return tuple(
        (tuple(a + b for a, b in zip(site, by, strict=True)), k, x, z) for site, k, x, z in pattern
    )

"""Controlled swaps of a lattice's slices, for spins and for fermions under Jordan-Wigner."""

import math
from typing import NamedTuple

from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wire, Wires
from cobble_bloqs.matrices.lattices.folds import Nest
from cobble_bloqs.support.scalars import Count


class Swapper(NamedTuple):
    """Swaps slices of `size` wires. It must run without the builder's control.

    Args:
        parity: For fermions, a zero wire that gathers the parity of the modes between two that
            are swapped. Updating it from pair to pair keeps the Clifford gates linear in number.
    """

    c: Builder
    size: Count
    parity: Wire | None

    def swap(self, control: Wire, block: Wires, nest: Nest) -> None:
        """Swap a nest's pairs among the slices of `block`, from the innermost out."""
        size, (total, first, last) = self.size, nest
        self._toggle(block[last * size : (total - last) * size])
        for x in range(last, first - 1, -1):
            for offset in range(size):
                self._swap_pair(
                    control, block[x * size + offset], block[(total - x) * size + offset]
                )
            if x > first:
                self._toggle(block[(x - 1) * size : (x + 1) * size])
        self._toggle(block[(first + 1) * size : (total - first + 1) * size])

    def tally(self, pairs: Count, spans: Count) -> None:
        """Count what `swap` lists, for nests with these pairs and spans in all."""
        for _ in self.c.repeat(pairs * self.size):
            self._swap_pair(ANYWHERE, ANYWHERE, ANYWHERE)
        if self.parity is not None:
            for _ in self.c.repeat(2 * spans * self.size):
                self.c.gate("cx", ANYWHERE, self.parity)

    def _toggle(self, wires: Wires) -> None:
        if self.parity is not None:
            for wire in wires:
                self.c.gate("cx", wire, self.parity)

    def _swap_pair(self, control: Wire, a: Wire, b: Wire) -> None:
        c = self.c
        if self.parity is None:
            c.gate("cswap", control, a, b)
            return

        def to_difference() -> None:
            """Turn mode a into (a − b)/√2, whose sign the swap flips. It takes two T gates."""
            c.gate("cz", self.parity, a)
            c.gate("cx", a, b)
            with c.conjugated(lambda: c.rotate("ry", -math.pi / 4, a)):
                c.gate("cz", b, a)

        c.gate("cx", a, self.parity)
        with c.conjugated(to_difference):
            c.gate("cz", control, a)
        c.gate("cx", b, self.parity)

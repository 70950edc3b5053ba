"""Unary iteration: visit each value of an index register at one And a value."""

from __future__ import annotations

from collections.abc import Iterator

from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.polynomials.scalars import index_bits


def select(c: Builder, index: Wires, count: int) -> Iterator[int]:
    """Yield each j below `count`, with the control narrowed to "the index is j".

    The index has ⌈log₂ count⌉ wires, the most significant first. A value past the last acts as
    one of the others. It costs count − 1 Ands under a control, and count − 2 without.
    """
    return _select(c, index, 0, index_bits(count), 0, count)


def _select(
    c: Builder, index: Wires, position: int, bits: int, first: int, count: int
) -> Iterator[int]:
    if count == 1:
        yield first
        return
    needed = index_bits(count)
    position, half = position + bits - needed, 1 << (needed - 1)
    bit, control = index[position], c.control
    lower = _select(c, index, position + 1, needed - 1, first, half)
    upper = _select(c, index, position + 1, needed - 1, first + half, count - half)
    if control is None:
        with c.where(bit, 0):
            yield from lower
        with c.where(bit, 1):
            yield from upper
        return
    with c.work(1) as active, c.under(active[0]):
        c.emit(Gate("and"), (control, bit, active[0]))
        yield from upper
        c.emit(Gate("cx"), (control, active[0]))
        yield from lower
        c.emit(Gate("cx"), (control, active[0]))
        c.emit(Gate("unand"), (control, bit, active[0]))


def tally_select(c: Builder, count: int) -> None:
    """Count the gates of `select` itself without visiting each value."""
    if c.control is None and count > 1:
        half = 1 << (index_bits(count) - 1)
        with c.where(ANYWHERE, 0):
            tally_select(c, half)
            tally_select(c, count - half)
        return
    with c.work(index_bits(count)):
        for _ in c.repeat(count - 1):
            for name in ("and", "cx", "cx", "unand"):
                c.emit(Gate(name), ())

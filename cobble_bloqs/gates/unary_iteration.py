"""Unary iteration: visit each value of an index register at one And a value."""

from collections.abc import Iterator
from functools import lru_cache

from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.support.sizes import index_bits


def select(c: Builder, index: Wires, count: int, balanced: bool = False) -> Iterator[int]:
    """Yield each j below `count`, with the control narrowed to "the index is j".

    The index has ⌈log₂ count⌉ wires, the most significant first. A value past the last acts as
    one of the others. It costs count − 1 Ands under a control, and count − 2 without.

    Args:
        balanced: Halve the range at each wire, so that each j has one or two index values.
    """
    bits = index_bits(count)

    def visit(first: int, size: int, position: int) -> Iterator[int]:
        if size == 1:
            yield first
            return
        position, half = split_point(size, position, bits, balanced)
        bit, control = index[position], c.control
        lower, upper = (
            visit(first, half, position + 1),
            visit(first + half, size - half, position + 1),
        )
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

    return visit(0, count, 0)


def split_point(size: int, position: int, bits: int, balanced: bool) -> tuple[int, int]:
    """The wire that splits a range of values, and how many of them it leaves at zero."""
    if balanced:
        return position, (size + 1) // 2
    return bits - index_bits(size), 1 << index_bits(size) >> 1


def tally_select(c: Builder, count: int, balanced: bool = False) -> None:
    """Count the gates of `select` itself without visiting each value."""
    if c.control is None and count > 1:
        _, half = split_point(count, 0, 0, balanced)
        with c.where(ANYWHERE, 0):
            tally_select(c, half)
            tally_select(c, count - half)
        return
    with c.work(index_bits(count)):
        for _ in c.repeat(count - 1):
            for name in ("and", "cx", "cx", "unand"):
                c.emit(Gate(name), ())


@lru_cache(maxsize=1024)
def held_at_each(count: int, controlled: bool) -> tuple[int, ...]:
    """The work qubits that `select` holds while it yields each value."""
    if count == 1:
        return (0,)
    _, half = split_point(count, 0, 0, balanced=False)
    below = held_at_each(half, True) + held_at_each(count - half, True)
    return tuple(held + controlled for held in below)

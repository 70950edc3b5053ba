"""Addition, at one And a carry."""

from collections.abc import Iterator
from contextlib import contextmanager

from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.support.scalars import Count, is_symbolic
from cobble_bloqs.support.sizes import if_positive, largest


def add_constant(c: Builder, wires: Wires, size: Count, constant: int) -> None:
    """Add a positive constant modulo 2^size. The first wire is the most significant."""
    if not is_symbolic(size):
        constant %= 1 << size
    if not constant:
        return
    skipped = (constant & -constant).bit_length() - 1
    bits, constant, size = wires[::-1][skipped:], constant >> skipped, size - skipped
    control = c.control
    # carries[i] is the carry into bit i + 1. Without a control, the first is bit 0 itself.
    free = int(control is None)
    with c.work(largest([size - 1 - free, 0])) as work:
        carries = bits[:free] + work
        # Bits 1 … listed − 1 are looked at one by one; past them the constant's bits are zero.
        listed = constant.bit_length()
        inner = range(1, listed if is_symbolic(size) else min(listed, size - 1))
        tail = largest([size - 1 - listed, 0])

        def carry(name: str, i: int, one: bool) -> None:
            _carry(c, name, carries[i - 1], bits[i], carries[i], one)

        def write_sum(i: int, one: bool) -> None:
            c.emit(Gate("cx"), (carries[i - 1], bits[i]))
            if one:
                c.gate("x", bits[i])

        first_carry = 0 if free else if_positive(size - 1, 1)
        for _ in c.repeat(first_carry):
            c.emit(Gate("and"), (control, bits[0], carries[0]))
        for i in inner:
            carry("and", i, bool(constant >> i & 1))
        for i in c.repeat(tail):
            carry("and", listed + i, False)
        for _ in c.repeat(if_positive(size - 1, 1)):
            write_sum(size - 1, not is_symbolic(size) and listed == size)
        for i in c.repeat(tail):
            carry("unand", size - 2 - i, False)
            write_sum(size - 2 - i, False)
        for i in reversed(inner):
            carry("unand", i, bool(constant >> i & 1))
            write_sum(i, bool(constant >> i & 1))
        for _ in c.repeat(first_carry):
            c.emit(Gate("unand"), (control, bits[0], carries[0]))
    c.gate("x", bits[0])


def _carry(c: Builder, name: str, carry: Wire, bit: Wire, out: Wire, one: bool) -> None:
    """Compute or uncompute a carry: carry ∧ bit, or carry ∨ bit where the constant has a one."""
    if not one:
        c.emit(Gate(name), (carry, bit, out))
        return
    if name == "unand":
        c.emit(Gate("cx"), (carry, out))
    c.gate("x", carry)
    c.emit(Gate(name), (carry, bit, out))
    c.gate("x", carry)
    if name == "and":
        c.emit(Gate("cx"), (carry, out))


def carry_out(c: Builder, a: Wires, b: Wires, carries: Wires, size: Count) -> None:
    """Put the carry out of a + b on the last of `size` carries. Undo it to restore a and b."""
    c.gate("and", a[-1], b[-1], carries[0])
    _ripple(c, a[:-1], b[:-1], carries, size - 1)


def _ripple(c: Builder, a: Wires, b: Wires, carries: Wires, count: Count) -> None:
    """Take the carry on the first of `carries` through the last `count` bits of a + b."""
    for i in c.repeat(count):
        c.gate("cx", carries[i], a[-1 - i])
        c.gate("cx", carries[i], b[-1 - i])
        c.gate("and", a[-1 - i], b[-1 - i], carries[i + 1])
        c.gate("cx", carries[i], carries[i + 1])


def carry_in_place(c: Builder, a: Wires, b: Wires, spare: Wire, size: Count) -> None:
    """Put the carry out of a + b on the first wire of a, with one zero wire. Undo it afterwards.

    It takes a Toffoli a bit each way, where `carry_out` takes a qubit a bit and one And in all.

    References:
        Cuccaro, Draper, Kutin and Moulton 2004.
    """
    for i in c.repeat(size):
        carry = spare if c.counting or i == 0 else a[-i]
        c.gate("cx", a[-1 - i], b[-1 - i])
        c.gate("cx", a[-1 - i], carry)
        c.gate("ccx", carry, b[-1 - i], a[-1 - i])


def sign_by_carry(c: Builder, a: Wires, b: Wires, size: Count) -> None:
    """Negate where a + b carries out of `size` bits: size − 1 Ands, and one more if controlled."""
    if c.control is not None:
        with c.work(size) as carries, c.conjugated(lambda: carry_out(c, a, b, carries, size)):
            c.gate("z", carries[-1])
        return
    # The last carry is a majority, whose sign is a CZ on each pair.
    with c.work(size) as carries, c.conjugated(lambda: _ripple(c, a, b, carries, size - 1)):
        c.gate("cz", a[0], b[0])
        c.gate("cz", carries[-1], a[0])
        c.gate("cz", carries[-1], b[0])


@contextmanager
def where_below(c: Builder, wires: Wires, size: int, bound: int) -> Iterator[None]:
    """Add to the control the condition that `size` wires hold less than `bound`, which is above 0.

    It is the lack of a carry out of the wires plus 2^size − bound.
    """
    if bound >= 1 << size:
        yield
        return
    skipped = (bound & -bound).bit_length() - 1
    bits, constant = wires[::-1][skipped:], (1 << size) - bound >> skipped
    with c.work(size - skipped - 1) as work:
        carries = bits[:1] + work

        def compute() -> None:
            for i in range(1, size - skipped):
                _carry(c, "and", carries[i - 1], bits[i], carries[i], bool(constant >> i & 1))

        with c.conjugated(compute), c.where(carries[-1], 0):
            yield

"""Phases by addition into the phase gradient, at one And a bit and no rotation.

References:
    C. Gidney, Halving the cost of quantum addition, 2018.
"""

from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import if_positive, largest


def add_to_gradient(c: Builder, word: Wires, size: Count, bits: Count, even: bool = False) -> None:
    """Multiply by exp(−2πi·x/2^bits), where `size` wires hold x, the most significant first.

    The size is from 1 to `bits`. It takes bits − 2 Ands, and `size` more under a control.

    Args:
        even: Treats the lowest bit like the others, at one more qubit. The size may then be 0, and
            the counts are linear in the sizes.
    """
    if (control := c.control) is None:
        _add(c, word[::-1], size, c.gradient(bits)[::-1], bits, even)
        return
    with c.work(size) as gated, c.under(None):

        def gate_word() -> None:
            for i in c.repeat(size):
                c.gate("and", control, word[i], gated[i])

        with c.conjugated(gate_word):
            add_to_gradient(c, gated, size, bits, even)


def rotate_by_word(c: Builder, word: Wires, size: Count, bits: Count, target: Wire) -> None:
    """Apply exp(−2πi·x·Z/2^bits) to the target, at the cost of `add_to_gradient`."""
    gradient = c.gradient(bits)

    def complement() -> None:
        """Adding to the complement subtracts. Wire 0 is |−⟩, which a flip leaves as it is."""
        for i in c.repeat(bits - 1):
            c.gate("cx", target, gradient[i + 1])

    with c.conjugated(complement):
        add_to_gradient(c, word, size, bits)


def _add(c: Builder, a: Wires, size: Count, b: Wires, bits: Count, even: bool) -> None:
    """Both are least significant first. The top of b is |−⟩, so what would flip it is a sign."""
    ands = largest([bits - 2, 0])
    # Of the bits whose carry takes an And, these lie past the word, and those within it.
    past = largest([ands - size, 0])
    within = ands - past
    start, first = (0, 0) if even else (1, if_positive(ands, 1))
    later = largest([within - start, 0])
    # carries[i] is the carry out of bit i. If even, carries[-1] stays zero and goes into bit 0.
    with c.work(ands + int(even)) as carries:
        for _ in c.repeat(first):
            c.gate("and", a[0], b[0], carries[0])
        for k in c.repeat(later):
            i = start + k
            c.gate("cx", carries[i - 1], a[i])
            c.gate("cx", carries[i - 1], b[i])
            c.gate("and", a[i], b[i], carries[i])
            c.gate("cx", carries[i - 1], carries[i])
        for k in c.repeat(past):
            c.gate("and", carries[within + k - 1], b[within + k], carries[within + k])

        for _ in c.repeat(if_positive(size - bits + 1, 1)):
            c.gate("z", a[-1])
        # The last carry is a majority. Each CZ with the running sum gives its share of that sign.
        for _ in c.repeat(1 if even else first):
            c.gate("cz", carries[ands - 1], b[ands])
            c.gate("cx", carries[ands - 1], b[ands])
        for _ in c.repeat(if_positive(size - ands, if_positive(bits - 1, 1))):
            c.gate("cz", a[ands], b[ands])
            c.gate("cx", a[ands], b[ands])

        for k in c.repeat(past):
            i = ands - 1 - k
            c.gate("unand", carries[i - 1], b[i], carries[i])
            c.gate("cx", carries[i - 1], b[i])
        for k in c.repeat(later):
            i = within - 1 - k
            c.gate("cx", carries[i - 1], carries[i])
            c.gate("unand", a[i], b[i], carries[i])
            c.gate("cx", carries[i - 1], a[i])
            c.gate("cx", a[i], b[i])
        for _ in c.repeat(first):
            c.gate("unand", a[0], b[0], carries[0])
            c.gate("cx", a[0], b[0])

"""Fourier transforms: by rotations to end phase estimation, and by the phase gradient."""

import math

from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.gradient import add_to_gradient
from cobble_bloqs.support.scalars import Count, is_symbolic


def inverse_fourier(c: Builder, wires: Wires, size: int) -> None:
    """|k⟩ ↦ Σ exp(−2πi·ky/2^size)·|y⟩/√(2^size), by one controlled phase for each pair of wires."""

    def turn(target: Wire, source: Wire, distance: int) -> None:
        with c.where(source):
            c.rotate("p", -math.pi / 2**distance, target)

    if c.counting:
        c.each("h", wires, size)
        for distance in range(1, size):
            for _ in c.repeat(size - distance):
                turn(wires, wires, distance)
    else:
        for i in range(size):
            c.gate("h", wires[i])
            for distance in range(1, size - i):
                turn(wires[i], wires[i + distance], distance)
    for i in c.repeat(size // 2):
        c.gate("swap", wires[i], wires[size - 1 - i])


def fourier_by_gradient(c: Builder, wires: Wires, size: Count) -> None:
    """|j⟩ ↦ Σ exp(2πi·jk/2^size)·|k⟩/√(2^size), in which no addition needs a control of its own.

    A wire y turns the later ones, which hold x, by a phase in y·x. Adding x or its complement
    gives that, up to phases in x alone and in y alone. One addition at each end makes up for those.
    """

    def make_up(word: Wires) -> None:
        c.each("s", word, size)
        add_to_gradient(c, word, size, size + 1, even=True)

    def turn(later: Count) -> None:
        source, rest = wires[size - 1 - later], wires[size - later :]

        c.gate("h", source)

        def complement() -> None:
            for i in c.repeat(later):
                c.gate("cx", source, rest[i])

        with c.conjugated(complement):
            add_to_gradient(c, rest, later, later + 2, even=True)

    make_up(wires)
    if is_symbolic(size):
        # A turn's cost is linear in its width, so the mean is that of the first and the last.
        for _ in c.repeat(size / 2):
            turn(size - 1)
            turn(0)
    else:
        for later in reversed(range(size)):
            turn(later)
    make_up(wires[::-1])
    for i in c.repeat(size // 2):
        c.gate("swap", wires[i], wires[size - 1 - i])

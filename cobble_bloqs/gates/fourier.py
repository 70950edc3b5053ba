"""The inverse Fourier transform that ends phase estimation."""

import math

from cobble_bloqs.gates.builder import Builder, Wire, Wires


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

"""The circuits that prepare the windows of phase estimation."""

import math

from cobble_bloqs.algorithms.amplification import exact_amplification
from cobble_bloqs.gates.arithmetic import where_below
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.prepare import prepare as prepare_weights
from cobble_bloqs.gates.primitives import ANGLE_ROUNDING
from cobble_bloqs.polynomials.windows import Window
from cobble_bloqs.support.sizes import index_bits


def prepare_window(c: Builder, window: Window, outcome: Wires) -> None:
    size = index_bits(window.levels)
    wires = outcome[window.bits - size :]
    if window.heights is None:
        _sine(c, window.levels, wires, size)
        return
    steps = len(window.heights)
    high = index_bits(steps)
    prepare_weights(c, window.heights**2, steps, wires[:high])
    c.each("h", wires[high:], size - high)


def _sine(c: Builder, levels: int, wires: Wires, size: int) -> None:
    """Σ sin(π(k + 1)/(N + 1))·|k⟩ over k < N: rotate a flag by k, and amplify it with certainty."""
    step, plan = (
        math.pi / (levels + 1),
        exact_amplification(math.sqrt((levels + 1) / 2 ** (size + 1))),
    )
    # The angles are tiny for a long window, and none of them may be dropped.
    c.tolerance = ANGLE_ROUNDING
    with c.work(2 + plan.damping_qubits) as flags:

        def call() -> None:
            c.each("h", wires, size)
            # The flag stays zero with amplitude cos(π/2 − (k + 1)·step), and bit i of k is
            # (1 − Zᵢ)/2.
            c.rotate("ry", math.pi - step * (2**size + 1), flags[0])
            for i in range(size):
                with c.conjugated(lambda i=i: c.gate("cx", wires[-1 - i], flags[0])):  # type: ignore[misc]
                    c.rotate("ry", step * 2**i, flags[0])
            c.gate("x", flags[1])
            with where_below(c, wires, size, levels):
                c.gate("x", flags[1])

        count = 2 + plan.damping_qubits
        plan.describe(c, call, (flags, count), (wires + flags, size + count), flags[-1])

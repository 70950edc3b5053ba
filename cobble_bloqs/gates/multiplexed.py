"""Rotations whose angle an index register selects."""

import math
from collections.abc import Sequence

import numpy as np

from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.primitives import ANGLE_TOLERANCE
from cobble_bloqs.support.sizes import index_bits

# Angles that are special but for their last bits stay below this, summed over any table.
_ROUNDING = 1e-13


def walsh_hadamard(values: np.ndarray) -> np.ndarray:
    """Σⱼ (−1)^{j·k}·values[j] for each k, along the last axis."""
    result = np.array(values)
    for level in range(index_bits(result.shape[-1])):
        pairs = result.reshape(-1, 2, 1 << level)
        pairs[:, 0], pairs[:, 1] = pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]
    return result


def _parity_angles(angles: np.ndarray) -> np.ndarray:
    """As many aₖ as there are angles, with angles[j] = Σₖ (−1)^{j·k}·aₖ."""
    count = len(angles)
    half = 1 << index_bits(count) >> 1
    if count == 2 * half or count == 1:
        return walsh_hadamard(angles) / count
    # Indices past the last never occur, which frees as many of the upper coefficients.
    upper = _parity_angles((angles[: count - half] - angles[half:]) / 2)
    rest = angles[:half] - walsh_hadamard(np.pad(upper, (0, half - len(upper))))
    return np.concatenate([_parity_angles(rest), upper])


def moved_by(angles: np.ndarray, tolerance: float = ANGLE_TOLERANCE) -> np.ndarray:
    """What a builder adds to each angle in taking it for a multiple of π/4."""
    offsets = np.round(angles * 4 / math.pi) * math.pi / 4 - angles
    return np.where(abs(offsets) < tolerance, offsets, 0)


def multiplexed_drift(angles: np.ndarray, controlled: bool = False) -> np.ndarray:
    """How far `multiplexed_rotation` is from each angle, as its many small moves add up.

    A control halves each rotation, and so moves angles that are twice as far off.
    """
    turns = _parity_angles(np.asarray(angles, float))
    moves = moved_by(turns)
    if controlled:
        moves = np.where(moves, moves, 2 * moved_by(turns / 2))
    return walsh_hadamard(np.pad(moves, (0, (1 << index_bits(len(moves))) - len(moves))))[
        : len(moves)
    ]


def beyond_rounding(error: float) -> float:
    """An error relative to α, or zero where floating point alone accounts for it."""
    return float(error) if error > _ROUNDING else 0.0


def multiplexed_rotation(
    c: Builder,
    name: str,
    angles: Sequence[float] | np.ndarray | None,
    count: int,
    index: Wires,
    target: Wire,
) -> None:
    """Rotate `target` by angles[j] where the index holds j, in at most `count` rotations.

    Args:
        name: "ry" or "rz".
        angles: One for each j below `count`, or None for generic angles when counting.
        index: Its last ⌈log₂ count⌉ wires are read, the most significant first.
    """
    bits = index_bits(count)
    if angles is None:
        codes = np.arange(count)
    else:
        turns = _parity_angles(np.asarray(angles, float))
        codes = np.flatnonzero(abs(turns) >= c.tolerance)
    # In Gray order, most neighbours differ by one CNOT.
    rank = codes.copy()
    for shift in range(index_bits(bits)):
        rank ^= rank >> (1 << shift)
    codes = codes[np.argsort(rank)]
    changes = np.append(codes, 0) ^ np.append(0, codes)
    if c.counting:
        with c.under(None):
            for _ in c.repeat(int(np.bitwise_count(changes).sum())):
                c.gate("cx", index[0], target)
        tally_rotations(c, name, None if angles is None else turns[codes], count, target)
        return
    for turn in turns[abs(turns) < c.tolerance].tolist():
        c.note_move(turn)
    for change, code in zip(changes.tolist(), [*codes.tolist(), None], strict=True):
        with c.under(None):
            for bit in range(change.bit_length()):
                if change >> bit & 1:
                    c.gate("cx", index[-1 - bit], target)
        if code is not None:
            c.rotate(name, float(turns[code]), target)


def tally_rotations(
    c: Builder, name: str, turns: np.ndarray | None, count: int, target: Wire
) -> None:
    """Count `count` rotations by the given angles, or generic ones, without looping over them."""
    if turns is not None:
        # A control halves each angle, so anything near a multiple of π/4 is looked at alone.
        near = abs(turns - np.round(turns * 4 / math.pi) * math.pi / 4) < 4 * ANGLE_TOLERANCE
        for angle, times in zip(*np.unique(turns[near], return_counts=True), strict=True):
            for _ in c.repeat(int(times)):
                c.rotate(name, float(angle), target)
        count = int((~near).sum())
    for _ in c.repeat(count):
        c.rotate(name, None, target)


def _phase_levels(angles: np.ndarray) -> list[np.ndarray]:
    """The Rz angles for each wire from the last to the first, and then the global phase."""
    levels = []
    while len(angles) > 1:
        levels.append(angles[1::2] - angles[::2])
        angles = (angles[::2] + angles[1::2]) / 2
    return [*levels, angles]


def diagonal_phases(c: Builder, angles: np.ndarray | None, count: int, wires: Wires) -> None:
    """Multiply basis state j of the wires by e^{i·angles[j]}, for a power of two of angles."""
    bits = index_bits(count)
    *steps, last = [None] * (bits + 1) if angles is None else _phase_levels(angles)
    for level, step in zip(reversed(range(bits)), steps, strict=True):
        multiplexed_rotation(c, "rz", step, 1 << level, wires[:level], wires[level])
    c.rotate("gphase", None if last is None else float(last[0]))


def phase_drift(angles: np.ndarray, controlled: bool = False) -> np.ndarray:
    """How far `diagonal_phases` is from each angle."""
    *steps, last = _phase_levels(angles)
    drift = moved_by(last)
    for step in reversed(steps):
        half = multiplexed_drift(step, controlled) / 2
        drift = np.column_stack([drift - half, drift + half]).ravel()
    return drift

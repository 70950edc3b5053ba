"""Merging a run of one-qubit gates, up to a global phase."""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce

import numpy as np

from cobble_bloqs.gates.primitives import (
    ANGLE_ROUNDING,
    PHASE_ANGLES,
    Gate,
    eighth_turns,
    matrix_of,
)
from cobble_bloqs.polynomials.phases.two_phase import euler_angles

H, X = Gate("h"), Gate("x")
_NAMED = [Gate(name) for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg")]


def rz(angle: float) -> Gate:
    return Gate("rz", angle)


def is_clifford_angle(angle: float | None) -> bool:
    return (eighths := eighth_turns(angle)) is not None and eighths % 2 == 0


def _product(run: Sequence[Gate]) -> np.ndarray:
    return reduce(np.matmul, map(matrix_of, reversed(run)))


def _spelled(gate: Gate) -> list[Gate]:
    if gate.name == "ry":
        return [rz(-math.pi / 2), H, Gate("rz", gate.angle), H, rz(math.pi / 2)]
    if gate.name == "y":
        return [rz(math.pi), X]
    return [gate] if gate in (H, X) else [Gate("rz", PHASE_ANGLES.get(gate.name, gate.angle))]


def _simplified(gates: Sequence[Gate]) -> list[Gate]:
    """Cancel H·H and X·X, and add up rotations, also across an X."""
    result: list[Gate] = []
    for gate in gates:
        if gate.name != "rz":
            if gate == X and result and result[-1].name == "rz":
                # The rotation moves behind the X, where it can meet the next one.
                turned = result.pop().adjoint()
                result = [*result[:-1], turned] if result[-1:] == [X] else [*result, X, turned]
                if len(result) > 1 and result[-2].name == "rz":
                    result[-2:] = _simplified(result[-2:])
            elif result[-1:] == [gate]:
                result.pop()
            else:
                result.append(gate)
            continue
        earlier = result.pop().angle if result and result[-1].name == "rz" else 0
        angle = math.remainder((earlier or 0) + (gate.angle or 0), 2 * math.pi)
        if (eighths := eighth_turns(angle, ANGLE_ROUNDING)) is not None:
            angle = math.remainder(eighths, 8) * math.pi / 4
        if angle != 0:
            result.append(rz(angle))
    return result


def _from_euler_angles(run: Sequence[Gate]) -> list[Gate]:
    _, last, tilt, first = euler_angles(_product(run))
    eighths = eighth_turns(tilt, ANGLE_ROUNDING)
    if eighths == 0:
        return _simplified([rz(first + last)])
    if eighths == 4:
        return _simplified([X, rz(last - first + math.pi)])
    if eighths == 2:
        return _simplified([rz(first + math.pi), H, rz(last)])
    return _simplified([rz(first), *_spelled(Gate("ry", tilt)), rz(last)])


def _weight(gates: Sequence[Gate]) -> tuple[int, int, int]:
    """Non-Clifford gates, first leaving out a last rotation, which may yet merge further."""
    costly = [gate.name == "rz" and not is_clifford_angle(gate.angle) for gate in gates]
    return sum(costly), sum(costly[:-1]), len(gates)


@lru_cache(maxsize=4096)
def as_h_x_rz(run: tuple[Gate, ...]) -> tuple[Gate, ...]:
    """The run in h, x and rz, with no more non-Clifford gates than it had, and at most three."""
    plain = _simplified([part for gate in run for part in _spelled(gate)])
    return tuple(plain if len(plain) <= 2 else min(plain, _from_euler_angles(run), key=_weight))


@lru_cache(maxsize=4096)
def as_one_gate(run: tuple[Gate, ...]) -> tuple[str, tuple[float, ...]] | None:
    """The run as one gate of qelib1.inc with its angles, or None if it does nothing."""
    if len(run) == 1:
        name, angle = run[0]
        return (name, ()) if run[0] in _NAMED else ("u1" if name == "p" else name, (angle or 0.0,))
    matrix = _product(run)
    for gate in (None, *_NAMED):
        other = np.eye(2) if gate is None else matrix_of(gate)
        if abs(matrix - np.vdot(other, matrix) / 2 * other).max() < ANGLE_ROUNDING:
            return gate and (gate.name, ())
    _, last, tilt, first = euler_angles(matrix)
    return ("rz", (first + last,)) if tilt < ANGLE_ROUNDING else ("u3", (tilt, last, first))

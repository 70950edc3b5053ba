"""The gates that every circuit comes down to, each with its Qualtran bloq and its matrix."""

from __future__ import annotations

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy
from qualtran import Bloq
from qualtran.bloqs import basic_gates as basic
from qualtran.bloqs.mcmt import And
from qualtran.resource_counting import GateCounts, QECGatesCost, get_cost_value
from scipy.linalg import block_diag


class Gate(NamedTuple):
    """A primitive. Controls come first among its wires.

    `and` is a Toffoli onto a zero wire and `unand` one that leaves its target zero. `p` is
    diag(1, e^{iθ}) and `gphase` a global e^{iθ}. An angle of None stands for a generic one.
    """

    name: str
    angle: float | None = 0.0

    def adjoint(self) -> Gate:
        if self.name in ROTATIONS:
            return Gate(self.name, None if self.angle is None else -self.angle)
        return Gate(_INVERSES[self.name]) if self.name in _INVERSES else self


ROTATIONS = frozenset({"ry", "rz", "p", "gphase"})
# The gates diag(1, e^{iθ}) that have names, with their θ.
PHASE_ANGLES = {
    "z": math.pi,
    "s": math.pi / 2,
    "sdg": -math.pi / 2,
    "t": math.pi / 4,
    "tdg": -math.pi / 4,
}
_INVERSES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t", "and": "unand", "unand": "and"}

FIXED_BLOQS: dict[str, Bloq] = {
    "x": basic.XGate(),
    "y": basic.YGate(),
    "z": basic.ZGate(),
    "h": basic.Hadamard(),
    "s": basic.SGate(),
    "sdg": basic.SGate().adjoint(),
    "t": basic.TGate(),
    "tdg": basic.TGate().adjoint(),
    "cx": basic.CNOT(),
    "cy": basic.CYGate(),
    "cz": basic.CZ(),
    "swap": basic.TwoBitSwap(),
    "ccx": basic.Toffoli(),
    "cswap": basic.TwoBitCSwap(),
    "and": And(),
    "unand": And().adjoint(),
}
_GENERIC_ANGLE = sympy.Symbol("theta", real=True)


@lru_cache(maxsize=4096)
def as_bloq(gate: Gate) -> Bloq:
    if gate.name not in ROTATIONS:
        return FIXED_BLOQS[gate.name]
    angle = _GENERIC_ANGLE if gate.angle is None else gate.angle
    turns = _GENERIC_ANGLE if gate.angle is None else gate.angle / math.pi
    if gate.name == "gphase":
        return basic.GlobalPhase(exponent=turns)
    if gate.name == "p":
        return basic.ZPowGate(turns)
    return basic.Ry(angle) if gate.name == "ry" else basic.Rz(angle)


@lru_cache(maxsize=4096)
def counts_of(gate: Gate) -> GateCounts:
    return get_cost_value(as_bloq(gate), QECGatesCost())


def _fixed_matrices() -> dict[str, np.ndarray]:
    matrices = {
        "x": np.array([[0, 1], [1, 0]]),
        "y": np.array([[0, -1j], [1j, 0]]),
        "z": np.diag([1, -1]),
        "h": np.array([[1, 1], [1, -1]]) / math.sqrt(2),
        "s": np.diag([1, 1j]),
        "t": np.diag([1, cmath.exp(0.25j * math.pi)]),
        "swap": np.eye(4)[[0, 2, 1, 3]],
    }
    for name in ("s", "t"):
        matrices[f"{name}dg"] = matrices[name].conj()
    for name in ("x", "y", "z", "swap", "cx"):
        matrices[f"c{name}"] = block_diag(np.eye(len(matrices[name])), matrices[name])
    matrices["and"] = matrices["unand"] = matrices["ccx"]
    return {name: matrix.astype(complex) for name, matrix in matrices.items()}


_FIXED_MATRICES = _fixed_matrices()


def matrix_of(gate: Gate) -> np.ndarray:
    if gate.name not in ROTATIONS:
        return _FIXED_MATRICES[gate.name]
    if gate.angle is None:
        raise ValueError("A generic rotation has no matrix.")
    half = cmath.exp(0.5j * gate.angle)
    if gate.name == "ry":
        return np.array([[half.real, -half.imag], [half.imag, half.real]], complex)
    diagonals = {"rz": [1 / half, half], "p": [1, half**2], "gphase": [half**2]}
    return np.diag(np.array(diagonals[gate.name], complex))


# A little wider than Qualtran's own test for special angles, so that the two never disagree.
ANGLE_TOLERANCE = 4e-12
# A few roundings of an angle near 2π. Thousands of solved phases lie within the wider tolerance of
# a special angle, and moving them all would add more error than their solver is allowed.
ANGLE_ROUNDING = 2e-15
_PHASE_EIGHTHS = [(), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",)]


def eighth_turns(angle: float | None, tolerance: float = ANGLE_TOLERANCE) -> int | None:
    """k in 0…15 where the angle is k·π/4 modulo 4π, and None for any other angle."""
    if angle is None:
        return None
    nearest = round(angle * 4 / math.pi)
    return nearest % 16 if abs(angle - nearest * math.pi / 4) < tolerance else None


@lru_cache(maxsize=64)
def special_rotation(name: str, eighths: int) -> tuple[Gate, ...]:
    """A rotation by eighths·π/4 as Clifford gates and at most one T, in forms Qualtran knows."""
    if name == "gphase":
        return (Gate(name, eighths % 8 * math.pi / 4),) if eighths % 8 else ()
    if name == "ry":
        quarters, rest = divmod(eighths if eighths <= 8 else 16 - eighths, 2)
        sign = 1 if eighths <= 8 else -1
        angles = (quarters * math.pi / 2, rest * math.pi / 4)
        return tuple(Gate("ry", sign * angle) for angle in angles if angle)
    gates = tuple(Gate(fixed) for fixed in _PHASE_EIGHTHS[eighths % 8])
    return (*gates, Gate("gphase", -eighths * math.pi / 8)) if name == "rz" and eighths else gates

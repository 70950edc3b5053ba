"""Oracles whose circuits are as far from the user's matrix as their `epsilon` allows."""

import cirq
import numpy as np

import cobble_bloqs as cb
from tests.support import oracle_for

# A dilation is ill-conditioned where its block has a singular value of exactly 1.
NEARLY = 1 - 1e-6


def turn(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def full_oracle(name, alpha, epsilon):
    """Its circuit holds α·I. The user's matrix may be (α + ε)·I."""
    return oracle_for(name, NEARLY * alpha * np.eye(2), alpha, True, epsilon=epsilon)


def turned_state(angle, by):
    """The user's unit vector is at `angle` from |0⟩, and the circuit's is further on."""
    gate = cirq.MatrixGate(turn(angle + by))
    unitary = cb.Basic("U", circuit=gate, hermitian=False, epsilon=2 * abs(np.sin(by / 2)))
    return unitary @ cb.basis_state(1, 0)


def sine_between(a, b):
    """√(1 − fidelity) of two vectors in a plane."""
    return abs(np.linalg.det([a, b])) / np.linalg.norm(a) / np.linalg.norm(b)

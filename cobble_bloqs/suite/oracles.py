"""The oracles that the benchmark programs are written in."""

from __future__ import annotations

from collections.abc import Callable

import cirq
import numpy as np

from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.encoding import Encoding

# Makes the oracle of a given name.
Oracles = Callable[[str], Encoding]


def opaque(name: str) -> Encoding:
    """A Hermitian one-qubit black box with α = 1 and one ancilla."""
    return Basic(name, 1)


def self_inverse(name: str) -> Encoding:
    return Basic(name, 1, self_inverse=True)


def non_hermitian(name: str) -> Encoding:
    return Basic(name, 1, hermitian=False)


def generic_gate(name: str) -> Encoding:
    """A Hermitian one-qubit gate about an axis drawn from the name, for counting gates."""
    axis = np.random.default_rng(list(name.encode())).normal(size=3)
    x, y, z = axis / np.linalg.norm(axis)
    return Basic(name, circuit=cirq.MatrixGate(np.array([[z, x - 1j * y], [x + 1j * y, -z]])))

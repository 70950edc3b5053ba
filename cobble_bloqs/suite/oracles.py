"""The oracles that the benchmark programs are written in."""

from collections.abc import Callable
from typing import Any

import numpy as np
from qualtran import BloqBuilder
from qualtran.bloqs.basic_gates import CNOT, CYGate, Ry

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.basic import Basic

# Makes the oracle of a given name.
Oracles = Callable[[str], Encoding]


def opaque(name: str) -> Encoding:
    """A Hermitian one-qubit black box with α = 1 and one ancilla."""
    return Basic(name, 1)


def self_inverse(name: str) -> Encoding:
    return Basic(name, 1, self_inverse=True)


def non_hermitian(name: str) -> Encoding:
    return Basic(name, 1, hermitian=False)


def generic_oracle(name: str) -> Encoding:
    """A Hermitian oracle of three rotations on one ancilla, for counting gates.

    A generic one-qubit gate takes as many. On the ancilla, a polynomial's reflections keep one
    query's rotations from meeting the next one's.
    """
    first, second, third = np.random.default_rng(list(name.encode())).uniform(0.3, 1.2, 3)
    bb = BloqBuilder()
    ancilla: Any = bb.add_register("ancilla", 1)
    system: Any = bb.add_register("system", 1)
    # Oracles with neighbouring names get Paulis that do not commute.
    entangler = (CNOT(), CYGate())[ord(name[0]) % 2]
    for angle in (first, second):
        ancilla, system = bb.add_t(entangler, ctrl=bb.add(Ry(angle), q=ancilla), target=system)
    circuit = bb.finalize(ancilla=bb.add(Ry(third), q=ancilla), system=system)
    return Basic(name, 1, circuit=circuit)

"""Another library's unitary as a named gate or an oracle."""

from __future__ import annotations

import hashlib
import sys
from typing import Any

import numpy as np

from cobble_bloqs.gates.foreign import primitive_name, width_of
from cobble_bloqs.operators.basic import GATES, Basic
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.polynomials.scalars import Scalar, is_zero

_GATE_NAMES = {primitive: name for name, primitive in GATES.items() if primitive}


def oracle_name(source: object) -> str:
    """The class, and a tag that keeps different objects of one class apart in a program."""
    with np.printoptions(threshold=sys.maxsize, precision=17):
        tag = hashlib.sha256(repr(source).encode()).hexdigest()[:6]
    return f"{type(source).__name__}_{tag}"


def unitary_oracle(circuit: Any, self_inverse: bool = False, epsilon: Scalar = 0) -> Encoding:
    primitive = primitive_name(circuit) or ""
    if is_zero(epsilon) and (name := _GATE_NAMES.get(primitive.removesuffix("dg"))):
        return Basic(name).adjoint() if primitive.endswith("dg") else Basic(name)
    return Basic(
        oracle_name(circuit),
        num_qubits=width_of(circuit),
        epsilon=epsilon,
        hermitian=self_inverse,
        self_inverse=self_inverse,
        circuit=circuit,
    )

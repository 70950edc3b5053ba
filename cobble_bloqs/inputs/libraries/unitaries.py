"""Another library's unitary as a named gate or an oracle."""

import hashlib
import sys
from typing import Any

import numpy as np
from qualtran import Bloq, CompositeBloq

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.lowering.circuits import primitive_name, width_of
from cobble_bloqs.gates.lowering.symbols import parts_of
from cobble_bloqs.inputs.libraries.declared import Declared, can_check, checked, refutation
from cobble_bloqs.operators.basic import GATES, Basic
from cobble_bloqs.support.scalars import Scalar, is_zero

_GATE_NAMES = {primitive: name for name, primitive in GATES.items() if primitive}


def oracle_name(source: object) -> str:
    """The class, and a tag that keeps different objects of one class apart in a program."""
    with np.printoptions(threshold=sys.maxsize, precision=17):
        tag = hashlib.sha256(repr(source).encode()).hexdigest()[:6]
    return f"{type(source).__name__}_{tag}"


def unitary_oracle(circuit: Any, facts: Declared, epsilon: Scalar = 0) -> Encoding:
    primitive = primitive_name(circuit) or ""
    if is_zero(epsilon) and (name := _GATE_NAMES.get(primitive.removesuffix("dg"))):
        return facts.match(Basic(name).adjoint() if primitive.endswith("dg") else Basic(name))
    facts.require_alpha(circuit, 1)
    # A unitary is Hermitian exactly if it is its own inverse.
    said = {facts.hermitian, facts.self_inverse} - {None}
    if len(said) > 1:
        raise CobbleError(
            "A unitary is Hermitian exactly if it is self-inverse, so hermitian and self_inverse "
            "cannot differ. Give one of them."
        )

    def oracle(self_inverse: bool) -> Basic:
        return Basic(
            oracle_name(circuit),
            num_qubits=width_of(circuit),
            epsilon=epsilon,
            hermitian=self_inverse,
            self_inverse=self_inverse,
            circuit=circuit,
        )

    if said:
        return checked(oracle(True)) if True in said else oracle(False)
    claimed = _claims_to_be_its_adjoint(circuit) and _is_credible(oracle(True))
    return oracle(claimed)


def _claims_to_be_its_adjoint(circuit: Any) -> bool:
    plain = isinstance(circuit, Bloq) and not isinstance(circuit, CompositeBloq)
    return plain and circuit.adjoint() == circuit


def _is_credible(oracle: Basic) -> bool:
    """Whether a claim holds in simulation or, past that, is one of Qualtran's that we know."""
    if can_check(oracle):
        return refutation(oracle) is None
    # Of Qualtran's bloqs, only a reflection with a complex phase makes the claim falsely.
    return all(
        type(part).__module__.startswith("qualtran.")
        and getattr(part, "global_phase", 1) in (1, -1)
        for part in parts_of(oracle.circuit)
        if isinstance(part, Bloq)
    )

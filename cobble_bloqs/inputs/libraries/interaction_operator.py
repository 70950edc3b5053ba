"""OpenFermion's `InteractionOperator` as integrals over spatial orbitals."""

from itertools import product
from typing import Any

import numpy as np

from cobble_bloqs.chemistry.active_space import PackedIntegrals
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.libraries.integral_arrays import FROM_OPENFERMION, Copies, packed_integrals

_ONE_BODY, _TWO_BODY = (1, 0), (1, 1, 0, 0)
_SPIN_FREE = (
    "A molecule treats both spins alike, with orbital p of spin σ as mode 2p + σ. For any other "
    "operator use encode()."
)


def is_interaction_operator(value: object) -> bool:
    return any(kind.__name__ == "InteractionOperator" for kind in type(value).__mro__)


def spatial_integrals(operator: Any) -> PackedIntegrals:
    """Its terms may be written in any of their equal orders, normal order among them."""
    if others := set(operator.n_body_tensors) - {(), _ONE_BODY, _TWO_BODY}:
        raise CobbleError(f"The operator has terms of the kind {min(others)}. {_SPIN_FREE}")
    one, two = (np.asarray(operator.n_body_tensors[key]) for key in (_ONE_BODY, _TWO_BODY))
    if len(one) % 2:
        raise CobbleError(f"The operator has an odd number of modes, {len(one)}. {_SPIN_FREE}")
    h, unlike = one[::2, ::2], _antisymmetric(two, 0, 1, 1, 0)
    integrals = packed_integrals(h, unlike.transpose(FROM_OPENFERMION), operator.constant)
    # The part between unlike spins fixes all others, and they must agree with it.
    copies = Copies(max(abs(h).max(), abs(unlike).max()))
    if not copies.agree(one[1::2, 1::2] - h, one[::2, 1::2], one[1::2, ::2]):
        raise CobbleError(f"The operator's one-body part depends on spin. {_SPIN_FREE}")
    for p, q, r, s in product(range(2), repeat=4):
        expected = unlike * (p == s and q == r) - unlike.swapaxes(2, 3) * (p == r and q == s)
        if not copies.agree(_antisymmetric(two, p, q, r, s) - expected):
            raise CobbleError(f"The operator's two-body part depends on spin. {_SPIN_FREE}")
    return integrals._replace(notes=integrals.notes + copies.notes("an integral for each spin"))


def _antisymmetric(two: np.ndarray, p: int, q: int, r: int, s: int) -> np.ndarray:
    """The whole coefficient of a†·a†·a·a with these four spins, over its four equal orders."""

    def created(r: int, s: int) -> np.ndarray:
        return two[p::2, q::2, r::2, s::2] - two[q::2, p::2, r::2, s::2].swapaxes(0, 1)

    return created(r, s) - created(s, r).swapaxes(2, 3)

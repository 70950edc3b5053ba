"""The ways to build a polynomial of a matrix, one a file."""

from collections.abc import Callable
from typing import NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.operators.methods.gqet import gqet
from cobble_bloqs.operators.methods.monomial import horner, lcu
from cobble_bloqs.operators.methods.qsvt import qsvt, shared_qsvt
from cobble_bloqs.operators.methods.request import Request
from cobble_bloqs.operators.methods.two_phase import two_phase


class Method(NamedTuple):
    """A method, the optimizer level that may choose it, and what it needs."""

    build: Callable[[Request], Encoding]
    level: int
    needs_monomials: bool = False
    needs_self_inverse: bool = False


# Between methods of equal cost the earlier is chosen.
METHODS = {
    "qsvt": Method(qsvt, level=1),
    "horner": Method(horner, level=1, needs_monomials=True),
    "lcu": Method(lcu, level=1, needs_monomials=True),
    "shared-qsvt": Method(shared_qsvt, level=2),
    "gqet": Method(gqet, level=2, needs_self_inverse=True),
    "two-phase": Method(two_phase, level=2, needs_self_inverse=True),
}


def check_method(name: str, operand: Encoding) -> None:
    if not isinstance(name, str) or name not in METHODS:
        raise CobbleError(f"Unknown method {name!r}. Choose one of: {', '.join(METHODS)}.")
    if METHODS[name].needs_self_inverse and not operand.is_self_inverse():
        raise CobbleError(
            f"Method {name!r} needs a self-inverse circuit, and that of {brief(operand)} is not "
            "known to be one. Declare its oracles self_inverse=True, or use 'shared-qsvt'."
        )

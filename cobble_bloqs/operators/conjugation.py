"""Finding U and U† among the factors of a product."""

from collections.abc import Sequence

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.adjoint import Adjoint
from cobble_bloqs.operators.tensor import Tensor

# A factor looks for its inverse only this far back, so that a long product takes linear time.
_LOOK_BACK = 32


def undoes(a: Encoding, b: Encoding) -> bool:
    """Whether the whole circuits are known to be each other's inverses."""
    pairs = [(a, b)]
    if type(a) is Tensor and type(b) is Tensor and len(a.factors) == len(b.factors):
        pairs = list(zip(a.factors, b.factors, strict=True))
    return all(_is_inverse(x, y) or _is_inverse(y, x) for x, y in pairs)


def _is_inverse(a: Encoding, b: Encoding) -> bool:
    return (isinstance(a, Adjoint) and a.operand == b) or (a == b and a.is_self_inverse())


def cancelling_places(factors: Sequence[Encoding]) -> set[int]:
    """The places of nested pairs U … U†, which cancel once all other factors are left out."""
    paired: set[int] = set()
    waiting: list[int] = []
    for place, factor in enumerate(factors):
        for depth in range(len(waiting) - 1, max(len(waiting) - _LOOK_BACK, 0) - 1, -1):
            if undoes(factors[waiting[depth]], factor):
                paired |= {waiting[depth], place}
                del waiting[depth:]
                break
        else:
            waiting.append(place)
    return paired

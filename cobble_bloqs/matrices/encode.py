from typing import Any

from cobble_bloqs.matrices.from_qualtran import from_qualtran
from cobble_bloqs.operators.encoding import Encoding


def encode(obj: Any) -> Encoding:
    return from_qualtran(obj)

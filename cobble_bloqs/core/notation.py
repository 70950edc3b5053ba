"""Numbers as they are shown in a program's text."""

import math
from collections.abc import Sequence

from cobble_bloqs.errors import brief
from cobble_bloqs.support.scalars import Count, Scalar, inexact, is_symbolic

_LISTED = 64
# Longer numbers tell a reader nothing, and Python prints none past 4,300 digits.
_MOST_BITS_IN_FULL = 256


def number(value: Scalar) -> str:
    if is_symbolic(value):
        return f"({value})" if value.is_Add else str(value)
    rounded = inexact(value)
    return f"({rounded:.12g})" if isinstance(rounded, complex) else str(float(f"{rounded:.12g}"))


def numbers(values: Sequence[Scalar]) -> str:
    more = ["…"] if len(values) > _LISTED else []
    return f"[{', '.join([*map(number, values[:_LISTED]), *more])}]"


def looks_negative(value: Scalar) -> bool:
    return value.could_extract_minus_sign() if is_symbolic(value) else not value.imag and value < 0


def whole(value: Count) -> str:
    """A count in full, or as a power of two where Python would refuse to print its digits."""
    if is_symbolic(value) or value.bit_length() <= _MOST_BITS_IN_FULL:
        return str(value)
    return f"{'about ' * (value.bit_count() > 1)}2^{round(math.log2(value))}"


def basis_text(state: int, qubits: Count) -> str:
    """A basis state by its number or, if that is long, by its first bits."""
    if state.bit_length() <= _MOST_BITS_IN_FULL:
        return str(state)
    return f'"{brief(format(state, "b" if is_symbolic(qubits) else f"0{qubits}b"), 24)}"'

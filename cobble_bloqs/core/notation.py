"""Numbers as they are shown in a program's text."""

from collections.abc import Sequence

from cobble_bloqs.support.scalars import Scalar, inexact, is_symbolic

_LISTED = 64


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

"""Exact arithmetic on short sums of Pauli strings."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from cobble_bloqs.support.scalars import Scalar, exact, is_real, is_symbolic, settle

# The X bits and Z bits of a string; both are set for Y. Qubit 0 is the highest bit.
Bits: TypeAlias = tuple[int, int]
PauliTerms: TypeAlias = dict[Bits, Scalar]

LETTER_BITS = {"I": (0, 0), "X": (1, 0), "Y": (1, 1), "Z": (0, 1)}
_POWERS_OF_I = [1, exact(1j), -1, exact(-1j)]
_MOST_PAIRS = 4096


def letters(bits: Bits, width: int) -> str:
    x, z = bits
    return "".join("IZXY"[2 * (x >> k & 1) + (z >> k & 1)] for k in reversed(range(width)))


def string_product(a: Bits, b: Bits) -> tuple[Bits, int]:
    """The string c and the power k with a·b = iᵏ·c."""
    x, z = a[0] ^ b[0], a[1] ^ b[1]
    ys = (a[0] & a[1]).bit_count() + (b[0] & b[1]).bit_count() - (x & z).bit_count()
    return (x, z), (ys + 2 * (a[1] & b[0]).bit_count()) % 4


def collect(terms: Iterable[tuple[Any, Scalar]]) -> dict[Any, Scalar]:
    """Like terms added exactly, without those that cancel."""
    totals: dict[Any, Scalar] = {}
    for key, weight in terms:
        totals[key] = exact(totals[key]) + exact(weight) if key in totals else weight
    for key, weight in totals.items():
        if is_symbolic(weight):
            totals[key] = exact(settle(weight.expand()))
    return {key: weight for key, weight in totals.items() if weight != 0}


def multiply(factors: Sequence[PauliTerms | None]) -> PauliTerms | None:
    result: PauliTerms = {(0, 0): 1}
    for factor in factors:
        if factor is None or len(result) * len(factor) > _MOST_PAIRS:
            return None
        products = [
            (string_product(a, b), u * v) for a, u in result.items() for b, v in factor.items()
        ]
        result = collect((bits, weight * _POWERS_OF_I[k]) for (bits, k), weight in products)
    return result


def tensor(factors: Sequence[tuple[PauliTerms | None, int]]) -> PauliTerms | None:
    result: PauliTerms = {(0, 0): 1}
    for factor, width in factors:
        if factor is None or len(result) * len(factor) > _MOST_PAIRS:
            return None
        result = {
            (a[0] << width | b[0], a[1] << width | b[1]): u * v
            for a, u in result.items()
            for b, v in factor.items()
        }
    return result


def is_hermitian(terms: PauliTerms | None) -> bool:
    return terms is not None and all(is_real(weight) for weight in terms.values())

"""Read-only arrays that compare by value, so that they can be an operator's argument."""

import hashlib
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property


@attrs.frozen(eq=False, slots=False)
class ByValue(Stored):
    """A record of arrays and numbers, identified by a digest of its fields."""

    def _fields(self) -> tuple[Any, ...]:
        return attrs.astuple(self, recurse=False)

    def __attrs_post_init__(self) -> None:
        for value in self._fields():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256()
        for array in map(np.ascontiguousarray, self._fields()):
            digest.update(f"{array.dtype}{array.shape}".encode())
            digest.update(array.data)
        return digest.digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)


@attrs.frozen(eq=False, slots=False)
class Entries(ByValue):
    """The nonzero values of an array, and their positions when it is flattened."""

    positions: np.ndarray
    values: np.ndarray


def real_if_possible(values: np.ndarray) -> np.ndarray:
    """A float or complex copy, without imaginary parts that are only rounding."""
    values = np.asarray(values)
    if np.iscomplexobj(values) and (abs(values.imag) > 2.0**-50 * abs(values.real)).any():
        return values.astype(complex) + 0.0
    return values.real.astype(float) + 0.0

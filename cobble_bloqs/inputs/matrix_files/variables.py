"""The named values of a NumPy, MATLAB or HDF5 file."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cobble_bloqs.inputs.reading.fields import COEFFICIENT, Role, role_of
from cobble_bloqs.inputs.reading.values import FACTOR_ROLES, as_flag, as_number

_ADDING = {Role.CONSTANT, Role.NUCLEAR}
_ALTERING = _ADDING | FACTOR_ROLES | {Role.ALTERS}


class Variable(NamedTuple):
    """A value that is read only if it is needed.

    Args:
        path: The names of its groups, and then its own.
        shape: None for operator text.
        read: Gives the array, or the bytes of operator text. None for what is never read, such
            as labels, cells and records.
        held: What that is, in words.
    """

    path: tuple[str, ...]
    shape: tuple[int, ...] | None
    read: Callable[[], Any] | None
    is_sparse: bool = False
    held: str = "text, cells or records"

    @property
    def own_name(self) -> str:
        return self.path[-1]

    @property
    def axes(self) -> int:
        """How many axes are longer than 1. Text counts as a matrix, with two."""
        return 2 if self.shape is None else sum(length > 1 for length in self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape or ())

    @property
    def is_array(self) -> bool:
        return self.shape is not None and self.read is not None

    @property
    def is_square(self) -> bool:
        return self.is_array and len(self.shape or ()) == 2 and len(set(self.shape or ())) == 1


def labels(path: tuple[str, ...], count: int) -> Variable:
    """Strings that are not read. One alone is a remark, and has no axis."""
    return Variable(path, (count,) * (count != 1), None, held=f"{count:,} strings")


def scalar_of(each: Variable) -> str:
    """The one number of an array, as text."""
    assert each.read is not None
    return str(each.read().sum())


def _role_beside(name: str) -> Role:
    """A term's coefficient is its own, but a whole matrix's is a scale."""
    return Role.SCALE if name in COEFFICIENT else role_of(name)


def may_alter(name: str) -> bool:
    return _role_beside(name) in _ALTERING


def alters_a_matrix(name: str, value: Any) -> bool:
    """Whether a name is that of a scale, a shift or the like, and its value would have effect."""
    role, number = _role_beside(name), as_number(value)
    if role is Role.ALTERS:
        return as_flag(value) is True
    if role in _ADDING:
        return number not in (None, 0)
    return role in FACTOR_ROLES and number not in (None, 1)

"""What the user asks of the optimizer."""

from __future__ import annotations

from typing import Any

import attrs

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.support.checks import as_fixed_count, as_positive
from cobble_bloqs.support.scalars import is_symbolic

OBJECTIVES = ("queries", "t")


def as_max_qubits(value: Any) -> int | None:
    return None if value is None else as_fixed_count(value, "max_qubits", 1)


def _as_epsilon(value: Any) -> float:
    if is_symbolic(epsilon := as_positive(value, "epsilon", or_zero=True)):
        raise CobbleError(f"optimize needs a number for epsilon, not {epsilon}.")
    return epsilon


def require_among(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise CobbleError(f"{name} is one of {', '.join(map(repr, choices))}, not {brief(value)}.")


@attrs.frozen(kw_only=True)
class Settings:
    """The arguments of `optimize`."""

    level: int = 2
    objective: str = "queries"
    epsilon: float = attrs.field(default=0, converter=_as_epsilon)
    max_qubits: int | None = attrs.field(default=None, converter=as_max_qubits)

    def __attrs_post_init__(self) -> None:
        if self.level not in (1, 2):
            raise CobbleError(f"level must be 1 or 2, not {self.level!r}.")
        if self.objective not in OBJECTIVES:
            raise CobbleError(f"objective must be 'queries' or 't', not {self.objective!r}.")

    def without_limit(self) -> Settings:
        return attrs.evolve(self, max_qubits=None)

    def exact(self) -> Settings:
        return attrs.evolve(self, epsilon=0)

"""What the user asks of the optimizer."""

import attrs

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.rewriting.objective import OBJECTIVES
from cobble_bloqs.support.checks import as_count, as_positive
from cobble_bloqs.support.scalars import is_symbolic


@attrs.frozen(kw_only=True)
class Settings:
    """The arguments of `Encoding.optimize`."""

    level: int
    objective: str
    epsilon: float
    max_qubits: int | None

    def __attrs_post_init__(self) -> None:
        if self.level not in (1, 2):
            raise CobbleError(f"level must be 1 or 2, not {self.level!r}.")
        if self.objective not in OBJECTIVES:
            raise CobbleError(f"objective must be 'queries' or 't', not {self.objective!r}.")
        object.__setattr__(self, "epsilon", as_positive(self.epsilon, "epsilon", or_zero=True))
        if self.max_qubits is not None:
            object.__setattr__(self, "max_qubits", as_count(self.max_qubits, "max_qubits", 1))
        if is_symbolic(self.epsilon):
            raise CobbleError(f"optimize needs a number for epsilon, not {self.epsilon}.")

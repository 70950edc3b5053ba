"""What a chosen circuit remembers."""

from typing import Any

import attrs

from cobble_bloqs.stored import Stored


@attrs.frozen
class Choice(Stored):
    """The question that `cheapest` answered with a circuit.

    Args:
        task: As it was written, or None where the circuit itself holds all of it.
        epsilon: The whole error, or None for an exact program.
        synthesis_error: The share of its rotations, which `estimate` takes by default.
    """

    task: Any = attrs.field(eq=False, repr=False)
    epsilon: float | None = attrs.field(eq=False)
    synthesis_error: float | None
    heuristic: bool = attrs.field(default=False, eq=False)
    max_qubits: int | None = attrs.field(default=None, eq=False, kw_only=True)

"""What a user promised of an operand's spectrum, and what we found."""

from typing import NamedTuple

from cobble_bloqs.errors import FALSE_PROMISE
from cobble_bloqs.polynomials import bounds


class Promise(NamedTuple):
    """A statement that is true, or false with a `correction`, or else unchecked.

    Args:
        is_proved: Whether a true statement was shown, and not only found by an iteration.
    """

    statement: str
    is_true: bool = False
    correction: str | None = None
    is_proved: bool = True

    def sentences(self) -> list[str]:
        if self.correction is not None:
            return [f"{FALSE_PROMISE}: {self.statement}. {self.correction}"]
        if self.is_true and not self.is_proved:
            return [f"Found by iteration, not proved: {self.statement}."]
        return [] if self.is_true else [f"Promised, not checked: {self.statement}."]


def rounded(value: float, up: bool) -> str:
    """Four digits, on the side where the value still holds as a bound."""
    return f"{bounds.rounded(value, up):.4g}"

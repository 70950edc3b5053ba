"""What a user promised of an operand's spectrum, and what we found."""

import decimal
from typing import NamedTuple

from cobble_bloqs.errors import FALSE_PROMISE


class Promise(NamedTuple):
    """A statement that is true, or false with a `correction`, or else unchecked."""

    statement: str
    is_true: bool = False
    correction: str | None = None

    def sentences(self) -> list[str]:
        if self.correction is not None:
            return [f"{FALSE_PROMISE}: {self.statement}. {self.correction}"]
        return [] if self.is_true else [f"Promised, not checked: {self.statement}."]


def rounded(value: float, up: bool) -> str:
    """Four digits, on the side where the value still holds as a bound."""
    context = decimal.Context(4, decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)
    # Twelve digits first, so that 0.5 less its rounding error does not become 0.4999.
    return f"{float(context.create_decimal(f'{value:.12g}')):.4g}"

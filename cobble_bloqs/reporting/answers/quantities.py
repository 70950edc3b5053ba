"""Numbers, shares and times as a reader would say them. A formula stays as it is."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from cobble_bloqs.reporting.model import Cell, Phrase, Worded
from cobble_bloqs.support.scalars import is_symbolic

_POWERS = {6: "million", 9: "billion", 12: "trillion"}
_HOURS_IN = {
    "years": 24 * 365.25,
    "days": 24,
    "hours": 1,
    "minutes": 1 / 60,
    "seconds": 1 / 3600,
    "milliseconds": 1e-3 / 3600,
    "microseconds": 1e-6 / 3600,
}


def amount(value: Cell) -> str:
    """A count in full below a million, and anything else to three digits."""
    if is_symbolic(value):
        return Phrase(value)
    if value == math.inf:
        return "unbounded"
    rounded = Decimal(f"{Decimal(value if isinstance(value, int) else float(value)):.3g}")
    if abs(value) < 1e6 and (value == int(value) or abs(rounded) >= 1000):
        return f"{round(value):,}"
    power = rounded.adjusted() // 3 * 3
    if power in _POWERS:
        return f"{float(rounded.scaleb(-power)):g} {_POWERS[power]}"
    return f"{rounded.normalize():e}" if power > 0 else f"{float(rounded):g}"


def bound(value: Cell, up: bool = True) -> str:
    """As `amount`, but rounded to the side where it still holds."""
    if is_symbolic(value) or value == math.inf:
        return amount(value)
    # Eleven digits first, so that the noise of floats does not move the third.
    digits = Context(3, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(f"{float(value):.11g}")
    return amount(float(digits))


def counted(count: Cell, noun: str, plural: str | None = None) -> str:
    text = Phrase("(", count, ")") if is_symbolic(count) and not count.is_Atom else amount(count)
    return text + " " + (noun if count == 1 else plural or noun + "s")


def duration(hours: float) -> str:
    if hours == math.inf:
        return "out of the model's reach"
    unit = next((name for name, size in _HOURS_IN.items() if hours >= size), "microseconds")
    text = amount(hours / _HOURS_IN[unit])
    return f"{text} {unit.removesuffix('s') if text == '1' else unit}"


def share(part: Cell, whole: Cell) -> Worded | None:
    if is_symbolic(part, whole) or not whole:
        return None
    ratio = part / whole
    return Worded(ratio, "<0.1%" if 0 < ratio < 0.001 else f"{ratio:.1%}")


def worded(value: Cell, words: Callable[[Cell], str] = amount) -> Cell:
    return value if value is None or is_symbolic(value) else Worded(value, words(value))

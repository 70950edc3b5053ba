"""The cheapest circuit that fits, or a refusal that says what would succeed."""

from collections.abc import Callable, Iterable

from cobble_bloqs.choosing.search import Lead, Point, by_rising_cost
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.polynomials import bounds

Leads = Callable[[float], Iterable[Lead | Point]]

# The least error is looked for in steps of this factor, up to so many of them.
_STEP, _MOST_STEPS = 100, 150
# It is then stated to within this factor, with two digits to spare for rounding it up.
_CLOSE = 1.01


def cheapest_point(leads: Leads, epsilon: float, max_qubits: int | None) -> Point:
    """The cheapest that fits.

    Args:
        leads: The circuits of one task within any error.
    """
    if (point := next(by_rising_cost(leads(epsilon), max_qubits), None)) is not None:
        return point
    points = [] if max_qubits is None else list(by_rising_cost(leads(epsilon)))
    raise too_wide(points[-1].qubits) if points else too_precise(leads, epsilon)


def too_wide(qubits: int) -> CobbleError:
    return CobbleError(
        f"No form that we found fits max_qubits: the smallest takes {qubits} logical qubits. "
        "Raise max_qubits."
    )


def too_precise(leads: Leads, epsilon: float) -> CobbleError:
    def succeeds(error: float) -> bool:
        return next(by_rising_cost(leads(error)), None) is not None

    steps = (epsilon * float(_STEP) ** k for k in range(1, _MOST_STEPS + 1))
    if not epsilon or (high := next(filter(succeeds, steps), None)) is None:
        return CobbleError(f"No circuit that we have is within epsilon = {epsilon:.3g}.")
    low = high / _STEP
    while high > _CLOSE * low:
        middle = bounds.rounded((low * high) ** 0.5, up=True)
        low, high = (low, middle) if succeeds(middle) else (middle, high)
    return CobbleError(
        f"No circuit that we have is within epsilon = {epsilon:.3g}: its inputs' own errors, or "
        f"floating point, leave too little. Raise epsilon to {high!r}."
    )

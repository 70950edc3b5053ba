"""Searches over the size of a task: the largest that fits, and where two designs cross."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from qualtran import Bloq

from cobble_bloqs.core.node import Node
from cobble_bloqs.core.substitution import substituted
from cobble_bloqs.costs.estimate import FIELDS, Estimate, costed, estimate
from cobble_bloqs.errors import FALSE_PROMISE, CobbleError, brief, warn_at_caller, warn_of_promise
from cobble_bloqs.support.checks import as_fixed_count, as_positive
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import least_where

Sized = Node | Callable[[int], Node]

_NUMBERS = [name for name in FIELDS if name not in ("uncosted_oracles", "assumptions")]
_HARDWARE = ("hours", "physical_qubits")
_GATE_COUNTS = ("toffolis", "t_gates", "rotations", "t_count", "total_t_count", *_HARDWARE)
# A lattice cannot be shorter than its window, so the first few sizes may not exist.
_MOST_SKIPPED = 16
# A task that still fits at this size does not grow with it.
_ENDLESS = 2**64


def largest(task: Sized, *, low: int = 1, **limits: float) -> int:
    """How large a problem fits: a size that is within all limits, while the next is not.

    Each size is costed in numbers. Costs need not rise at every step, so a larger one may fit too.

    Args:
        task: A program or an algorithm with one symbol, or a function from an integer to one.
        low: The least size to try. A few above it are tried if it cannot be built.
        limits: The most of a field of `Estimate`, or of the `hours` or `physical_qubits` that
            `Estimate.physical()` gives.

    Returns:
        The size.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.largest(cb.laplacian, t_count=100)
        26
    """
    if not limits:
        raise CobbleError("largest needs a limit, such as total_t_count=1e9.")
    for name, limit in limits.items():
        _require_field(name)
        if is_symbolic(as_positive(limit, name, or_zero=True)):
            raise CobbleError(f"The limit on {name} must be a number; got {limit}.")
    sizes = _Sizes("largest", task, needs_symbol=True)

    def excess(size: int) -> str | None:
        for name, limit in limits.items():
            if (figure := sizes.figure(size, name)) > limit:
                return f"its {name} is {figure:.6g}"
        return None

    def is_too_large(size: int) -> bool:
        try:
            return excess(size) is not None
        except CobbleError:  # Doubling may overshoot the sizes that can be built.
            return True

    low = sizes.first_from(as_fixed_count(low, "low"))
    if why := excess(low):
        raise CobbleError(f"Not even the size {low} fits: {why}.")
    for fitting, high in _doubling(low, _ENDLESS):
        if is_too_large(high):
            found = least_where(is_too_large, fitting + 1, high) - 1
            excess(found + 1)  # If it is no limit that stops the next size, this says what does.
            sizes.warn_of_gaps(found, limits)
            return found
    sizes.warn_of_gaps(low, limits)
    raise CobbleError(f"Every size up to {_ENDLESS:.1e} fits. Limit a figure that grows with it.")


def crossover(
    a: Sized, b: Sized, *, low: int = 1, high: int = 10**9, field: str = "total_t_count"
) -> int | None:
    """The problem size at which one design becomes cheaper than another.

    Sizes are costed in numbers, doubling from `low`. So a lead that lasts for less than a doubling
    can be missed.

    Args:
        a: A program or an algorithm with at most one symbol, or a function from an integer to one.
        b: Another.
        low: The least size to try. A few above it are tried if it cannot be built.
        high: The largest.
        field: What to compare: a field of `Estimate`, `hours` or `physical_qubits`.

    Returns:
        A size at which the design that was at first the dearer is the cheaper, while at the size
        before it is not. None if there is none.

    Example:
        >>> import cobble_bloqs as cb
        >>> cb.crossover(cb.laplacian, cb.laplacian(7), field="t_count")
        8
    """
    _require_field(field)
    both = [_Sizes("crossover", task, needs_symbol=False) for task in (a, b)]
    low, high = as_fixed_count(low, "low"), as_fixed_count(high, "high")
    if low > high:
        raise CobbleError(f"low is {low}, above high, {high}.")
    low = max(sizes.first_from(low) for sizes in both)

    def lead(size: int) -> int:
        first, second = (sizes.figure(size, field) for sizes in both)
        return (first < second) - (first > second)

    def has_turned(size: int) -> bool:
        return lead(size) == -at_first

    at_first, found = lead(low), None
    for before, size in _doubling(low, high):
        at_first = at_first or lead(size)
        if at_first and has_turned(size):
            found = least_where(has_turned, before + 1, size)
            break
    for sizes in both:
        sizes.warn_of_gaps(low if found is None else found, [field])
    return found


def _doubling(low: int, high: int) -> Iterator[tuple[int, int]]:
    while low < high:
        yield low, (low := min(max(2 * low, 1), high))


def _require_field(name: object) -> None:
    if name not in (*_NUMBERS, *_HARDWARE):
        raise CobbleError(f"{brief(name)} is none of {', '.join([*_NUMBERS, *_HARDWARE])}.")


class _Sizes:
    """A task's figures at each size."""

    def __init__(self, what: str, task: Any, needs_symbol: bool) -> None:
        self._task, self._cost = task, cache(self._find_cost)
        if isinstance(task, Bloq) or not callable(task):
            symbols = sorted(map(str, costed(what, task).symbols))
            if len(symbols) > 1 or (needs_symbol and not symbols):
                raise CobbleError(
                    f"{what} needs a task with one symbol, or a function from an integer to a "
                    f"task. This one's symbols are: {', '.join(symbols) or 'none'}."
                )

    def _find_cost(self, size: int) -> Estimate:
        if isinstance(self._task, Node):
            values = dict.fromkeys(self._task.symbols, size)
            return estimate(substituted(self._task, values, warn=False))
        return estimate(self._task(size))

    def figure(self, size: int, name: str) -> Any:
        try:
            cost = self._cost(size)
            figure = getattr(cost.physical() if name in _HARDWARE else cost, name)
        except CobbleError as error:
            raise CobbleError(f"At the size {size}: {error}") from error
        if figure is None or is_symbolic(figure):
            raise CobbleError(f"At the size {size}, {name} is no number: {brief(figure)}.")
        return figure

    def first_from(self, low: int) -> int:
        for size in range(low, low + _MOST_SKIPPED):
            try:
                self._cost(size)
            except CobbleError:
                continue
            return size
        self.figure(low, "queries")  # It raises, and says why.
        return low

    def warn_of_gaps(self, size: int, names: Any) -> None:
        """The answer is a bare integer, so nothing else could say what it leaves out."""
        cost = self._cost(size)
        if cost.uncosted_oracles and set(names) & set(_GATE_COUNTS):
            oracles = ", ".join(cost.uncosted_oracles)
            warn_at_caller(f"These gate counts leave out the opaque oracles {oracles}.")
        for sentence in cost.assumptions if isinstance(self._task, Node) else ():
            if sentence.startswith(FALSE_PROMISE):
                warn_of_promise(f"At the size {size}: {sentence}")

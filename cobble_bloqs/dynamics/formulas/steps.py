"""The scheme, the order of the parts and the fewest steps that the bound allows."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy

from cobble_bloqs.dynamics.formulas.phasing import Counts
from cobble_bloqs.dynamics.formulas.schemes import CLOCK_PART, Scheme, Stage, exponentials
from cobble_bloqs.dynamics.formulas.splitting import Splitting
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.gates.t_count import T_PER_TOFFOLI
from cobble_bloqs.polynomials.bounds import count_above, rounded
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import least_where

# What a rotation takes at the usual errors. It only ranks the schemes and the orders of the parts.
T_PER_TURN = 20
# No two unitaries are further apart.
_MOST_ERROR = 2.0
_MOST_STEPS = 2**200
# Where a length is a symbol, the parts are ranked at this one.
_TYPICAL_LENGTH = 1000
# In a formula, the share of the error for the leading power. The higher ones share the rest, but
# for a hundredth that covers what round-off leaves of the lower.
_LEADING_SHARE, _HIGHER_SHARE = 0.75, 0.24


class Steps(NamedTuple):
    """`count` steps of a scheme, through the parts in this order, which err by at most `error`."""

    scheme: Scheme
    order: tuple[int, ...]
    count: Count
    error: Scalar

    @property
    def stages(self) -> list[Stage]:
        return self.scheme.stages(self.order)

    @property
    def passes(self) -> Count:
        """Through `stages`."""
        return self.count * (1 + self.scheme.is_symmetric)

    def runs(self, passes: Count) -> dict[int, Count]:
        """The exponentials of each part."""
        found = exponentials(self.stages, passes, self.scheme.is_symmetric)
        return {part: count for part, count in found.items() if part != CLOCK_PART}


def t_gates_of(counts: Counts) -> float:
    cost = T_PER_TOFFOLI * counts.gates[Gate("and")] + T_PER_TURN * counts.turns
    return _typical(cost)


def _typical(value: Scalar) -> float:
    if is_symbolic(value):
        return float(value.subs(dict.fromkeys(value.free_symbols, _TYPICAL_LENGTH)))
    return float(value)


def _cost(splitting: Splitting, steps: Steps) -> float:
    counts, runs = splitting.counts(None), steps.runs(steps.passes)
    return sum(_typical(times) * t_gates_of(counts[part]) for part, times in runs.items())


def _orders(splitting: Splitting) -> Iterator[tuple[int, ...]]:
    """Where a sweep turns, two exponentials merge. So the dearest parts go at the ends."""
    counts = splitting.counts(None)
    parts = sorted(splitting.parts, key=lambda part: -t_gates_of(counts[part]))
    clock = [] if splitting.schedules.are_constant else [CLOCK_PART]
    order = (*parts[:1], *parts[2:], *clock, *parts[1:2])
    yield from dict.fromkeys([order, order[::-1]])


def _error(
    splitting: Splitting, scheme: Scheme, order: tuple[int, ...], t: Scalar, count: Count
) -> Scalar:
    bound, time = splitting.bound(scheme, order), abs(t) * splitting.scale
    if is_symbolic(time, count, splitting.cells):
        terms = (rounded(c, up=True) * (time / count) ** k for k, c in enumerate(bound) if c)
        return splitting.cells * time * sympy.Add(*terms)
    with np.errstate(over="ignore"):
        error = splitting.cells * time * np.polyval(bound[::-1], time / count)
    return min(float(error) + splitting.schedules.error, _MOST_ERROR)


def given_steps(splitting: Splitting, scheme: Scheme, t: Scalar, count: Count) -> Steps:
    options = [Steps(scheme, order, count, 0) for order in _orders(splitting)]
    best = min(options, key=lambda steps: _cost(splitting, steps))
    return best._replace(error=_error(splitting, scheme, best.order, t, count))


@lru_cache(maxsize=256)
def fewest_steps(
    splitting: Splitting, schemes: tuple[Scheme, ...], t: Scalar, error: Scalar
) -> Steps:
    if is_symbolic(t, error, splitting.cells):
        return _formula(splitting, schemes[-1], t, error)
    if splitting.schedules.error >= error:
        raise CobbleError(
            f"Our best fit of the schedule errs by {splitting.schedules.error:.3g}. Raise epsilon, "
            "or cut the time at each kink, jump or sharp pulse and multiply the pieces."
        )
    options = []
    for scheme in schemes:
        for order in _orders(splitting):

            def error_of(
                count: int, scheme: Scheme = scheme, order: tuple[int, ...] = order
            ) -> float:
                return _error(splitting, scheme, order, t, count)

            most = 1
            while error_of(most) > error and most < _MOST_STEPS:
                most *= 2
            count = least_where(lambda count: error_of(count) <= error, most // 2 + 1, most)
            if (bound := error_of(count)) <= error:
                options.append(Steps(scheme, order, count, bound))
    if not options:
        raise CobbleError(f"No number of steps is within epsilon = {error:.3g}. Raise it.")
    return min(options, key=lambda steps: (_cost(splitting, steps), steps.error))


def _formula(splitting: Splitting, scheme: Scheme, t: Scalar, error: Scalar) -> Steps:
    """So many steps keep each power of the step within its share of the error."""
    orders, time = list(_orders(splitting)), abs(t) * splitting.scale
    order = min(orders, key=lambda each: splitting.bound(scheme, each)[-1])
    bound = splitting.bound(scheme, order)
    powers = [k for k, c in enumerate(bound) if c and k >= min(scheme.order, len(bound) - 1)]
    shares = [_LEADING_SHARE, *[_HIGHER_SHARE / max(len(powers) - 1, 1)] * len(powers)]
    ratio = sympy.sympify(splitting.cells * time / error)
    counts = [
        rounded((bound[k] / share) ** (1 / k), up=True) * ratio ** sympy.Rational(1, k)
        for k, share in zip(powers, shares, strict=False)
    ]
    count = count_above(time * sympy.Max(*counts)) if counts else 1
    return Steps(scheme, order, count, error if counts else 0.0)

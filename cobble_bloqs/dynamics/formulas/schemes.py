"""The formulas, as sweeps through any number of parts, forwards and backwards in turn."""

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cobble_bloqs.support.scalars import Count, is_symbolic

# Among the parts, the one that moves the time of a schedule on. It has no gate.
CLOCK_PART = -1
# Suzuki's order 10 has 625 stages a step, and our bound gains nothing from more.
MOST_ORDER = 10

Stage = tuple[int, float]

# The first coefficients of two parts in turn, from Blanes and Moan, J. Comput. Appl. Math. 142
# (2002): S₆ and S₁₀. The bound assumes no order, so a wrong digit could only cost steps.
_BLANES_MOAN = {
    4: [
        *(0.0792036964311957, 0.209515106613362, 0.353172906049774),
        *(-0.143851773179818, -0.0420650803577195),
    ],
    6: [
        *(0.0502627644003922, 0.148816447901042, 0.413514300428344),
        *(-0.132385865767784, 0.0450798897943977, 0.067307604692185),
        *(-0.188054853819569, 0.432666402578175, 0.541960678450780),
    ],
}


class Scheme(NamedTuple):
    """The sweeps of a step or, if it is symmetric, of its first half."""

    name: str
    order: int
    sweeps: tuple[float, ...]

    @property
    def is_symmetric(self) -> bool:
        return self.order > 1

    def stages(self, parts: Sequence[int]) -> list[Stage]:
        """Each part with its share of the step, in the order in which they act."""
        turns = itertools.cycle([parts, parts[::-1]])
        return merged((part, share) for share in self.sweeps for part in next(turns))


def suzuki(order: int) -> Scheme:
    if order == 1:
        return Scheme("Lie and Trotter's formula", 1, (1.0,))
    sweeps = [0.5, 0.5]
    for k in range(4, order + 1, 2):
        p = 1 / (4 - 4 ** (1 / (k - 1)))
        sweeps = [factor * each for factor in (p, p, 1 - 4 * p, p, p) for each in sweeps]
    name = "Strang's formula" if order == 2 else f"Suzuki's formula of order {order}"
    return Scheme(name, order, tuple(sweeps[: len(sweeps) // 2]))


def _blanes_moan(order: int) -> Scheme:
    sweeps = list(itertools.accumulate(_BLANES_MOAN[order], lambda last, each: each - last))
    return Scheme(
        f"Blanes and Moan's formula of order {order}", order, (*sweeps, 0.5 - sum(sweeps))
    )


# Suzuki's of orders 4 and 6 take more gates than these on every lattice that was tried.
BEST_SCHEMES = (suzuki(2), _blanes_moan(4), _blanes_moan(6))


def merged(stages: Iterable[Stage]) -> list[Stage]:
    """Neighbours of one part are one exponential."""
    runs = itertools.groupby(stages, lambda stage: stage[0])
    return [(part, sum(share for _, share in run)) for part, run in runs]


def in_turn(stages: Sequence[Stage], count: int, mirrored: bool) -> list[Stage]:
    """The stages `count` times, every other time backwards if they are `mirrored`."""
    turns = itertools.cycle([stages, stages[::-1] if mirrored else stages])
    return merged(stage for _ in range(count) for stage in next(turns))


def exponentials(stages: Sequence[Stage], count: Count, mirrored: bool) -> dict[int, Count]:
    """How often each part stands in `in_turn`."""
    if len(stages) < 2:
        return {part: 1 for part, _ in stages}
    found: dict[int, Count] = {p: n * count for p, n in Counter(p for p, _ in stages).items()}
    if mirrored:
        # With symbols the count is not known to be even, so the fewest merges are taken.
        inner = (count - 1) / 2 if is_symbolic(count) else count // 2
        found[stages[-1][0]] -= inner
        found[stages[0][0]] -= count / 2 - 1 if is_symbolic(count) else (count - 1) // 2
    return found

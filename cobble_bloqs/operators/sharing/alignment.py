"""A short common supersequence of words whose letters may commute.

The shortest is hard to find, so the search is exact while it is small and greedy beyond.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

# For each position of a word: its letter, and the positions that must come first as a bit mask.
Word: TypeAlias = tuple[tuple[int, int], ...]
# Letters in order, each with the numbers of the words that use it there.
Schedule: TypeAlias = list[tuple[int, tuple[int, ...]]]

_EXACT_WORDS = 16
_EXACT_WORK = 60_000


class _Waiting(NamedTuple):
    """The words that could take a letter now, their letters to go, and all that still need it."""

    ready: int
    length: int
    needing: int


_PRIORITIES: list[Callable[[_Waiting], tuple[float, ...]]] = [
    lambda w: (w.ready / w.needing, w.length),
    lambda w: (w.ready == w.needing, w.length),
]


@lru_cache(maxsize=512)
def align(words: tuple[Word, ...], costs: tuple[int, ...]) -> Schedule:
    def cost(schedule: Schedule) -> int:
        return sum(costs[letter] for letter, _ in schedule)

    least = _least_cost(words, (0,) * len(words), costs)
    best = _greedy(words, _PRIORITIES[0])
    if cost(best) > least:
        best = min(best, _greedy(words, _PRIORITIES[1]), key=cost)
    if cost(best) > least and len(words) <= _EXACT_WORDS:
        return _shortest(words, costs, cost(best)) or best
    return best


def _next_letters(word: Word, done: int) -> dict[int, int]:
    """The letters that may come next, with their positions."""
    return {
        letter: i
        for i, (letter, before) in enumerate(word)
        if not done >> i & 1 and not before & ~done
    }


def _least_cost(words: Sequence[Word], state: Sequence[int], costs: Sequence[int]) -> int:
    most: dict[int, int] = {}
    for word, done in zip(words, state, strict=True):
        left = Counter(letter for i, (letter, _) in enumerate(word) if not done >> i & 1)
        for letter, count in left.items():
            most[letter] = max(most.get(letter, 0), count)
    return sum(costs[letter] * count for letter, count in most.items())


def _greedy(words: Sequence[Word], priority: Callable[[_Waiting], tuple[float, ...]]) -> Schedule:
    left = [Counter(letter for letter, _ in word) for word in words]
    needing = Counter(letter for counts in left for letter in counts)
    done = [0] * len(words)
    waiting: dict[int, dict[int, int]] = {letter: {} for letter in needing}
    length: Counter[int] = Counter()
    heap: list[tuple[tuple[float, ...], int]] = []
    schedule: Schedule = []

    def key(letter: int) -> tuple[float, ...]:
        state = _Waiting(len(waiting[letter]), length[letter], needing[letter])
        return tuple(-value for value in priority(state))

    def enqueue(moved: Sequence[int]) -> None:
        touched = set()
        for j in moved:
            for letter, position in _next_letters(words[j], done[j]).items():
                if j not in waiting[letter]:
                    waiting[letter][j] = position
                    length[letter] += len(words[j]) - done[j].bit_count()
                    touched.add(letter)
        for letter in touched:
            heapq.heappush(heap, (key(letter), letter))

    enqueue(range(len(words)))
    while heap:
        stamp, letter = heapq.heappop(heap)
        if not waiting[letter] or stamp != key(letter):
            continue
        users, waiting[letter], length[letter] = waiting[letter], {}, 0
        for j, position in users.items():
            done[j] |= 1 << position
            left[j][letter] -= 1
            needing[letter] -= not left[j][letter]
        schedule.append((letter, tuple(sorted(users))))
        enqueue(schedule[-1][1])
    return schedule


def _shortest(words: Sequence[Word], costs: Sequence[int], to_beat: int) -> Schedule | None:
    """A* over how far each word has got. None if nothing shorter turns up within the work limit."""
    start = (0,) * len(words)
    size, work = sum(map(len, words)), 0
    heap = [(0, 0, start)]
    reached: dict[tuple[int, ...], tuple[int, Schedule]] = {start: (0, [])}
    while heap and work < _EXACT_WORK:
        _, negative_cost, state = heapq.heappop(heap)
        spent, schedule = reached[state]
        if spent != -negative_cost:
            continue
        options = [_next_letters(word, done) for word, done in zip(words, state, strict=True)]
        if not any(options):
            return schedule
        for letter in sorted(set().union(*options)):
            users = tuple(j for j, option in enumerate(options) if letter in option)
            after = tuple(
                done | 1 << option[letter] if letter in option else done
                for done, option in zip(state, options, strict=True)
            )
            cost, work = spent + costs[letter], work + size
            bound = cost + _least_cost(words, after, costs)
            if bound < to_beat and (after not in reached or cost < reached[after][0]):
                reached[after] = cost, [*schedule, (letter, users)]
                heapq.heappush(heap, (bound, -cost, after))
    return None

"""The exponential of a layer. Strings of one angle are counted, and each bit of the count turned.

For m strings that takes m − popcount(m) Ands and ⌊log₂ m⌋ + 1 rotations (Gidney 2018).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy

from cobble_bloqs.gates.builder import Builder, Wire, Wires
from cobble_bloqs.gates.primitives import Gate
from cobble_bloqs.support.scalars import Count, is_symbolic
from cobble_bloqs.support.sizes import index_bits, largest

# Fewer strings save no rotation by being counted.
LEAST_COUNTED = 3

# Applies rz of a multiple of the group's angle to a wire.
Turn = Callable[[float, Wire], None]
# Flips a wire where something holds.
Load = Callable[[Wire], None]


class Signed(NamedTuple):
    """±1 times a Pauli string, as runs of a letter: its first qubit, their number, and "x", "y" or
    "z"."""

    runs: tuple[tuple[int, int, str], ...]
    sign: int

    def letters(self) -> Iterator[tuple[int, str]]:
        return ((first + k, letter) for first, count, letter in self.runs for k in range(count))

    def counts(self) -> Counter[str]:
        found = Counter[str]()
        for _, count, letter in self.runs:
            found[letter] += count
        return found


class Phased(NamedTuple):
    """One string; or the first two of three whose product is `tie` = ±1, as XX, YY and ZZ.

    The sum of three such is 2 + tie, less 4 where one And of the two says so.
    """

    strings: tuple[Signed, ...]
    tie: int = 0

    @property
    def loaded(self) -> list[Signed]:
        """The strings whose −1 is looked for."""
        return [each._replace(sign=-each.sign) if self.tie > 0 else each for each in self.strings]


class Group(NamedTuple):
    """Items of one kind and one weight, with how many of the whole system each stands for."""

    size: float
    shape: int
    items: list[Phased]
    copies: list[Count]

    @property
    def is_tied(self) -> bool:
        return bool(self.items[0].tie)

    @property
    def count(self) -> Count:
        return sympy.Add(*self.copies) if is_symbolic(*self.copies) else sum(self.copies)

    def is_counted(self, batch: int | None) -> bool:
        is_enough = is_symbolic(self.count) or self.count >= LEAST_COUNTED
        return self.is_tied or (is_enough and (batch is None or batch >= LEAST_COUNTED))


def batch_sizes(count: int, batch: int | None) -> dict[int, int]:
    """How many batches there are of each size."""
    whole, rest = divmod(count, batch or count)
    sizes = Counter({batch or count: whole})
    sizes.update([rest] if rest >= LEAST_COUNTED else [1] * rest)
    return {1: count} if count < LEAST_COUNTED else {size: n for size, n in sizes.items() if n}


def phase(c: Builder, system: Wires, group: Group, batch: int | None, turn: Turn) -> float:
    """exp(−iθ·Σ items), for `turn` of θ. It leaves out exp(−iθ·x), and returns that x."""
    if not group.is_counted(batch):
        for (string,), _ in group.items:
            _turn_in_place(c, system, string, turn)
        return 0.0
    left_out, start = 0.0, 0
    for size, count in batch_sizes(len(group.items), batch).items():
        for _ in range(count):
            left_out += _phase_by_count(c, system, group.items[start : start + size], turn)
            start += size
    return left_out


def _turn_in_place(c: Builder, system: Wires, string: Signed, turn: Turn) -> None:
    *others, last = [system[qubit] for qubit, _ in string.letters()]

    def gather() -> None:
        for qubit, letter in string.letters():
            for name in {"x": ["h"], "y": ["sdg", "h"], "z": []}[letter]:
                c.gate(name, system[qubit])
        for wire in others:
            c.gate("cx", wire, last)

    with c.conjugated(gather):
        turn(2 * string.sign, last)


def _load(c: Builder, system: Wires, string: Signed, wire: Wire) -> None:
    with c.conjugated(lambda: c.gate("h", wire)):
        for qubit, letter in string.letters():
            c.gate(f"c{letter}", wire, system[qubit])
    if string.sign < 0:
        c.gate("x", wire)


def _phase_by_count(c: Builder, system: Wires, items: Sequence[Phased], turn: Turn) -> float:
    count, is_tied = len(items), bool(items[0].tie)
    bits, ands = count.bit_length(), count - count.bit_count() + count * is_tied
    with c.work(2) as spare, c.work(bits) as total, c.work(ands) as carries:
        fresh = iter(carries)

        def onto_spare(loads: Sequence[Load]) -> None:
            for load, wire in zip(loads, spare, strict=False):
                load(wire)

        def of_item(item: Phased) -> Load:
            loads = [partial(_load, c, system, string) for string in item.loaded]
            if not item.tie:
                return loads[0]
            with c.conjugated(partial(onto_spare, loads)):
                c.gate("and", *spare, wire := next(fresh))
            if item.tie > 0:
                c.gate("x", wire)
            return partial(c.gate, "cx", wire)

        def add(loads: Sequence[Load], digit: Wire) -> Load | None:
            """One or two bits onto a digit. Two give a carry: the majority of the three."""
            carry = next(fresh) if len(loads) == 2 else None
            with c.conjugated(partial(onto_spare, loads)):
                if carry is not None:
                    with c.conjugated(partial(onto_spare, [partial(c.gate, "cx", digit)] * 2)):
                        c.gate("and", *spare, carry)
                    c.gate("cx", digit, carry)
                for wire in spare[: len(loads)]:
                    c.gate("cx", wire, digit)
            return None if carry is None else partial(c.gate, "cx", carry)

        def count_them() -> None:
            column = list(map(of_item, items))
            for digit in total:
                odd = len(column) % 2  # It goes first, while the digit is zero and cannot carry.
                sums = [column[:1]] * odd + [column[k : k + 2] for k in range(odd, len(column), 2)]
                column = [carry for loads in sums if (carry := add(loads, digit)) is not None]

        unit = 4 if is_tied else 2
        with c.conjugated(count_them):
            for j, digit in enumerate(total):
                turn(unit * 2**j, digit)
    highest = sum(2 + item.tie for item in items) if is_tied else count
    return highest - unit * (2**bits - 1) / 2


class Counts(NamedTuple):
    """What `phase` lists, but for its turns."""

    gates: Counter[Gate]
    turns: Count
    work: Count


def counts_for(group: Group, batch: int | None) -> Counts:
    """The gate counts of one exponential of a group. With symbols, an upper bound."""
    gates, is_counted = Counter[str](), group.is_counted(batch)
    for item, copies in zip(group.items, group.copies, strict=True):
        for string in item.loaded:
            letters = string.counts()
            if is_counted:
                once = {f"c{letter}": n for letter, n in letters.items()}
                once |= {"h": 2, "x": int(string.sign < 0)}
            else:
                once = {"h": letters["x"] + letters["y"], "sdg": letters["y"]}
                once["cx"] = letters.total() - 1
            for name, n in once.items():
                gates[name] += n * copies * (2 if is_counted else 1)
        gates["x"] += copies * int(item.tie > 0)
    turns, work, count = group.count, 0, group.count
    if is_counted:
        if is_symbolic(count):
            largest_batch = count if batch is None else batch
            batches = [(largest_batch, 1 if batch is None else count / batch + 2, count - 1)]
        else:
            batches = [
                (m, n, n * (m - m.bit_count())) for m, n in batch_sizes(count, batch).items()
            ]
        ands, tied = sum(each for *_, each in batches), count * int(group.is_tied)
        turns = sum(n * index_bits(m + 1) for m, n, _ in batches)
        # Each pair takes seven CNOTs and each odd bit one. A carry or a tie is loaded twice.
        gates["cx"] += (
            7 * ands + (turns if is_symbolic(count) else count - ands) + 2 * (ands + tied)
        )
        gates["and"] += ands + tied
        work = largest(
            2
            + index_bits(m + 1)
            + m * (1 + group.is_tied)
            - (1 if is_symbolic(m) else m.bit_count())
            for m, *_ in batches
        )
    both = Counter[Gate]()
    for name, n in gates.items():
        both[Gate(name)] += n
        both[Gate(name).adjoint()] += n
    return Counts(both, turns, work)

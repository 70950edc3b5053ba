"""Alias tables: a distribution as buckets that each hold at most two outcomes.

A uniform index and a uniform threshold then sample it. Buckets have size 1 or 2, as a balanced
unary iteration gives them, so Hadamards alone prepare the index for any number of outcomes.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import attrs
import numpy as np

from cobble_bloqs.gates.arithmetic import carry_out
from cobble_bloqs.gates.bloq import CircuitBloq
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.tables.lookup import Groups, looked_up, words_of
from cobble_bloqs.support.scalars import Count
from cobble_bloqs.support.sizes import index_bits


class AliasTable(NamedTuple):
    """For each bucket: its size, its two outcomes, and the second's share."""

    sizes: np.ndarray
    first: np.ndarray
    second: np.ndarray
    shares: np.ndarray

    def thresholds(self, bits: int) -> np.ndarray:
        return np.minimum(np.rint(self.shares * 2.0**bits).astype(np.int64), 2**bits - 1)

    def rounded(self, weights: np.ndarray, bits: int) -> np.ndarray:
        """The weights that thresholds of this many bits give."""
        mass = self.sizes * (weights.sum() / self.sizes.sum())
        moved = mass * (self.thresholds(bits) / 2.0**bits)
        sampled = np.bincount(self.first, mass - moved, len(weights))
        return sampled + np.bincount(self.second, moved, len(weights))

    def words(self, outcomes: np.ndarray, bits: int) -> np.ndarray:
        """For each bucket: its threshold, one outcome's bits, and how the other's differ."""
        first, second = outcomes[self.first], outcomes[self.second]
        return np.hstack([words_of([(self.thresholds(bits), bits)]), first, first ^ second])

    def error(self, weights: np.ndarray, bits: int) -> float:
        """The ℓ₁ distance of the weights from the rounded ones."""
        return float(abs(self.rounded(weights, bits) - weights).sum())


def row_sizes(rows: int) -> np.ndarray:
    """How many index values lead to each row in a balanced unary iteration."""
    counts = np.array([rows])
    for _ in range(index_bits(rows)):
        counts = np.column_stack([(counts + 1) // 2, counts // 2]).ravel()
    return np.diff(np.flatnonzero(counts), append=len(counts))


def alias_table(weights: np.ndarray, rows: int, block: int) -> AliasTable:
    """The alias table in rows × block buckets, which must be at least as many as the weights."""
    sizes = np.repeat(row_sizes(rows), block)
    left = (weights * (sizes.sum() / weights.sum())).tolist()
    # Outcomes by what is left of them: below 1, from 1 to 2, and above 2.
    stacks: tuple[list[int], list[int], list[int]] = ([], [], [])
    small, middle, large = stacks
    for outcome, amount in enumerate(left):
        stacks[(amount >= 1) + (amount > 2)].append(outcome)
    order = np.argsort(-sizes, kind="stable")
    filled, donor = [], 0
    # Each bucket finishes one outcome and tops up from another, the large buckets first.
    for size in sizes[order].tolist():
        if size == 2:
            finishing = (small or middle) if large else (middle or small)
        else:
            finishing = small or (middle if len(middle) == 1 and not large else [])
        own = finishing.pop() if finishing else None
        taken = 0.0 if own is None else min(left[own], size)
        if giving := large or middle or small:
            donor = giving.pop()
            left[donor] = amount = max(left[donor] - (size - taken), 0.0)
            stacks[(amount >= 1) + (amount > 2)].append(donor)
        elif own is not None:
            donor = own
        filled.append((donor if own is None else own, donor, taken / size))
    owns, donors, shares = np.array(filled)[np.argsort(order)].T
    swap = shares > 0.5
    first, second = np.where(swap, [owns, donors], [donors, owns]).astype(int)
    return AliasTable(sizes, first, second, np.where(swap, 1 - shares, shares))


def own_bucket_table(weights: np.ndarray, rows: int, block: int) -> AliasTable:
    """As `alias_table`, but every outcome is the first of some bucket, which so stands for it."""
    sizes, count = np.repeat(row_sizes(rows), block), len(weights)
    # With the largest weights in the large buckets, no donor can be asked for more than it has.
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    own = np.argsort(-weights, kind="stable")[np.minimum(ranks, count - 1)]
    left = weights[own] * (ranks < count) * (sizes.sum() / weights.sum())
    # What the short buckets lack, laid end to end, is met by what the others have to spare.
    short, spare = np.flatnonzero(left < sizes), np.flatnonzero(left >= sizes)
    second, shares = np.arange(len(sizes)), np.zeros(len(sizes))
    if len(short) and len(spare):
        lacks = (sizes - left)[short]
        lacking, given = np.cumsum(lacks), np.cumsum((left - sizes)[spare])
        donors = np.searchsorted(given, lacking - lacks, "right").clip(max=len(spare) - 1)
        second[short], shares[short] = spare[donors], lacks / sizes[short]
        # A donor that gave too much is made whole by the next one.
        served = np.searchsorted(donors, np.arange(len(spare) - 1), "right")
        overdrawn = np.append(0, lacking)[served] - given[:-1]
        second[spare[:-1]], shares[spare[:-1]] = spare[1:], overdrawn / sizes[spare[:-1]]
    return AliasTable(sizes, own, own[second], shares.clip(0, 1))


@attrs.frozen(slots=False)
class UniformNumber(CircuitBloq):
    """Hadamards on a number that `sampled` holds against thresholds, and that has no other use.

    Args:
        thresholds: The distinct ones as 64-bit integers, which as bytes are quick to hash.

    Registers:
        uniform: `bits` qubits.
    """

    bits: int
    thresholds: bytes = attrs.field(repr=False)

    @staticmethod
    def against(words: np.ndarray, bits: int) -> UniformNumber:
        """The number that is compared with the thresholds in `words`, as `sampled` takes them."""
        octets = np.zeros((*words.shape[:2], 8), np.uint8)
        octets[:, :, : -(-bits // 8)] = np.packbits(words[:, :, :bits], axis=2)
        thresholds = np.sort(octets.view(">u8").ravel() >> 64 - bits).astype(np.int64)
        return UniformNumber(bits, thresholds[np.diff(thresholds, prepend=-1) != 0].tobytes())

    @property
    def edges(self) -> np.ndarray:
        """From each edge up to the next, all numbers give the same outcomes."""
        size = 1 << self.bits
        return np.union1d([0, size], size - np.frombuffer(self.thresholds, np.int64))

    @property
    def register_sizes(self) -> dict[str, Count]:
        return {"uniform": self.bits}

    def _describe(self, c: Builder) -> None:
        c.each("h", c.registers["uniform"], self.bits)

    def adjoint(self) -> CircuitBloq:
        return self

    def __str__(self) -> str:
        return f"UniformNumber({self.bits})"


@contextmanager
def spread(
    c: Builder, index: Wires, size: int, uniform: Wires, bits: int, words: np.ndarray
) -> Iterator[None]:
    """Put Hadamards around the body, on the index and the uniform number that `sampled` takes."""

    def hadamards() -> None:
        c.each("h", index, size)
        c.add(UniformNumber.against(words, bits), uniform)

    with c.conjugated(hadamards):
        yield


@contextmanager
def sampled(
    c: Builder,
    index: Wires,
    uniform: Wires,
    bits: int,
    words: np.ndarray,
    one_hot: bool,
    groups: Groups | None = None,
) -> Iterator[Wires]:
    """Hold the bits of the outcome that an index and a uniform number give, or zeros if the control
    is off.

    Args:
        words: Those of `AliasTable.words`, in the shape that `looked_up` takes.
    """
    width = (words.shape[2] - bits) // 2
    with (
        looked_up(c, index, words, one_hot, True, groups) as word,
        c.work(bits + width * one_hot) as work,
    ):
        outcome, difference = word[bits : bits + width], word[bits + width :]

        def choose() -> None:
            with c.part("sampling"):
                carry_out(c, uniform, word[:bits], work, bits)
                for i in c.repeat(width):
                    if one_hot:
                        c.gate("and", work[bits - 1], difference[i], work[bits + i])
                        c.gate("cx", work[bits + i], outcome[i])
                    else:
                        c.gate("ccx", work[bits - 1], difference[i], outcome[i])

        with c.conjugated(choose):
            yield outcome

"""Table lookups whose And count grows as the square root of the table.

Both kinds are undone by running them backwards. Qualtran's `QROAMClean` is undone by measurement
and has no decomposition for that, so its count could not be checked by simulation.
"""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wire, Wires
from cobble_bloqs.gates.tables.layouts import lookup_qubits
from cobble_bloqs.gates.unary_iteration import held_at_each, select, split_point, tally_select
from cobble_bloqs.support.sizes import index_bits


class Groups(NamedTuple):
    """The rows of a ragged table, in groups that a second index picks.

    Args:
        sizes: The rows of each group, at least one.
    """

    wires: Wires
    sizes: Sequence[int]


class _Address(NamedTuple):
    groups: Groups
    high: Wires
    low: Wires
    balanced: bool

    def spans(self) -> list[tuple[int, int, Wires]]:
        """For each group its first row, its size, and the wires that pick among its rows."""
        sizes = self.groups.sizes
        firsts, bits = itertools.accumulate(sizes, initial=0), index_bits(max(sizes))
        return [(next(firsts), size, self.high[bits - index_bits(size) :]) for size in sizes]


@contextmanager
def looked_up(
    c: Builder,
    index: Wires,
    words: np.ndarray,
    one_hot: bool,
    balanced: bool,
    groups: Groups | None = None,
) -> Iterator[Wires]:
    """Hold the word at `index` on fresh wires, or zeros if the control is off.

    Args:
        words: Bits of shape (rows, block, width). The last log₂(block) index wires pick within a
            row, and the others pick the row as `select` does.
        one_hot: Keep a qubit for each row, which halves the Ands.
        balanced: As for `select`.
        groups: With these, the index picks a row within a group, by as many of the last wires as
            that group needs.
    """
    rows, block, width = words.shape
    groups = groups or Groups((), [rows])
    split = index_bits(max(groups.sizes))
    address, control = _Address(groups, index[:split], index[split:], balanced), c.control
    with c.work(lookup_qubits(rows, block, width, one_hot)) as work:

        def compute() -> None:
            read = _from_one_hot if one_hot else _by_swapping
            with c.part("lookup"):
                read(c, control, address, words, work)

        with c.conjugated(compute):
            yield work[:width]


@contextmanager
def decoded(c: Builder, index: Wires, groups: Groups) -> Iterator[Wires]:
    """Hold a qubit for each row, of which the one at the index is set. Words are then free."""
    address = _Address(groups, index[: index_bits(max(groups.sizes))], (), balanced=False)
    with c.work(sum(groups.sizes)) as hot:

        def compute() -> None:
            with c.part("lookup"):
                _decode(c, None, address, hot)

        with c.conjugated(compute):
            yield hot


@contextmanager
def written(c: Builder, hot: Wires, words: np.ndarray) -> Iterator[Wires]:
    """Hold the word of the row that is set among the `decoded` qubits, by CNOTs alone."""
    with c.work(words.shape[1]) as word:

        def write() -> None:
            if c.counting:
                c.each("cx", word, int(np.count_nonzero(words)))
                return
            for row, bit in np.argwhere(words).tolist():
                c.gate("cx", hot[row], word[bit])

        with c.conjugated(write):
            yield word


def _by_swapping(
    c: Builder, control: Wire | None, address: _Address, words: np.ndarray, work: Wires
) -> None:
    """Write a whole row, then swap the wanted word to the front (Low, Kliuchnikov, Schaeffer)."""
    _, block, width = words.shape
    with c.under(control):
        if c.counting:
            _tally_rows(c, address, int(np.count_nonzero(words)))
        else:
            spans = address.spans()
            for group in select(c, address.groups.wires, len(spans)):
                first, rows, high = spans[group]
                for row in select(c, high, rows, address.balanced):
                    for position in np.flatnonzero(words[first + row]).tolist():
                        c.gate("x", work[position])
    for level in range(index_bits(block)):
        half = block * width >> (level + 1)
        for i in c.repeat(half):
            c.gate("cswap", address.low[level], work[i], work[half + i])


def _tally_rows(c: Builder, address: _Address, ones: int) -> None:
    """The iteration over groups and their rows, with groups that are alike counted together."""
    sizes = address.groups.sizes
    tally_select(c, len(sizes))
    alike = Counter(zip(held_at_each(len(sizes), c.control is not None), sizes, strict=True))
    with c.under(ANYWHERE if len(sizes) > 1 else c.control):
        for (held, rows), times in alike.items():
            with c.work(held):
                for _ in c.repeat(times):
                    tally_select(c, rows, address.balanced)
        with c.under(ANYWHERE if max(sizes) > 1 else c.control):
            c.each("x", ANYWHERE, ones)


def _from_one_hot(
    c: Builder, control: Wire | None, address: _Address, words: np.ndarray, work: Wires
) -> None:
    """Each bit of a row is a parity of the rows' qubits; one And picks it by the low index."""
    rows, block, width = words.shape
    hot, rest = work[block * width :][:rows], work[block * width + rows :]
    _decode(c, control, address, hot)
    if block > 1:
        _decode(c, None, _Address(Groups((), [block]), address.low, (), False), rest)
    if c.counting:
        packed = np.packbits(words, axis=2)
        changes = packed[:, 1:] ^ packed[:, :1]
        flips = _ones(packed[:, 0]) + 2 * _ones(changes)
        picked = _ones(np.bitwise_or.reduce(changes, axis=0))
        c.each("cx", work, flips + picked)
        c.each("and", work, picked)
        return
    differences = words[:, 1:] ^ words[:, :1]

    def add_parity(column: np.ndarray, target: Wire) -> None:
        for row in np.flatnonzero(column).tolist():
            c.gate("cx", hot[row], target)

    for bit in range(width):
        add_parity(words[:, 0, bit], work[bit])
        for word in (np.flatnonzero(differences[:, :, bit].any(axis=0)) + 1).tolist():
            add_parity(differences[:, word - 1, bit], rest[-1])
            c.gate("and", rest[word], rest[-1], work[word * width + bit])
            add_parity(differences[:, word - 1, bit], rest[-1])
            c.gate("cx", work[word * width + bit], work[bit])


def _ones(packed: np.ndarray) -> int:
    return int(np.bitwise_count(packed).sum(dtype=np.int64))


def _decode(c: Builder, control: Wire | None, address: _Address, hot: Wires) -> None:
    """Set the one wire of `hot` that `select` would reach."""
    c.gate(*(("x", hot[0]) if control is None else ("cx", control, hot[0])))
    if c.counting:
        count = sum(address.groups.sizes)
        free = int(control is None and count > 1)
        c.each("and", hot, count - 1 - free)
        c.each("cx", hot, count - 1 + free)
        return
    spans, certain = address.spans(), control is None
    _pass_on(c, address.groups.wires, [hot[first] for first, _, _ in spans], False, certain)
    for first, size, high in spans:
        _pass_on(c, high, hot[first : first + size], address.balanced, certain and len(spans) == 1)


def _pass_on(c: Builder, index: Wires, hot: Wires, balanced: bool, certain: bool) -> None:
    """Move what the first wire holds to the one at `index`. If that is surely 1, save an And."""
    stack = [(0, len(hot), 0)]
    while stack:
        first, size, position = stack.pop()
        if size > 1:
            position, half = split_point(size, position, index_bits(len(hot)), balanced)
            if size == len(hot) and certain:
                c.gate("cx", index[position], hot[half])
            else:
                c.gate("and", hot[first], index[position], hot[first + half])
            c.gate("cx", hot[first + half], hot[first])
            stack += [(first, half, position + 1), (first + half, size - half, position + 1)]


def words_of(fields: Iterable[tuple[np.ndarray, int]]) -> np.ndarray:
    """A row of bits for each entry, from fields of integers and their widths. High bits lead."""
    columns = []
    for values, bits in fields:
        octets = (
            np.asarray(values).astype(">u8").view(np.uint8).reshape(-1, 8)[:, (64 - bits) // 8 :]
        )
        columns.append(np.unpackbits(octets, axis=1).view(bool)[:, -bits % 8 :])
    return np.hstack(columns)

"""The terms of a Pauli sum as positive weights on words of bits, and the gates that read those."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.tables.lookup import words_of
from cobble_bloqs.gates.unary_iteration import select, tally_select
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.sizes import index_bits


class Outcomes(NamedTuple):
    """The terms as positive weights on iᵖ·Xˣ·Zᶻ. A complex coefficient makes two of them.

    Args:
        bits: For each outcome, one bit for each of `gates`, and then the addresses.
        gates: What each bit controls, in order: a gate, and its qubit unless it is a phase.
        addressed: The letter of each address. That is a flag and the number of a qubit.
    """

    weights: np.ndarray
    bits: np.ndarray
    gates: list[tuple[str, int | None]]
    addressed: tuple[str, ...] = ()

    def apply(self, c: Builder, word: Wires, system: Wires, qubits: int) -> None:
        """The string that the word holds. With the control off it is zero, and so needs none."""
        with c.under(None):
            for i, (name, qubit) in enumerate(self.gates):
                c.gate(name, word[i], *([] if qubit is None else [system[qubit]]))
        size = 1 + index_bits(qubits)
        for k, letter in enumerate(self.addressed):
            flag, number = word[len(self.gates) + k * size], word[len(self.gates) + k * size + 1 :]
            with c.part("selection"), c.under(flag):
                if c.counting:
                    tally_select(c, qubits)
                    c.each(letter, ANYWHERE, qubits)
                    continue
                for qubit in select(c, number[: size - 1], qubits):
                    c.gate(letter, system[qubit])


def _parts(table: PauliTable) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each outcome its term, its weight, and the two bits of its power of i."""
    parts = np.column_stack([table.coefficients.real, table.coefficients.imag])
    rows, imaginary = np.nonzero(parts)
    values = parts[rows, imaginary]
    turns = table.y_counts[rows] + imaginary + 2 * (values < 0)
    return rows, abs(values), np.column_stack([turns & 1, turns & 2]).astype(bool)


def _used(bits: np.ndarray, gates: list[tuple[str, int | None]]) -> tuple[np.ndarray, list]:
    used = np.flatnonzero(bits.any(axis=0))
    return bits[:, used], [gates[k] for k in used]


_PHASES: list[tuple[str, int | None]] = [("s", None), ("z", None)]


@lru_cache(maxsize=256)
def outcomes_of(table: PauliTable) -> Outcomes:
    """The outcomes, with each Pauli string written as a Z bit and an X bit for each qubit."""
    rows, weights, phases = _parts(table)
    bits = np.hstack([table.unpacked(table.z[rows]), table.unpacked(table.x[rows]), phases])
    gates = [(name, q) for name in ("cz", "cx") for q in range(table.qubits)]
    return Outcomes(weights, *_used(bits, [*gates, *_PHASES]))


def most_letters(table: PauliTable) -> tuple[int, int]:
    """The most Z bits and the most X bits of any string."""
    zs, xs = (
        int(np.bitwise_count(side).sum(axis=1, dtype=int).max()) for side in (table.z, table.x)
    )
    return zs, xs


@lru_cache(maxsize=256)
def addressed_outcomes_of(table: PauliTable) -> Outcomes:
    """The outcomes, with each letter written as its qubit's address. It suits sparse strings."""
    rows, weights, phases = _parts(table)
    fields, letters, size = [], "", index_bits(table.qubits)
    for letter, side, count in zip("zx", (table.z, table.x), most_letters(table), strict=True):
        terms, qubits = np.nonzero(table.unpacked(side[rows]))
        addresses = np.zeros((count, len(rows)), np.int64)
        addresses[np.arange(len(terms)) - np.searchsorted(terms, terms), terms] = 1 << size | qubits
        fields += [(column, size + 1) for column in addresses]
        letters += letter * count
    bits, gates = _used(phases, _PHASES)
    return Outcomes(weights, np.hstack([bits, words_of(fields)]), gates, tuple(letters))

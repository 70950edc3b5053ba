"""Real sums of mutually anticommuting Pauli strings, which are multiples of a unitary."""

import itertools
import math
from collections.abc import Callable
from functools import cache

import attrs
import numpy as np

from cobble_bloqs.core.paulis import letters, string_product
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.multiplexed import beyond_rounding, moved_by
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum, apply_string
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar

# Grouping takes time quadratic in the strings, so only up to this many are tried in several orders.
FEW_STRINGS = 256
# On nearest-neighbour models in up to three dimensions, more orders find no lower α.
_ORDERS = 24


@attrs.frozen(eq=False, repr=False, slots=False)
class AnticommutingSum(PauliSum):
    """V·P₀·V† with α = ‖c‖₂ and no ancilla, where V turns P₀ towards each other string in turn.

    Queries are counted as the letters of the strings, as for `PauliSum`.

    References:
        Izmaylov, Yen, Lang and Verteletskyi 2020; Loaiza and Izmaylov 2023.
    """

    @property
    def construction(self) -> str:
        return "rotations among anticommuting strings"

    def _find_ancillas(self) -> Count:
        return 0

    def _find_alpha(self) -> Scalar:
        return math.hypot(*self.table.coefficients)

    @cached_property
    def _angles(self) -> np.ndarray:
        """The turn towards each string after the first, from the last one back."""
        first, *others = self.table.coefficients
        kept = np.hypot.accumulate([abs(first), *others[::-1]])[:-1]
        return np.arctan2(math.copysign(1, first) * np.array(others[::-1]), kept)

    def _find_epsilon(self) -> Scalar:
        return beyond_rounding(abs(moved_by(self._angles)).sum()) * self.alpha

    def _describe(self, c: Builder) -> None:
        table, system = self.table, c.registers["system"]

        def turn_back() -> None:
            for k, angle in zip(range(len(table) - 1, 0, -1), self._angles.tolist(), strict=True):
                bits, power = string_product(table.bits(k), table.bits(0))
                _rotate_about(c, letters(bits, table.qubits), angle * (2 - power), system)

        with c.conjugated(turn_back):
            c.rotate("gphase", math.pi * (table.coefficients[0] < 0))
            apply_string(c, table.label(0), system)


def _rotate_about(c: Builder, label: str, angle: float, system: Wires) -> None:
    """exp(−i·angle·P/2)."""
    support = [qubit for qubit, letter in enumerate(label) if letter != "I"]

    def to_parity() -> None:
        for qubit in support:
            for name in {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}[label[qubit]]:
                c.gate(name, system[qubit])
        for a, b in itertools.pairwise(support):
            c.gate("cx", system[a], system[b])

    with c.conjugated(to_parity):
        c.rotate("rz", angle, system[support[-1]])


def anticommuting_groupings(table: PauliTable) -> list[list[np.ndarray]]:
    """Ways to take disjoint groups of two or more rows, those that lower α most first.

    One is grown from the largest coefficients, which keeps equal ones together and so saves
    rotations. Another follows if some other order gives a lower α.
    """
    # Rounded, so that neither the scale nor round-off decides between equal groupings.
    sizes = np.round(abs(table.coefficients) / abs(table.coefficients).max(), 9)

    def change(group: np.ndarray) -> float:
        return math.hypot(*sizes[group]) - math.fsum(sizes[group])

    orders, random = [np.argsort(-sizes, kind="stable")], np.random.default_rng(0)
    for attempt in range(_ORDERS if len(table) <= FEW_STRINGS else 0):
        order = random.permutation(len(sizes))
        orders.append(order if attempt % 2 else order[np.argsort(-sizes[order], kind="stable")])
    anticommuting = cache(table.anticommutes_with)
    groupings = [_greedy_groups(anticommuting, order) for order in orders]
    best = min(groupings, key=lambda groups: round(math.fsum(map(change, groups)), 9))
    return [
        sorted(each, key=change)
        for each in groupings[:1] + ([best] if best is not groupings[0] else [])
    ]


def _greedy_groups(
    anticommuting: Callable[[int], np.ndarray], free: np.ndarray
) -> list[np.ndarray]:
    groups = []
    while len(free):
        group, fitting = [], free
        while len(fitting):
            group.append(int(fitting[0]))
            fitting = fitting[anticommuting(group[-1])[fitting]]
        free = free[(free[:, None] != group).all(axis=1)]
        if len(group) > 1:
            groups.append(np.array(sorted(group)))
    return groups

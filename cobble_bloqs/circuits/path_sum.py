"""A column as an exact sum over all paths, for circuits with too many Hadamards to list them.

Each Hadamard adds a variable, and each wire holds a Boolean function of the variables as a binary
decision diagram (Bryant 1986). Comparisons and lookups keep those small.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import TypeAlias

from cobble_bloqs.circuits.columns import Vector
from cobble_bloqs.circuits.sparse_state import TooLargeError
from cobble_bloqs.circuits.wide_state import FLIPS
from cobble_bloqs.gates.primitives import Gate, matrix_of

Placed: TypeAlias = tuple[Gate, list[int]]

# Each variable is a level of recursion.
_MOST_VARIABLES = 200
# Remembered results: about half a gigabyte, and some ten seconds.
_MOST_ENTRIES = 3 * 10**6
_QUARTER_TURNS = {"s": 1, "z": 2, "cz": 2, "sdg": 3}


def _require(holds: bool) -> None:
    if not holds:
        raise TooLargeError("The circuit is too large to simulate as a sum over paths.")


class _Diagrams:
    """Boolean functions as numbers, equal only if the functions are. 0 and 1 are the constants."""

    def __init__(self) -> None:
        self.nodes = [(_MOST_VARIABLES, 0, 0), (_MOST_VARIABLES, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._results: dict[tuple[bool, int, int], int] = {}

    def node(self, variable: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = variable, low, high
        if key not in self._numbers:
            self._numbers[key] = len(self.nodes)
            self.nodes.append(key)
        return self._numbers[key]

    def halves(self, function: int, variable: int) -> tuple[int, int]:
        top, low, high = self.nodes[function]
        return (low, high) if top == variable else (function, function)

    def xor(self, a: int, b: int) -> int:
        result = self._combine(True, a, b)
        self._results[True, min(result, b), max(result, b)] = a  # For when it is undone.
        return result

    def all_of(self, *functions: int) -> int:
        return reduce(lambda a, b: self._combine(False, a, b), functions, 1)

    def _combine(self, xor: bool, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == 0:
            return b if xor else 0
        if a == b or a == 1 and not xor:
            return 0 if xor else b
        if (result := self._results.get((xor, a, b))) is None:
            _require(len(self._results) < _MOST_ENTRIES)
            variable = min(self.nodes[a][0], self.nodes[b][0])
            (a0, a1), (b0, b1) = self.halves(a, variable), self.halves(b, variable)
            result = self.node(variable, self._combine(xor, a0, b0), self._combine(xor, a1, b1))
            self._results[xor, a, b] = result
        return result


class PathSum:
    """For Hadamards, classical gates and quarter turns. The system is on the lowest wires."""

    def __init__(self, gates: Sequence[Placed], system: int) -> None:
        self._gates, self._system, self._diagrams = gates, system, _Diagrams()
        self._last = {wire: k for k, (_, wires) in enumerate(gates) for wire in wires}
        self._sums: dict[tuple[int, ...], Vector] = {}
        known = {*FLIPS, *_QUARTER_TURNS, "h", "y", "cy", "swap", "cswap", "gphase"}
        _require(all(gate.name in known for gate, _ in gates))

    def column(self, state: int) -> Vector:
        d = self._diagrams
        held: dict[int, int] = defaultdict(int, {w: state >> w & 1 for w in range(self._system)})
        variables, factor, imaginary, negative = 0, 1 + 0j, 0, 0
        for k, (gate, wires) in enumerate(self._gates):
            name, values = gate.name, [held[wire] for wire in wires]
            turns = [(_QUARTER_TURNS[name], values)] if name in _QUARTER_TURNS else []
            if name == "gphase":
                factor *= complex(matrix_of(gate)[0, 0])
            elif name == "h" and wires[0] >= self._system and self._last[wires[0]] == k:
                held[wires[0]] = 0  # Only this outcome is in the block.
                factor /= math.sqrt(2)
            elif name == "h":
                _require(variables < _MOST_VARIABLES)
                held[wires[0]] = d.node(variables, 0, 1)
                turns = [(2, [held[wires[0]], *values])]
                variables += 1
                factor *= math.sqrt(2)  # 1/√2, and 2 because paths are averaged.
            elif name in ("swap", "cswap"):
                differ = d.all_of(*values[:-2], d.xor(*values[-2:]))
                for wire in wires[-2:]:
                    held[wire] = d.xor(held[wire], differ)
            elif name not in _QUARTER_TURNS:
                held[wires[-1]] = d.xor(values[-1], d.all_of(*values[:-1]))
                # Paths with a dirty target might cancel, so only a list of states can judge them.
                _require(not {"and": values[-1], "unand": held[wires[-1]]}.get(name))
                if name in ("y", "cy"):
                    turns = [(1, values[:-1]), (2, values)]
            for quarters, conditions in turns:
                where = d.all_of(*conditions)
                if quarters & 1:
                    negative = d.xor(negative, d.all_of(imaginary, where))
                    imaginary = d.xor(imaginary, where)
                if quarters & 2:
                    negative = d.xor(negative, where)
        kept = d.all_of(*(d.xor(f, 1) for wire, f in held.items() if wire >= self._system))
        mean = self._mean((kept, imaginary, negative, *(held[w] for w in range(self._system))))
        return {row: factor * value for row, value in mean.items()}

    def _mean(self, functions: tuple[int, ...]) -> Vector:
        """Over all paths, given whether each is kept, its two bits of phase, and its row's bits."""
        kept, imaginary, negative, *bits = functions
        if not kept:
            return {}
        if max(functions) <= 1:
            return {sum(bit << k for k, bit in enumerate(bits)): 1j**imaginary * (-1) ** negative}
        if functions not in self._sums:
            _require(len(self._sums) * len(functions) < 8 * _MOST_ENTRIES)
            variable = min(self._diagrams.nodes[f][0] for f in functions)
            mean: Vector = defaultdict(complex)
            for half in zip(*(self._diagrams.halves(f, variable) for f in functions), strict=True):
                for row, value in self._mean(half).items():
                    mean[row] += value / 2
            self._sums[functions] = mean
        return self._sums[functions]

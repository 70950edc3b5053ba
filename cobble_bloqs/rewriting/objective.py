"""What makes one program better than another."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import sympy

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.operators.product import Product
from cobble_bloqs.rewriting.inequalities import ROUNDING, at_most
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Count, Scalar, is_symbolic
from cobble_bloqs.support.sizes import times, total

# A gain below this is rounding, and counts as a tie.
_GAIN = 1e-9
# Two forms of one program may bound the same error this differently.
SAME_ERROR = 1e-6
_DEGREE = sympy.Dummy(nonnegative=True)


class Score(NamedTuple):
    """What is to be minimized: each count times α, the first outweighing the later ones.

    Args:
        guards: Other measures of the last count, which must not rise either.
    """

    counts: tuple[Count, ...]
    guards: tuple[Count, ...]
    alpha: Scalar

    @property
    def is_symbolic(self) -> bool:
        return is_symbolic(self.alpha, *self.counts)


class Objective:
    """Compares programs for the same matrix, as parts of `program`.

    Args:
        name: "queries" or "t".
        extra_qubits: The most qubits, beside the system's, that a part may take.
        exact: Whether a rewrite must leave `epsilon` as it is.
    """

    def __init__(
        self, name: str, program: Encoding, extra_qubits: int | None = None, exact: bool = True
    ) -> None:
        self.name = name
        self.extra_qubits = extra_qubits
        self._scores: dict[Encoding, Score] = {}
        self._sizes = _size_symbols(program)
        # A formula for the whole can only be lowered safely by parts that give up nothing.
        self.symbolic = self.score(program).is_symbolic
        self._exact = exact
        self._guards_error = exact and _has_real_error(program)

    @property
    def mode(self) -> object:
        """All that the comparisons take from the program."""
        return self.symbolic, self._guards_error, frozenset(self._sizes), self.extra_qubits

    def score(self, program: Encoding) -> Score:
        if program not in self._scores:
            try:
                self._scores[program] = self._measure(program)
            except CobbleError:  # A polynomial past the float range loses to anything.
                self._scores[program] = Score((math.inf,) * (1 + (self.name == "t")), (), math.inf)
        return self._scores[program]

    def _measure(self, program: Encoding) -> Score:
        alpha = program.alpha
        alpha = math.inf if not is_symbolic(alpha) and math.isnan(alpha) else alpha
        if self.name == "queries":
            return Score((program.queries(),), (), alpha)
        gates = program.resources.gates
        opaque = total(uncosted_queries(program).values())
        if is_symbolic(gates.rotation, gates.total_t_count()):
            return Score((opaque, gates.total_t_count()), (gates.rotation,), alpha)
        return Score((opaque, t_count(gates)), (gates.total_t_count(),), alpha)

    def excess(self, program: Encoding) -> int:
        if self.extra_qubits is None:
            return 0
        return max(program.logical_qubits - program.system_bitsize - self.extra_qubits, 0)

    def dominates(self, new: Encoding, old: Encoding) -> bool:
        """Whether `new` is no dearer than `old` in any larger program."""
        a, b = self.score(new), self.score(old)
        return self._counts_at_most(a, b) and at_most(a.alpha, b.alpha, self._sizes)

    def _counts_at_most(self, a: Score, b: Score) -> bool:
        if a.counts[0] != b.counts[0]:
            return self._count_at_most(a.counts[0], b.counts[0])
        pairs = zip(a.counts[1:] + a.guards, b.counts[1:] + b.guards, strict=False)
        return all(self._count_at_most(x, y) for x, y in pairs)

    def _count_at_most(self, new: Count, old: Count) -> bool:
        return at_most(new, old, self._sizes) if is_symbolic(new, old) else new <= old

    def allows(self, new: Encoding, old: Encoding, keeps_alpha: bool = False) -> bool:
        """Whether `new` may replace `old` at all, whatever else is on offer.

        Args:
            keeps_alpha: `new` came about by steps that never raise α where there are symbols.
        """
        a, b = self.score(new), self.score(old)
        if math.inf not in a.counts and self._exact and self._loses_precision(new, old):
            return False
        if self.excess(new) != self.excess(old):
            return self.excess(new) < self.excess(old)
        if (
            keeps_alpha
            and self.symbolic
            and (is_symbolic(a.alpha, b.alpha) or at_most(a.alpha, b.alpha))
        ):
            return self._counts_at_most(_at_one_degree(a), _at_one_degree(b))
        if self.symbolic or a.is_symbolic or b.is_symbolic:
            return self.dominates(new, old)
        if _compare(_cost(a, a.counts[0]), _cost(b, b.counts[0])) < 0:
            return True
        pairs = zip(a.guards, b.guards, strict=False)
        return all(_compare(_cost(a, x), _cost(b, y)) <= 0 for x, y in pairs)

    def _loses_precision(self, new: Encoding, old: Encoding) -> bool:
        if self._guards_error and _adds_error(new, old):
            return True
        comparable = math.inf not in self.score(old).counts
        return comparable and new.overrun > old.overrun * (1 + SAME_ERROR)

    def prefers(self, new: Encoding, old: Encoding) -> bool:
        """A strict order: cheaper first, and among equals the simpler."""
        a, b = self.score(new), self.score(old)
        if new == old or math.inf in a.counts:
            return False
        if math.inf in (a.alpha, b.alpha) and not (a.is_symbolic or b.is_symbolic):
            return (a.alpha, a.counts) < (b.alpha, b.counts)
        if self.excess(new) != self.excess(old):
            return self.excess(new) < self.excess(old)
        if self.symbolic or a.is_symbolic or b.is_symbolic:
            return self._prefers_formula(new, old)
        for x, y in zip(self._ranks(new), self._ranks(old), strict=False):
            if not is_symbolic(x, y) and (order := _compare(x, y)):
                return order < 0
        return _is_simpler(new, old)

    def _ranks(self, program: Encoding) -> Iterator[Scalar]:
        """The objective and then what breaks its ties, each worked out only if it is needed."""
        score = self.score(program)
        yield from (_cost(score, count) for count in score.counts)
        if self.name == "queries":
            yield _cost(score, t_count(program.resources.gates))
        yield program.logical_qubits - program.system_bitsize
        yield _cost(score, program.queries())
        yield score.alpha

    def _prefers_formula(self, new: Encoding, old: Encoding) -> bool:
        a, b = self.score(new), self.score(old)
        if (fewer := self._counts_at_most(a, b)) != self._counts_at_most(b, a):
            return fewer
        lower, higher = (
            at_most(a.alpha, b.alpha, self._sizes),
            at_most(b.alpha, a.alpha, self._sizes),
        )
        # Equal gate formulas may hide angles that turn out special in one form only.
        return lower if lower != higher else self.name == "queries" and _is_simpler(new, old)


def _at_one_degree(score: Score) -> Score:
    """Where α has not risen, no function's degree has, so one symbol may stand for them all."""
    counts = [
        c.replace(sympy.ceiling, lambda _: 1 + _DEGREE) if is_symbolic(c) else c
        for c in score.counts
    ]
    return score._replace(counts=tuple(counts))


def _cost(score: Score, count: Count) -> float:
    return times(count, score.alpha)


def _compare(new: float, old: float) -> int:
    return -1 if new < old * (1 - _GAIN) else int(new > old * (1 + ROUNDING))


def _is_simpler(new: Encoding, old: Encoding) -> bool:
    if new.tree_size != old.tree_size or is_symbolic(new.ancilla_bitsize, old.ancilla_bitsize):
        return new.tree_size < old.tree_size
    return new.ancilla_bitsize < old.ancilla_bitsize


def _has_real_error(program: Encoding) -> bool:
    try:
        return not is_symbolic(program.epsilon, program.alpha) and (
            program.epsilon > 1e-8 * program.alpha
        )
    except CobbleError:
        return False


def _adds_error(new: Encoding, old: Encoding) -> bool:
    """Whether `new` has more error than `old`, beyond what any solved polynomial's phases add."""
    return new.epsilon > old.epsilon * (1 + SAME_ERROR) + 1e-9 * new.alpha


def _size_symbols(program: Encoding) -> set[sympy.Symbol]:
    sizes = set()
    for node in bottom_up(program, lambda n: n.operands if n.symbols else (), itself):
        if isinstance(node, Product):
            sizes.add(node.power)
        elif not node.operands:
            sizes |= {node.alpha, node.system_bitsize, node.ancilla_bitsize}
    return {size for size in sizes if isinstance(size, sympy.Symbol)}

"""`optimize` and `explain`: passes are repeated for as long as one gains."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.explanation import Explanation, Rewrite
from cobble_bloqs.rewriting.objective import OBJECTIVES, Objective
from cobble_bloqs.rewriting.retuning import retuned
from cobble_bloqs.rewriting.search import Found, Search
from cobble_bloqs.support.checks import as_count, as_positive
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import times

_MOST_RETRIES = 8


def optimize(program: Encoding, *settings: Any) -> Encoding:
    return _found(program, settings, tracing=False).program


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A search keeps what it builds, so collections free little, yet take 40% of a long one."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def _found(program: Encoding, settings: tuple[Any, ...], tracing: bool) -> Found:
    # A symbolic factor in front does not stop the rest from being compared as numbers.
    if not (isinstance(program, Sum) and len(program.terms) == 1 and is_symbolic(*program.weights)):
        return _Optimizer(program, *settings, tracing=tracing).result()
    level, objective, _, max_qubits = settings
    found = _Optimizer(program.terms[0], level, objective, 0, max_qubits, tracing=tracing).result()
    trace = tuple((rule, program.with_operands([step])) for rule, step in found.trace)
    result = program.with_operands([found.program])
    return Found(declared_hermitian(result) if program.is_hermitian() else result, trace)


def explain(program: Encoding, *settings: Any) -> Explanation:
    rewrites = []
    for rule, step in _found(program, settings, tracing=True).trace:
        count = step.queries() if settings[1] == "queries" else t_count(step.resources.gates)
        rewrites.append(Rewrite(rule, step.queries(), step.alpha, times(count, step.alpha)))
    return Explanation(rewrites)


class _Optimizer:
    def __init__(
        self,
        program: Encoding,
        level: int,
        objective: str,
        epsilon: float,
        max_qubits: int | None,
        *,
        tracing: bool,
    ) -> None:
        if level not in (1, 2):
            raise CobbleError(f"level must be 1 or 2, not {level!r}.")
        if objective not in OBJECTIVES:
            raise CobbleError(f"objective must be 'queries' or 't', not {objective!r}.")
        self.program, self.level, self.objective, self._tracing = program, level, objective, tracing
        _ = program.alpha  # A program that has no cost says why here, not within the search.
        self._epsilon = as_positive(epsilon, "epsilon", or_zero=True)
        self._passes: dict[object, Found] = {}
        self._extra_qubits = None
        if max_qubits is not None:
            self._extra_qubits = as_count(max_qubits, "max_qubits", 1) - program.system_bitsize
            if is_symbolic(self._extra_qubits, program.logical_qubits):
                raise CobbleError("max_qubits needs qubit counts in numbers. Use subs() first.")
        if is_symbolic(self._epsilon):
            raise CobbleError(f"optimize needs a number for epsilon, not {epsilon}.")

    def result(self) -> Found:
        found = self._fixed_point(self._approximated(), self.level)
        if self._judge(found.program).excess(found.program):
            raise CobbleError(
                f"No form that we found fits max_qubits: the smallest takes "
                f"{found.program.logical_qubits} logical qubits. Raise max_qubits."
            )
        return found

    def _approximated(self) -> Found:
        """Spend epsilon: each leaf errs in proportion to its α, less until the whole is within."""
        program, exact = self.program, Found(self.program)
        if not self._epsilon or self.level == 1 or self.objective != "t":
            return exact
        if is_symbolic(program.alpha, program.epsilon) or not 0 < program.alpha < math.inf:
            return exact
        judge = Objective("t", program, self._extra_qubits, exact=False)
        precision = min(self._epsilon / program.alpha, 0.25)
        for _ in range(_MOST_RETRIES):
            found = self._fitted_pass(program, 2, "t", precision)
            added = found.program.epsilon - program.epsilon
            if added <= self._epsilon:
                wins = judge.prefers(found.program, program) and judge.allows(
                    found.program, program
                )
                return found if wins else exact
            precision *= max(min(0.9 * self._epsilon / added, 0.7), 1e-4)
        return exact

    def _fitted_pass(self, program: Encoding, level: int, name: str, precision: float = 0) -> Found:
        """A part that fits the qubits may not fit within the whole, so leave it less room."""
        room = self._extra_qubits
        found = self._pass(program, level, name, precision, room)
        for attempt in range(0 if room is None else _MOST_RETRIES):
            judge = self._judge(program)
            if not (excess := judge.excess(found.program)):
                break
            room = max(room - excess * 2**attempt, 0)
            tighter = self._pass(program, level, name, precision, room)
            found = min(found, tighter, key=lambda each: judge.excess(each.program))
            if not room:
                break
        return found

    def _judge(self, program: Encoding) -> Objective:
        return Objective(self.objective, program, self._extra_qubits)

    def _fixed_point(self, found: Found, level: int) -> Found:
        """A pass depends on its input alone, so where none gains, none will on a second call."""
        while True:
            start = found.program
            judge = self._judge(start)
            best = Found(start)
            # A pass under another objective, or on numbers alone, may have raised α.
            kept = self.objective == "queries" and self._judge(_unscaled(start)).symbolic
            for new in self._attempts(start, level):
                if judge.prefers(new.program, best.program) and judge.allows(
                    new.program, start, kept
                ):
                    best = new
            if best.program is start:
                return found
            found = _then(found, best) if self._tracing else best

    def _attempts(self, program: Encoding, level: int) -> Iterator[Found]:
        yield (direct := self._fitted_pass(program, level, self.objective))
        if level > 1:
            # Starting from level 1's result too makes level 2 never dearer.
            yield (first := self._fixed_point(Found(program), 1))
            if not _far_behind(first.program, direct.program):
                yield _then(first, self._fitted_pass(first.program, level, self.objective))
        if self.objective == "t":
            yield self._fitted_pass(program, level, "queries")
        context = Context.of(program, level, self._judge(program))
        yield Found(result := retuned(program, context), (("choose_method", result),))

    def _pass(
        self, program: Encoding, level: int, name: str, precision: float, room: int | None
    ) -> Found:
        """Programs with one normal form share a search, which spares the last, confirming pass."""
        objective = Objective(name, _unscaled(program), room, exact=not precision)
        context = Context.of(program, level, objective, precision)
        normal = context.normalize(program).program()
        names = list(dict.fromkeys(context.normalize.fired))
        if context.normalize.saw_declarations:
            found = Search(context, self._tracing)(normal)
        else:
            key = normal, level, name, precision, context.reserved, objective.mode
            if key not in self._passes:
                self._passes[key] = Search(context, self._tracing)(normal)
            found = self._passes[key]
        if program.is_hermitian():
            found = found._replace(program=declared_hermitian(found.program))
        return found.after(names, normal) if self._tracing else found


def _far_behind(program: Encoding, other: Encoding) -> bool:
    """Whether a long program costs so much more that searching on from it is a waste."""
    if program.symbols or program.tree_size[1] < 1000:
        return False
    return times(program.queries(), program.alpha) > 4 * times(other.queries(), other.alpha)


def _unscaled(program: Encoding) -> Encoding:
    while isinstance(program, Sum) and len(program.terms) == 1:
        program = program.terms[0]
    return program


def _then(first: Found, second: Found) -> Found:
    *steps, (rule, _) = second.trace or [("flatten", second.program)]
    return Found(second.program, (*first.trace, *steps, (rule, second.program)))

"""`optimize` and `explain`: passes are repeated for as long as one gains."""

from __future__ import annotations

from typing import Any

from cobble_bloqs.costs.t_count import t_count
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.polynomials.scalars import as_count, as_positive, is_symbolic, times
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.explanation import Explanation, Rewrite
from cobble_bloqs.rewriting.normal_form import Normalizer
from cobble_bloqs.rewriting.objective import OBJECTIVES, Objective
from cobble_bloqs.rewriting.search import Found, Search
from cobble_bloqs.rewriting.views import Views


def optimize(program: Encoding, *settings: Any) -> Encoding:
    return _Optimizer(program, *settings, tracing=False).result().program


def explain(program: Encoding, *settings: Any) -> Explanation:
    optimizer = _Optimizer(program, *settings, tracing=True)
    rewrites = []
    for rule, step in optimizer.result().trace:
        count = (
            step._queries if optimizer.objective == "queries" else t_count(step._resources.gates)
        )
        rewrites.append(Rewrite(rule, step._queries, step.alpha, times(count, step.alpha)))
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
        self._epsilon = as_positive(epsilon, "epsilon", or_zero=True)
        self._extra_qubits = None
        if max_qubits is not None:
            self._extra_qubits = as_count(max_qubits, "max_qubits", 1) - program.system_bitsize
            if is_symbolic(self._extra_qubits, program._logical_qubits):
                raise CobbleError("max_qubits needs qubit counts in numbers. Use subs() first.")
        if is_symbolic(self._epsilon):
            raise CobbleError(f"optimize needs a number for epsilon, not {epsilon}.")

    def result(self) -> Found:
        found = self._fixed_point(Found(self.program), self.level)
        if self._judge(found.program).excess(found.program):
            raise CobbleError(
                f"No form that we found fits max_qubits: the smallest takes "
                f"{found.program._logical_qubits} logical qubits. Raise max_qubits."
            )
        return found

    def _judge(self, program: Encoding) -> Objective:
        return Objective(self.objective, program, self._extra_qubits)

    def _fixed_point(self, found: Found, level: int) -> Found:
        """A pass depends on its input alone, so where none gains, none will on a second call."""
        while True:
            judge, start = self._judge(found.program), found.program
            best = Found(start)
            for new in self._attempts(start, level):
                trusted = judge.symbolic and self.objective == "queries"
                if judge.prefers(new.program, best.program) and (
                    trusted or judge.allows(new.program, start)
                ):
                    best = new
            if best.program is start:
                return found
            found = _then(found, best) if self._tracing else best

    def _attempts(self, program: Encoding, level: int) -> list[Found]:
        return [self._pass(program, level)]

    def _pass(self, program: Encoding, level: int) -> Found:
        normalize = Normalizer()
        objective = Objective(self.objective, _unscaled(program), self._extra_qubits)
        context = Context(level, objective, normalize, Views(normalize, level > 1), 0.0)
        return Search(context, self._tracing)(program)


def _unscaled(program: Encoding) -> Encoding:
    """A symbolic factor in front does not stop the rest from being compared as numbers."""
    while isinstance(program, Sum) and len(program.terms) == 1:
        program = program.terms[0]
    return program


def _then(first: Found, second: Found) -> Found:
    *steps, (rule, _) = second.trace or [("flatten", second.program)]
    return Found(second.program, (*first.trace, *steps, (rule, second.program)))

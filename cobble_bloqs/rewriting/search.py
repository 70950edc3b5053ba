"""One pass over a program: try the rules on each core, and keep the cheapest result."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix
from cobble_bloqs.operators.poly import PolynomialOperator
from cobble_bloqs.operators.product import Product
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context, Rule
from cobble_bloqs.rewriting.limits import LIMITS
from cobble_bloqs.rewriting.normal_form import Scaled, terms_of
from cobble_bloqs.rewriting.rules.polynomials import WHOLE_FUSIONS, settles_the_search
from cobble_bloqs.support.graphs import Recursion, bottom_up, itself, run
from cobble_bloqs.support.scalars import tidy
from cobble_bloqs.support.sizes import times


class Rewritten(NamedTuple):
    """A program, and the rules that led to it with the program after each."""

    program: Encoding
    trace: tuple[tuple[str, Encoding], ...] = ()

    def after(self, names: Sequence[str], start: Encoding) -> Rewritten:
        return Rewritten(self.program, (*((name, start) for name in names), *self.trace))

    def then(self, later: Rewritten) -> Rewritten:
        *steps, (rule, _) = later.trace or [("flatten", later.program)]
        return Rewritten(later.program, (*self.trace, *steps, (rule, later.program)))


class Search:
    """A memoized search. Its budget counts steps, so its result depends on its input alone.

    Once the budget is spent it drops the exploratory rules, and names the limit in `reached`.
    """

    def __init__(
        self, context: Context, rules: Sequence[Rule], tracing: bool, reached: set[str]
    ) -> None:
        self._context, self._objective, self._tracing = context, context.objective, tracing
        self._rules = [rule for rule in rules if rule.level <= context.level]
        self._best: dict[tuple[Encoding, bool], Rewritten] = {}
        self._reached = reached
        slow = self._objective.symbolic or self._objective.name == "t"
        self._limit = "slow_steps" if slow else "steps"
        self._budget = 0
        self._explored = False

    def __call__(self, program: Encoding) -> Rewritten:
        nodes = bottom_up(program, lambda node: node.operands, itself)
        operands = sum(len(node.operands) for node in nodes)
        self._budget = getattr(LIMITS, self._limit) + LIMITS.steps_per_operand * operands
        found = run(self._improve(program, False))
        explored_in_part = self._explored and self._spent and operands > LIMITS.large_program
        if explored_in_part and not self._gains_much(found.program, program):
            self._best.clear()  # The budget stays spent, so this second search explores nothing.
            found = run(self._improve(program, False))
        return found._replace(program=_spread_weight(found.program))

    def _gains_much(self, new: Encoding, old: Encoding) -> bool:
        a, b = self._objective.score(new), self._objective.score(old)
        if a.is_symbolic or b.is_symbolic:
            return False
        return times(max(a.counts), a.alpha) <= LIMITS.large_gain * times(max(b.counts), b.alpha)

    @property
    def _spent(self) -> bool:
        return self._budget <= self._context.expand.terms_formed

    def _improve(self, program: Encoding, self_inverse: bool) -> Recursion[Rewritten]:
        """The best form of any program. If `self_inverse`, its circuit stays so where it is."""
        normalize = self._context.normalize
        normalize.fired.clear()
        weight, core = normal = normalize(program)
        names = list(dict.fromkeys(normalize.fired)) if self._tracing else []
        key = core, self_inverse and core.is_self_inverse()
        found = self._best.get(key) or (yield self._search(*key))
        if weight != 1:
            trace = tuple((name, Scaled(weight, step).program()) for name, step in found.trace)
            found = Rewritten(Scaled(weight, found.program).program(), trace)
        return found.after(names, normal.program()) if names else found

    def _search(self, core: Encoding, self_inverse: bool) -> Recursion[Rewritten]:
        # A rule that leads back here finds the core as it is.
        best = self._best[core, self_inverse] = Rewritten(core)
        self._budget -= len(core.operands)
        rules = [rule for rule in self._rules if isinstance(core, rule.kinds)]
        rewrites = [rule for rule in rules if not rule.final]
        if self._context.level > 1 and len(core.operands) > LIMITS.long_sum:
            rewrites = [rule for rule in rewrites if not rule.nests]
        settled = False
        if rewrites and settles_the_search(core, self._context):
            for rule in [rule for rule in rewrites if rule.propose in WHOLE_FUSIONS]:
                rewrites.remove(rule)
                best = yield self._try(rule, core, best, self_inverse)
            settled = best.program != core
        if not settled:
            best = yield self._try_better_operands(rules, core, best, self_inverse)
            for rule in rewrites:
                if self._spent and rule.exploratory:
                    self._reached.add(self._limit)
                else:
                    best = yield self._try(rule, core, best, self_inverse)
        self._best[core, self_inverse] = best
        return best

    def _try(
        self, rule: Rule, core: Encoding, best: Rewritten, self_inverse: bool
    ) -> Recursion[Rewritten]:
        # A proposal that passes a limit, such as the float range, is simply not taken.
        with suppress(CobbleError):
            for program in rule.propose(core, self._context):
                self._budget -= len(program.operands)
                self._explored |= rule.exploratory
                found = yield self._improve(program, self_inverse)
                found = found.after([rule.name], program) if self._tracing else found
                best = self._pick(core, best, found, self_inverse, rule.keeps_alpha)
        return best

    def _try_better_operands(
        self, rules: list[Rule], core: Encoding, best: Rewritten, self_inverse: bool
    ) -> Recursion[Rewritten]:
        with suppress(CobbleError):
            for rebuilt in (yield self._with_better_operands(core, self_inverse)):
                best = self._pick(core, best, rebuilt, self_inverse, keeps_alpha=True)
                for rule in (rule for rule in rules if rule.final):
                    for program in rule.propose(rebuilt.program, self._context):
                        trace = (*rebuilt.trace, (rule.name, program)) if self._tracing else ()
                        best = self._pick(core, best, Rewritten(program, trace), self_inverse)
                # Otherwise a gain that enables one above it would climb only a level a pass.
                if best is rebuilt and _may_cascade(core, rebuilt.program):
                    again = yield self._improve(rebuilt.program, self_inverse)
                    again = Rewritten(again.program, (*rebuilt.trace, *again.trace))
                    best = self._pick(core, best, again, self_inverse, keeps_alpha=True)
        return best

    def _pick(
        self,
        core: Encoding,
        best: Rewritten,
        new: Rewritten,
        self_inverse: bool,
        keeps_alpha: bool = False,
    ) -> Rewritten:
        if self_inverse and not new.program.is_self_inverse():
            return best
        wins = self._objective.prefers(new.program, best.program)
        return new if wins and self._objective.allows(new.program, core, keeps_alpha) else best

    def _with_better_operands(
        self, core: Encoding, self_inverse: bool
    ) -> Recursion[list[Rewritten]]:
        """The core on optimized operands, in each way that may prove the cheapest."""
        if isinstance(core, GeneralMatrix) and not core.has_few_parts:
            return [Rewritten(core)]
        improved = []
        for operand in core.operands:
            improved.append((yield self._improve(operand, self_inverse)))
        if tuple(found.program for found in improved) == tuple(core.operands):
            return [Rewritten(core)]
        # An operand that trades its count for α may gain alone and still lose in the whole.
        safe = [
            new
            if new.program == old or self._objective.dominates(new.program, old)
            else Rewritten(old)
            for new, old in zip(improved, core.operands, strict=True)
        ]
        choices = [improved] if safe == improved else [improved, safe]
        # A walk needs a self-inverse operand, and may save more than the best operand does.
        may_walk = isinstance(core, PolynomialOperator) and self._context.level > 1
        operand, best = core.operands[0], improved[0].program
        if may_walk and operand.is_self_inverse() and not best.is_self_inverse():
            choices.append([(yield self._improve(operand, True))])
        return [self._rebuilt(core, choice) for choice in choices]

    def _rebuilt(self, core: Encoding, operands: list[Rewritten]) -> Rewritten:
        result = core.with_operands([found.program for found in operands])
        if not self._tracing:
            return Rewritten(result)
        if sum(len(found.trace) for found in operands) > LIMITS.longest_trace:
            names = dict.fromkeys(name for found in operands for name, _ in found.trace)
            return Rewritten(result).after(list(names), result)
        trace, current = [], list(core.operands)
        for i, found in enumerate(operands):
            for name, current[i] in found.trace:
                trace.append((name, core.with_operands(current)))
            current[i] = found.program
        return Rewritten(result, tuple(trace))


def _may_cascade(core: Encoding, rebuilt: Encoding) -> bool:
    """Whether a sum has a term with new factors at its ends."""
    pairs = zip(core.operands, rebuilt.operands, strict=True)
    return isinstance(core, Sum) and any(a != b and isinstance(b, Product) for a, b in pairs)


def _spread_weight(program: Encoding) -> Encoding:
    """c·(a·A + b·B) ↦ ca·A + cb·B, which reads better."""
    while isinstance(program, Sum) and len(program.terms) == 1:
        ((outer, inner),) = terms_of(program)
        if not isinstance(inner, Sum):
            break
        program = Sum(inner.terms, [tidy(outer * weight) for weight, _ in terms_of(inner)])
    return program

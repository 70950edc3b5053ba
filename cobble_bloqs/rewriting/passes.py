"""The passes that the schedule runs."""

import math

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.limits import LIMITS
from cobble_bloqs.rewriting.objective import Objective
from cobble_bloqs.rewriting.retuning import retuned
from cobble_bloqs.rewriting.rules import RULES
from cobble_bloqs.rewriting.search import Found, Search
from cobble_bloqs.rewriting.settings import Settings
from cobble_bloqs.support.scalars import is_symbolic


class Passes:
    """The passes of one call. `reached` gathers the names of the limits that cut one short."""

    def __init__(self, program: Encoding, settings: Settings, tracing: bool) -> None:
        self.settings, self.tracing = settings, tracing
        self.reached: set[str] = set()
        _ = program.alpha  # A program that has no cost says why here, not within the search.
        self._searches: dict[object, Found] = {}
        self._rules, self.met_one_way = list(RULES), False
        self._room = None
        if settings.max_qubits is not None:
            self._room = settings.max_qubits - program.system_bitsize
            if is_symbolic(self._room, program.logical_qubits):
                raise CobbleError("max_qubits needs qubit counts in numbers. Use subs() first.")

    def drop_one_way_rules(self) -> None:
        self._rules = [rule for rule in self._rules if not rule.one_way]
        self._searches.clear()

    def judge(self, program: Encoding) -> Objective:
        return Objective(self.settings.objective, program, self._room)

    def approximate(self, program: Encoding) -> Found:
        """Spend epsilon: each leaf errs in proportion to its α, less until the whole is within."""
        epsilon, exact = self.settings.epsilon, Found(program)
        if not epsilon or self.settings.level == 1 or self.settings.objective != "t":
            return exact
        if is_symbolic(program.alpha, program.epsilon) or not 0 < program.alpha < math.inf:
            return exact
        judge = Objective("t", program, self._room, exact=False)
        precision = min(epsilon / program.alpha, LIMITS.coarsest_precision)
        for _ in range(LIMITS.retries):
            found = self.search(program, 2, "t", precision)
            if (added := found.program.epsilon - program.epsilon) <= epsilon:
                wins = judge.prefers(found.program, program)
                return found if wins and judge.allows(found.program, program) else exact
            precision *= max(min(0.9 * epsilon / added, 0.7), 1e-4)
        self.reached.add("retries")
        return exact

    def retune(self, program: Encoding, level: int) -> Found:
        result = retuned(program, Context.of(program, level, self.judge(program)), self.reached)
        return Found(result, (("choose_method", result),))

    def search(self, program: Encoding, level: int, objective: str, precision: float = 0) -> Found:
        """A part that fits the qubits may not fit within the whole, so leave it less room."""
        room = self._room
        found = self._search_within(room, program, level, objective, precision)
        if not room:
            return found
        excess = self.judge(program).excess
        for attempt in range(LIMITS.retries):
            if not room or not excess(found.program):
                return found
            room = max(room - excess(found.program) * 2**attempt, 0)
            tighter = self._search_within(room, program, level, objective, precision)
            found = min(found, tighter, key=lambda each: excess(each.program))
        if room and excess(found.program):
            self.reached.add("retries")
        return found

    def _search_within(
        self, room: int | None, program: Encoding, level: int, name: str, precision: float
    ) -> Found:
        """Programs with one normal form share a search, which spares the last, confirming pass."""
        objective = Objective(name, program, room, exact=not precision)
        context = Context.of(program, level, objective, precision)
        normal = context.normalize(program).program()
        names = list(dict.fromkeys(context.normalize.fired))
        facts = context.reserved, context.normalize.declarations, objective.mode
        if (key := (normal, level, name, precision, facts)) not in self._searches:
            search = Search(context, self._rules, self.tracing, self.reached)
            self._searches[key] = search(normal)
            self.met_one_way |= search.met_one_way
        found = self._searches[key]
        if program.is_hermitian():
            found = found._replace(program=declared_hermitian(found.program))
        return found.after(names, normal) if self.tracing else found

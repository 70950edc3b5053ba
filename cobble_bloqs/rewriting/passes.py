"""The passes that the schedule runs."""

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.product import declared_hermitian
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.objective import Objective
from cobble_bloqs.rewriting.retuning import retuned
from cobble_bloqs.rewriting.rules import RULES
from cobble_bloqs.rewriting.search import Rewritten, Search


class Passes:
    """The passes of one call. `reached` gathers the names of the limits that cut one short.

    Args:
        extra_qubits: Beside the system's. A form that takes more loses to any that takes fewer.
    """

    def __init__(self, objective: str, extra_qubits: int | None, tracing: bool) -> None:
        self.objective, self.tracing, self._extra_qubits = objective, tracing, extra_qubits
        self.reached: set[str] = set()
        self._searches: dict[object, Rewritten] = {}

    def judge(self, program: Encoding) -> Objective:
        return Objective(self.objective, program, self._extra_qubits)

    def retune(self, program: Encoding, level: int) -> Rewritten:
        result = retuned(program, Context.of(program, level, self.judge(program)), self.reached)
        return Rewritten(result, (("choose_method", result),))

    def search(self, program: Encoding, level: int, name: str) -> Rewritten:
        """Programs with one normal form share a search, which spares the last, confirming pass."""
        objective = Objective(name, program, self._extra_qubits)
        context = Context.of(program, level, objective)
        normal = context.normalize(program).program()
        names = list(dict.fromkeys(context.normalize.fired))
        facts = context.reserved, context.normalize.declarations, objective.mode
        if (key := (normal, level, name, facts)) not in self._searches:
            self._searches[key] = Search(context, RULES, self.tracing, self.reached)(normal)
        found = self._searches[key]
        if program.is_hermitian():
            found = found._replace(program=declared_hermitian(found.program))
        return found.after(names, normal) if self.tracing else found

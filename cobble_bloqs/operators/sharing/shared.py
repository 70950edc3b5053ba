"""A sum or a direct sum whose terms share their queries."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from typing import NamedTuple

import attrs

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.forms import Form
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.operands import as_operand
from cobble_bloqs.core.wrapper import Wrapper
from cobble_bloqs.gates.builder import Builder, Wires
from cobble_bloqs.gates.unary_iteration import select
from cobble_bloqs.operators.direct_sum import DirectSum
from cobble_bloqs.operators.product import flag_failure
from cobble_bloqs.operators.sharing.slots import Slot, shared_schedule, slots_of
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.support.caching import cached_property
from cobble_bloqs.support.scalars import Count, Scalar, argument, exact
from cobble_bloqs.support.sizes import index_bits, largest


class _Run(NamedTuple):
    """One run of a slot. It is `flagged` if one of its users has ancillas still to use."""

    slot: Slot
    users: tuple[int, ...]
    flagged: bool


class _Sharing(NamedTuple):
    """Each term's scalar and its own first and last runs, and the runs between those."""

    scalars: list[Scalar]
    heads: list[list[_Run]]
    middle: list[_Run]
    tails: list[list[_Run]]

    def runs(self) -> list[_Run]:
        return [*(run for runs in (*self.heads, *self.tails) for run in runs), *self.middle]


@attrs.frozen(eq=False, repr=False, slots=False)
class Shared(Wrapper):
    """The matrix and α of a `Sum` or `DirectSum`, with its terms aligned on one sequence of slots.

    AB + BA runs A, B, A. A first unary iteration sets one work qubit for each set of terms that
    uses a slot, the slots run under those, and a second iteration clears them. What a term does
    alone at its start or its end is done within the iterations, and needs no work qubit.

    Registers:
        ancilla: A sum's index, a flag counter, the ancillas that the slots share, and for a
            padded direct sum one more.
    """

    operand: Sum | DirectSum = attrs.field(converter=as_operand)

    @cached_property
    def plan(self) -> _Sharing:
        scalars, terms = zip(*map(slots_of, self.operand.operands), strict=True)
        runs, pending = [], set[int]()
        for slot, users in reversed(shared_schedule(terms)):
            has_ancillas = slot.node.ancilla_bitsize != 0
            runs.append(_Run(slot, users, has_ancillas and not pending.isdisjoint(users)))
            pending.update(users if has_ancillas else ())
        heads, runs = _peel(runs[::-1], len(terms))
        tails, runs = _peel(runs[::-1], len(terms))
        return _Sharing(list(scalars), heads, runs[::-1], [tail[::-1] for tail in tails])

    @cached_property
    def _counter_bits(self) -> int:
        flags = Counter(user for run in self.plan.runs() if run.flagged for user in run.users)
        return index_bits(max(flags.values(), default=0) + 1)

    @property
    def _index_bits(self) -> int:
        return index_bits(len(self.operand.operands))

    def _uses(self) -> Iterable[tuple[Encoding, Count]]:
        return Counter(run.slot.node for run in self.plan.runs()).items()

    def _find_ancillas(self) -> Count:
        plain = self.operand
        own = self._index_bits
        if isinstance(plain, DirectSum):
            own = largest([*plain._padded, min(plain.zero_blocks, 1)])
        return own + self._counter_bits + largest(n.ancilla_bitsize for n, _ in self._uses())

    def _find_self_inverse(self) -> bool:
        return self.operand.is_self_inverse() and not any(run.flagged for run in self.plan.runs())

    def _form(self, adjoint: bool) -> Form:
        return self.operand.forms[adjoint]

    def _generators(self) -> list[tuple[Encoding, Count, bool]]:
        return [(self.operand, 0, False)]

    @property
    def _linear_operands(self) -> Sequence[Encoding]:
        return self.operands

    def _find_split(self) -> tuple[Scalar, Encoding]:
        constant, rest = self.operand.constant_split
        if rest is self.operand:
            return 0, self
        return constant, Shared(rest) if isinstance(rest, Sum | DirectSum) else rest

    def _describe(self, c: Builder) -> None:
        plain, plan, bits = self.operand, self.plan, self._index_bits
        system, ancilla = c.registers["system"], c.registers["ancilla"]
        if isinstance(plain, Sum):
            index, ancilla, count = ancilla[:bits], ancilla[bits:], len(plain.terms)
        else:
            index, system, count = system[:bits], system[bits:], 1 << bits
        patterns = dict.fromkeys(run.users for run in plan.middle if len(run.users) < count)
        numbers = {users: k for k, users in enumerate(patterns)}
        marks: list[list[int]] = [[] for _ in range(count)]
        for users, k in numbers.items():
            for j in users:
                marks[j].append(k)
        prepared = plain._prepared(c, index) if isinstance(plain, Sum) else nullcontext()
        with prepared, c.work(len(numbers)) as used:

            def iterate(own_runs: list[list[_Run]], first: bool) -> None:
                for j in select(c, index, count):
                    if first:
                        self._open_term(c, j, ancilla)
                    for k in marks[j]:
                        c.gate("x", used[k])
                    for run in own_runs[j] if j < len(own_runs) else ():
                        self._run(c, run, system, ancilla)

            iterate(plan.heads, first=True)
            for run in plan.middle:
                with c.under(used[numbers[run.users]] if run.users in numbers else c.control):
                    self._run(c, run, system, ancilla)
            if numbers or any(plan.tails):
                iterate(plan.tails, first=False)

    def _open_term(self, c: Builder, j: int, ancilla: Wires) -> None:
        plain, scalars = self.operand, self.plan.scalars
        if isinstance(plain, Sum):
            c.rotate("gphase", argument(exact(plain.weights[j]) * scalars[j]))
            return
        if plain._is_damped(j):
            plain._damp(c, j, ancilla[-1])
        if j < len(scalars):
            c.rotate("gphase", argument(scalars[j]))

    def _run(self, c: Builder, run: _Run, system: Wires, ancilla: Wires) -> None:
        (node, wires), bits = run.slot, self._counter_bits
        counter, shared = ancilla[:bits], ancilla[bits:]
        node.apply(c, system if wires is None else tuple(system[w] for w in wires), shared)
        if run.flagged:
            flag_failure(c, counter, bits, shared, node.ancilla_bitsize)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return operands[0]

    def _text(self, operands: Sequence[str]) -> str:
        return f"Shared{operands[0]}"


def _peel(runs: list[_Run], terms: int) -> tuple[list[list[_Run]], list[_Run]]:
    """For each term the runs that it makes alone before it shares any; and the other runs."""
    own: list[list[_Run]] = [[] for _ in range(terms)]
    rest, sharing = [], set[int]()
    for run in runs:
        if len(run.users) == 1 and run.users[0] not in sharing:
            own[run.users[0]].append(run)
        else:
            rest.append(run)
            sharing.update(run.users)
    return own, rest

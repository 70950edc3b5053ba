"""Ratios of like with like: which cost to compare, and where a design is unlike the baseline."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import attrs

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.core.run_counts import uncosted_queries
from cobble_bloqs.costs.formulas.rounding import with_short_constants
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.quantities import amount, counted
from cobble_bloqs.reporting.comparing.entries import Contender
from cobble_bloqs.reporting.model import Cell
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.scalars import is_symbolic
from cobble_bloqs.support.sizes import times, total

# Whole degrees and bits leave circuits that were asked for one error about this far apart.
_LIKE_ERRORS = 1.25
T_GATES, _MATRIX = "T gates in all", "a matrix"


@attrs.frozen(eq=False)
class Rated(Stored):
    """An entry beside the baseline at its point.

    Args:
        cost: By the comparison's measure, or None if that does not apply to this design.
        caveats: How it is unlike the baseline, in a few words each.
    """

    entry: Contender
    cost: Cell
    ratio: float | None
    caveats: tuple[str, ...]


@attrs.frozen(eq=False)
class Ratios(Stored):
    """`measure` names the cost, and `reason` says why it is that one."""

    baseline: str
    measure: str
    reason: str
    rows: Sequence[Rated]


def rated(entries: Sequence[Contender], baseline: str) -> Ratios:
    """Design by design. Each must have the same points, in the same order."""
    by_design: dict[str, list[Contender]] = {}
    for entry in entries:
        by_design.setdefault(entry.design, []).append(entry)
    bases = by_design[baseline]
    first = bases[0].answer
    rows = [
        _rated(entry, base.answer, first)
        for own in by_design.values()
        for entry, base in zip(own, bases, strict=True)
    ]
    has_alpha = any(r.cost is not None and r.entry.answer.cost.subnormalization != 1 for r in rows)
    measure, reasons = T_GATES, []
    if opaque := ", ".join(first.cost.uncosted_oracles):
        measure = f"Queries to {opaque}"
        reasons.append(f"The gates of {opaque} are not known, so each query counts as one.")
    if has_alpha:
        measure = measure.replace(T_GATES, "T gates") + " × α"
        reasons.append("A run applies the matrix / α, so a result takes of the order of α runs.")
    elif isinstance(first.program, Algorithm):
        reasons.append("It covers all of an algorithm's runs.")
    return Ratios(baseline, measure, " ".join(reasons), rows)


def _kind(answer: Answer) -> str:
    if not isinstance(answer.program, Algorithm):
        return _MATRIX
    return "a number" if answer.is_number else "a state"


def _obstacles(answer: Answer, base: Answer) -> Iterator[str]:
    """What leaves the two with no cost in common."""
    if _kind(answer) != _kind(base):
        yield f"gives {_kind(answer)}, not {_kind(base)}"
    own, others = answer.cost.uncosted_oracles, base.cost.uncosted_oracles
    if set(own) != set(others):
        yield f"leaves out {', '.join(own)}" if own else f"does not leave out {', '.join(others)}"


def _cost(answer: Answer, first: Answer) -> Cell:
    if any(_obstacles(answer, first)):
        return None
    cost = answer.cost
    count = cost.total_t_count
    if cost.uncosted_oracles:
        count = total(uncosted_queries(answer.program).values()) * cost.repetitions
    if cost.subnormalization == 1:
        return count
    return with_short_constants(times(count, cost.subnormalization))


def _rated(entry: Contender, base: Answer, first: Answer) -> Rated:
    """`first` is the baseline at the first point, which sets the measure for all."""
    answer = entry.answer
    cost, base_cost = _cost(answer, first), _cost(base, first)
    if cost is None:
        return Rated(entry, None, None, tuple(_obstacles(answer, first)))
    caveats = tuple(_differences(answer, base))
    if base_cost is None:
        return Rated(entry, cost, None, tuple(_obstacles(answer, base)))
    if answer is base:
        return Rated(entry, cost, 1.0, ())
    if is_symbolic(cost, base_cost):  # A ratio of two upper bounds bounds nothing.
        return Rated(entry, cost, None, (*caveats, "a ratio needs numbers"))
    if base_cost == 0:
        return Rated(entry, cost, None, (*caveats, "the baseline costs nothing"))
    try:
        return Rated(entry, cost, float(Fraction(cost) / Fraction(base_cost)), caveats)
    except OverflowError:
        return Rated(entry, cost, None, (*caveats, "too large for a ratio"))


def _differences(answer: Answer, base: Answer) -> Iterator[str]:
    """What a reader must know of a ratio."""
    error, other = answer.whole_error, base.whole_error
    if is_symbolic(error, other):
        if error != other:
            yield "another error"
    elif max(error, other) > _LIKE_ERRORS * min(error, other):
        if not error or not other:
            yield "not exact" if error else "exact"
        else:
            yield f"{amount(error / other)} × the error"
    if _kind(answer) != _MATRIX:
        sure = answer.program.confidence
        if sure != base.program.confidence:
            yield "root-mean-square error" if sure is None else f"{100 * sure:.10g}% confidence"
    if answer.cost.system_qubits != base.cost.system_qubits:
        yield counted(answer.cost.system_qubits, "system qubit")

"""Tables of queries and subnormalization."""

from collections.abc import Mapping

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.costs.estimate import Estimate
from cobble_bloqs.costs.lower_bound import lower_bound
from cobble_bloqs.reporting.model import Cell, Table, bars
from cobble_bloqs.suite import beyond, paper, published
from cobble_bloqs.suite.oracles import opaque, self_inverse

_COSTS = ("Queries", "α", "Cost", "Lower bound", "Ancillas", "Logical qubits")
_COST_NOTE = (
    "Cost is queries × α. The lower bound is what no exact circuit on black-box oracles beats, "
    "where we can prove one."
)
_PUBLISHED_NOTE = " Only the last column is the paper's (Yuan, PLDI 2026); all others are computed."
_METHOD_ORDER = ("lcu", "horner", "qsvt", "gqet", "shared-qsvt", "two-phase")


def _costs(program: Encoding, bound: Cell) -> list[Cell]:
    own = [program.queries(), program.subnormalization(), program.total_cost()]
    return [*own, bound, program.ancilla_qubits(), program.logical_qubits]


def _published(figures: tuple[int, float] | None) -> str | None:
    return f"{figures[0]} × {figures[1]:g}" if figures else None


def _by_level(name: str, program: Encoding) -> list[list[Cell]]:
    forms = {"As written": program, "Level 1": program.optimize(1), "Level 2": program.optimize(2)}
    bound = lower_bound(forms["Level 2"])  # It is a bound for the matrix, so for every form.
    return [[name, form, *_costs(each, bound)] for form, each in forms.items()]


def fusion_table() -> Table:
    rows = [
        [*row, _published(theirs)]
        for name, build in paper.EXPRESSIONS.items()
        for row, theirs in zip(
            _by_level(name, build()), (*published.FUSION[name], None), strict=True
        )
    ]
    note = "Level 1 is the paper's optimizer, and level 2 is ours. " + _COST_NOTE + _PUBLISHED_NOTE
    columns = ("Program", "Form", *_COSTS, "Published")
    return Table("fusion", "Fusion", note, columns, rows, bars("queries × α", rows, 4))


def method_table() -> Table:
    rows = []
    for name, build in paper.ALGORITHMS.items():
        forms = {method: build(self_inverse).with_method(method) for method in _METHOD_ORDER}
        forms |= {"Level 2": build(opaque).optimize()}
        for form, program in forms.items():
            theirs = _published(published.METHODS[name].get(form))
            rows.append([name, form, *_costs(program, lower_bound(program)), theirs])
    note = (
        "The same polynomial by each method. gqet and two-phase need a self-inverse oracle; the "
        "others, and the row for level 2, do not."
    )
    columns = ("Program", "Method", *_COSTS, "Published")
    return Table(
        "methods",
        "Polynomial methods",
        note + _PUBLISHED_NOTE,
        columns,
        rows,
        bars("queries × α", rows, 4),
    )


def beyond_table() -> Table:
    rows = [row for name, build in beyond.EXPRESSIONS.items() for row in _by_level(name, build())]
    note = "Programs that need shared queries, expansion or singular values. " + _COST_NOTE
    return Table(
        "beyond",
        "Past the paper",
        note,
        ("Program", "Form", *_COSTS),
        rows,
        bars("queries × α", rows, 4),
    )


def function_table() -> Table:
    rows = []
    for name, build in beyond.FUNCTIONS.items():
        program = build().optimize()
        rows.append([name, *_costs(program, lower_bound(program)), program.epsilon])
    note = "At level 2. For a function, the lower bound is that of the polynomial which it uses."
    return Table("functions", "Matrix functions", note, ("Program", *_COSTS, "ε"), rows)


def program_table(programs: Mapping[str, Mapping[str, Estimate]]) -> Table:
    """For each of a user's programs, the estimate of each of its forms."""
    rows, assumed = [], dict[str, None]()
    for name, forms in programs.items():
        for form, cost in forms.items():
            costs = [cost.queries, cost.subnormalization, cost.total_cost, cost.lower_bound]
            costs += [cost.ancilla_qubits, cost.logical_qubits]
            gates = [
                cost.toffolis,
                cost.rotations,
                cost.t_count,
                cost.t_count * cost.subnormalization,
            ]
            left_out = ", ".join(cost.uncosted_oracles) or None
            later = [left_out, cost.synthesis_error, cost.repetitions, cost.total_t_count]
            rows.append([name, form, *costs, cost.epsilon, *gates, *later])
            assumed |= dict.fromkeys(cost.assumptions)
    columns = ["Program", "Form", *_COSTS, "ε", "Toffolis", "Rotations", "T count", "T count × α"]
    columns += ["Gates leave out", "Synthesis error", "Runs", "Total T count"]
    note = (
        f"{_COST_NOTE} For an algorithm, α is 1 and Cost is queries × runs. Queries and gates are "
        "for one run, and the total T count is for all runs. The T count includes the synthesis "
        "of rotations, whose error comes on top of ε."
    )
    repeats = any(cost.repetitions != 1 for forms in programs.values() for cost in forms.values())
    plot = bars("queries × α × runs" if repeats else "queries × α", rows, 4)
    return Table("programs", "Programs", note, columns, rows, plot, assumptions=[*assumed])

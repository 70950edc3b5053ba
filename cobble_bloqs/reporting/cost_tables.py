"""Tables of queries and subnormalization."""

from __future__ import annotations

from collections.abc import Mapping

from cobble_bloqs.operators.encoding import Encoding
from cobble_bloqs.operators.methods import METHODS
from cobble_bloqs.reporting.model import Cell, Table
from cobble_bloqs.suite import paper, published
from cobble_bloqs.suite.oracles import self_inverse

_COSTS = ("Queries", "α", "Cost", "Ancillas", "Logical qubits")


def _costs(program: Encoding) -> list[Cell]:
    return [
        program.queries(),
        program.subnormalization(),
        program.total_cost(),
        program.ancilla_qubits(),
        program._logical_qubits,
    ]


def _published(figures: tuple[int, float] | None) -> str | None:
    return figures and f"{figures[0]} × {figures[1]:g}"


def fusion_table(programs: Mapping[str, Encoding]) -> Table:
    rows = []
    for name, program in programs.items():
        forms = {"As written": program, "Level 1": program.optimize(level=1)}
        for (form, each), theirs in zip(forms.items(), published.FUSION[name], strict=True):
            rows.append([name, form, *_costs(each), _published(theirs)])
    note = "Cost is queries × α. The last column is the paper's; all others are computed."
    return Table("fusion", "Fusion", note, ("Program", "Form", *_COSTS, "Published"), rows)


def method_table() -> Table:
    rows = []
    for name, build in paper.ALGORITHMS.items():
        for method in METHODS:
            theirs = published.METHODS[name].get(method)
            rows.append(
                [
                    name,
                    method,
                    *_costs(build(self_inverse)._with_method(method)),
                    _published(theirs),
                ]
            )
    columns = ("Program", "Method", *_COSTS, "Published")
    return Table("methods", "Polynomial methods", "", columns, rows)

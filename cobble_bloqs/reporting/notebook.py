"""A program as a notebook shows it."""

import html

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.costs.formulas.tables import html_cell
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.reporting.model import shown
from cobble_bloqs.support.scalars import is_symbolic


def program_html(program: Encoding) -> str:
    try:
        costs = {
            "queries": program.queries(),
            "α": program.subnormalization(),
            "cost": program.total_cost(),
            "system qubits": program.system_bitsize,
            "ancillas": program.ancilla_qubits(),
        }
    except CobbleError as error:
        costs = {"cost": error}
    head = "".join(f"<th>{name}</th>" for name in costs)
    body = "".join(
        html_cell(value if is_symbolic(value) else shown(value)) for value in costs.values()
    )
    return f"<pre>{html.escape(str(program))}</pre><table><tr>{head}</tr><tr>{body}</tr></table>"

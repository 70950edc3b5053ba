"""Our phase estimation beside Qualtran's, on the same walk and at the same error."""

import math
from functools import partial

from qualtran import Bloq
from qualtran.bloqs.phase_estimation import LPResourceState, RectangularWindowState, TextbookQPE
from qualtran.bloqs.phase_estimation.kaiser_window_state import KaiserWindowState
from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

from cobble_bloqs.algorithms.algorithm import Algorithm
from cobble_bloqs.algorithms.energy import energy
from cobble_bloqs.algorithms.walk import walk
from cobble_bloqs.choosing.cheapest import cheapest
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.costs.query_count import QueryCount
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.reporting.model import Cell, Table, bars
from cobble_bloqs.suite.capping import NONE_FITS, capped_name, fitting

# The error, beside α.
_ERROR = 1e-4
_SPINS = 8


def _theirs(estimation: TextbookQPE) -> tuple[int, int]:
    def without_window(bloq: Bloq) -> Bloq | None:
        """It makes no query, and decomposing it takes seconds."""
        return None if bloq is estimation.ctrl_state_prep else bloq

    queries = sum(get_cost_value(estimation, QueryCount(), generalizer=without_window).values())
    return queries, int(t_count(get_cost_value(estimation, QECGatesCost())))


def _capped(written: Algorithm, cap: int) -> list[Cell]:
    if (narrow := fitting(partial(cheapest, written), cap)) is None:
        return [NONE_FITS, None]
    cost = estimate(narrow)
    return [cost.total_t_count, cost.logical_qubits]


def phase_estimation_table() -> Table:
    bonds = [("I" * k + 2 * p).ljust(_SPINS, "I") for k in range(_SPINS - 1) for p in "XYZ"]
    hamiltonian = PauliSum(dict.fromkeys(bonds, 1.0))
    step, width = walk(hamiltonian), 2 * math.asin(_ERROR / 2)
    digits = math.ceil(math.log2(2 * math.pi / width))
    windows = {
        None: {"sine window": LPResourceState.from_standard_deviation_eps(width)},
        0.95: {
            "uniform window": RectangularWindowState.from_precision_and_delta(digits, 0.05),
            "Kaiser window": KaiserWindowState.from_precision_and_delta(digits, 0.05),
        },
    }
    rows: list[list[Cell]] = []
    for confidence, peers in windows.items():
        task = "RMS error" if confidence is None else f"{confidence:.0%} confidence"
        written = energy(hamiltonian, _ERROR * hamiltonian.alpha, confidence=confidence)
        ours, caps = estimate(written), set()
        rows.append(
            [task, "Ours", ours.queries // hamiltonian.queries(), ours.t_count, ours.logical_qubits]
        )
        for name, window in peers.items():
            queries, count = _theirs(TextbookQPE(step, window))
            qubits = int(window.m_bits) + get_cost_value(step.controlled(), QubitCount()) - 1
            rows.append(
                [task, f"Qualtran, {name}", queries // hamiltonian.queries(), count, qubits]
            )
            caps.add(qubits)
        rows += [[task, capped_name(cap), None, *_capped(written, cap)] for cap in sorted(caps)]
    note = (
        f"The lowest energy of a Heisenberg chain of {_SPINS} spins within α/{1 / _ERROR:,.0f}, "
        "given its ground state. Qualtran's is TextbookQPE on our walk, with the window that its "
        "constructors give for that error; its qubits are the window's and one controlled step's. "
        "All T counts charge rotations alike, as estimate does, but Qualtran counts no gate for "
        "preparing its Kaiser window. Our capped rows are from cheapest, at the same error, which "
        "may encode the chain in another way than that walk does."
    )
    drawn = [row for row in rows if row[2] is not None]
    columns = ("Task", "Circuit", "Runs of the encoding", "T count", "Logical qubits")
    return Table(
        "phase-estimation", "Phase estimation", note, columns, rows, bars("T count", drawn, 3)
    )

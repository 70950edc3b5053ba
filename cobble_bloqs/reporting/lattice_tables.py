"""Our lattice sums beside Qualtran's hand-written encoding of the Hubbard model."""

from qualtran.bloqs.chemistry.hubbard_model.qubitization import PrepareHubbard, SelectHubbard
from qualtran.resource_counting import QECGatesCost, get_cost_value

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.costs.estimate import estimate
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.reporting.model import Cell, Table, bars
from cobble_bloqs.suite.capping import NONE_FITS, capped_name, fitting
from cobble_bloqs.suite.lattices import HOPPING, INTERACTION, hubbard

_LENGTHS = (4, 8, 20)


def _capped(model: Encoding, cap: int) -> list[Cell]:
    if (narrow := fitting(model.optimize, cap, objective="t")) is None:
        return [NONE_FITS, None, None, None]
    cost = estimate(narrow)
    alpha = cost.subnormalization
    return [cost.t_count, alpha, cost.t_count * alpha, cost.logical_qubits]


def hubbard_table() -> Table:
    rows: list[list[Cell]] = []
    drawn = []
    for length in _LENGTHS:
        model, name = hubbard(length), f"{length}×{length}"
        ours = estimate(model.optimize(objective="t"))
        select = SelectHubbard(length, length)
        prepare = PrepareHubbard(length, length, HOPPING, INTERACTION)
        parts = [get_cost_value(b, QECGatesCost()) for b in (prepare, select, prepare.adjoint())]
        theirs = int(t_count(parts[0] + parts[1] + parts[2]))
        cap = select.signature.n_qubits()
        for circuit, count, alpha, qubits in (
            ("Ours", ours.t_count, ours.subnormalization, ours.logical_qubits),
            ("Qualtran", theirs, model.alpha, cap),
        ):
            rows.append([name, circuit, count, alpha, count * alpha, qubits])
            drawn.append(rows[-1])
        if ours.logical_qubits > cap:
            rows.append([name, capped_name(cap), *_capped(model, cap)])
    note = (
        f"The periodic Hubbard model with t = {HOPPING} and U = {INTERACTION}, particle-hole "
        "symmetric, exact but for synthesis. Qualtran's is SelectHubbard between PrepareHubbard "
        "and its adjoint; its qubits are its registers alone, without work qubits. It is granted "
        "the sum of the Pauli weights as α, which is below its own. All T counts charge rotations "
        "as estimate does."
    )
    columns = ("Lattice", "Circuit", "T count", "α", "T count × α", "Logical qubits")
    return Table("hubbard", "The Hubbard model", note, columns, rows, bars("T count × α", drawn, 4))

"""Tables of gates and qubits."""

import math
import re
import statistics
from collections.abc import Mapping
from typing import Any

from qualtran import Bloq
from qualtran.resource_counting import QECGatesCost, get_cost_value

from cobble_bloqs.circuits.one_qubit_runs import is_clifford_angle
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.encode import encode
from cobble_bloqs.matrices.grids.band import laplacian
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.reporting.model import Cell, Table, bars
from cobble_bloqs.suite import in_qualtran, paper, published
from cobble_bloqs.suite.capping import NONE_FITS, capped_name, fitting
from cobble_bloqs.suite.oracles import generic_oracle

LIFTED = "Lifted and optimized"
_FLAT_RATE = "T counts are Qualtran's total_t_count(): 4 for a Toffoli and 11 for a rotation."
_REGISTERS = "Qualtran's qubits are its registers alone, without work qubits."


def non_clifford_gates(qasm: str) -> int:
    """In what `to_qasm("nam")` writes."""
    count = 0
    for angle in re.findall(r"^rz\((.*)\)", qasm, re.MULTILINE):
        top, pi, bottom = angle.partition("pi")
        factor = float(top.rstrip("*") + ("1" if top in ("", "-") else ""))
        count += not is_clifford_angle(factor * math.pi / int(bottom[1:] or 1) if pi else factor)
    return count


def _papers_programs() -> dict[str, Encoding]:
    builders = paper.EXPRESSIONS | paper.ALGORITHMS
    builders["hamiltonian-simulation"] = paper.complex_hamiltonian_simulation
    return {name: build(generic_oracle) for name, build in builders.items()}


def gate_benchmarks() -> dict[str, dict[str, Encoding]]:
    """The paper's programs on generic oracles, unoptimized and optimized."""
    return {
        name: {
            "Unoptimized": program.with_method("lcu") if isinstance(program, Poly) else program,
            "Ours": program.optimize(objective="t"),
        }
        for name, program in _papers_programs().items()
    }


def _capped_gates(written: Encoding, qubits: int, cap: int | None) -> list[Cell]:
    if cap is None or qubits <= cap:
        return [None, None]
    if (narrow := fitting(written.optimize, cap, objective="t")) is None:
        return [NONE_FITS, None]
    return [non_clifford_gates(narrow.to_qasm("nam")), narrow.logical_qubits]


def gate_table(programs: Mapping[str, Mapping[str, Encoding]]) -> Table:
    rows: list[list[Cell]] = []
    drawn = []
    for name, forms in programs.items():
        counts = {
            form: non_clifford_gates(program.to_qasm("nam")) for form, program in forms.items()
        }
        theirs, their_qubits = published.GATES.get(name, (None, None))
        own = [
            cell
            for form, program in forms.items()
            for cell in (counts[form], program.logical_qubits)
        ]
        rows.append([name, *own, theirs, their_qubits, counts["Ours"] / theirs if theirs else None])
        drawn += [[name, form, count] for form, count in (counts | {"Published": theirs}).items()]
    mean = statistics.geometric_mean(row[-1] for row in rows if row[-1])
    worse = ", ".join(row[0] for row in rows if row[-1] and row[-1] > 1) or "none"
    note = (
        "In the gate set h, x, cx and rz, the rz whose angle is no multiple of π/2. Each oracle "
        "takes three rotations, as a generic one-qubit gate does, and has an ancilla, so that no "
        "rotations of a polynomial merge. The paper's oracles are one-qubit rotations with no "
        "ancilla, which spares it qubits and reflections. "
        "hamiltonian-simulation is the complex series, and ours is optimized for T count × α. "
        f"Rows with more gates than published: {worse}."
    )
    wider = ", ".join(row[0] for row in rows if row[6] and row[4] > row[6]) or "none"
    note += f" Rows with more qubits: {wider}."
    note += " Those are optimized again, capped at the published qubits."
    columns = ["Program", "Unoptimized gates", "Unoptimized qubits", "Our gates", "Our qubits"]
    columns += ["Published gates", "Published qubits", "Ours / published", "Qubits / published"]
    width = statistics.geometric_mean(row[4] / row[6] for row in rows if row[6])
    rows = [[*row, row[4] / row[6] if row[6] else None] for row in rows]
    columns += ["Capped gates", "Capped qubits"]
    written = _papers_programs()
    rows = [[*row, *_capped_gates(written[row[0]], row[4], row[6])] for row in rows]
    rows.append(["geometric mean", *[None] * 6, mean, width, None, None])
    return Table(
        "gates", "Non-Clifford gates", note, columns, rows, bars("non-Clifford gates", drawn, 2)
    )


def flat_t_count(bloq: Bloq) -> int:
    return int(get_cost_value(bloq, QECGatesCost()).total_t_count())


def _weighted(bloq: Any, qubits: Any) -> list[Cell]:
    count, alpha = flat_t_count(bloq), float(bloq.alpha)
    return [count, alpha, count * alpha, int(qubits)]


def qualtran_table() -> Table:
    rows, drawn = [], []
    for name, build in in_qualtran.PROGRAMS.items():
        bloq = build()
        lifted, cap = encode(bloq), int(bloq.signature.n_qubits())
        ours = lifted.optimize(objective="t")
        rows.append([name, "Qualtran", *_weighted(bloq, cap)])
        rows.append([name, LIFTED, *_weighted(ours, ours.logical_qubits)])
        drawn += rows[-2:]
        if ours.logical_qubits > cap:
            narrow = fitting(lifted.optimize, cap, objective="t")
            cells: list[Cell] = [NONE_FITS, None, None, None]
            if narrow is not None:
                cells = _weighted(narrow, narrow.logical_qubits)
            rows.append([name, capped_name(cap), *cells])
    note = (
        "The paper's expressions in Qualtran's own classes, with 16-bit coefficients and two "
        "four-qubit Clifford gates as oracles, and the same after encode and optimize. "
        f"{_FLAT_RATE} {_REGISTERS}"
    )
    columns = ("Program", "Form", "T count", "α", "T count × α", "Logical qubits")
    return Table(
        "qualtran", "Qualtran's programs", note, columns, rows, bars("T count × α", drawn, 4)
    )


def input_table(hamiltonians: Mapping[str, PauliSum]) -> Table:
    programs: dict[str, Encoding] = {**hamiltonians}
    programs |= {"laplacian(6)": laplacian(6), "laplacian(6, dirichlet)": laplacian(6, "dirichlet")}
    rows = []
    for name, program in programs.items():
        error = program.alpha * 2**-in_qualtran.COEFFICIENT_BITS
        best = program.optimize(objective="t", epsilon=error)
        terms, theirs = None, list[Cell]([None] * 7)
        if name in hamiltonians:
            terms = len(hamiltonians[name].table)
            sampled, combined = (
                build(hamiltonians[name].terms)
                for build in (in_qualtran.sampled_selection, in_qualtran.linear_combination)
            )
            qubits = int(sampled.signature.n_qubits())
            theirs = [flat_t_count(sampled), float(sampled.alpha), qubits, flat_t_count(combined)]
            narrow = fitting(program.optimize, qubits, objective="t", epsilon=error)
            if narrow is None:
                theirs += [NONE_FITS, None, None]
            else:
                theirs += [flat_t_count(narrow), narrow.subnormalization(), narrow.logical_qubits]
        own = [best.subnormalization(), best.epsilon, flat_t_count(best), best.logical_qubits]
        rows.append([name, terms, *own, flat_t_count(program), program.logical_qubits, *theirs])
    columns = (
        "Input",
        "Terms",
        "α",
        "ε",
        "T count",
        "Logical qubits",
        "Exact T count",
        "Exact qubits",
        "Qualtran T count",
        "Qualtran α",
        "Qualtran qubits",
        "LinearCombination T count",
        "Capped T count",
        "Capped α",
        "Capped qubits",
    )
    note = (
        "One run of the block encoding, with an error of at most α/65536, then its exact form, "
        "then Qualtran's SelectPauliLCU with its alias sampling, and its LinearCombination, both "
        "costed in the same run, and last ours again at that error within Qualtran's qubits. "
        f"{_FLAT_RATE} {_REGISTERS} "
        "Hamiltonian files join this table with --data."
    )
    return Table("inputs", "Real inputs", note, columns, rows)

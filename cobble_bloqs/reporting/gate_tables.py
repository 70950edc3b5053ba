"""Tables of gates and qubits."""

import math
import re
import statistics
from collections.abc import Mapping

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
from cobble_bloqs.suite.oracles import generic_oracle

_FLAT_RATE = "T counts are Qualtran's total_t_count(): 4 for a Toffoli and 11 for a rotation."
_REGISTERS = "Qualtran's qubits are its registers alone, without work qubits."


def non_clifford_gates(qasm: str) -> int:
    """In what `to_qasm("nam")` writes."""
    count = 0
    for angle in re.findall(r"^rz\((.*)\)", qasm, re.MULTILINE):
        top, pi, bottom = angle.partition("pi")
        factor = float(top.rstrip("*") + "1" * (top in ("", "-")))
        count += not is_clifford_angle(factor * math.pi / int(bottom[1:] or 1) if pi else factor)
    return count


def gate_benchmarks() -> dict[str, dict[str, Encoding]]:
    """The paper's programs on generic oracles, unoptimized and optimized."""
    builders = paper.EXPRESSIONS | paper.ALGORITHMS
    builders["hamiltonian-simulation"] = paper.complex_hamiltonian_simulation
    programs = {name: build(generic_oracle) for name, build in builders.items()}
    return {
        name: {
            "Unoptimized": program.with_method("lcu") if isinstance(program, Poly) else program,
            "Ours": program.optimize(objective="t"),
        }
        for name, program in programs.items()
    }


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
    columns = ["Program", "Unoptimized gates", "Unoptimized qubits", "Our gates", "Our qubits"]
    columns += ["Published gates", "Published qubits", "Ours / published", "Qubits / published"]
    width = statistics.geometric_mean(row[4] / row[6] for row in rows if row[6])
    rows = [[*row, row[4] / row[6] if row[6] else None] for row in rows]
    rows.append(["geometric mean", *[None] * 6, mean, width])
    return Table(
        "gates", "Non-Clifford gates", note, columns, rows, bars("non-Clifford gates", drawn, 2)
    )


def flat_t_count(bloq: Bloq) -> int:
    return int(get_cost_value(bloq, QECGatesCost()).total_t_count())


def qualtran_table() -> Table:
    rows = []
    for name, build in in_qualtran.PROGRAMS.items():
        bloq = build()
        ours = encode(bloq).optimize(objective="t")
        for form, each, qubits in (
            ("Qualtran", bloq, bloq.signature.n_qubits()),
            ("Lifted and optimized", ours, ours.logical_qubits),
        ):
            count, alpha = flat_t_count(each), float(each.alpha)
            rows.append([name, form, count, alpha, count * alpha, int(qubits)])
    note = (
        "The paper's expressions in Qualtran's own classes, with 16-bit coefficients and two "
        "four-qubit Clifford gates as oracles, and the same after encode and optimize. "
        f"{_FLAT_RATE} {_REGISTERS}"
    )
    columns = ("Program", "Form", "T count", "α", "T count × α", "Logical qubits")
    return Table(
        "qualtran", "Qualtran's programs", note, columns, rows, bars("T count × α", rows, 4)
    )


def input_table(hamiltonians: Mapping[str, PauliSum]) -> Table:
    programs: dict[str, Encoding] = {**hamiltonians}
    programs |= {"laplacian(6)": laplacian(6), "laplacian(6, dirichlet)": laplacian(6, "dirichlet")}
    rows = []
    for name, program in programs.items():
        best = program.optimize(
            objective="t", epsilon=program.alpha * 2**-in_qualtran.COEFFICIENT_BITS
        )
        terms, theirs = None, list[Cell]([None] * 4)
        if name in hamiltonians:
            terms = len(hamiltonians[name].table)
            sampled, combined = (
                build(hamiltonians[name].terms)
                for build in (in_qualtran.sampled_selection, in_qualtran.linear_combination)
            )
            qubits = int(sampled.signature.n_qubits())
            theirs = [flat_t_count(sampled), float(sampled.alpha), qubits, flat_t_count(combined)]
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
    )
    note = (
        "One run of the block encoding, with an error of at most α/65536, then its exact form, "
        "then Qualtran's SelectPauliLCU with its alias sampling, and its LinearCombination, both "
        f"costed in the same run. {_FLAT_RATE} {_REGISTERS} "
        "Hamiltonian files join this table with --data."
    )
    return Table("inputs", "Real inputs", note, columns, rows)

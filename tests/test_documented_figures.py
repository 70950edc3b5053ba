"""Each figure that the README and the manual quote outside an example, against the product."""

import json
import re
from functools import partial
from pathlib import Path

import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.cli import main
from cobble_bloqs.reporting import gate_tables
from cobble_bloqs.suite import molecules, published
from tests.matrices.test_grids import TARGETS

ROOT = Path(__file__).parent.parent
A = cb.Basic("A", 1)


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def numbers_in(text):
    found = re.findall(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e\d+)?", text)
    return [float(each.replace(",", "")) for each in found]


def rows_under(name, header):
    """The cells of the last table whose header line starts so."""
    lines = page(name).rpartition(f"\n{header}")[2].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def headline(opening):
    (item,) = re.findall(rf"^- {opening}.*(?:\n  .*)*", page("README.md"), re.MULTILINE)
    return numbers_in(item)


def to_two_digits(value):
    return float(f"{value:.2g}")


def test_the_algorithms_queries():
    b, column = cb.basis_state(1, 0), A @ cb.basis_state(1, 0)
    built = [
        cb.energy(A, 1e-4, confidence=None),
        cb.energy(A, 1e-4),
        cb.norm(column, 1e-4),
        cb.amplitude(cb.basis_state(1, 1), A, b, 1e-4, part="real"),
        cb.energy(A, 1e-4, overlap=0.1),
        cb.solve(A, b, 1e-3, kappa=1e3, norm=30),
        cb.solve(A, b, 1e-3, kappa=1e3),
        cb.prepare(column, norm=0.01),
        cb.prepare(column, norm=(0.01, 1)),
        cb.ground_state(A, 1e-3, state=b, overlap=0.1, energy=-0.5, gap=1e-3),
    ]
    for row, algorithm in zip(rows_under("docs/algorithms.md", "| Task |"), built, strict=True):
        count = (
            algorithm.expected_queries() if "olve" in str(algorithm) else algorithm.total_queries()
        )
        assert numbers_in(row[-1]) == [pytest.approx(count, rel=2e-3)], row[0]


def test_the_grids_t_counts():
    rows = rows_under("docs/grids.md", "| Program | ε/α")
    for row, (build, precision, _) in zip(rows, TARGETS.values(), strict=True):
        best = (program := build()).optimize(objective="t", epsilon=precision * program.alpha)
        found = [cb.estimate(best).t_count, best.alpha]
        assert numbers_in(" ".join(row[2:])) == pytest.approx(found, rel=0.01), row[0]


@pytest.mark.slow
def test_how_far_a_functions_formula_is_too_high():
    size = sympy.Symbol("size", positive=True)
    builders = [
        lambda e: cb.evolve(A, size, e),
        lambda e: cb.inverse(A, e, kappa=size),
        lambda e: cb.sign(A, e, gap=1 / size),
    ]
    for label, *cells in rows_under("docs/functions.md", "| Size |"):
        value = 1e12 if label == "10¹²" else numbers_in(label)[0]
        for build, cell in zip(builders, cells, strict=True):
            for error in (1e-2, 1e-5, 1e-9):
                formula = cb.estimate(build(error))
                exact = formula.subs({size: value})
                fields = "queries", "subnormalization", "t_count"
                for field, most in zip(fields, numbers_in(cell), strict=True):
                    bound = sympy.sympify(getattr(formula, field)).subs(size, value)
                    assert bound / getattr(exact, field) <= 1.005 + most / 100, (label, cell, error)


def test_the_headline_on_the_papers_circuits():
    rows = gate_tables.gate_table(gate_tables.gate_benchmarks())
    records = [dict(zip(rows.columns, row, strict=True)) for row in rows.rows]
    pairs = [r for r in records if r["Published gates"] and r["Our gates"]]
    gates = [r["Our gates"] / r["Published gates"] for r in pairs]
    qubits = [r["Our qubits"] / r["Published qubits"] for r in pairs]
    means = [float(sympy.prod(each)) ** (1 / len(each)) for each in (gates, qubits)]
    assert headline("It reproduces") == pytest.approx([*means, min(gates), max(gates)], rel=0.03)


@pytest.mark.slow
def test_the_headline_on_lithium_hydride(public_data):
    table = gate_tables.input_table({"LiH": cb.load(public_data / "lih_paddle.txt")})
    row = dict(zip(table.columns, table.rows[0], strict=True))
    columns = "T count", "Logical qubits", "Qualtran T count", "Qualtran qubits"
    assert headline("One call of LiH") == [row[column] for column in columns]


@pytest.mark.slow
def test_the_headline_on_femoco():
    femoco, found = molecules.installed()[published.FEMOCO], [1.6]
    *_, toffolis, qubits = published.CHEMISTRY[published.FEMOCO][1][1]
    for limit in (None, qubits):
        cost = cb.estimate(cb.energy(femoco, 1.6e-3, confidence=None, max_qubits=limit))
        found += [to_two_digits(cost.t_count / 4), cost.logical_qubits]
    assert headline("FeMoco") == pytest.approx([*found, toffolis, qubits], rel=0.01)


def test_the_headline_on_fitted_factors_is_the_reports():
    """A fit differs between machines, so the README quotes the run that it links to."""
    tables = json.loads(page("reports/full/report.json"))["tables"]
    (rows,) = (table["rows"] for table in tables if table["name"] == "chemistry")
    by_circuit = {row["Circuit"]: row for row in rows if row["Molecule"] == "FeMoco"}
    found = []
    for name in ("Ours, fitted", "Ours, fitted, at most 1,137 qubits", "Published, Low 2025*"):
        found += [to_two_digits(by_circuit[name]["Toffolis"]), by_circuit[name]["Logical qubits"]]
    assert headline(r"With \[fitted") == found


@pytest.mark.slow
def test_the_hardware_figures(public_data, capsys):
    path = str(public_data / "lih_paddle.txt")
    options = "--evolve 1000 --epsilon 1e-3 --objective t --format json"
    main(["estimate", path, *options.split()])
    fields = json.loads(capsys.readouterr().out)
    (quoted,) = re.findall(r"which takes (.*) logical qubits", page("docs/hardware.md"))
    assert numbers_in(quoted) == [to_two_digits(fields["toffolis"] / 1e6), fields["logical_qubits"]]

    def stated(qubits, synthesis_error=None, **gates):
        oracle = cb.Basic("U", 0, num_qubits=qubits, gates=GateCounts(**gates))
        return cb.estimate(oracle, synthesis_error=synthesis_error)

    lih = stated(
        fields["logical_qubits"],
        fields["synthesis_error"] / fields["subnormalization"],
        toffoli=fields["toffolis"],
        t=fields["t_gates"],
        rotation=fields["rotations"],
    )
    large = stated(2000, t=10**12)
    machines = [(lih, 1), (lih, 5), (lih, None), (large, 1), (large, None)]
    rows = rows_under("docs/hardware.md", '| | `"gidney-fowler"` |')
    for row, (cost, factories) in zip(rows, machines, strict=True):
        for cell, model in zip(row[1:], ("gidney-fowler", "beverland"), strict=False):
            fastest = int(cost.frontier(model).factories.iloc[-1])
            machine = cost.physical(model, factories=factories or fastest)
            found = [machine.physical_qubits / 1e6, machine.hours, *[fastest] * (not factories)]
            assert numbers_in(cell) == pytest.approx(found, rel=0.015), row[0]


def test_the_commands_example(public_data, capsys, monkeypatch):
    monkeypatch.chdir(public_data.parent / "molecules")
    line, shown = re.findall(
        r"```sh\ncobble-bloqs (estimate lih.*)\n```\n\n```text\n([^`]*)Assumptions",
        page("docs/command-line.md"),
    )[0]
    main(line.split())
    printed = capsys.readouterr().out.partition("Assumptions")[0]
    # LiH's degenerate orbitals round differently on each processor, and so may take a bit more.
    by_rounding = re.compile(r"\d+-bit|\d+ ancilla|(?<=From the input's encoding) +\S+")
    for part, tolerance in ((partial(by_rounding.sub, ""), 0.02), (str, 0.25)):
        assert numbers_in(part(shown)) == pytest.approx(numbers_in(part(printed)), rel=tolerance)

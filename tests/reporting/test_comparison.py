import json
import shutil
import subprocess

import mistune
import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from tests.reporting.test_formats import Page

n = sympy.Symbol("n", positive=True, integer=True)
H = cb.PauliSum({"XX": 1, "ZI": 0.5})
NAMES = ["_a_ % & $x$ \\ <b> |", "- [x] --y", "=1"]


def oracle(name, t, alpha=1):
    return cb.Basic(name, 1, alpha=alpha, gates=GateCounts(t=t))


def test_programs_are_compared_with_alpha():
    designs = {"a": oracle("A", 100, 8), "b": oracle("B", 200, 2)}
    table = cb.compare(designs, baseline="b", physical="beverland").table
    assert table["ratio"].tolist() == [2, 1] and set(table["measure"]) == {"T gates × α"}
    hours = [cb.estimate(each).physical("beverland").hours for each in designs.values()]
    assert table["hours"].tolist() == hours


def test_algorithms_count_all_runs_and_keep_their_assumptions():
    designs = {"a": cb.energy(H, 0.01), "b": cb.energy(H, 0.1, overlap=0.5, confidence=0.9)}
    comparison, (a, b) = cb.compare(designs), map(cb.estimate, designs.values())
    row = comparison.table.iloc[1]
    assert b.repetitions > 1 and row["ratio"] == b.t_count * b.repetitions / a.t_count
    assert row["caveats"] == ("10 × the error", "90% confidence")
    own = set(b.assumptions) - set(a.assumptions)
    assert own and all(f"- For b: {each[:20]}" in comparison.to_markdown() for each in own)


def test_an_opaque_oracle_is_never_free():
    A = cb.Basic("A", 1)
    designs = {"two": A * A, "three": 2 * A * A * A, "other": cb.Basic("B", 1), "built": H}
    table = cb.compare(designs).table
    assert table["measure"][0] == "Queries to A × α"
    np.testing.assert_equal(table["ratio"].tolist(), [1, 3, np.nan, np.nan])
    assert cb.compare({"built": oracle("C", 5), "opaque": A}).table["ratio"].isna()[1]


def test_no_ratio_between_kinds_of_answer_or_formulas_or_to_nothing():
    for pair in [
        (H, cb.energy(H, 0.1)),
        (cb.laplacian(4), cb.laplacian(n)),
        (cb.Basic("X"), oracle("A", 1)),
    ]:
        table = cb.compare(dict(zip("ab", pair, strict=True)), physical="gidney-fowler").table
        assert table["ratio"].isna()[1] and table["caveats"][1]


def test_values_reach_symbols_and_functions():
    designs = {"one": cb.laplacian(n), "two": lambda n: cb.laplacian(n) ** 2, "fixed": H}
    comparison = cb.compare(designs, values={n: np.array([3, 6])})
    table = comparison.table.set_index(["design", "n"])
    for size in (3, 6):
        one, two = cb.estimate(cb.laplacian(size)), cb.estimate(cb.laplacian(size) ** 2)
        assert table["ratio"]["two", size] == pytest.approx(4 * two.t_count / one.t_count)
    lines = comparison.plot().axes[0].lines
    assert [y for line in lines for y in line.get_ydata()] == table["cost"].tolist()


@pytest.mark.parametrize(
    ("designs", "options", "message"),
    [
        ([H], {}, "dict from names"),
        ({"a": H}, {"baseline": "b"}, "none of a"),
        ({"a": H}, {"values": {"m": [1]}}, "No design has the symbol m"),
        ({"a": cb.laplacian(n)}, {"values": {n: []}}, "at least one value"),
        ({"a": H}, {"physical": "mine"}, "Unknown model"),
    ],
)
def test_refusals(designs, options, message):
    with pytest.raises(cb.CobbleError, match=message):
        cb.compare(designs, **options)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("comparison")
    designs = {name: cb.kron(cb.laplacian(n), cb.Basic(NAMES[0], 1)) for name in NAMES}
    cb.compare(designs, values={n: [2, 3]}).write(folder, title=NAMES[0])
    return folder


def test_names_stay_text(written):
    markdown = mistune.create_markdown(escape=False, plugins=["table"])
    html, text = ((written / f"report.{kind}").read_text("utf-8") for kind in ("html", "md"))
    for page, times in ((Page(html), 3), (Page(markdown(text)), 2)):  # Two rows, and a legend.
        assert not page.tags & {"b", "em"}
        assert all(page.texts.count(name) >= times for name in NAMES)
    rows = json.loads((written / "report.json").read_text())["comparison"]["rows"]
    assert [row["design"] for row in rows[::2]] == NAMES


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_latex_compiles_and_fits(written):
    formulas = cb.compare({name: cb.evolve(cb.laplacian(n), 2, 1e-3) for name in NAMES}).to_latex()
    assert "**" not in formulas and "{*}" not in formulas.split("Assumptions")[0]
    end, text = r"\end{document}", (written / "report.tex").read_text()
    (written / "both.tex").write_text(text.replace(end, formulas + end))
    command = ["pdflatex", "-halt-on-error", "both.tex"]
    log = subprocess.run(command, cwd=written, check=True, capture_output=True).stdout
    assert b"Overfull" not in log and b"too large" not in log

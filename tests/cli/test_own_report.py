"""The report on a user's own problem."""

import csv
import itertools
import json
from pathlib import Path

import pytest

import cobble_bloqs as cb
from cobble_bloqs.cli import points


def sections_of(text):
    return [
        {table["name"].split("-")[-1]: table for table in section["tables"]}
        for section in json.loads(text)["sections"]
    ]


def test_the_page_has_the_librarys_figures(run):
    (tables,) = sections_of(run("report h.txt --energy 0.01 --level 0 --format json"))
    assert list(tables) == [
        "answer",
        "circuits",
        "tree",
        "breakdown",
        "epsilon",
        "frontier",
        "models",
        "machines",
    ]
    errors, H = [1e-4, 1e-3, 0.01, 0.1, 1], cb.load("h.txt")
    costs = {error: cb.estimate(cb.energy(H, error)) for error in errors}
    found = {row["Epsilon"]: row["T gates in all"] for row in tables["epsilon"]["rows"]}
    assert found == {error: cost.total_t_count for error, cost in costs.items()}
    hours = [row["Hours"] for row in tables["frontier"]["rows"]]
    assert hours == costs[0.01].frontier()["hours"].tolist()
    with Path("reports/input-1-breakdown.csv").open(encoding="utf-8") as file:
        tops = [int(row["T gates"]) for row in csv.DictReader(file) if row["Depth"] == "1"]
    assert sum(tops) == costs[0.01].t_count
    page = Path("reports/report.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 6 and "<li>The system starts in" in page


def test_formulas_and_points_that_cannot_be_built(run):
    (tables,) = sections_of(run("report script.py:H --evolve 2 --epsilon 1e-10 --format json"))
    assert "no point at 1e-12" in tables["epsilon"]["note"]
    assert all("n" in row["T gates in all"] for row in tables["epsilon"]["rows"])
    assert not tables["frontier"]["rows"] and "need numbers" in tables["frontier"]["note"]


def test_a_slow_problem_gets_one_further_point(run, monkeypatch):
    monkeypatch.setattr(points, "PATIENCE_SECONDS", 0)
    (tables,) = sections_of(run("report script.py:H --set n=3 --evolve 2 --format json"))
    assert [row["Epsilon"] for row in tables["epsilon"]["rows"]] == [1e-3, 1e-2]
    assert "takes long" in tables["epsilon"]["note"]


def test_a_scripts_own_error_is_built_anew_at_each_point(run):
    program = 'cb.evolve(cb.PauliSum({"ZZ": 1, "XI": 0.7}), 20, 1e-3)'
    Path("own.py").write_text(f"import cobble_bloqs as cb\nU = {program}")
    (tables,) = sections_of(run("report own.py:U --level 0 --format json"))
    rows = tables["epsilon"]["rows"]
    counts = [row["T gates in all"] for row in rows]
    assert len(rows) == 5 and counts == sorted(set(counts), reverse=True)
    assert all(row["Whole error"] == pytest.approx(row["Epsilon"], rel=0.05) for row in rows)


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_report_that_stops_leaves_the_old_one_whole(run, monkeypatch, step, failure):
    monkeypatch.setattr(points, "PATIENCE_SECONDS", 0)
    Path("reports").mkdir()
    old = {Path("reports", name): b"old" for name in ("report.md", "report.html")}
    for path, content in old.items():
        path.write_bytes(content)
    calls, original = itertools.count(), getattr(Path, step)

    def fail_once(*arguments):
        if next(calls) == 3:
            raise failure
        return original(*arguments)

    monkeypatch.setattr(Path, step, fail_once)
    run("report gram --level 0", status=1 if isinstance(failure, OSError) else 130)
    assert {path: path.read_bytes() for path in Path("reports").iterdir()} == old

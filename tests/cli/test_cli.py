import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from qiskit import qasm2

import cobble_bloqs as cb
from cobble_bloqs.cli import main
from cobble_bloqs.costs.estimate import FIELDS
from tests.marks import slow
from tests.support import unchecked


def test_estimate_as_json(run):
    fields = json.loads(run("estimate h.txt --level 0 --format json"))
    assert list(fields) == ["schema_version", *FIELDS, "synthesis"]
    assert fields.pop("synthesis") == "mixed-fallback"
    assert fields == {"schema_version": 1} | cb.estimate(cb.load("h.txt")).to_dict()


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        ("penalized-coupler", "queries", 2),
        ("penalized-coupler --level 1", "queries", 3),
        ("chebyshev-12", "total_cost", 12),
        ("script.py:build", "uncosted_oracles", ["A"]),
        ("script.py:H", "system_qubits", "n"),
        ("script.py:H --set n=6", "t_count", 20),
        ("h.txt --invert auto", "uncosted_oracles", []),
        ("script.py:large --physical", "physical_hours_with_repetitions", None),
        ("h.txt --evolve 9 --physical", "physical_model", "gidney-fowler"),
    ],
)
def test_inputs_and_options(run, line, field, value):
    assert json.loads(run(f"estimate {line} --format json"))[field] == value


@pytest.mark.parametrize(
    "task", ["--evolve -1e1", "--evolve 5 --objective t", "--invert 4", "", "--objective t"]
)
@pytest.mark.parametrize("epsilon", [1e-2, 1e-9])
def test_epsilon_covers_the_function_the_optimizer_and_synthesis(run, task, epsilon):
    fields = json.loads(run(f"estimate h.txt {task} --epsilon {epsilon} --format json"))
    assert 0 < fields["epsilon"] + fields["synthesis_error"] <= epsilon


def test_an_epsilon_that_is_not_met_is_warned_of(run, capsys):
    assert main(["estimate", "h.txt", "--evolve", "10", "--epsilon", "1e-13"]) == 0
    assert "is not met" in capsys.readouterr().err


def test_a_false_promise_goes_to_standard_error(run, capsys):
    assert main(["estimate", "h.txt", "--invert", "1.1", "--format", "json"]) == 0
    out, err = capsys.readouterr()
    assert err.startswith("cobble-bloqs: warning: False promise") and err.count("\n") == 1
    assert unchecked(json.loads(out)["assumptions"]) == (
        err.removeprefix("cobble-bloqs: warning: ").strip(),
    )


def test_other_formats(run):
    (row,) = csv.DictReader(io.StringIO(run("estimate gram --format csv")))
    assert row["queries"] == "2"
    assert "| Oracle queries " in run("estimate gram --format markdown")
    assert r"Queries $\times$ $\alpha$\ \hfill}] 2" in run("estimate gram --format latex")
    assert "lower bound" in run("estimate gram")


def test_compile_and_verify(run):
    assert run("compile h.txt -o out/h.qasm --gateset nam") == ""
    assert qasm2.load("out/h.qasm").size() > 10
    result = json.loads(run("verify h.txt --evolve 2 --format json"))
    assert 0 < result["error"] <= result["tolerance"] < 1e-3


def test_a_file_is_replaced_only_by_a_complete_one(run, monkeypatch):
    Path("old.qasm").write_text("old")
    assert "subs" in run("compile script.py:H -o old.qasm", 1)

    def fill_the_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space left" in run("compile gram -o old.qasm", 1)
    assert Path("old.qasm").read_text() == "old" and not list(Path().glob(".*.tmp"))


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("estimate nothing", 1, "no file, and no program of the suite"),
        ("estimate script.py", 1, "script.py:name"),
        ("estimate script.py:G", 1, "Its programs are: H"),
        ("estimate script.py:broken", 1, "line 8: ZeroDivisionError"),
        ("estimate script.py:H --set m=1", 1, "no symbol m"),
        ("estimate script.py:H --set n", 2, "name=number"),
        ("estimate gram --evolve 1 --invert 2", 2, "not allowed"),
        ("estimate h.txt --invert 0.5", 1, "kappa"),
        ("compile h.txt -o h.txt", 1, "is the input"),
        ("report --evolve 1", 2, "needs an INPUT"),
        ("report gram --out h.txt", 1, "not a folder"),
    ],
)
def test_errors_go_to_standard_error(run, line, status, cause):
    assert cause in run(line, status)


def test_a_report_of_the_users_programs(run):
    (table,) = json.loads(run("report h.txt staircase --out mine --format json"))["tables"]
    assert [row["Cost"] for row in table["rows"] if row["Program"] == "staircase"] == [18, 9, 9]
    names = {path.name for path in Path("mine").iterdir() if not path.name.startswith("input-")}
    assert names - {"comparison.csv"} == {
        "programs.csv",
        "report.html",
        "report.json",
        "report.md",
        "report.tex",
    }


@pytest.mark.parametrize("is_coarse", [True, slow(False)])
def test_the_suites_report(run, monkeypatch, is_coarse):
    if is_coarse:  # Qualtran takes seconds to count a finer window.
        monkeypatch.setattr("cobble_bloqs.reporting.algorithm_tables._ERROR", 1e-2)
    assert "ols-ridge" in run("report --data h.txt")
    tables = {
        t["name"]: t["rows"] for t in json.loads(Path("reports/report.json").read_text())["tables"]
    }
    for row in tables["fusion"] + tables["methods"]:
        if row["Published"]:
            queries, alpha = map(float, row["Published"].split(" × "))
            assert (row["Queries"], row["α"]) == (queries, pytest.approx(alpha, rel=0.01))
    assert tables["gates"][-1]["Ours / published"] <= 0.75
    assert tables["inputs"][0]["T count"] < tables["inputs"][0]["Qualtran T count"]
    assert Path("reports/report.html").read_text(encoding="utf-8").count("<svg") >= 5


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_import_no_qualtran(flag):
    command = [sys.executable, "-X", "importtime", "-m", "cobble_bloqs", flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "cobble-bloqs" in done.stdout and "argparse" in done.stderr
    assert "qualtran" not in done.stderr and "numpy" not in done.stderr


def test_input_format_belongs_to_the_matrix(run):
    Path("a.txt").write_text("0 1 0.5\n0 0 2\n1 1 -2\n")
    Path("b.txt").write_text("1.5\n-1\n")
    assert "--input-format" in run("estimate a.txt", 1)
    assert run("estimate a.txt --input-format edges --solve b.txt --level 0")
    assert "needs an INPUT" in run("report --input-format dense", 2)


def test_an_option_that_is_given_twice_is_warned_of(run, capsys):
    assert main(["estimate", "h.txt", "--evolve", "1", "--evolve", "2", "--level", "0"]) == 0
    assert "--evolve is given twice. It takes 2.0, and not 1.0" in capsys.readouterr().err


def test_a_bound_that_was_found_is_no_promise(run):
    assert not unchecked(
        json.loads(run("estimate h.txt --invert auto --format json"))["assumptions"]
    )

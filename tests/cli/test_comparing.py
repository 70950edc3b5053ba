"""A report on several inputs, or on a sweep."""

import hashlib
import json
import shlex
from pathlib import Path

import pytest

import cobble_bloqs as cb


def test_the_comparison_comes_first_and_can_be_made_again(run):
    line = "report script.py:H h.txt --label grid --label spins --baseline h.txt --title Mine"
    line += " --set n=2,5 --level 0 --format json"
    report = json.loads(run(line))
    rows, base = report["comparison"]["rows"], cb.estimate(cb.load("h.txt"))
    assert [(row["design"], row["n"]) for row in rows[:3]] == [
        ("grid", 2),
        ("grid", 5),
        ("spins", 2),
    ]
    cost = cb.estimate(cb.laplacian(5))
    assert rows[1]["ratio"] == pytest.approx(
        cost.t_count * cost.subnormalization / (base.t_count * base.subnormalization)
    )
    assert rows[1]["hours"] == cost.physical().hours and rows[2]["ratio"] == 1
    page = Path("reports/report.html").read_text(encoding="utf-8")
    assert "<h1>Mine</h1>" in page and page.index("<h2") == page.index('<h2 id="comparison"')
    assert [section["title"] for section in report["sections"]] == [
        "grid at n = 5",
        "spins at n = 5",
    ]
    made = report["provenance"]
    assert made["version"] == cb.__version__
    assert shlex.split(made["command"]) == ["cobble-bloqs", *line.split()]
    hashes = [
        hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in ("script.py", "h.txt")
    ]
    assert [each["sha256"] for each in made["inputs"]] == hashes


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("report gram h.txt --label a", "for each of the 2"),
        ("report gram h.txt --label a --label a", "different --label"),
        ("report gram h.txt --baseline b", "none of 'gram'"),
        ("report gram --baseline gram", "two or more"),
        ("report --set n=1,2", "needs an INPUT"),
        ("report script.py:H --set n=1,000", "commas separate"),
        ("report script.py:H --set n=1,2 --set n=3", "twice"),
        ("estimate script.py:H --set n=2,3", "only report"),
    ],
)
def test_wrong_usage(run, line, message):
    assert message in run(line, 2)


def test_a_reader_gets_words_and_a_program_the_released_labels(run):
    line = "estimate h.txt --energy 0.0123456789 --level 0 --breakdown"
    text = run(line)
    assert "phase estimation, within 0.0124" in text and "energy(" not in text
    part = json.loads(run(f"{line} --format json"))["breakdown"][0]
    assert part["part"].startswith("energy(") and "words" not in part


def test_latex_has_mathematics_and_a_list_of_assumptions(run):
    text = run("estimate script.py:H --energy 0.01 --format latex")
    facts, assumptions = text.split(r"\begin{itemize}")
    assert "on $n$ qubits" in facts and "Max(" not in facts and "{*}" not in facts
    assert r"\item The system starts" in assumptions and r"\caption" not in text

"""--cheapest on each command, against the library's own call."""

import json
from pathlib import Path

import pytest

import cobble_bloqs as cb

CHAIN = {("I" * k + 2 * p).ljust(6, "I"): 1 + k / 7 for k in range(5) for p in "XYZ"}


@pytest.fixture
def chain(run):
    Path("chain.txt").write_text("".join(f"{c!r} {s}\n" for s, c in CHAIN.items()))
    return cb.load("chain.txt")


@pytest.mark.parametrize(
    ("flags", "task"),
    [
        ("--evolve 50 --epsilon 1e-3", lambda H: cb.evolve(H, 50, 1e-3)),
        ("--energy 0.01", lambda H: cb.energy(H, 0.01)),
    ],
)
def test_estimate_gives_the_librarys_cheapest_and_else_points_to_it(run, chain, flags, task):
    best = cb.estimate(cb.cheapest(task(chain)))
    fields = json.loads(run(f"estimate chain.txt {flags} --cheapest --format json"))
    assert fields["total_t_count"] == best.total_t_count
    plain = json.loads(run(f"estimate chain.txt {flags} --format json"))
    assert plain["total_t_count"] > best.total_t_count
    text = " ".join(run(f"estimate chain.txt {flags}").split())
    assert f"on {best.logical_qubits} logical qubits, with --cheapest" in text
    assert "--cheapest" not in run(f"estimate chain.txt {flags} --cheapest")


def test_a_limit_on_qubits_is_met_or_refused_with_one_that_is(run, chain):
    fewest = cb.frontier(cb.energy(chain, 0.01)).circuits[0].logical_qubits
    line = "estimate chain.txt --energy 0.01 --cheapest --format json --max-qubits"
    assert json.loads(run(f"{line} {fewest}"))["logical_qubits"] == fewest
    assert str(fewest) in run(f"{line} {fewest - 1}", status=1)


def test_compile_and_verify_take_the_same_circuit(run):
    best = cb.cheapest(cb.evolve(cb.load("h.txt"), 1, 0.01))
    run("compile h.txt --evolve 1 --epsilon 0.01 --cheapest -o out.qasm")
    assert Path("out.qasm").read_text() == best.to_qasm()
    assert run("verify h.txt --evolve 1 --epsilon 0.01 --cheapest")


def test_a_report_has_the_whole_frontier(run, chain):
    (section,) = json.loads(run("report chain.txt --energy 0.01 --format json"))["sections"]
    rows = next(t for t in section["tables"] if t["name"].endswith("circuits"))["rows"]
    table = cb.frontier(cb.energy(chain, 0.01)).table
    assert [row["T gates in all"] for row in rows] == table.total_t_count.tolist()

import json
from pathlib import Path

import pytest

import cobble_bloqs as cb
from tests.marks import slow

MODELS = """
import cobble_bloqs as cb
ring = cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), 30, 2)
spin = cb.kron(cb.Basic("Z"), cb.Identity(29))
A, H = cb.laplacian(2, "dirichlet"), cb.toeplitz(2, {1: -0.5j, -1: 0.5j})
def formula():
    return cb.product_formula(ring, 1, 1e-3)
def given():
    return cb.product_formula(ring, 1, order=4, steps=5)
def pair():
    return cb.decay((A, H), 1, 1e-2)
def driven():
    return cb.solve_ode((A, H), [1, 0, 0, 0], 1, 1e-2, source=[0, 1, 0, 0])
"""
CONE = "m.py:ring --evolve 1 --observe m.py:spin --epsilon 1e-2 --cheapest"


@pytest.fixture(autouse=True)
def models(run):
    Path("m.py").write_text(MODELS)


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("more", ["", "--cheapest", "--state 01"])
def test_a_decay_keeps_within_the_whole_error(run, more):
    cost = json.loads(run(f"estimate m.py:A --decay 2 --epsilon 1e-4 {more} --format json"))
    assert 5e-5 < cost["epsilon"] + cost["synthesis_error"] <= 1e-4
    checked = json.loads(run(f"verify m.py:A --decay 2 --epsilon 1e-4 {more} --format json"))
    assert checked["error"] <= 1e-4


def test_a_decay_compiles_to_the_librarys_circuit(run):
    heat = cb.decay(cb.laplacian(2, "dirichlet"), 2, 1e-3)
    assert f"[{heat.logical_qubits}];" in run("compile m.py:A --decay 2 --level 0")


def test_an_observable_after_a_decay(run):
    Path("z.txt").write_text("1 ZI\n")
    text = words(run("estimate m.py:A --decay 2 --observe z.txt --epsilon 0.1"))
    assert "in the result of exp(-At) for t = 2, applied to all zeros" in text
    assert "starts from all zeros" in text


def test_a_decay_is_refused_where_it_means_nothing(run):
    assert "not allowed with" in run("estimate m.py:A --decay 1 --evolve 1", 2)
    assert "--decay needs an INPUT" in run("report --decay 1", 2)
    assert "zero or positive" in run("estimate m.py:A --decay -1", 1)


def test_a_formula_has_steps_and_no_calls(run):
    text = words(run("estimate m.py:given"))
    assert "product formula, by 5 steps of Suzuki's formula of order 4" in text
    assert "Calls" not in text and "queries" not in text


def test_a_differential_equation_in_words(run):
    text = words(run("estimate m.py:driven"))
    assert "du/dt = -Au + b, for t = 1" in text and "Calls to the Hermitian part" in text


@pytest.mark.parametrize("task", [slow(CONE)])
def test_a_cone_is_among_the_errors_which_add_up(run, task):
    lines = [line.split() for line in run(f"estimate {task}").splitlines()]
    parts = {line[2]: float(line[-1]) for line in lines if line[:2] == ["From", "the"]}
    assert parts["light"] > 0 and sum(parts.values()) == pytest.approx(1e-2, rel=0.01)


@pytest.mark.parametrize(
    "task", ["m.py:A --decay 2", *map(slow, ["m.py:formula", "m.py:pair", CONE])]
)
def test_a_pages_cost_falls_with_the_error(run, task):
    run(f"report {task}")
    (section,) = json.loads(Path("reports/report.json").read_text())["sections"]
    (table,) = [each for each in section["tables"] if each["name"].endswith("epsilon")]
    assert len({row["T gates in all"] for row in table["rows"]}) > 1

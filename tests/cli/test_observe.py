import json
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2
from scipy.linalg import expm

from tests.marks import slow

A, O = np.array([[2, 0.5], [0.5, 1]]), np.diag([1.0, -1])  # noqa: E741
TASKS = ["a.npy --solve b.npy --observe z.txt", "a.npy --evolve 2 --observe z.txt"]
SCRIPT = """
import sympy, cobble_bloqs as cb
A = cb.diagonal([1, 2])
scaled = sympy.Symbol("g", positive=True) * cb.Basic("Z")
size = cb.norm(cb.inverse(A, 1e-3) @ cb.state([1, 1]), 1e-2)
part = cb.amplitude([1, 0], cb.evolve(A, 1, 1e-3), [0.6, 0.8], 1e-2, part="imag")
level = cb.energy(A, 1e-2, state=cb.solve(A, [1, 1], 1e-2), overlap=0.7)
"""


@pytest.fixture(autouse=True)
def files(run):
    np.save("a.npy", A)
    np.save("b.npy", [0.6, 0.8])
    Path("z.txt").write_text("1 Z\n")
    Path("own.py").write_text(SCRIPT)


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("more", ["", "--level 0", slow("--objective t"), slow("--cheapest")])
def test_epsilon_is_the_whole_error(run, task, more):
    fields = json.loads(run(f"estimate {task} --epsilon 0.01 {more} --format json"))
    assert 0.009 < fields["epsilon"] <= 0.01
    assert any("all zeros" in each for each in fields["assumptions"]) == ("evolve" in task)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("task", "vector"),
    [
        (TASKS[0], np.linalg.solve(A, [0.6, 0.8])),
        (TASKS[1], expm(-2j * A)[:, 0]),
        (f"{TASKS[1]} --state 1", expm(-2j * A)[:, 1]),
        (f"{TASKS[1]} --state b.npy --cheapest", expm(-2j * A) @ [0.6, 0.8]),
    ],
)
def test_the_value_is_numpys(run, task, vector):
    found = json.loads(run(f"verify {task} --epsilon 0.3 --format json"))
    value = np.vdot(vector, O @ vector).real / np.vdot(vector, vector).real
    assert found["epsilon"] <= 0.3 and abs(found["likeliest_value"] - value) <= 0.3


def test_a_state_without_an_observable(run):
    fields = json.loads(run("estimate a.npy --evolve 2 --state b.npy --format json"))
    assert fields["epsilon"] + fields["synthesis_error"] <= 1e-3
    assert "left out" not in run("estimate a.npy --energy 0.1 --state 1 --overlap 0.5")


def test_a_padded_matrix_and_a_symbol(run):
    np.save("three.npy", np.diag([1.0, 2, 3]))
    for more in ("", "--state 10"):
        run(f"estimate three.npy --evolve 1 --observe three.npy {more} --format json")
    run("estimate three.npy --evolve 1 --observe three.npy --state 11 --format json", 1)
    task = "estimate a.npy --evolve 1 --observe own.py:scaled --format json"
    assert "g" in json.loads(run(task))["total_t_count"]
    assert json.loads(run(f"{task} --set g=2"))["epsilon"] <= 1e-3


def test_compile(run):
    assert qasm2.loads(run(f"compile {TASKS[1]} --epsilon 0.5")).size() > 100
    assert "is the input" in run(f"compile {TASKS[1]} -o z.txt", 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("task", "phrases"),
    [
        (TASKS[0], ["observable in the state along x", "From the state", "Inner stage linear"]),
        (TASKS[1], ["applied to all zeros", "Calls to the observable"]),
        ("own.py:size", ["the norm of the result of the inverse", "Calls to the column"]),
        ("own.py:part", ["the imaginary part of an amplitude"]),
        ("own.py:level", ["Inner stage linear solver"]),
    ],
)
def test_the_report(run, task, phrases):
    text = words(run(f"report {task} --out out"))
    assert all(phrase in text for phrase in phrases)


@pytest.mark.parametrize(
    "flags",
    [
        "--observe z.txt",
        "--energy 0.1 --observe z.txt",
        "--invert auto --observe z.txt",
        "--state 0",
        "--solve b.npy --observe z.txt --state 0",
        "--evolve 1 --state 0 --confidence 0.9",
    ],
)
def test_no_flag_is_dropped(run, flags):
    assert "goes with" in run(f"estimate a.npy {flags}", 2)

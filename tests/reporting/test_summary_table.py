import random

import pytest

import cobble_bloqs as cb
from cobble_bloqs.cli.suite_report import _as_shown
from cobble_bloqs.reporting.gate_tables import flat_t_count, input_table
from cobble_bloqs.reporting.model import Plot, Table
from cobble_bloqs.reporting.peer_optimizers import OPTIMIZERS
from cobble_bloqs.reporting.summary_tables import summary_table, within_table
from cobble_bloqs.suite.capping import fitting

WITHIN = "Ours in peer's qubits"


def table(name, columns=(), *rows):
    return Table(name, "", "", columns, rows)


def summary(*given, make=summary_table):
    names = ("chemistry", "inputs", "hubbard", "phase-estimation", "qualtran", "gates")
    found = make([*map(table, names), *given])
    return found.note, [dict(zip(found.columns, row, strict=True)) for row in found.rows]


def molecules(*rows):
    return table("chemistry", ("Molecule", "Circuit", "Toffolis", "Logical qubits"), *rows)


@pytest.mark.parametrize(
    ("peer", "ratio", "gates", "qubits"),
    [
        ((20, 300), 0.5, "Ours", "Ours"),
        ((20, 100), 0.5, "Ours", "Peer"),
        ((4, 200), 2.5, "Peer", "Tie"),
    ],
)
def test_losses_are_shown(peer, ratio, gates, qubits):
    rows = [("M", "Ours", 10, 200), ("M", "Qualtran", 99, 999), ("M", "Published, X", *peer)]
    note, (row,) = summary(molecules(*rows))
    assert (row["Best peer"], row["Peer's"], row["Peer's qubits"]) == ("Published, X", *peer)
    assert row["Ours / peer's"] == ratio
    assert (row["Ahead in gates"], row["Ahead in qubits"]) == (gates, qubits)
    assert f"in gates on {int(gates == 'Peer')} of these 1" in note


def test_a_dearer_peer_on_fewer_qubits_is_named():
    rows = [("M", "Ours", 10, 200), ("M", "Qualtran", 99, 50), ("M", "Published, X", 20, 300)]
    _, (row,) = summary(molecules(*rows))
    assert row["Ahead in qubits"] == "Peer" and "Qualtran takes only 50" in row["What differs"]


def test_each_peer_meets_our_cheapest_within_its_qubits():
    ours = [
        ("Ours", 10, 200),
        ("Ours, at most 100 qubits", 30, 90),
        ("Ours, at most 50", None, None),
    ]
    peers = [("A", 40, 200), ("B", 20, 100), ("C", 30, 90), ("D", 99, 50), ("E", None, None)]
    given = molecules(*(("M", *row) for row in ours + peers))
    note, rows = summary(given, make=within_table)
    assert [
        (r["Peer"], r[WITHIN], r["Our qubits"], r["Ours / peer's"], r["Ahead"]) for r in rows
    ] == [
        ("A", 10, 200, 0.25, "Ours"),
        ("B", 30, 90, 1.5, "Peer"),
        ("C", 30, 90, 1, "Tie"),
        ("D", "none fits", None, None, "Peer"),
    ]
    assert "dearer than 1, and nothing of ours fits the qubits of 1 more" in note
    _, (row,) = summary(given)
    assert (row["Ours"], row["Best peer"], row[WITHIN]) == (10, "B", 30)


def test_the_records_of_one_paper_are_told_apart():
    columns = ("Molecule", "Circuit", "Method", "Toffolis", "Logical qubits")
    rows = [("M", "Ours", "x", 1, 1), ("M", "X", "sparse", 2, 2), ("M", "X", "THC", 3, 3)]
    _, found = summary(table("chemistry", columns, *rows), make=within_table)
    assert [row["Peer"] for row in found] == ["X (sparse)", "X (THC)"]


def test_a_file_is_encoded_again_within_qualtrans_qubits():
    draw = random.Random(0)
    H = cb.PauliSum({"".join(draw.choices("IXYZ", k=6)): draw.uniform(0.1, 1) for _ in range(200)})
    _, (row,) = summary(input_table({"H": H}))
    cap = row["Peer's qubits"]
    narrow = H.optimize(objective="t", epsilon=H.alpha / 2**16, max_qubits=cap)
    assert narrow.logical_qubits <= cap < row["Our qubits"]
    assert row["Ours"] < row[WITHIN] == flat_t_count(narrow) * narrow.alpha


def test_only_a_refusal_of_the_qubits_means_that_none_fits():
    H = cb.PauliSum({"XX": 1, "ZZ": 2, "ZI": 3})
    assert fitting(H.optimize, 2, objective="t") is None
    with pytest.raises(cb.CobbleError, match="objective"):
        fitting(H.optimize, 2, objective="speed")


def test_a_row_needs_a_figure_on_both_sides():
    rows = [("M", "Ours", 10, 200), ("M", "Qualtran", None, None), ("N", "Published, X", 1, 1)]
    assert summary(molecules(*rows))[1] == []


def test_optimizers_compete_from_the_unoptimized_circuit():
    columns = ("Program", "Our gates", "Our qubits", "Published gates", "Published qubits")
    columns += ("Capped gates", "Capped qubits")
    gates = table("gates", columns, ("p", 20, 3, *[None] * 4), ("mean", *[None] * 6))
    tools = [f"{tool} {what}" for tool in OPTIMIZERS for what in ("gates", "qubits")]
    optimizers = table(
        "optimizers",
        ("Program", "Circuit", *tools),
        ("p", "Unoptimized", 90, 7, 80, 7, "timed out", None, 40, 2),
        ("p", "Ours", 20, 3, 6, 3, "failed", None, 9, 3),
    )
    _, (row,) = summary(gates, optimizers)
    assert (row["Ours"], row["Best peer"], row["Peer's"]) == (20, "quizx", 40)
    assert "pytket takes ours down to 6" in row["What differs"]
    _, rows = summary(gates, optimizers, make=within_table)
    assert [(r[WITHIN], r["Ahead"]) for r in rows] == [(20, "Ours")] * 2 + [("not tried", None)]


def test_round_off_leaves_no_trace_in_the_suites_tables():
    def noisy(noise):
        cells = [1.000005 * noise, 6354541.3123 * noise, 10**17 + 1, None]
        return _as_shown(Table("", "", "", "abcd", [cells], Plot("", "", "abcd", {"s": cells})))

    assert noisy(1 - 1e-15) == noisy(1 + 1e-15)
    assert noisy(1).rows[0][1:] == [6354541.3, 10**17 + 1, None]


def test_each_kind_of_error_has_its_own_row():
    rows = [("Ours", 10, 200), ("Ours, fitted", 2, 150), ("Ours, fitted, at most 100", 6, 90)]
    _, found = summary(molecules(*(("M", *row) for row in [*rows, ("Published, X", 5, 100)])))
    assert [(r["Problem"], r["Ours"], r[WITHIN], r["Ahead in gates"]) for r in found] == [
        ("Energy of M (error bounded)", 10, "none fits", "Peer"),
        ("Energy of M (fitted, error estimated)", 2, 6, "Ours"),
    ]

import pytest

import cobble_bloqs as cb
from cobble_bloqs.chemistry.molecule import Molecule
from cobble_bloqs.cli import main
from cobble_bloqs.reporting import chemistry_tables
from cobble_bloqs.reporting.chemistry_tables import Row, chemistry_table, leads
from cobble_bloqs.suite.fits import timed_fit
from cobble_bloqs.suite.hydrogen import hydrogen_chain
from cobble_bloqs.suite.molecules import PeerCost

H2 = Molecule(hydrogen_chain(2, 0.735), 2, 0)


@pytest.mark.parametrize(
    ("toffolis", "qubits", "sentence"),
    [
        (5, 50, "Ahead of our rows in both Toffolis and qubits: Qualtran on M."),
        (5, 300, "Ahead of our rows in Toffolis: Qualtran on M."),
        (99, 50, "Ahead of our rows in qubits: Qualtran on M."),
        (15, 100, "Ahead of our rows in Toffolis within the peer's qubits: Qualtran on M."),
        (99, 100, "Ahead of our rows in qubits, unless ours are capped: Qualtran on M."),
        (15, 300, "No peer here is ahead on a molecule that we costed."),
        (None, None, "No peer here is ahead on a molecule that we costed."),
    ],
)
def test_the_text_follows_the_rows(toffolis, qubits, sentence):
    figures = {"Ours": (10, 200), "Ours, capped": (20, 100), "Qualtran": (toffolis, qubits)}
    assert leads([Row("M", who, 2, "", 1.0, *each) for who, each in figures.items()]) == sentence


def test_rows_hold_the_estimate_and_mark_what_is_published():
    table = chemistry_table({"H2": H2})
    ours, theirs, sparse, *records = table.rows
    cost = cb.estimate(cb.energy(H2, 1.6e-3, confidence=None))
    assert (ours.toffolis, ours.qubits) == (-(-cost.t_count // 4), cost.logical_qubits)
    assert "fails" in theirs.method and theirs.toffolis is None
    assert sparse.circuit == "Qualtran, sparse" and sparse.toffolis > ours.toffolis
    assert all(row.circuit.startswith("Published") for row in records)
    assert "no figure of ours for FeMoco" in table.note


def test_a_cap_that_we_cannot_meet_is_the_peers_lead(monkeypatch):
    def energy(*arguments, max_qubits=None, **options):
        if max_qubits:
            raise cb.CobbleError("Raise max_qubits.")
        return cb.energy(*arguments, **options)

    monkeypatch.setattr(chemistry_tables, "energy", energy)
    monkeypatch.setattr(chemistry_tables.peer, "qualtran_cost", lambda _: PeerCost(2, 10**6, 3, 2))
    table = chemistry_table({"H2": H2})
    assert table.rows[1].circuit == "Ours, at most 5 qubits" and table.rows[1].toffolis is None
    assert table.rows[2].circuit == "Qualtran"
    assert "Ahead of our rows in qubits: Qualtran on H2." in table.note


def test_a_file_of_integrals_needs_its_electrons(tmp_path, capsys):
    (tmp_path / "m").write_text("&FCI NORB=1 /\n0.5 1 1 1 1\n-1.0 1 1 0 0\n0.7 0 0 0 0\n")
    assert main(["report", "--out", str(tmp_path), "--data", str(tmp_path / "m")])
    assert "NELEC" in capsys.readouterr().err


def test_a_fitted_lead_does_not_hide_a_rigorous_loss():
    figures = {"Ours": (10, 200), "Ours, fitted": (2, 50), "Qualtran": (5, 100)}
    text = leads([Row("M", who, 2, "", 1.0, *each) for who, each in figures.items()])
    bounded, estimated = text.split("With our error estimated")
    assert "both Toffolis and qubits: Qualtran" in bounded and "No peer" in estimated


@pytest.mark.slow
def test_fitted_rows_share_the_whole_error():
    fit = timed_fit("H2", H2, 1.6e-3)
    rows = chemistry_table({"H2": H2, "open": H2}, {"H2": fit.molecule, "open": None}).rows
    row, refused = (row for row in rows if row.circuit == "Ours, fitted")
    cost = cb.estimate(cb.energy(H2.fitted(3e-4), 1.3e-3, confidence=None))
    assert (row.toffolis, row.qubits) == (-(-cost.t_count // 4), cost.logical_qubits)
    assert (rows[0].error, row.error, refused.error) == ("bounded", "estimated", None)
    assert fit.timings[0].unit == "s"

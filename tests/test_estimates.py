import runpy
import sys
import tempfile
from pathlib import Path

import pytest

import cobble_bloqs as cb
from tests.marks import slow_among
from tests.support import unchecked

FOLDER = Path(__file__).parent.parent / "estimates"
SCRIPTS = slow_among(
    sorted(FOLDER.glob("*.py")),
    *(FOLDER / f"{name}.py" for name in ("molecule_energy", "greens_function", "compare_designs")),
)


def _has_a_table_and_a_figure(script):
    table = script["comparison"].table.pivot(index="L", columns="design")
    ratios, qubits = table["ratio"], table["logical_qubits"]
    return (
        (ratios["Fewest T gates"] < ratios["Fewest qubits"]).all()
        and (qubits["Fewest qubits"] < qubits["Fewest T gates"]).all()
        and (script["folder"] / "table.tex").read_text().count("Fewest qubits &") == len(table)
        and (script["folder"] / "figure.pdf").read_bytes().startswith(b"%PDF")
    )


CHECKS = {
    "compare_designs": _has_a_table_and_a_figure,
    "greens_function": lambda s: (
        s["cost"].epsilon <= 0.05
        and min(s["shares"].values()) > 0
        and s["shares"]["phase estimation"] < 0.01
    ),
    "hubbard_energy": lambda s: (
        s["cost"].t_count.free_symbols == {s["L"], s["epsilon"]}
        and s["point"].t_count
        == pytest.approx(cb.estimate(cb.energy(s["H"].subs({"L": 100}), 100)).t_count, rel=0.02)
    ),
    "molecule_energy": lambda s: (
        s["narrow"].logical_qubits <= s["free"].logical_qubits // 2 and s["cost"].epsilon <= 1.6e-3
    ),
    "solution_state": lambda s: s["cost"].queries > 10**10 and not unchecked(s["cost"]),
    "symbolic_estimate": lambda s: (
        s["H"].optimize().queries() == 3 and s["point"].queries > 3 * 120
    ),
    "time_evolution": lambda s: s["cost"].epsilon <= 1e-3 and s["hardware"].error <= 1e-2,
    "optimize_qualtran_program": lambda s: s["after"].alpha < s["before"].alpha,
}


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_each_script_runs(script, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "argv", [str(script)])
    assert CHECKS[script.stem](runpy.run_path(str(script)))
    assert capsys.readouterr().out

import runpy
import sys
from pathlib import Path

import pytest

import cobble_bloqs as cb
from tests.marks import slow_among
from tests.support import unchecked

FOLDER = Path(__file__).parent.parent / "estimates"
SCRIPTS = slow_among(
    sorted(FOLDER.glob("*.py")), FOLDER / "molecule_energy.py", FOLDER / "greens_function.py"
)

CHECKS = {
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
def test_each_script_runs(script, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [str(script)])
    assert CHECKS[script.stem](runpy.run_path(str(script)))
    assert capsys.readouterr().out

"""--heuristic, and the fitted integrals as a file."""

import json
from pathlib import Path

import numpy as np
import openfermion as of
import pytest
from pyscf import ao2mo, fci
from pyscf.tools import fcidump

import cobble_bloqs as cb
from cobble_bloqs.cli import main

SAMPLES = Path(of.config.DATA_DIRECTORY)
LIH, H2 = SAMPLES / "H1-Li1_sto-3g_singlet_1.45.hdf5", SAMPLES / "H2_sto-3g_singlet_0.7414.hdf5"
ASKED = "--energy 1.6e-3 --heuristic"


@pytest.fixture(autouse=True)
def files(run):
    Path("lih").symlink_to(LIH)
    Path("h2").symlink_to(H2)


@pytest.fixture(scope="module")
def chosen():
    return cb.cheapest(cb.energy(cb.molecule(LIH), 1.6e-3), heuristic=True)


def test_the_answer_is_the_librarys_and_says_that_it_is_fitted(run, chosen):
    fields = json.loads(run(f"estimate lih {ASKED} --format json"))
    assert fields["total_t_count"] == cb.estimate(chosen).total_t_count
    assert fields["fitted"] and fields["fit_error"] == chosen.molecule.fit.error
    text = " ".join(run(f"estimate lih {ASKED}").split())
    assert "From the fit 0.0003 hartree, estimated and not bounded" in text
    assert "In all 0.0016 hartree, in part estimated" in text


def test_the_file_holds_the_circuits_own_integrals(run, chosen):
    run(f"compile lih {ASKED} -o fitted.fcidump")
    read, own = fcidump.read("fitted.fcidump", verbose=False), chosen.molecule.integrals
    assert (read["NORB"], read["NELEC"], read["MS2"], read["ECORE"]) == (6, 4, 0, own.core)
    np.testing.assert_allclose(read["H1"], own.h, rtol=0, atol=1e-14)
    np.testing.assert_allclose(ao2mo.restore(1, read["H2"], 6), own.g, rtol=0, atol=1e-14)
    np.testing.assert_allclose(cb.molecule("fitted.fcidump").integrals.g, own.g, rtol=0, atol=1e-14)
    assert "is the input" in run(f"compile fitted.fcidump {ASKED} -o fitted.fcidump", 1)


def test_a_fit_is_written_where_a_rigorous_circuit_is_cheaper(run):
    assert not json.loads(run(f"estimate h2 {ASKED} --format json"))["fitted"]
    Path("out").write_text(run(f"compile h2 {ASKED} --fcidump"))
    read = fcidump.read("out", verbose=False)
    found = fci.direct_spin1.kernel(read["H1"], read["H2"], 2, 2, ecore=read["ECORE"])[0]
    assert 1e-9 < abs(found - of.MolecularData(filename=str(H2)).fci_energy) < 6e-4


def test_only_a_molecule_points_to_it(run):
    assert run("estimate h2 --energy 0.1").count("--heuristic") == 1
    assert "--heuristic" not in run("estimate h.txt --energy 0.1")


def test_an_open_shell_warns_and_writes_nothing(capsys):
    assert main(f"estimate h2 {ASKED} --spin 2".split()) == 0
    out, err = capsys.readouterr()
    assert "no fitted circuit was taken" in out and "warning: No fitted circuit" in err
    assert main(f"compile h2 {ASKED} --spin 2 -o f.fcidump".split()) == 1
    assert "open shell" in capsys.readouterr().err and not Path("f.fcidump").exists()


@pytest.mark.slow
def test_a_scripts_fit_counts_towards_the_whole_error(run):
    Path("m.py").write_text("import cobble_bloqs as cb\nm = cb.molecule('h2').fitted(3e-4)\n")
    fields = json.loads(run("estimate m.py:m --energy 1.6e-3 --format json"))
    assert fields["fitted"] and fields["epsilon"] == pytest.approx(1.6e-3, rel=1e-3)
    assert "fit takes 0.0003" in run("estimate m.py:m --energy 2e-4", 1)


@pytest.mark.slow
def test_the_report_marks_fitted_circuits(run, monkeypatch):
    monkeypatch.setattr("cobble_bloqs.cli.points.PATIENCE_SECONDS", 0)
    assert "Cheapest, fitted" in run(f"report lih {ASKED}")
    for table in ("circuits", "machines", "epsilon"):
        assert "estimated (fitted)" in Path(f"reports/input-1-{table}.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("estimate h2 --heuristic", 1, "only for the energy of a molecule"),
        (f"verify h.txt {ASKED}", 1, "only for the energy of a molecule"),
        (f"compile h.txt {ASKED} --fcidump", 1, "only for the energy of a molecule"),
        ("report --heuristic", 2, "--heuristic needs an INPUT"),
        (f"estimate h2 {ASKED} --level 1", 2, "--heuristic implies"),
        ("compile h2 --energy 1 --fcidump", 2, "needs --energy and --heuristic"),
        (f"compile h2 {ASKED} -o f.fcidump --gateset nam", 2, "--gateset does not change"),
    ],
)
def test_errors(run, line, status, cause):
    assert cause in run(line, status)

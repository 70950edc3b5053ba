"""The command on integrals."""

import json
import os
import re
import sys
from pathlib import Path

import numpy as np
import openfermion as of
import pytest
from qiskit import qasm2

import cobble_bloqs as cb
from cobble_bloqs.cli import main
from cobble_bloqs.cli.progress import bars_on_a_terminal
from cobble_bloqs.support.progress import watched

SAMPLES = Path(of.config.DATA_DIRECTORY)
LIH, H2 = SAMPLES / "H1-Li1_sto-3g_singlet_1.45.hdf5", SAMPLES / "H2_sto-3g_singlet_0.7414.hdf5"
# One orbital, whose energies with 0, 1 and 2 electrons are 0.25, -0.75 and -0.25.
ATOM = "&FCI NORB=1,NELEC=2 /\n1.5 1 1 1 1\n-1 1 1 0 0\n0.25 0 0 0 0\n"


@pytest.fixture(autouse=True)
def files(run):
    Path("atom").write_text(ATOM)
    Path("bare").write_text(ATOM.replace("NELEC=2", ""))
    Path("lih").symlink_to(LIH)
    Path("m.py").write_text(f"import cobble_bloqs as cb\nh2 = cb.molecule({str(H2)!r})\n")


def test_energy_is_the_librarys(run):
    space = "--frozen 0 --active 1,5-5 --electrons 4"
    line = f"lih {space} --energy 2e-3 --overlap 0.8 --confidence 0.9 --format json"
    fields = json.loads(run(f"estimate {line} --objective t --physical"))
    system = cb.molecule(LIH, frozen=[0], active=[1, 5])
    expected = cb.estimate(cb.energy(system, 2e-3, overlap=0.8, confidence=0.9))
    assert expected.to_dict().items() <= fields.items()
    assert fields["epsilon"] <= 2e-3 and fields["physical_hours"] > 0


def test_the_electrons_decide_the_energy(run):
    for options, expected in {"": -0.25, "--electrons 1": -0.75}.items():
        found = json.loads(run(f"verify atom --energy 0.1 {options} --format json"))
        assert found["likeliest_value"] == pytest.approx(expected, abs=0.1)
    assert qasm2.loads(run("compile m.py:h2 --energy 0.5")).size() > 100
    assert "atom" in run("report atom h.txt --energy 0.1 --objective t")


def test_spin_of_an_interaction_operator(run):
    Path("ring.py").write_text(
        "import openfermion as of\nH = of.get_interaction_operator(of.fermi_hubbard(3, 1, 1, 4))"
    )
    line = "estimate ring.py:H --energy 0.1 --format json"
    assert "with spin projection -1," in run(f"{line} --electrons 2 --spin -2")
    assert "electrons" not in run(line)


def test_a_molecule_with_no_energy_is_encoded(run):
    fields = json.loads(run("estimate m.py:h2 --level 0 --format json"))
    assert fields["subnormalization"] == pytest.approx(cb.molecule(H2).encode().alpha)
    assert "are: h2" in run("estimate m.py:other", 1)
    np.save("b.npy", np.arange(4))
    assert "t_count" in run("estimate atom --solve b.npy --format json")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("atom --frozen 0", 2, "goes with --energy"),
        ("atom --spin 0", 2, "goes with --energy"),
        ("atom --energy 1 --spin 1", 1, "2 for a triplet"),
        ("h.txt --energy 1 --spin 0", 1, "--spin needs integrals"),
        ("lih --energy 1 --active 1-5 --electrons 2", 1, "Orbital 0 lies below"),
        ("atom --energy 1 --active 3-1", 2, "no list of orbitals"),
        ("atom --energy 1 --active 0,,1", 2, "no list of orbitals"),
        ("atom --energy 1 --active 0-999999999", 1, "0 to 0"),
        ("atom --energy 1 --electrons 3", 1, "not 3"),
        ("atom --energy 1 --max-qubits 1", 1, "qubits"),
        ("bare --energy 1", 1, "Give --electrons"),
        ("atom --energy 1 --key a", 1, "drop --key"),
        ("atom --energy 1 --set n=1", 1, "drop --set"),
        ("h.txt --energy 1 --electrons 0", 1, "--electrons needs integrals"),
        ("anticommutator --energy 1 --active 1", 1, "--active needs integrals"),
    ],
)
def test_errors(run, line, status, cause):
    assert cause in run(f"estimate {line}", status)


@pytest.fixture
def on_a_terminal(monkeypatch):
    def shown(action):
        screen, device = pytest.importorskip("pty").openpty()
        with open(device, "w", encoding="utf-8") as terminal, monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", terminal)
            action()
            terminal.write("\0")
            terminal.flush()
            text = b""
            while not text.endswith(b"\0"):
                text += os.read(screen, 2**16)
        os.close(screen)
        return text.decode()[:-1]

    return shown


def test_bars_show_on_a_terminal_alone(on_a_terminal, capsys):
    assert main(["estimate", "atom"]) == 0
    plain = capsys.readouterr()
    text = on_a_terminal(lambda: main(["estimate", "atom"]))
    assert all(what in text for what in ("reading integrals", "Optimizing", "Estimating"))
    assert not plain.err and capsys.readouterr().out == plain.out


def test_nested_bars_are_wiped_after_an_error(on_a_terminal):
    def fail():
        try:
            with bars_on_a_terminal():
                outer = iter(watched([1, 0], "outer"))
                for a in outer:
                    sum(b / a for b in watched(iter([1, 2]), "inner"))
        except ZeroDivisionError:
            print("message", end="", file=sys.stderr)

    text = on_a_terminal(fail)
    assert "outer" in text and "inner" in text and re.search(r" {40}\r+message$", text)

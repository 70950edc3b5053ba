from pathlib import Path

import pytest

from cobble_bloqs.cli import main

SCRIPT = """
import sympy, cobble_bloqs as cb
print("noise")
H = cb.laplacian(sympy.Symbol("n", positive=True, integer=True))
def build():
    return cb.Basic("A", 1) ** 2 + 1
def broken():
    return 1 / 0
large = 1e40 * cb.laplacian(4)
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("h.txt").write_text("0.5 XZ\n-0.25 YY\n0.125 ZI\n2 II\n")
    Path("script.py").write_text(SCRIPT)

    def run_command(line, status=0):
        try:
            assert main(line.split()) == status
        except SystemExit as stop:
            assert stop.code == status
        out, err = capsys.readouterr()
        assert "Traceback" not in err and not (status and out)
        return err if status else out

    return run_command

"""What editors and type checkers see of the library, and what importing it loads."""

import ast
import doctest
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import cobble_bloqs as cb
from cobble_bloqs.support import qualtran_bases, typed_bases

PACKAGE = Path(cb.__file__).parent
ROOT = PACKAGE.parent

MISTAKES = {
    "cb.evolvee": "attr-defined",
    "cb.evolve(H, 1, 1e-3, tt=3)": "call-arg",
    "cb.estimate(H).t_cuont": "attr-defined",
    "cb.estimate(H).physical().huors": "attr-defined",
    "cb.estimate(cb.energy(H, 1e-3).optimize(objectve='t'))": "call-arg",
    "(0.5 * H).optimzie()": "attr-defined",
    "cb.Basic('A', ancillas=1)": "call-arg",
    "cb.molecule('n2.fcidump').encdoe()": "attr-defined",
}


def python(*arguments, folder=ROOT):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )


def test_the_stub_exports_each_public_name_from_its_home():
    lines = ast.walk(ast.parse((PACKAGE / "__init__.pyi").read_text()))
    exported = [
        (each.asname, line.module)
        for line in lines
        if isinstance(line, ast.ImportFrom)
        for each in line.names
    ]
    assert exported == [(name, getattr(cb, name).__module__) for name in cb.__all__]
    assert set(dir(cb)) == {*cb.__all__, "__version__"}


def test_the_stand_in_names_what_we_inherit_from_qualtran():
    ours = [base for base in cb.Encoding.__mro__ if base.__module__.startswith(cb.__name__)]
    public = {name for name in dir(qualtran_bases.BlockEncoding) if not name.startswith("_")}
    assert public.difference(*map(vars, ours)) == set(typed_bases.Bloq.__annotations__)


def test_the_stub_and_its_marker_are_shipped():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert {"py.typed", "__init__.pyi"} <= set(settings["package-data"]["cobble_bloqs"])


@pytest.mark.parametrize(
    "arguments", [("-c", "import cobble_bloqs; dir(cobble_bloqs)"), ("-m", "cobble_bloqs", "-h")]
)
def test_importing_and_asking_for_help_load_no_large_library(arguments):
    done = python("-X", "importtime", *arguments)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "cobble_bloqs" in loaded
    assert not loaded & {"cirq", "matplotlib", "numpy", "pandas", "qualtran", "scipy", "sympy"}


@pytest.mark.slow
def test_mypy_finds_a_users_mistakes_and_passes_our_examples(tmp_path):
    examples = doctest.DocTestParser().get_examples((ROOT / "README.md").read_text())
    opening = ["import cobble_bloqs as cb", "H = (0.5 * cb.PauliSum({'ZZ': 1}) + 1).optimize()"]
    scripts = {path.name: path.read_text() for path in (ROOT / "estimates").glob("*.py")} | {
        "readme.py": "".join(example.source for example in examples),
        "names.py": "\n".join([*opening, *(f"cb.{name}" for name in cb.__all__)]),
        "mistakes.py": "\n".join([*opening, *MISTAKES]),
    }
    for name, text in scripts.items():
        (tmp_path / name).write_text(text)
    # No settings of ours. SymPy and Qualtran, which the examples import, ship no types.
    options = "--config-file=", "--disable-error-code=import-untyped"
    done = python("-m", "mypy", *options, *scripts, folder=tmp_path)
    found = re.findall(r"^(.+?):(\d+): error: .*\[([a-z-]+)\]$", done.stdout, re.MULTILINE)
    codes = enumerate(MISTAKES.values(), start=len(opening) + 1)
    assert found == [("mistakes.py", str(line), code) for line, code in codes], done.stdout

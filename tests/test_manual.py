"""The reference is current and whole, the notebook runs, and the manual's links lead somewhere."""

import inspect
import json
import re
import runpy
from pathlib import Path

import pytest

import cobble_bloqs as cb

ROOT = Path(__file__).parent.parent
GENERATOR = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_is_current():
    page = GENERATOR["PAGE"].read_text(encoding="utf-8")
    assert page == GENERATOR["reference"](), "Run `make reference`."
    assert sorted(" ".join(GENERATOR["GROUPS"].values()).split()) == sorted(cb.__all__)


@pytest.mark.parametrize("name", cb.__all__)
def test_a_docstring_has_its_arguments_its_result_and_an_example(name):
    """The examples run as doctests of the reference."""
    thing = getattr(cb, name)
    text = inspect.cleandoc(thing.__doc__)
    assert "Example:\n" in text and ">>> import cobble_bloqs as cb" in text
    if inspect.isfunction(thing):
        assert "Returns:\n" in text
        for argument in inspect.signature(thing).parameters:
            assert re.search(rf"^    \**{argument}: ", text, re.MULTILINE), argument


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = json.loads((ROOT / "docs" / "getting_started.ipynb").read_text(encoding="utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["distance"] <= names["small"].epsilon
    assert (tmp_path / "designs" / "report.html").exists()


def test_the_readme_is_short():
    assert len((ROOT / "README.md").read_text(encoding="utf-8").split()) < 1000


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {
        re.sub(r"[^\w\- ]|[⁰¹²³⁴⁵⁶⁷⁸⁹]", "", title.lower()).replace(" ", "-") for title in titles
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"

import csv
import io
import json
import os
import shutil
import subprocess
from html.parser import HTMLParser

import mistune
import pytest
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.reporting.answers.answer import Answer
from cobble_bloqs.reporting.answers.section import Points, section_of
from cobble_bloqs.reporting.cost_tables import program_table
from cobble_bloqs.reporting.formats import FORMATS
from cobble_bloqs.reporting.formats.data import table_as_csv
from cobble_bloqs.reporting.formats.latex import as_latex_document
from cobble_bloqs.reporting.formats.page import as_html
from cobble_bloqs.reporting.model import Report, Table
from cobble_bloqs.reporting.peer_optimizers import optimized_counts

NAMES = ["<b>&", "=1+1", "a|b_%", "U†;", "$\\frac$", "[x](y) *z*", "</svg><script>", "é名"]
REPORT = Report("<i>", [program_table({n: {"Form": cb.estimate(cb.Basic(n, 1))} for n in NAMES})])


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def assert_names_are_text(page, times):
    assert not page.tags & {"b", "i", "em", "script"}
    assert [page.texts.count(name) for name in NAMES] == [times] * len(NAMES)


def test_html():
    assert_names_are_text(Page(as_html(REPORT)), times=3)  # Two cells and the plot's label.
    assert "://" not in as_html(REPORT)


def test_markdown_by_another_librarys_parser():
    page = Page(
        mistune.create_markdown(escape=False, plugins=["table"])(FORMATS["markdown"](REPORT))
    )
    assert_names_are_text(page, times=2)
    assert "a" not in page.tags


def test_csv_and_json():
    rows = list(csv.reader(io.StringIO(FORMATS["csv"](REPORT))))[1:]
    assert [row[0] for row in rows] == [name.replace("=", "'=") for name in NAMES]
    assert [
        row["Program"] for row in json.loads(FORMATS["json"](REPORT))["tables"][0]["rows"]
    ] == NAMES


def test_latex():
    text = FORMATS["latex"](REPORT)
    assert text.isascii()
    for escaped in (
        r"\textless{}b\textgreater{}\&",
        r"a\textbar{}b\_\%",
        r"U\dag{};",
        r"\$\textbackslash{}frac\$",
    ):
        assert text.count(escaped) == 4  # Two cells, an assumption, and the table's second half.


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_latex_compiles(tmp_path, own_report):
    (tmp_path / "report.tex").write_text(
        as_latex_document(Report("<i>", REPORT.tables, own_report.sections))
    )
    subprocess.run(
        ["pdflatex", "-halt-on-error", "report.tex"], cwd=tmp_path, check=True, capture_output=True
    )
    assert (tmp_path / "report.pdf").stat().st_size


@pytest.fixture(scope="module")
def own_report():
    """The page on a program whose oracles, and whose file, have such names."""
    read = cb.Sum([cb.Basic(name, 1, gates=GateCounts(t=1000)) for name in NAMES])
    answer = Answer("<b>\n\x1b[2J", read, read, read, cb.estimate(read))
    section = section_of(answer, Points({1e-3: answer}, []), None, "gidney-fowler", 1, "input-1-")
    return Report("<i>", [], [section])


def test_names_stay_text_in_a_section(own_report):
    markdown = mistune.create_markdown(escape=False, plugins=["table"])
    page = Page(markdown(FORMATS["markdown"](own_report)))
    assert not page.tags & {"a", "b", "em", "script"}
    assert all(page.texts.count(f"· {name}") == 2 for name in NAMES)  # In both trees.
    assert_names_are_text(Page(as_html(own_report)), times=3)  # The trees, and the icicle chart.
    text = FORMATS["table"](own_report)
    assert text.startswith("<b>\\n\\x1b[2J\n") and "\x1b" not in text + as_html(own_report)
    assert FORMATS["latex"](own_report).isascii()
    assert "\n'=1+1," in table_as_csv(own_report.sections[0].tables[1])


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not on PATH")
@pytest.mark.slow
def test_the_page_loads_in_chromium(tmp_path, own_report):
    (tmp_path / "report.html").write_text(as_html(own_report), encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        "chromium",
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={tmp_path}/profile",
    ]
    done = subprocess.run(
        [*command, (tmp_path / "report.html").as_uri()], capture_output=True, timeout=120
    )
    page = Page(done.stdout.decode())
    assert {"svg", "table", "dl", "li"} <= page.tags
    assert_names_are_text(page, times=3)


def test_notebook_display():
    program = cb.Basic("<b>&", 1) + 2
    for shown in (program, cb.estimate(program)):
        page = Page(shown._repr_html_())
        assert "b" not in page.tags and "3" in page.texts
        assert any("<b>&" in text for text in page.texts)


def test_another_optimizer_runs_under_a_time_limit():
    qasm = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\nrz(0.1) q[0];\nrz(0.2) q[0];\n'
    assert optimized_counts("qiskit", qasm, 120) == (1, 2)
    assert optimized_counts("qiskit", qasm, 0.001) == ("timed out", None)


def test_latex_has_every_sign_of_our_own_text():
    text = "1 µs for H₂ and ‖A⁻¹b‖ ≤ √2 Δ, 10³"
    shown = FORMATS["latex"](Report("", [Table("t", text, "", ["a"], [])]))
    assert r"1 $\mu$s for H\textsubscript{2} and $\|$A\textsuperscript{$-$}" in shown
    assert "U+" not in shown

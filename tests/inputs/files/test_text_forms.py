"""Ordinary forms of text files, which are read rightly or named for what they are."""

import csv
import io

import numpy as np
import pytest

import cobble_bloqs as cb
from tests.inputs.matrix_samples import MATRICES, SAMPLES
from tests.inputs.test_load import MARKET
from tests.inputs.test_matrix_files import holds

PATH = np.diag([1.0, 1, 1], 1) + np.diag([1.0, 1, 1], -1)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(
    "note", ["one\ntwo", 'a "b"\r\n\r\nc, d', "see #3\nat http://x", "was\nYY,9,x\n# offset: 2"]
)
def test_a_quoted_note_with_a_line_break(load, delimiter, quoting, note):
    def table(*rows):
        csv.writer(stream := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
        return stream.getvalue()

    rows = [["pauli", "coeff", "note"], ["XZ", 0.5, note], ["ZI", -2, note]]
    for text in (table(*rows), table(*(row[::-1] for row in rows))):
        assert load(text).terms == {"XZ": 0.5, "ZI": -2}
    with pytest.raises(cb.CobbleError, match=f"line {4 + 2 * note.count(chr(10))}:"):
        load(table(*rows, ["XQ", 1, ""]))
    edges = table(["source", "target", "weight", "note"], [0, 1, 0.5, note.replace("YY,9,x", "")])
    assert holds(load(edges), [[0, 0.5], [0.5, 0]])


@pytest.mark.parametrize("count", ["{}", "{},,", "n = {}", "Nodes: {}", "# {} nodes", "A path\n{}"])
@pytest.mark.parametrize(
    "edges",
    [
        "0 1\n1 2\n2 3\n",
        "1,2,1.0\n2,3,1.0\n3,4,1.0\n",
        "source;target\n0;1\n1;2\n2;3\n",
        "0 1 {}\n1 2 {}\n2 3 {}\n",
        "a b\nb c\nc d\n",
    ],
)
def test_edges_under_their_node_count(load, count, edges):
    assert holds(load(f"{count.format(4)}\n{edges}", format="edges"), PATH)
    assert holds(load(f"{count.format(6)}\n\n{edges}", "g.edges"), np.pad(PATH, (0, 2)))


def test_what_a_count_settles(load):
    assert holds(load("4\n0 1\n1 2\n2 3\n"), PATH)
    assert holds(load("5\n2 3\n3 4\n4 5\n", format="edges"), np.pad(PATH, (1, 0)))
    assert holds(load("3\n0 1\n1 2\n2 3\n", format="edges"), PATH)
    assert holds(load("A path graph\n0 1\n1 2\n2 3\n", format="edges"), PATH)
    assert holds(load("0 1 {},\n1 2 {},\n2 3 {},\n", format="edges"), PATH)
    for text, words in [("2024\n0 1\n", "count of nodes"), ("My graph\na b\nb c\n", "title")]:
        with pytest.warns(UserWarning, match=words):
            load(text, format="edges")


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("6\n0 1\n1 2\n", "a.txt", 'format="edges"'),
        ("3\n0 1 5\n1 2 5\n2 0 5\n", "a.txt", 'format="edges"'),
        ("2\n0 1\n1 2\n2 3\n", "a.edges", "too few"),
        ("4\n0 1\n1 2\n2 0\n0 0\n", "a.edges", "nodes or the edges"),
        ("0 1\n1 2\n3\n", "a.edges", "not two nodes"),
        ("source,target,weight,sign\n0,1,2,-1\n", "a.csv", "'sign'"),
        ("0 1 {'weight': 2, 'phase': 1.5}\n", "a.txt", "'phase'"),
        ('amplitude\n0.5\n""\n2\n', "a.csv", "line 3.*empty cell"),
        ("amplitude\nabout 0.5\n1\n2\n", "a.csv", "line 2"),
        ("weight a b\n2 0 1\n", "a.edges", "line 1"),
        ("a b\nb c {}\n", "a.edges", "line 1.*may be an edge"),
        ("2\n(0.5 * X(0) + Z(1))\n", "a.txt", "count the terms"),
        ("2\n-0.5 XZ + 2 ZI\n", "a.txt", "count the terms"),
        ("(0,1) X0\n(2,0) Z0\n", "a.txt", "imaginary part"),
        ("pauli,coeff,multiplicity\nXX,1,3\nZZ,2,3\n", "a.csv", "spin"),
        (SAMPLES["small.rua"] * 2, "a.rua", "second matrix"),
    ],
)
def test_what_would_be_lost_is_refused(load, text, name, words):
    with pytest.raises(cb.CobbleError, match=words):
        load(text, name)


def test_a_multiplicity_scales_terms_but_no_operator(load):
    assert load('{"multiplicity": 3, "terms": {"XZ": 0.5}}').terms == {"XZ": 0.5}
    assert load("multiplicity: 3\n0.5 XZ\n").terms == {"XZ": 0.5}
    assert load("pauli,coeff,multiplicity\nXX,1,2\nZZ,2,3\n").terms == {"XX": 2, "ZZ": 6}


def test_what_is_not_applied_to_a_matrix_is_warned_of(load):
    with pytest.warns(UserWarning, match="'scale'"):
        assert holds(load(MARKET.replace("note", "scale: 2")), [[-1.5, 0, 0], [0, 0, 4]])
    with pytest.warns(UserWarning, match="reverse"):
        load(MARKET, reverse=True)


@pytest.mark.parametrize(
    ("last", "longer"),
    [
        ("    4    6\n", "    4    6    0    0\n"),
        ("    1    3\n  4", "    1    3    7junk\n  4"),
        ("  2.00000000E+00\n", "  2.00000000E+00  3.00000000E+00 -5.00000000E-01\n"),
        ("  2.00000000E+00\n", "  2.00000000E+00-3.000000000E+00\n"),
        ("E-01\n", "E-01        00000012\n"),
    ],
)
def test_fortran_ignores_what_follows_the_counted_fields(load, last, longer):
    assert SAMPLES["small.rua"].count(last) == 1
    assert holds(load(SAMPLES["small.rua"].replace(last, longer)), MATRICES["small.rua"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('"$schema": https://example.org/broombridge-0.2.schema.json\nformat: 1\n', "Broombridge"),
        ("format:\n  version: '0.1'\nintegral_sets:\n- n_orbitals: 2\n", "Broombridge.*FCIDUMP"),
        ("(-2.0, 0)0^ 0\n", "fermionic"),
        ("(-2.0, 0)0^ 0 + (0.5,0) 1^ 0^ 1 0 +\n(0.7, 0)\n", "fermionic"),
        ("0.7\n-2.0 0^ 0\n1.5 1^ 1\n", "fermionic"),
        ("-2.0 0^ 0\n1.5 1^ 1\n", "fermionic"),
        ('{"+_0 -_0": -2}', "fermionic.*OpenFermion"),
        ('{"terms": [["0^ 1", 0.5], ["1^ 0", 0.5]]}', "fermionic"),
        ("[('+_0 -_1', 0.5)]", "fermionic"),
        ("term,coeff\n0^ 1,0.5\n", "fermionic"),
        ("-2.0 * ( +_0 -_0 )\n+ 1.0 * ( +_1 -_1 )\n", "fermionic"),
        ("1.2 * a⁺(0) a(1)\n+ 3.1 * I\n", "fermionic"),
        ("H = -1.0 c†_0 c_1 - 1.0 c†_1 c_0\n", "fermionic"),
        ('{"f": {"0^ 1": 1}, "a": {"XX": 1}, "b": {"ZZ": 1}}', "Pick one"),
        ("# from 0^ 1\n0.5 XQ\n", "line 2"),
        ("0.5 [0^ 1] +\n0.5 [1^ W]\n", "line 2"),
    ],
)
def test_notations_that_are_not_read_are_named(load, text, words, encoding):
    with pytest.raises(cb.CobbleError, match=words):
        load(text.encode(encoding))

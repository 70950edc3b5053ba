"""The limit on terms is checked, and exactly, before any term is read."""

import gzip

import pytest

import cobble_bloqs as cb
from cobble_bloqs.inputs import load as loading
from cobble_bloqs.inputs.formats import operators
from cobble_bloqs.inputs.reading import term_count
from cobble_bloqs.inputs.reading.json_text import JsonText
from cobble_bloqs.inputs.reading.terms import Terms
from tests.inputs.test_containers import hdf5

LIMIT = 300
# What opens the text, a term, what parts two, and what ends it.
FORMS = [
    ("", "0.5 XZ", "\n", "\n"),
    ("", "xz -1e-3", "\r\n", ""),
    ("", "1 X", "\n", ""),
    ("", "0.5 X0 Z12 # Z1 - 2 X3", "\n", "\n"),
    ("", "0.5 X0, Z1,\n  Z2, Z3", "\n", "\n"),
    ("", "XZ\n(0.5+0j)", "\n", "\n"),
    ("pauli,qubits,coeff,note\n", "ZZ,0 1,-0.5,the XX part", "\n", "\n"),
    ("", "(0.5+0j) [X0 Z1]", " +\n", "\n"),
    ("H = ", "X0 Z1", " + ", "\n"),
    ("(", "0.5 * (PauliX(wires=[0]) @ Z(1))", " + ", ")"),
    ("", "0.500*X(q(0))*Z(q(1))", "+", "\n"),
    ("{", '"X0, Z1": 0.5', ", ", "}"),
    ('{"a": [1, 2], "terms": [', '["XZ", [0.5, 0]]', ",\n", '], "b": "],"}'),
    ("[", '{"pauli": "XZ", "qubits": [0, 1], "coeff": 1, "note": "a \\"[b,"}', ",", "]"),
    ("H = {", "((0, 'X'), (1, 'Z')): 0.5", ", ", "}"),
    ("SparsePauliOp([", "'XZ'", ", ", "])"),
]


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    for module in (loading, operators):
        monkeypatch.setattr(module, "MAX_TERMS", LIMIT)
    monkeypatch.setattr(term_count, "_PIECE", LIMIT - 43)


def forbid_reading(monkeypatch):
    monkeypatch.delattr(Terms, "_check")
    monkeypatch.delattr(JsonText, "_require_shallow")


@pytest.mark.parametrize(("start", "term", "gap", "end"), FORMS)
def test_the_count_is_exact(load, monkeypatch, start, term, gap, end):
    full, over = (start + gap.join([term] * n) + end for n in (LIMIT, LIMIT + 1))
    two = start + term + gap + term + end
    assert load(full).alpha == pytest.approx(LIMIT / 2 * load(two).alpha)
    forbid_reading(monkeypatch)
    for content in (over, gzip.compress(over.encode("utf-16")), hdf5({"h": over})):
        with pytest.raises(cb.CobbleError, match="limit of 300"):
            load(content)


def test_fermions_count_by_their_strings(load, monkeypatch):
    assert load("1 [1^ 0] +\n" * 74 + "1 [1^ 0]").system_bitsize == 2
    forbid_reading(monkeypatch)
    with pytest.raises(cb.CobbleError, match="limit of 300"):
        load("1 [1^ 0] +\n" * 75 + "1 [0^ 0]")


def test_only_one_operator_s_terms_count(load):
    terms = ", ".join(['["XZ", 1]'] * LIMIT)
    assert load(f'{{"a": [{terms}], "b": [{terms}]}}', key="b").alpha == LIMIT
    assert load("molecule,pauli,coeff\n" + "a,XZ,1\nb,XZ,2\n" * LIMIT, key="a").alpha == LIMIT
    edges = "".join(f"x{k} y{k % 9} {{}}\n" for k in range(LIMIT + 1))
    assert load(edges).shape == (LIMIT + 10,) * 2


def test_many_short_lists_are_limited_too(load, monkeypatch):
    monkeypatch.setattr(operators, "MAX_ENTRIES", LIMIT)
    with pytest.raises(cb.CobbleError, match="values are past the limit"):
        load(str([[["XZ", 1]] * 20] * 20))

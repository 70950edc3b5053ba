"""Whatever in a file could change the operator is used, or named in a refusal."""

import json
from pathlib import Path

import numpy as np
import pytest

import cobble_bloqs as cb

CASES = json.loads(Path(__file__).with_name("misread_cases.json").read_text())
PLAIN = {"XZ": 0.5, "ZI": -0.25}
SHIFTED = {"II": 7} | PLAIN
DOUBLED = {"XZ": 1, "ZI": -0.5}
MIRRORED = {"ZX": 0.5, "IZ": -0.25}
IDLE = {"XZI": 0.5, "ZII": -0.25}
PLACED = {"ZIX": 0.5, "IZI": -0.25}
LINES = "0.5 XZ\n-0.25 ZI\n"
BRACKETS = "0.5 [X0 Z1] +\n-0.25 [Z0]\n"
INDEXED = {"X0 Z1": 0.5, "Z0": -0.25}


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, **options):
        path = tmp_path / "input.txt"
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        return cb.load(path, **options)

    return write_and_load


def column(name, first, second):
    return f"pauli,{name},coeff\nXZ,{first},0.5\nZI,{second},-0.25\n"


def records(name, first, second):
    return [{"op": "XZ", name: first, "c": 0.5}, {"op": "Z", name: second, "c": -0.25}]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_listed_cases(tmp_path, case):
    path = tmp_path / case["file"]
    path.write_text(case["text"])
    if "refuse" in case:
        with pytest.raises(cb.CobbleError, match=case["refuse"]):
            cb.load(path)
    else:
        assert cb.load(path).terms == {k: complex(*v) for k, v in case["terms"].items()}


@pytest.mark.parametrize(
    ("content", "terms"),
    [
        ("H2 at 0.74 Å: " + LINES, PLAIN),
        ("A title\nH =\n" + LINES, PLAIN),
        ("Hamiltonian: XZ 0.5\nZI -0.25", PLAIN),
        ("H = " + BRACKETS, PLAIN),
        ("H = 7\n+ " + LINES, SHIFTED),
        ("7 * Identity\n" + LINES, SHIFTED),
        ("XZ,0.5\nZI,-0.25\nconstant term,7", SHIFTED),
        (LINES + "offset = 7", SHIFTED),
        ("Energy offset: 7\n" + BRACKETS, SHIFTED),
        ("Nuclear repulsion energy: 7\n" + LINES, SHIFTED),
        ("Nuclear repulsion 7 Ha\n" + LINES, SHIFTED),
        ("Labels are little-endian\n" + LINES, MIRRORED),
        ({"constants": {"nuclear_repulsion": 7, "J": 2}, "terms": PLAIN}, SHIFTED),
        ({"coefficient": 2, "terms": PLAIN}, DOUBLED),
        ("n_qubits=3 offset=7\n0.5 X0 Z1\n-0.25 Z0", {"III": 7} | IDLE),
        ("model=Ising offset=7 n_qubits=2\n" + BRACKETS, SHIFTED),
        ({"format": {"endianness": "little"}, "terms": PLAIN}, MIRRORED),
        ("scale = 2\n" + LINES, DOUBLED),
        ("# endianness: little\n" + LINES, MIRRORED),
        ("# n_qubits: 3\n" + BRACKETS, IDLE),
        ("Ising chain, qubits: 3\n0.5 X0 Z1\n-0.25 Z0", IDLE),
        (column("note", "a", "b") + "Identity,c,7", SHIFTED),
        ("sign,pauli,coeff\n+,XZ,0.5\n-,ZI,0.25", PLAIN),
        (column("sign", -1, 1), {"XZ": -0.5, "ZI": -0.25}),
        (column("scale", 2, 2), DOUBLED),
        (column("unit", 2, 2), DOUBLED),
        (column("phase", "i", -1), {"XZ": 0.5j, "ZI": 0.25}),
        (column("phase_deg", 0, 180), {"XZ": 0.5, "ZI": 0.25}),
        (column("n_qubits", 3, 3), IDLE),
        ("pauli,imag\nXZ,0.5", {"XZ": 0.5j}),
        ('Pauli;Target qubits;Coefficient\nXZ;"[2, 0]";0,5\nZ;[1];-0,25', PLACED),
        ("pauli,q1,q2,coeff\nXZ,2,0,0.5\nZ,1,,-0.25", PLACED),
        ("pauli,i,j,coeff\nXZ,2,0,0.5\nZ,1,,-0.25", PLACED),
        ("pauli,index,coeff\nXZ,2 0,0.5\nZ,1,-0.25", PLACED),
        ("pauli,sites,coeff\nI,,7\nXZ,0-1,0.5\nZ,0,-0.25", SHIFTED),
        *[(records(n, [2, 0], 1), PLACED) for n in ("wires", "qargs", "actsOn", "support", "idx")],
        ({"ops": ["XZ", "Z"], "targets": [[2, 0], [1]], "coeffs": [0.5, -0.25]}, PLACED),
        ({"paulis": ["XZ", "ZI"], "coeffs": [0.5, 0.25], "signs": [1, -1]}, PLAIN),
        ({"paulis": ["XZ"], "coeffs": [0.5], "coeffs_imag": [1]}, {"XZ": 0.5 + 1j}),
        ({"columns": ["pauli", "sign", "coeff"], "data": [["XZ", -1, 2]]}, {"XZ": -2}),
        ([["identity", 7], *PLAIN.items()], SHIFTED),
        ({"energy_shift": 7} | PLAIN, SHIFTED),
        ({"offset": 3, "hamiltonian": {"terms": {"II": 4} | PLAIN}}, SHIFTED),
        ({"constant": 7.001, "terms": SHIFTED}, SHIFTED | {"II": 7.001 + 7}),
        ({"nuclear_repulsion": 7, "terms": PLAIN}, SHIFTED),
        ({"e_nuc": 3, "includes_nuclear": False, "terms": {"II": 4} | PLAIN}, SHIFTED),
        ({"scale": 2, "terms": PLAIN}, DOUBLED),
        ({"endianness": "little", "terms": PLAIN}, MIRRORED),
        ({"meta": {"little_endian": True}, "terms": PLAIN}, MIRRORED),
        ({"qubit_order": [1, 0], "terms": PLAIN}, MIRRORED),
        ({"numQubits": 3, "terms": PLAIN}, IDLE),
        ({"metadata": {"n_qubits": 3}, "terms": INDEXED}, IDLE),
        ({"index_base": 1, "n_qubits": 2, "terms": {"X1 Z2": 0.5, "Z1": -0.25}}, PLAIN),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_changes_the_operator_is_used(load, content, terms):
    assert load(content).terms == terms


@pytest.mark.parametrize(
    "content",
    [
        "XY model with gamma = 0.5\n" + LINES,
        "Heisenberg XXZ 8 sites, 4 x 2 lattice\n" + LINES,
        "Z2 tapered at 0.74 A\n" + BRACKETS,
        "Table I of the paper, lattice constant 3.5\n" + LINES,
        "Number of terms: 2\nUnits: Hartree\nPhase: ordered\n" + LINES,
        "# constant: see the paper, eq. 3\n# scale: log\n" + BRACKETS,
        "pauli,coeff\nXZ,0.5\npauli,coeff\nZI,-0.25\n",
        "# hopping terms\n0.25 XZ\n# field terms\n0.25 XZ\n-0.25 ZI",
        "# molecule: H2\n# type: hop\n0.5 XZ\n# type: field\n-0.25 ZI",
        "Table I\n" + LINES,
        "Heisenberg XXZ 2024\n" + LINES,
        *[column(name, 1, 2) for name in ("error", "std", "uncertainty", "group")],
        {"terms": PLAIN, "negate": False, "qubit_map": [0, 1], "qubit_mapping": "parity"},
        {"terms": INDEXED, "device": {"n_qubits": 127}, "lattice": {"constant": 3.5}},
        column("unit", "Ha", "hartree"),
        column("molecule", "H2", "H2"),
        column("family", "hop", "field"),
        column("qubits", 2, 2),
        column("qubits", "0 1", 0),
        column("phase", 0, 0),
        "pauli,source,coeff\nXZ,a,0.25\nXZ,b,0.25\nZI,a,-0.25",
        {"terms": PLAIN, "offset": 0, "scale": 1, "endianness": "big", "n_qubits": 2, "order": 2},
        {"terms": PLAIN, "units": {"energy": "Ha"}, "lattice_constant": 3.5, "sites": 1},
        {"terms": PLAIN, "data": {"n_qubits": 4, "unit": "angstrom"}, "frozen_core": 2},
        {"terms": INDEXED, "endianness": "little"},
        [{"pauli": label, "coeff": c, "error": 0.01, "id": 1} for label, c in PLAIN.items()],
    ],
    ids=lambda value: str(value)[:40],
)
def test_titles_notes_and_metadata_pass(load, content):
    assert load(content).terms == PLAIN


def test_a_reported_constant_is_not_added_again(load):
    assert load({"nuclear_repulsion_energy": 0.7, "terms": SHIFTED}).terms == SHIFTED
    assert load({"info": {"constant": 7.00001}, "terms": SHIFTED}).terms == SHIFTED


@pytest.mark.parametrize(
    ("content", "word"),
    [
        ("first term is 2.0 XX\n" + LINES, "first term"),
        ("XX 2 exchange coupling\n" + LINES, "exchange"),
        ("the XX coupling strength 2.0\n" + LINES, "strength"),
        ("the field 2 Z0\n" + BRACKETS, "field"),
        ("xx 2.0 exchange coupling\n" + LINES, "exchange"),
        ("Z0 Z1 coupling of strength 2.0 here\n" + BRACKETS, "coupling"),
        ("XX 2.0 exchange coupling, qubits: 2\n" + LINES, "exchange"),
        ("Heisenberg XXZ 2024\n0.5 XZZ", "Heisenberg"),
        ("n_qubits=2 offset 1.5\n" + LINES, "offset"),
        ("Ising chain offset=1.5\n" + LINES, "offset"),
        (LINES + "n_qubits=2 scale=2", "scale"),
        (LINES + "# molecule: H2\n1 XX\n# molecule: He\n1 YY", "no value"),
        (column("group", 1, 1) + "XZ,2,1", "'group'"),
        ({"parameters": {"offset": 2}, "terms": PLAIN}, "'offset'"),
        ({"run": {"energies": {"constant": 2}}, "terms": PLAIN}, "'constant'"),
        *[({n: 2, "terms": PLAIN}, n) for n in ("E0", "inactive_energy")],
        ({"negate": True, "terms": PLAIN}, "'negate'"),
        ({"qubit_map": [1, 0], "terms": INDEXED}, "'qubit_map'"),
        ("Minus: " + LINES, "Minus"),
        ("# not little-endian\n" + LINES, "endianness"),
        ("pauli,coeff (x1e-3)\nXZ,1", "x1e-3"),
        (column("pm", "+", "-"), "'pm'"),
        (column("negative", "no", "yes"), "'negative'"),
        (column("active", "True", "False"), "'active'"),
        (column("name", "a", "a") + "XX,b,1\nYY,b,1", "'name'"),
        ({"metadata": {"n_qubits": 1}, "terms": PLAIN}, "n_qubits"),
        ("Identity,\n" + LINES, "Identity"),
        ({"offset": "n/a", "terms": PLAIN}, "'offset'"),
        (column("sign", "(1)", 1), "'sign'"),
        ("pauli,qubits,coeff\n,0 1,1", "'qubits'"),
        ("H/2 = " + LINES, "H/2"),
        ("H = XX\n" + LINES, "no coefficient"),
        ("H = 2 *\n" + LINES, "no Pauli string"),
        ("Identity 7 from the core\n" + LINES, "Identity"),
        ("All terms are multiplied by 2\n" + LINES, "multiplied"),
        ("# offset: 7\n" + LINES, "offset"),
        ("pauli,coeff\nXZ,0.5\npauli,coeff\nXZ,1\n", "repeated header"),
        (column("unit", "Ha", "eV"), "'unit'"),
        (column("sign", 0, 1), "'sign'"),
        (column("sign", "+", "-"), "'sign'"),
        (column("phase", 0, 1), "'phase'"),
        (column("offset", 1, 1), "'offset'"),
        (column("qubits", "0 1 2", "0 1"), "'qubits'"),
        (column("where", "2 1", "0 1"), "'where'"),
        (column("system", "a", "b"), "'system'"),
        (column("run", "a", "a") + "XZ,b,1", "'run'"),
        (column("source", "a", "a") + "XZ,b,1\nZI,b,1", "'source'"),
        ("index,pauli,coeff\n0,X,1\n1,X,2", "'index'"),
        (records("where", [2, 0], [1]), "'where'"),
        ([["X", 1, 0.5], ["Z", 0, 0.25]], "qubits"),
        (PLAIN | {"ZZ coupling": 1}, "ZZ coupling"),
        ({"n_qubits": 1, "terms": PLAIN}, "n_qubits"),
        ({"n_qubits": 1, "terms": INDEXED}, "n_qubits"),
        ({"n_qubits": 10**9, "terms": INDEXED}, "limit"),
        ({"scale": 2, "offset": 7, "terms": PLAIN}, "'scale'.*'offset'"),
        ({"constant": 7, "terms": SHIFTED}, "'constant'"),
        ({"constant": "7 Ha", "terms": PLAIN}, "'constant'"),
        ({"normalization": 2, "terms": PLAIN}, "'normalization'"),
        ({"metadata": {"scale": 2}, "terms": PLAIN}, "'scale'"),
        ({"endianness": "native", "terms": PLAIN}, "'endianness'"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_is_ambiguous_is_named(load, content, word):
    with pytest.raises(cb.CobbleError, match=word):
        load(content)


def test_a_declared_order_and_reverse_never_cancel(load):
    assert load({"endianness": "little", "terms": PLAIN}, reverse=True).terms == MIRRORED
    with pytest.raises(cb.CobbleError, match="contradicts reverse"):
        load({"endianness": "big", "terms": PLAIN}, reverse=True)


def test_key_picks_a_group_of_rows(load):
    rows = [("H2", 0.7, "XZ", 0.5), ("H2", 0.7, "ZI", -0.25), ("H2", 1, "XZ", 2), ("He", 1, "Z", 3)]
    names = ("molecule", "r", "pauli", "coeff")
    table = "\n".join(",".join(map(str, row)) for row in [names, *rows])
    for content in (table, {"terms": [dict(zip(names, row, strict=True)) for row in rows]}):
        assert load(content, key="H2/0.7").terms == load(content, key="0.70").terms == PLAIN
        assert load(content, key="He").terms == {"Z": 3}
        with pytest.raises(cb.CobbleError, match="no single operator.*'H2/0.7', 'H2/1'"):
            load(content, key="H2")


@pytest.mark.parametrize("name", ["molecule", "geometry", "Bond length", "R"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (LINES, "0.3 XZ"),
        ("offset: 0\n" + BRACKETS, "0.3 [X0 Z1]"),
        (column("std", 1, 1), "XZ,1,0.3"),
        (column("std", 1, 1), "coeff,pauli\n0.3,XZ"),
    ],
)
def test_comments_group_rows(load, name, first, second):
    content = f"# {name}: a\n{first}\n# {name}: b\n{second}\n"
    with pytest.raises(cb.CobbleError, match="Pick one with key: 'a', 'b'"):
        load(content)
    assert load(content, key="a").terms == PLAIN
    assert load(content, key="b").terms == {"XZ": 0.3}


def test_each_operator_keeps_its_own_constant(load):
    content = [{"offset": 7, "terms": PLAIN}, {"terms": PLAIN}]
    assert load(content, key="0.terms").terms == SHIFTED
    assert load(content, key="1.terms").terms == PLAIN
    with pytest.raises(cb.CobbleError, match="'offset'"):
        load({"offset": 7, "a": PLAIN, "b": PLAIN}, key="a")


def test_what_is_saved_beside_a_matrix(tmp_path):
    path, matrix = tmp_path / "saved.npz", np.array([[1.0, 2], [3, 4]])
    np.savez(path, a=matrix, scale=2, seed=5)
    assert cb.load(path) == cb.encode(2 * matrix)
    for name, value in {"shift": 1.5, "paulis": ["XZ", "ZI"]}.items():
        np.savez(path, a=matrix, **{name: value})
        with pytest.raises(cb.CobbleError, match=name):
            cb.load(path)
        with pytest.warns(UserWarning, match="Only the array"):
            assert cb.load(path, key="a") == cb.encode(matrix)

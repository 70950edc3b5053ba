"""No array is taken for an operator of which it is only a part."""

import io

import h5py
import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

import cobble_bloqs as cb
from tests.inputs.test_containers import hdf5, mat
from tests.inputs.test_load import saved

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RANDOM = np.random.default_rng(0)
H, G = RANDOM.normal(size=(3, 3)), RANDOM.normal(size=(3,) * 4)
CODES = np.array([[1, 0, 3], [0, 2, 2], [3, 3, 0], [0, 0, 1], [3, 0, 0]])
EDGES = np.array([[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]])
WEIGHTS = np.array([0.5, -1.5, 0.25, 2, 0.75])
LABELS = np.array([b"XIZ", b"IYY", b"ZZI", b"IIX", b"ZII"])
CONTAINERS = {
    "npz": lambda arrays: saved(np.savez, **arrays),
    "hdf5": hdf5,
    "hdf5 group": lambda arrays: hdf5({f"run/{name}": a for name, a in arrays.items()}),
    "matlab": mat,
    "matlab struct": lambda arrays: mat({"model": arrays}),
}
in_each_container = pytest.mark.parametrize("pack", CONTAINERS.values(), ids=CONTAINERS)


@in_each_container
@pytest.mark.parametrize(
    ("arrays", "part", "words"),
    [
        ({"h1": H, "h2": G, "e_nuc": 0.7}, "h1", r"molecule\("),
        ({"p": H, "q": G}, "p", "integrals"),
        ({"hcore": H, "eri": np.ones(21)}, "hcore", "integrals"),
        ({"h": H, "g": G.reshape(9, 9), "overlap": H}, "h", "integrals"),
        ({"h1e": H, "L": G[0, :2]}, "h1e", "integrals"),
        ({"h": H, "E_nuc": 0.7}, "h", "E_nuc"),
        ({"codes": CODES, "weights": WEIGHTS}, "codes", "Pauli terms"),
        ({"P": CODES.T * 1.0, "alpha": WEIGHTS}, "P", "Pauli terms"),
        ({"table": CODES[:3], "coeffs": WEIGHTS[:3]}, "table", "Pauli terms"),
        ({"x": CODES % 2, "z": CODES // 2, "coeffs": WEIGHTS}, "z", "Pauli terms"),
        ({"names": LABELS, "alpha": WEIGHTS}, "alpha", "table of terms"),
        ({"edges": EDGES}, "edges", 'format="edges"'),
        ({"G": EDGES + 1.0}, "G", "edges"),
        ({"edge_index": EDGES.T, "edge_attr": WEIGHTS}, "edge_attr", "edges"),
        ({"links": np.c_[EDGES, WEIGHTS]}, "links", "edges"),
        ({"row": EDGES[:, 0], "col": EDGES[:, 1], "val": WEIGHTS}, "val", "sparse"),
        ({"indices": EDGES[:, 0], "indptr": [0, 2, 5], "data": WEIGHTS}, "data", "sparse"),
        ({"indices": np.arange(5), "amplitudes": WEIGHTS}, "amplitudes", "indices"),
        ({"H_real": H, "H_imag": H}, "H_real", "complex"),
        ({"J": H, "h": H[0]}, "J", "model"),
        ({"hopping": H, "U": 4.0}, "hopping", "model"),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else "",
)
def test_a_part_is_refused_or_by_its_key_warned_of(load, pack, arrays, part, words):
    with pytest.raises(cb.CobbleError, match=words) as refusal:
        load(pack(arrays))
    assert "key" not in str(refusal.value).partition("input.txt")[2]
    with pytest.warns(UserWarning, match=words):
        load(pack(arrays), key=part)


def test_the_advice_for_edges_gives_the_graph(load):
    text = saved(np.savetxt, np.c_[EDGES, WEIGHTS])
    graph = nx.Graph((a, b, {"weight": w}) for (a, b), w in zip(EDGES, WEIGHTS, strict=True))
    assert np.allclose(load(text, format="edges").to_matrix(), nx.to_numpy_array(graph))


@in_each_container
def test_a_whole_matrix_is_read_in_silence(load, pack):
    counts = np.array([[1, 2, 0], [3, 1, 1], [0, 2, 2]])
    for matrix, arrays in [
        (H, {"K": H, "rhs": H[0], "seed": 5, "eigenvalues": H[1], "multiplicity": 3}),
        (H, {"H": H, "J": 1.0, "h": 0.5, "shift": 0.0}),
        (CODES, {"A": CODES, "b": WEIGHTS, "c": H[0]}),
        (counts, {"M": counts, "b": H[0]}),
    ]:
        assert load(pack(arrays)) == cb.encode(matrix)
    assert load(pack({"H": np.eye(4), "h1": H, "h2": G}), key="H") == cb.encode(np.eye(4))


@in_each_container
def test_what_is_in_doubt_is_named_until_a_key_settles_it(load, pack):
    for arrays, words in [
        ({"T": H, "mu": 0.3, "site_energies": H[0]}, "site_energies"),
        ({"T": H, "labels": LABELS[:3]}, "labels"),
        ({"T": np.c_[EDGES, WEIGHTS]}, "may list"),
        ({"T": np.c_[WEIGHTS, CODES]}, "may list"),
    ]:
        with pytest.warns(UserWarning, match=words):
            assert load(pack(arrays)) == cb.encode(arrays["T"])
        assert load(pack(arrays), key="T") == cb.encode(arrays["T"])


def test_parts_in_other_places(load):
    for content, words in [
        (hdf5({"one/values": H, "two/values": G}), "integrals"),
        (hdf5({"codes": CODES}, codes={"weights": WEIGHTS}), "Pauli terms"),
        (hdf5({"terms": np.rec.fromarrays([LABELS, WEIGHTS])}), "table of terms|records"),
        (mat({"P": LABELS.astype(str).astype(object), "w": WEIGHTS}), "table of terms"),
        (saved(np.savez, A=sparse.csr_array(H), b=H[0]), "pickles"),
        (saved(np.save, H) + saved(np.save, G), "several arrays"),
    ]:
        with pytest.raises(cb.CobbleError, match=words):
            load(content)
    with pytest.warns(UserWarning, match="may list edges"):
        load(saved(np.save, EDGES))
    assert load(hdf5({"a/M": H, "b/M": H, "b/shift": 1}), key="a/M") == cb.encode(H)


TEXT = "0.6 [X0] + 0.8 [Z0]"


@pytest.mark.parametrize("holder", ["/", "a", "a/b", "a/b/h"])
def test_attributes_of_operator_text(load, holder):
    def terms(text=TEXT, **attributes):
        return load(hdf5({"a/b/h": text}, **{holder: attributes})).terms

    lowest = np.linalg.eigvalsh(cb.PauliSum(terms(offset=-7)).to_matrix())[0]
    assert lowest == pytest.approx(-8)
    for constant in ({"Constant": "-7"}, {"e_nuc": np.array([-7.0])}, {"shift": np.bytes_("-7")}):
        assert terms(**constant) == {"I": -7, "X": 0.6, "Z": 0.8}
    assert terms(scale=2) == terms(coeff=2) == {"X": 1.2, "Z": 1.6}
    assert terms(n_qubits=2, multiplicity=3, E0=-1.0, unit="Ha") == {"XI": 0.6, "ZI": 0.8}
    assert terms("1 XZ", endianness="little") == {"ZX": 1}
    for unclear in ({"scale": 2, "offset": 1}, {"offset": [1, 2]}, {"negate": True}):
        with pytest.raises(cb.CobbleError, match="offset|negate"):
            terms(**unclear)


@pytest.mark.parametrize("holder", ["/", "a", "a/M"])
@pytest.mark.parametrize("name", ["offset", "scale", "nuclear_repulsion"])
@pytest.mark.parametrize("value", [2.5, "2.5"])
def test_attributes_of_a_matrix(load, holder, name, value):
    for key in (None, "M"):
        with pytest.raises(cb.CobbleError, match=name):
            load(hdf5({"a/M": H}, **{holder: {name: value}}), key=key)


def test_whose_constant_it_is(load):
    two = {"a/h": TEXT, "b/h": TEXT}
    assert load(hdf5(two, a={"offset": 1}, b={"offset": 2}), key="b/h").terms["I"] == 2
    assert load(hdf5(two | {"a/offset": 1, "b/offset": 2}), key="b/h").terms["I"] == 2
    assert load(hdf5({"h": "1 XZ", "endianness": "little"}), key="h").terms == {"ZX": 1}
    with pytest.warns(UserWarning, match="'e_nuc'.*not added"):
        load(hdf5(two, **{"/": {"e_nuc": 1}}), key="b/h")
    for content in (
        hdf5(two, **{"/": {"offset": 1}}),
        hdf5({"b/h": TEXT}, b={"offset": 2}, **{"/": {"offset": 1}}),
        hdf5({"b/h": TEXT, "meta/offset": 1}),
        hdf5({"b/h": TEXT, "meta/seed": 1}, meta={"scale": 2}),
    ):
        with pytest.raises(cb.CobbleError, match="ambiguous"):
            load(content, key="b/h")


def test_a_damaged_string_attribute_does_not_hang(load):
    content = hdf5({"M": H}, M={"offset": "seven"})
    size = content.index(b"seven") - 8
    with pytest.raises(cb.CobbleError, match="damaged"):
        load(content[:size] + b"\xff" + content[size + 1 :])


def test_a_link_beside_the_operator_is_not_followed(load):
    assert load(hdf5({"h": TEXT, "meta": h5py.ExternalLink("other", "/")}), key="h") == load(TEXT)


@pytest.mark.parametrize("layout", [np.asarray, sparse.coo_array])
def test_one_column_is_a_state(load, layout):
    column = np.array([[3], [0], [4]], np.uint32)
    scipy.io.mmwrite(stream := io.BytesIO(), layout(column))
    for content in (stream.getvalue(), saved(np.save, column), saved(np.savez, b=column)):
        assert load(content) == cb.state([3, 0, 4])
        assert load(content).alpha == 5
    assert load(saved(np.save, 0 * column)).alpha == 0

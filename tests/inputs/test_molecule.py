"""`molecule` on arrays and on OpenFermion's MolecularData."""

import shutil
import tracemalloc
from itertools import combinations_with_replacement
from pathlib import Path

import h5py
import numpy as np
import openfermion as of
import pytest
from openfermion.chem.molecular_data import spinorb_from_spatial

import cobble_bloqs as cb
from cobble_bloqs.inputs.libraries.integral_arrays import ASYMMETRY
from tests.chemistry.support import hubbard, in_orbitals, plane_waves

SAMPLES = Path(of.config.DATA_DIRECTORY)
_matrices = np.random.default_rng(1).normal(size=(5, 3, 3))
H, *_factors = _matrices + _matrices.transpose(0, 2, 1)
G = sum(np.multiply.outer(factor, factor) for factor in _factors)


def lower_triangle(items):
    return sorted((b, a) for a, b in combinations_with_replacement(items, 2))


PAIRS = lower_triangle(range(3))
FOURFOLD = np.array([[G[a + b] for b in PAIRS] for a in PAIRS])
EIGHTFOLD = np.array([G[a + b] for a, b in lower_triangle(PAIRS)])


def nudged(array, place, by):
    array = array.copy()
    array[place] += by
    return array


def with_spins(order):
    h, g = np.kron(H, np.eye(2)), np.kron(G, np.multiply.outer(np.eye(2), np.eye(2)))
    return h[np.ix_(order, order)], g[np.ix_(*[order] * 4)]


@pytest.mark.parametrize("g", [G, G.tolist(), G + 0j, G.reshape(9, 9), FOURFOLD, EIGHTFOLD])
def test_shapes_of_g(g):
    found = cb.molecule((H, g, np.array(2)), electrons=3)
    assert (found.integrals.g == G).all() and (found.integrals.h == H).all()
    assert (found.integrals.core, found.electrons, found.spin) == (2, 3, 1)
    assert H.flags.writeable and not np.shares_memory(found.integrals.g, g)
    assert cb.molecule(found) == found and cb.molecule([H, g]).electrons is None


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20])
@pytest.mark.parametrize("place", [(0, 1, 2, 2), (2, 2, 0, 1), (0, 0, 1, 1)])
def test_round_off_is_averaged_and_more_is_refused(scale, place):
    slack = ASYMMETRY * abs(G).max()
    g = cb.molecule((scale * H, scale * nudged(G, place, slack / 2))).integrals.g
    assert (g == g.transpose(1, 0, 2, 3)).all() and (g == g.transpose(2, 3, 0, 1)).all()
    with pytest.raises(cb.CobbleError, match="lacks the symmetry") as error:
        cb.molecule((scale * H, scale * nudged(G, place, 3 * slack)))
    assert f"g{list(place)}" in str(error.value)


@pytest.mark.parametrize(("noise", "is_named"), [(1e-9, False), (1e-7, True)])
@pytest.mark.parametrize(("g", "place"), [(G, (0, 1, 2, 2)), (FOURFOLD, (0, 1))])
def test_round_off_that_could_matter_is_named(g, place, noise, is_named):
    found = cb.molecule((H, nudged(g, place, noise * abs(G).max())))
    assert any("round-off" in s for s in cb.estimate(found.encode()).assumptions) == is_named


def test_single_precision_has_more_round_off():
    g = nudged(G.astype(np.float32), (0, 1, 2, 2), 2e-7 * abs(G).max())
    assert cb.molecule((H, g)).integrals.g.dtype == np.float64


@pytest.mark.parametrize(("name", "order"), [("physicists", "prqs"), ("OpenFermion", "prsq")])
def test_another_order_gets_its_mend(name, order):
    g = np.einsum(f"pqrs->{order}", G)
    with pytest.raises(cb.CobbleError, match=name) as error:
        cb.molecule((H, g))
    axes = str(error.value).partition("g.transpose(")[2].partition(")")[0]
    assert (g.transpose([int(axis) for axis in axes.split(",")]) == G).all()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ((np.triu(H), G), r"h\[\d, \d\] is"),
        ((H, np.triu(FOURFOLD)), "packed, but"),
        ((H, G * 1j), "g is complex"),
        ((H, G * (1 + 1e-6j)), "g is complex"),
        (in_orbitals(hubbard(3, ring=True), plane_waves(3)), "four index orders.*complex orbitals"),
        (in_orbitals(hubbard(4, True, 1), plane_waves(4)), "four index orders.*complex orbitals"),
        ((nudged(H, (0, 0), np.nan), G), "h must be finite"),
        ((H, nudged(G, (0, 0, 0, 0), np.inf)), "g must be finite"),
        ((H, G, np.nan), "constant must be finite"),
        ((H, G, [1, 2]), "one number"),
        ((H, G, None), "must hold numbers"),
        (([[1], [1, 2]], G), "one length"),
        (((H, H), G), "unrestricted"),
        ((H, (FOURFOLD,) * 3), "unrestricted"),
        (with_spins(range(6)), "spin orbitals"),
        (with_spins([0, 2, 4, 1, 3, 5]), "spin orbitals"),
        (spinorb_from_spatial(H, G.transpose(0, 2, 3, 1)), "OpenFermion.*spin orbitals"),
        ((G, H), "square matrix"),
        ((H[:2, :2], G), "2 orbitals"),
        ((np.eye(300), np.broadcast_to(0.0, (300,) * 4)), "limit"),
        ((H,), "not 1 items"),
        (G, "cannot read a ndarray"),
    ],
)
def test_bad_arrays(source, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.molecule(source)


def test_like_fragments_are_not_taken_for_spins():
    g = np.zeros((6,) * 4)
    g[:3, :3, :3, :3] = g[3:, 3:, 3:, 3:] = G
    assert (cb.molecule((np.kron(np.eye(2), H), g)).integrals.g == g).all()


def test_femoco_takes_little_more_room_than_its_integrals():
    with h5py.File(SAMPLES.parents[1] / "resource_estimates/integrals/eri_reiher.h5") as file:
        h, g, core = (file[name][()] for name in ("h0", "eri", "ecore"))
    read = cb.molecule
    tracemalloc.start()
    try:
        found, peak = read((h, g, core), electrons=54), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.5 * g.nbytes and np.array_equal(found.integrals.g, g)


@pytest.mark.parametrize("name", ["H2_sto-3g_singlet_0.7414", "H2_6-31g_singlet_0.75"])
def test_molecular_data(name):
    data, path = of.MolecularData(filename=str(SAMPLES / name)), SAMPLES / f"{name}.hdf5"
    found = cb.molecule(data)
    assert found == cb.molecule(path) and (found.electrons, found.spin) == (2, 0)
    expected = of.get_sparse_operator(data.get_molecular_hamiltonian()).toarray()
    np.testing.assert_allclose(cb.load(path).to_matrix(), expected, atol=1e-10)


def test_fields_of_molecular_data():
    data = of.MolecularData([("Li", (0, 0, 0))], "sto-3g", 4, filename="never saved")
    with pytest.raises(cb.CobbleError, match="no one_body_integrals"):
        cb.molecule(data)
    data.one_body_integrals, data.two_body_integrals = H, G.transpose(0, 2, 3, 1)
    data.nuclear_repulsion = 0.0
    assert (cb.molecule(data).electrons, cb.molecule(data).spin) == (3, 3)
    data.n_electrons = 4
    with pytest.raises(cb.CobbleError, match="multiplicity = 4.*even"):
        cb.molecule(data)
    data.n_electrons = 0
    assert cb.molecule(data).electrons is None


def _virtual(file, name, other):
    layout = h5py.VirtualLayout((2, 2), float)
    layout[:] = h5py.VirtualSource(other, name, (2, 2))
    file.create_virtual_dataset(name, layout)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda f, name, other: f.update({name: h5py.ExternalLink(other, name)}), "link"),
        (lambda f, name, _: f.update({name: h5py.SoftLink("/overlap_integrals")}), "link"),
        (lambda f, name, other: f.create_dataset(name, (2, 2), float, external=other), "elsewhere"),
        (_virtual, "elsewhere"),
        (lambda f, name, _: f.create_dataset(name, (10**6,) * 2, float, chunks=True), "limit"),
        (lambda f, name, _: f.create_dataset(name, (2, 2), float), "never written"),
        (lambda f, name, _: f.update({name: "text"}), "not numbers"),
        (lambda f, name, _: f.update({name: False}), "no one_body_integrals"),
        (lambda f, name, _: f.create_group(name), "no one_body_integrals"),
    ],
)
def test_bad_hdf5(tmp_path, write, cause):
    sample = SAMPLES / "H2_sto-3g_singlet_0.7414.hdf5"
    path, other = (str(shutil.copyfile(sample, tmp_path / name)) for name in ("bad", "other"))
    with h5py.File(path, "r+") as file:
        del file["one_body_integrals"]
        write(file, "one_body_integrals", other)
    for read in (cb.load, cb.molecule):
        with pytest.raises(cb.CobbleError, match=f"bad: .*{cause}"):
            read(path)


def test_other_files(tmp_path):
    path = tmp_path / "m"
    with pytest.raises(cb.CobbleError, match="No such file"):
        cb.molecule(path)
    path.write_bytes((SAMPLES / "H2_sto-3g_singlet_0.7414.hdf5").read_bytes()[:20000])
    with pytest.raises(cb.CobbleError, match="truncated"):
        cb.molecule(path)
    for write in (lambda: path.write_text("0.5 XZ"), lambda: h5py.File(path, "w").close()):
        write()
        with pytest.raises(cb.CobbleError, match="no FCIDUMP and no MolecularData"):
            cb.molecule(path)


def test_spin_of_arrays():
    triplet = cb.molecule((H, G), electrons=4, spin=2)
    assert triplet.spin == cb.molecule(triplet, frozen=[0]).spin == 2
    assert cb.molecule(triplet, spin=0) == cb.molecule((H, G), electrons=4)


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ({"spin": 2}, "number of electrons"),
        ({"electrons": 2, "spin": 3}, "even.*2 for a triplet"),
        ({"electrons": 4, "spin": -4}, "at most 2"),
        ({"electrons": 3, "spin": 0.5}, "whole number.*2 for a triplet"),
    ],
)
def test_bad_spins(counts, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.molecule((H, G), **counts)


def interaction_operator():
    one, two = spinorb_from_spatial(H, G.transpose(0, 2, 3, 1))
    return of.InteractionOperator(0.5, one, two / 2)


@pytest.mark.parametrize(
    "rewrite",
    [lambda each: each, lambda each: of.get_interaction_operator(of.get_fermion_operator(each))],
    ids=["as built", "normal order"],
)
def test_an_interaction_operator(rewrite):
    found = cb.molecule(rewrite(interaction_operator()), electrons=2)
    np.testing.assert_allclose(found.integrals.h, H, atol=1e-12)
    np.testing.assert_allclose(found.integrals.g, G, atol=1e-12)
    assert (found.integrals.core, found.electrons, found.notes) == (0.5, 2, ())


def test_the_hubbard_model_of_openfermion():
    ring = of.get_interaction_operator(of.fermi_hubbard(3, 1, 1, 4))
    assert cb.molecule(ring, electrons=2).full_ci.energy == pytest.approx(-3.1231056)


@pytest.mark.parametrize("term", ["0^ 0", "1^ 1", "0^ 1", "0^ 2^ 2 0", "1^ 3^ 3 1", "0^ 2^ 3 1"])
def test_an_interaction_operator_that_tells_spins_apart(term):
    extra = of.FermionOperator(term) + of.hermitian_conjugated(of.FermionOperator(term))
    with pytest.raises(cb.CobbleError, match="depends on spin.*encode"):
        cb.molecule(interaction_operator() + of.get_interaction_operator(extra, 6))

"""FCIDUMP files, against OpenFermion's Hamiltonian and published energies."""

import itertools
import pickle
from pathlib import Path

import numpy as np
import openfermion as of
import pytest
from openfermion.chem.molecular_data import spinorb_from_spatial

import cobble_bloqs as cb
from tests.chemistry.support import hubbard, in_orbitals, plane_waves
from tests.marks import slow_after

SMALL = "&FCI NORB=2,NELEC=2,MS2=0,\n&END\n0.5 1 1 1 1\n0.25 2 1 2 1\n-1.0 2 1 0 0\n0.7 0 0 0 0\n"


@pytest.fixture
def loaded(tmp_path):
    def load(text):
        (tmp_path / "m").write_text(text)
        return cb.load(tmp_path / "m")

    return load


@pytest.mark.parametrize("orbitals", [1, 2, 3])
@pytest.mark.parametrize("every_order", [False, True])
def test_random_integrals(loaded, orbitals, every_order):
    matrices = np.random.default_rng(orbitals).normal(size=(8, orbitals, orbitals))
    h, *factors = matrices + matrices.transpose(0, 2, 1)
    g = np.einsum("kpq,krs->pqrs", factors, factors)
    rows = [f"&FCI NORB={orbitals} /", "0.3 0 0 0 0"]
    for p, q, r, s in itertools.product(range(orbitals), repeat=4):
        if every_order or (p >= q and r >= s and (p, q) >= (r, s)):
            rows.append(f"{g[p, q, r, s]:.17g} {p + 1} {q + 1} {r + 1} {s + 1}")
            rows.append(f"{h[p, q]:.17g} {p + 1} {q + 1} 0 0")
    one, two = spinorb_from_spatial(h, g.transpose(0, 2, 3, 1))
    expected = of.get_sparse_operator(of.InteractionOperator(0.3, one, two / 2)).toarray()
    program = loaded("\n".join(rows))
    np.testing.assert_allclose(program.to_matrix(), expected, atol=1e-10)
    assert program.is_hermitian()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("NORB=2,NELEC=2", "nelec = 2; norb = 2"),
        ("&END", " ORBSYM=1,1,\n UHF=.FALSE., IUHF=0\n /"),
        ("&END", "PERMSYM=8, SYMLZ=2*0, ST=0, TITLE='1 uhf run', PNTGRP=C2V /"),
        ("0.25", "2.5D-01"),
        ("0.25", "0." + "0" * 100 + "25+100"),
        ("0.25 2 1 2 1", "0.25 2 1 2 1\n0.250000001, 1, 2, 2, 1\n\n-0.6 1 0 0 0"),
    ],
)
def test_dialects(loaded, old, new):
    assert loaded(SMALL.replace(old, new)) == loaded(SMALL)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("MS2=0", "IUHF=1", "line 1: .*unrestricted"),
        ("MS2=0", "UHF=.TRUE.", "unrestricted"),
        ("MS2=0", "TREL=.TRUE.", "relativistic"),
        ("NORB=2,", "", "NORB"),
        ("NORB=2", "NORB=1000", "limit"),
        ("&END", "", "cut short"),
        ("1 1 1 1", "3 3 1 1", "line 3: .*past NORB"),
        ("1 1 1 1", "0 0 1 1", "line 3: .*from 1"),
        ("0.5", "(0.5,0.1)", "line 3: .*real number"),
        ("0.5", "1e999", "line 3"),
        ("0.5 1 1 1 1", "0.2501 1 2 2 1", "line 4: Line 3 .*chemists"),
        ("0.7 0 0 0 0\n", "0.7 0 0", "line 6"),
        ("0.7 0 0 0 0\n", "", "line 5: .*core energy"),
        ("-1.0 2 1 0 0\n", "", "one-electron"),
        ("0.7 0 0 0 0\n", "0.7 0 0 0 0\n0.70001 0 0 0 0", "line 7: Line 6"),
        ("MS2=0", "MS2=0 UHF", "unrestricted"),
        ("MS2=0", "SPINORB=.TRUE.", "spin orbitals"),
        ("MS2=0", "IGENERAL=1", "spin orbitals"),
        ("MS2=0", "PERMSYM=4", "PERMSYM = 4.*complex orbitals"),
        ("MS2=0", "SYMLZ=-1,1", "complex orbitals"),
        ("MS2=0", "SYMLZ(1)=0,SYMLZ(2)=1", "complex orbitals"),
        ("MS2=0", "ST=1", "not Hermitian"),
        ("0.7 0 0 0 0\n", SMALL, "line 6: .*second header"),
    ],
)
def test_errors_give_the_line_and_the_cause(loaded, old, new, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        loaded(SMALL.replace(old, new))


@pytest.mark.parametrize(
    ("name", "electrons", "determinant", "one_norm"),
    [
        ("h2", 2, -1.1169989968, 1.98507214),
        ("lih", 4, -7.8620116909, 16.46389495),
        ("n2", 10, -108.8677736756, 276.67110154),
    ],
)
def test_public_files(public_data, name, electrons, determinant, one_norm):
    program = cb.load(Path(public_data).parent / "molecules" / f"{name}.fcidump")
    diagonal = {label: c for label, c in program.terms.items() if not set(label) & set("XY")}
    energy = sum(c * (-1) ** label[:electrons].count("Z") for label, c in diagonal.items())
    assert (energy, program.alpha) == pytest.approx((determinant, one_norm), abs=1e-6)
    found = cb.molecule(Path(public_data).parent / "molecules" / f"{name}.fcidump")
    # With the occupied orbitals frozen, the constant is the determinant's energy.
    filled = cb.molecule(found, frozen=range(electrons // 2))
    assert (found.electrons, found.spin, filled.electrons) == (electrons, 0, 0)
    assert filled.integrals.core == pytest.approx(determinant, abs=1e-9)


@pytest.fixture
def with_header(tmp_path):
    def write(settings):
        (tmp_path / "m").write_text(SMALL.replace("NELEC=2,MS2=0,", settings))
        return tmp_path / "m"

    return write


@pytest.mark.parametrize(
    ("settings", "asked", "expected"),
    [
        ("", None, (None, 0)),
        ("", 3, (3, 1)),
        ("NELEC=3", None, (3, 1)),
        ("nelec= 2 ms2=\n+2 ! NELEC=4, a/b", None, (2, 2)),
        ("NELEC=1;MS2=-1;ORBSYM=2*1", None, (1, -1)),
        ("NELEC=2,ORBSYM=1,\n4, 998*0,ISYM=1,PNTGRP='C2V'", None, (2, 0)),
        ("NELEC=2,ORBSYM(1)=1,ORBSYM(2)=4", None, (2, 0)),
        ("NELEC=2,MS2=2", 2, (2, 2)),
        ("NELEC=2,MS2=2", 3, (3, 1)),
        ("NELEC=2,MS2=2", 4, (4, 0)),
        ("NELEC=3,MS2=0", 3, (3, 1)),
        ("NELEC=9", 0, (0, 0)),
    ],
)
def test_electrons_and_spin(with_header, settings, asked, expected):
    found = cb.molecule(with_header(settings), electrons=asked)
    assert (found.electrons, found.spin) == expected


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("NELEC=5", "line 1: NELEC = 5.*0 to 4"),
        ("NELEC=-2", "0 to 4"),
        ("NELEC=2,\nMS2=1", "line 2: MS2 = 1.*even"),
        ("NELEC=3,MS2=3", "at most 1"),
        ("NELEC=1,1", "one whole number"),
        ("NELEC=2.5", "one whole number"),
        ("NELEC=2,NELEC=4", "two values"),
        ("! remark\n\nORBSYM=1,1,1", "line 3: ORBSYM has 3"),
    ],
)
def test_inconsistent_settings_stop_molecule_but_not_load(with_header, loaded, settings, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.molecule(with_header(settings))
    assert cb.load(with_header(settings)) == loaded(SMALL)


def test_a_large_file_needs_an_active_space(tmp_path):
    (path := tmp_path / "m").write_text(SMALL.replace("NORB=2", "NORB=91"))
    with pytest.raises(cb.CobbleError, match="91 active orbitals"):
        cb.molecule(path)
    assert cb.molecule(path, active=[0, 1]).integrals.g[0, 1, 1, 0] == 0.25


def text_of(program):
    return " ".join(cb.estimate(program).assumptions)


@pytest.mark.parametrize(
    ("settings", "spin", "expected"), [("NELEC=2,MS2=0", 2, 2), ("NELEC=2,MS2=1", 0, 0)]
)
def test_spin_replaces_ms2(with_header, settings, spin, expected):
    assert cb.molecule(with_header(settings), spin=spin).spin == expected


def test_a_spin_that_other_electrons_put_aside_is_named(with_header):
    assert "spin of 2" in cb.molecule(with_header("NELEC=2,MS2=2"), electrons=3).notes[0]


@pytest.mark.parametrize(
    ("settings", "is_named"),
    [
        ("ORBSYM=1,5,ISYM=5", True),
        ("ORBSYM=0,5,ISYM=1", True),
        ("ISYM=2", True),
        ("ORBSYM=2*1,998*0,ISYM=1", False),
        ("ORBSYM=1,1,ISYM=0", False),
    ],
)
def test_a_symmetry_that_singles_out_states_is_named(with_header, settings, is_named):
    molecule = cb.molecule(cb.molecule(with_header(f"NELEC=2,{settings}")))
    assert ("ISYM" in text_of(cb.energy(molecule, 0.1))) == is_named


@pytest.mark.parametrize(
    "setting", slow_after(2, ["ECORE=-7", "HERMITIAN=F", "OCC=1,0", "NPROP=2", "PERM=X"])
)
def test_any_other_setting_is_named(with_header, loaded, setting):
    path, named = with_header(f"NELEC=2,{setting}"), setting.replace("=", " = ")
    molecule, H = cb.molecule(path), cb.load(path)
    np.testing.assert_allclose(H.to_matrix(), loaded(SMALL).to_matrix())
    factorized = molecule.encode(0.1, method="double-factorized", shift="norm")
    for program in (H, factorized, cb.energy(molecule, 0.1), cb.energy(H, 0.1)):
        assert named in text_of(pickle.loads(pickle.dumps(program)))
    assert named in text_of((2 * H + 1).optimize())
    assert factorized.verify() <= factorized.epsilon


@pytest.fixture
def written(tmp_path):
    def write(h, g, keeps=lambda *place: True, core="0.0 0 0 0 0"):
        rows = [f"&FCI NORB={len(h)},NELEC=2 /"]
        for place in filter(lambda at: keeps(*at), np.argwhere(abs(g) > 1e-12).tolist()):
            rows.append(" ".join(map(str, [g[tuple(place)], *np.add(place, 1)])))
        rows += [f"{h[p, q]} {p + 1} {q + 1} 0 0" for p, q in np.argwhere(abs(np.tril(h)) > 1e-12)]
        (tmp_path / "m").write_text("\n".join([*rows, core]))
        return tmp_path / "m"

    return write


# Which of an integral's orders a writer lists, if it does not count on real orbitals.
GENERAL_WRITERS = {
    "all": lambda p, q, r, s: True,
    "one side": lambda p, q, r, s: (p, q) >= (r, s),
    "one of four": lambda *at: at == max(at, at[::-1], at[2:] + at[:2], (at[2:] + at[:2])[::-1]),
}
REAL_WRITERS = {
    "one of eight": lambda p, q, r, s: p >= q and r >= s and (p, q) >= (r, s),
    "rising": lambda p, q, r, s: p <= q and r <= s and (p, q) <= (r, s),
    "both sides": lambda p, q, r, s: p >= q and r >= s,
}


@pytest.mark.parametrize("sites", [3, 4, 5])
@pytest.mark.parametrize("writer", GENERAL_WRITERS)
def test_momentum_orbitals_are_refused(written, writer, sites):
    integrals = in_orbitals(hubbard(sites, ring=True), plane_waves(sites))
    for read in (cb.load, cb.molecule):
        with pytest.raises(cb.CobbleError, match="four index orders.*complex orbitals"):
            read(written(*integrals, GENERAL_WRITERS[writer]))


@pytest.mark.parametrize("writer", GENERAL_WRITERS | REAL_WRITERS)
def test_the_same_ring_in_real_orbitals(written, writer):
    integrals = in_orbitals(model := hubbard(3, ring=True), np.linalg.eigh(model[0])[1])
    molecule = cb.molecule(written(*integrals, (GENERAL_WRITERS | REAL_WRITERS)[writer]))
    assert molecule.full_ci.energy == pytest.approx(-3.1231056) and not molecule.notes


def test_an_order_in_doubt_is_named(loaded):
    assert "complex orbitals" in text_of(loaded(SMALL.replace("2 1 2 1", "1 2 2 1")))


def test_spin_orbitals_with_no_setting_are_refused(written):
    h, g = in_orbitals(hubbard(2, neighbours=1), np.eye(2))
    path = written(np.kron(h, np.eye(2)), np.kron(g, np.multiply.outer(np.eye(2), np.eye(2))))
    with pytest.raises(cb.CobbleError, match="spin orbitals"):
        cb.molecule(path)


def test_copies_with_round_off_are_read_and_named(loaded):
    program = loaded(SMALL + "0.2500001 1 2 2 1\n")
    np.testing.assert_allclose(program.to_matrix(), loaded(SMALL).to_matrix())
    assert "differ by up to 1e-07" in text_of(program)


def test_no_core_row(written):
    h, g = in_orbitals(hubbard(3, ring=True), np.eye(3))
    assert cb.load(written(h, g, core="")) == cb.load(written(h, g))
    assert cb.molecule(written(h, g, core="")).full_ci.energy == pytest.approx(-3.1231056)
    with pytest.raises(cb.CobbleError, match="core energy.*cut short"):
        cb.load(written(h * (np.arange(3) < 2)[:, None], g, core=""))
    turned = in_orbitals(hubbard(3, ring=True), np.linalg.eigh(h)[1])
    assert "no core energy" in text_of(cb.load(written(*turned, core="")))

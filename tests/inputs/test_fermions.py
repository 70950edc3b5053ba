"""OpenFermion's fermionic operators, against its own matrices."""

import numpy as np
import openfermion as of
import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs.inputs.libraries import from_openfermion

INTERACTION = of.random_interaction_operator(4, real=False, seed=1)
OPERATORS = {
    "interaction": INTERACTION,
    "coulomb": of.random_diagonal_coulomb_hamiltonian(3, seed=1),
    "hubbard": of.fermi_hubbard(2, 2, 1, 4, chemical_potential=0.3),
    "odd and unordered": of.FermionOperator("2 0^ 1^", 1 - 2j) + of.FermionOperator("1 1^"),
    "majorana": of.MajoranaOperator((0, 3), 1j) + of.MajoranaOperator((5, 1, 2), 0.5),
}


@pytest.mark.parametrize("name", OPERATORS)
def test_the_matrix_and_the_terms_are_those_of_jordan_wigner(name):
    mapped, program = of.jordan_wigner(OPERATORS[name]), cb.encode(OPERATORS[name])
    matrix = of.get_sparse_operator(mapped).toarray()
    np.testing.assert_allclose(program.to_matrix(), matrix, atol=1e-12)
    assert program.is_hermitian() == np.allclose(matrix, matrix.conj().T)
    assert len(program.terms) == sum(abs(value) > 1e-12 for value in mapped.terms.values())


def test_small_is_not_zero():
    assert cb.encode(of.FermionOperator("0^ 0", 1e-20)).terms == {"I": 5e-21, "Z": -5e-21}


def test_a_symbolic_coefficient():
    t = sympy.Symbol("t", positive=True)
    program = cb.encode(of.FermionOperator("0^ 1", t) + of.FermionOperator("1^ 0", t))
    assert program.is_hermitian() and program.subs({t: 3}).alpha == 3


def test_bosons_are_refused():
    with pytest.raises(cb.CobbleError, match="QubitOperator"):
        cb.encode(of.BosonOperator("0^ 0"))


@pytest.mark.parametrize("scale", [1, 1e-20])
def test_doci_is_an_operator_on_pairs(scale):
    hops, repulsions = (
        m + m.T for m in np.triu(np.random.default_rng(0).normal(size=(2, 3, 3)), 1)
    )
    parts = [0.3, np.array([1.0, -2, 0.5]), hops, repulsions]
    wanted = of.get_sparse_operator(of.DOCIHamiltonian(*parts).qubit_operator).toarray()
    program = cb.encode(of.DOCIHamiltonian(*(scale * part for part in parts)))
    np.testing.assert_allclose(program.to_matrix() / scale, wanted, atol=1e-12)
    lopsided = cb.encode(of.DOCIHamiltonian(*parts[:2], np.triu(hops), repulsions))
    assert "symmetric" in " ".join(cb.estimate(lopsided).assumptions)


def ladders(count, first=0):
    return of.FermionOperator(tuple((first + k, k % 2) for k in range(count)))


def test_a_long_product_is_costed_without_its_strings():
    term = ladders(24)
    assert (cb.encode(term).alpha, cb.estimate(cb.encode(term)).t_count) == (1, 0)
    assert cb.encode(1j * term + of.hermitian_conjugated(1j * term) + 2).is_hermitian()
    assert len(cb.encode(of.FermionOperator("0^ 0 1^ 1 " * 12)).terms) == 4
    many = [ladders(from_openfermion.MOST_EXPANDED_MODES, first) for first in range(100)]
    with pytest.raises(cb.CobbleError, match="limit"):
        cb.encode(sum(many, of.FermionOperator()))


@pytest.mark.parametrize("most_expanded", [1, 3])
def test_long_terms_have_the_same_matrix(monkeypatch, most_expanded):
    monkeypatch.setattr(from_openfermion, "_FEW_MODES", 1)
    monkeypatch.setattr(from_openfermion, "MOST_EXPANDED_MODES", most_expanded)
    terms = ["4^ 0 2", "2^ 0^ 4", "3 1^ 3^ 0 4^", "1^ 1 0 2 2^", "0 0 1", "3^ 3", "1 4^ 2"]
    operator = sum((of.FermionOperator(t, k + 1j) for k, t in enumerate(terms)), ladders(4))
    wanted = of.get_sparse_operator(operator).toarray()
    np.testing.assert_allclose(cb.encode(operator).to_matrix(), wanted, atol=1e-12)

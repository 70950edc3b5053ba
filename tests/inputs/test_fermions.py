"""OpenFermion's fermionic operators, against its own matrices."""

import numpy as np
import openfermion as of
import pytest
import sympy

import cobble_bloqs as cb

INTERACTION = of.random_interaction_operator(4, real=False, seed=1)
OPERATORS = {
    "interaction": INTERACTION,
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

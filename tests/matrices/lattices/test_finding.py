"""`optimize` finds the lattice in a plain sum."""

import itertools

import numpy as np
import openfermion as of
import pytest

import cobble_bloqs as cb
from cobble_bloqs.matrices.lattices.finding import find_lattices
from tests.marks import slow


def spins(shape, bonds, fields=(), periodic=True):
    model = of.QubitOperator()
    for site in itertools.product(*map(range, shape)):
        here = int(np.ravel_multi_index(site, shape))
        for letter, weight in fields:
            model += of.QubitOperator(((here, letter),), weight)
        for step in np.eye(len(shape), dtype=int):
            if periodic or (site + step < shape).all():
                there = int(np.ravel_multi_index(site + step, shape, mode="wrap"))
                for (a, b), weight in bonds:
                    model += of.QubitOperator(((here, a), (there, b)), weight)
    return model


def ising(sites):
    return spins((sites,), [("ZZ", -1)], [("X", -0.7)])


def heisenberg(*shape, periodic=True):
    return spins(shape, [(2 * letter, 1) for letter in "XYZ"], periodic=periodic)


def hubbard(length):
    return of.fermi_hubbard(length, length, 1, 4, particle_hole_symmetry=True)


def ring(modes, reach, amplitude):
    """Complex hopping and pairing, whose Majoranas change their order where they wrap."""
    model = of.FermionOperator()
    for here, there in ((k, (k + reach) % modes) for k in range(modes)):
        model += of.FermionOperator(((here, 1), (there, 0)), amplitude)
        model += of.FermionOperator(((here, 1), (there, 1)), 0.3)
    return model + of.hermitian_conjugated(model)


SMALL = {
    "ising": ising(7),
    "chiral, with an impurity": spins((3, 3), [("XY", 1), ("ZZ", 0.2)]) + of.QubitOperator("Z4 Z5"),
    "open": heisenberg(8, periodic=False) + 2,
    "not Hermitian": spins((6,), [("XZ", 1j)], [("Y", 1)]),
    "ring": ring(7, 2, 1 + 0.5j),
    "spinless": of.fermi_hubbard(3, 3, 1, 2, spinless=True),
    "open fermions": of.fermi_hubbard(8, 1, 1, 2, periodic=False, spinless=True),
}


@pytest.mark.parametrize("name", SMALL)
def test_what_is_found_is_the_same_matrix(name):
    matrix = of.get_sparse_operator(SMALL[name]).toarray()
    found = list(find_lattices(cb.encode(SMALL[name]).table))
    assert found
    for term, shape, window, periodic, fermionic, rest in found:
        boundary = "periodic" if periodic else "open"
        lattice = cb.lattice_sum(
            cb.PauliSum(term), shape, window, boundary=boundary, fermionic=fermionic
        )
        np.testing.assert_allclose((lattice + cb.PauliSum(rest)).to_matrix(), matrix, atol=1e-12)


def test_the_optimized_circuit_holds_the_matrix():
    model = spins((10,), [(a + b, 1 + (a == b)) for a in "XYZ" for b in "XYZ"])
    program, matrix = (
        cb.encode(model).optimize(objective="t"),
        of.get_sparse_operator(model).toarray(),
    )
    assert "lattice_sum" in str(program) and program.is_self_inverse()
    np.testing.assert_allclose(program.to_matrix(), matrix, atol=1e-12)
    assert program.verify() < 1e-9 and program.optimize(objective="t") == program


def test_coefficients_may_differ_by_rounding_and_by_no_more():
    for change, left in ((2e-16, 0), (1e-11, 1)):
        table = cb.encode(ising(9)).table
        table = table.merging(9, table.x, table.z, table.coefficients * [1 + change, *[1] * 17])
        assert np.count_nonzero(next(find_lattices(table)).rest.coefficients) == left


def test_disorder_is_no_lattice():
    terms = cb.encode(ising(12)).terms
    weights = np.random.default_rng(0).normal(size=len(terms))
    assert not list(find_lattices(cb.PauliSum(zip(terms, weights, strict=True)).table))


@pytest.mark.parametrize(
    ("model", "most"),
    [
        (lambda: hubbard(4), 2.3e4),
        slow(lambda: hubbard(8), 2.8e5),
        (lambda: ising(100), 1.3e5),
        (lambda: heisenberg(10, 10), 5.3e5),
    ],
)
def test_plain_sums_cost_what_lattice_sums_do(model, most):
    cost = cb.estimate(cb.encode(model()).optimize(objective="t"))
    assert cost.t_count * cost.subnormalization <= most

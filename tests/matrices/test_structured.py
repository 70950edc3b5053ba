import numpy as np
import pytest
import scipy.linalg
import sympy
from qualtran.resource_counting import QECGatesCost, get_cost_value

import cobble_bloqs as cb
from tests.support import assert_control_is_exact, assert_encodes

BANDS = [{0: 2, 1: -1, -1: -1}, {1: 1j, -1: -1j}, {3: 0.5, -3: 2j, -2: -1}, {2: 1, -2: 1, 1: 0}, {}]


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize("k", [0, 1, -1, 2, 3, -5, 8])
def test_shift(n, k):
    wanted = np.roll(np.eye(2**n), k, axis=1)
    assert_encodes(cb.shift(n, k), wanted)
    assert cb.shift(n, k).is_hermitian() == (wanted == wanted.T).all()


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("bands", BANDS, ids=str)
def test_circulant_and_toeplitz(n, bands):
    one = np.eye(2**n)
    cyclic = sum((v * np.roll(one, k, axis=1) for k, v in bands.items()), 0 * one)
    plain = sum((v * np.eye(2**n, k=k) for k, v in bands.items()), 0 * one)
    for program, wanted in ((cb.circulant(n, bands), cyclic), (cb.toeplitz(n, bands), plain)):
        assert_encodes(program, wanted)
        assert program.is_self_inverse() == (wanted == wanted.conj().T).all()
        if n == 2:
            assert_control_is_exact(program)


@pytest.mark.parametrize(("n", "dimensions"), [(1, 1), (3, 1), (2, 2), (1, 3)])
@pytest.mark.parametrize("boundary", ["periodic", "dirichlet"])
def test_laplacian(n, dimensions, boundary):
    size = 2**n
    hop = np.roll(np.eye(size), 1, axis=1) if boundary == "periodic" else np.eye(size, k=1)
    axis = 2 * np.eye(size) - hop - hop.T
    wanted = sum(
        np.kron(np.kron(np.eye(size**k), axis), np.eye(size ** (dimensions - 1 - k)))
        for k in range(dimensions)
    )
    program = cb.laplacian(n, boundary, dimensions)
    assert_encodes(program, wanted)
    assert program.subnormalization() == 4 * dimensions and program.is_self_inverse()


@pytest.mark.parametrize(("boundary", "t_gates"), [("periodic", 20), ("dirichlet", 24)])
def test_the_laplacians_t_count(boundary, t_gates):
    program = cb.laplacian(6, boundary)
    assert get_cost_value(program, QECGatesCost()).total_t_count() == t_gates
    assert program.verify() < 1e-12


@pytest.mark.parametrize(
    "build",
    [
        lambda n: cb.shift(n, -5),
        lambda n: cb.circulant(n, BANDS[2]),
        lambda n: cb.toeplitz(n, BANDS[0]),
        lambda n: cb.laplacian(n, "dirichlet", 3),
        lambda n: cb.projector(n, [0, 5, 6]),
    ],
)
def test_costs_are_linear_in_a_symbolic_width(build):
    n = sympy.Symbol("n", positive=True, integer=True)
    general = cb.estimate(build(n))
    costs = [cb.estimate(build(size)) for size in (4, 100, 196)]
    for size, cost in zip((4, 100, 196), costs, strict=True):
        assert general.t_count.subs(n, size) == cost.t_count
        assert general.logical_qubits.subs(n, size) == cost.logical_qubits
    assert costs[2].t_count - costs[1].t_count == costs[1].t_count - costs[0].t_count


@pytest.mark.parametrize("values", [[2], [1, -1], [0.5, -2, 0], [1j, 2, -3, 0.1, 1], [0, 0]])
def test_diagonal(values):
    program = cb.diagonal(values)
    assert_encodes(program, np.diag(np.pad(values, (0, 2**program.system_bitsize - len(values)))))
    assert_control_is_exact(program)
    assert program == cb.diagonal(np.array(values))


def test_a_symbolic_diagonal():
    w = sympy.Symbol("w", positive=True)
    assert cb.diagonal([w, -2]).subnormalization() == sympy.Max(2, w)
    assert cb.diagonal([w, -2]).subs({w: 3}) == cb.diagonal([3, -2])


@pytest.mark.parametrize("states", [[], [0], [7], [1, 2, 6], range(4), range(8)])
def test_projector(states):
    assert_encodes(cb.projector(3, states), np.diag(np.isin(range(8), states) * 1.0))
    assert_control_is_exact(cb.projector(3, states))
    assert cb.projector(3, [f"{state:03b}" for state in states]) == cb.projector(3, states)


def test_a_poisson_solve():
    matrix = scipy.linalg.toeplitz([2, -1, 0, 0, 0, 0, 0, 0])
    solver = cb.inverse(cb.laplacian(3, "dirichlet"), 1e-3, sigma_min=0.12)
    np.testing.assert_allclose(solver.to_matrix(), np.linalg.inv(matrix), atol=1e-12)
    assert solver.verify() <= 1e-3


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: cb.toeplitz(2, {4: 1}), "outside"),
        (lambda: cb.circulant(2, [1, 2]), "dict"),
        (lambda: cb.shift(0, 1), "at least 1"),
        (lambda: cb.shift(2, 0.5), "whole number"),
        (lambda: cb.laplacian(2, "robin"), "boundary"),
        (lambda: cb.projector(2, [4]), "does not fit"),
        (lambda: cb.projector(2, ["101"]), "2 bits"),
        (lambda: cb.diagonal([1, np.nan]), "NaN"),
        (lambda: cb.diagonal([]), "non-empty"),
    ],
)
def test_errors(build, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        build()

"""A promise is checked where that is cheap, and otherwise listed. A warning fails a test."""

import math
import re
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import sympy
from scipy import sparse

import cobble_bloqs as cb
from cobble_bloqs.matrices.grids.stencil import stencil_of
from cobble_bloqs.matrices.grids.stencil_spectrum import StencilSpectrum
from tests.support import distance, encoded, oracle, unchecked

M = np.array([[3, 1, 0], [0, 2, -1], [1, 0, 4]])
n, kappa = sympy.Symbol("n", positive=True, integer=True), sympy.Symbol("kappa", positive=True)


def warned(build):
    with pytest.warns(cb.PromiseWarning) as caught:
        result = build()
    assert len(caught) == 1 and caught[0].filename == __file__
    return result, str(caught[0].message)


def test_the_condition_number_is_not_kappa_and_the_advice_is_right():
    wrong, message = warned(lambda: cb.inverse(cb.encode(M), 1e-6, kappa=np.linalg.cond(M)))
    assert message in cb.estimate(wrong.optimize()).assumptions
    with pytest.raises(cb.CobbleError, match="promise.*broken"):
        wrong.verify()
    advice = [{name: float(value)} for name, value in re.findall(r"(\w+)=([\d.]*\d)", message)]
    assert len(advice) == 2
    for bound in [*advice, {}]:
        right = cb.inverse(cb.encode(M), 1e-6, **bound)
        assert distance(encoded(right)[:3, :3], np.linalg.inv(M)) <= right.epsilon == 1e-6
        assert unchecked(cb.estimate(right.optimize())) == ()


@pytest.mark.parametrize("qubits", [3, 20, 100])
@pytest.mark.parametrize("axes", [1, 3])
def test_a_laplacian_of_any_size(qubits, axes):
    operand = cb.laplacian(n, "dirichlet", axes)
    solver = cb.estimate(cb.inverse(operand, 1e-3, kappa=10))
    assert "not checked" in solver.assumptions[0]
    least = axes * 4 * math.sin(math.pi / (2 * 2**qubits + 2)) ** 2
    assert f"The least is {least:.6g}." in warned(lambda: solver.subs({n: qubits}))[1]
    screened = cb.inverse(-3 * operand - 0.1, 1e-3, sigma_min=0.1).subs({n: qubits})
    assert unchecked(cb.estimate(screened)) == ()


def stencils(seed):
    random = np.random.default_rng(seed)
    bands = {int(k): complex(*random.normal(size=2)) for k in random.integers(-9, 10, 3)}
    k, hop = int(random.integers(1, 6)), complex(*random.normal(size=2))
    chain = cb.toeplitz(7, {k: hop, -k: hop.conjugate()})
    gradient = cb.shift(7, k) - 1
    diagonal = cb.kron(cb.diagonal(random.normal(size=8)), cb.Identity(4))
    yield from (cb.circulant(8, bands), chain, gradient.adjoint() * gradient)
    yield from (
        cb.laplacian(4, "dirichlet", 2),
        diagonal + cb.kron(cb.Identity(3), cb.laplacian(4)),
    )
    yield cb.kron(cb.circulant(4, bands), cb.Identity(3)) + cb.kron(cb.Identity(4), cb.shift(3))


@pytest.mark.parametrize("seed", range(5))
def test_closed_forms_agree_with_numpy(seed):
    for stencil in stencils(seed):
        for shift in (0.0, -1.3, -20.0):
            program = 2 * stencil + shift
            value, is_certain = StencilSpectrum.of(stencil_of(program)).nearest(0)
            wanted = np.linalg.svd(program.to_matrix(), compute_uv=False)[-1]
            assert is_certain and abs(value) == pytest.approx(wanted, abs=1e-13)


@pytest.mark.parametrize(
    "build",
    [
        lambda: cb.inverse(cb.laplacian(40), 1e-3, kappa=50),
        lambda: cb.inverse(cb.shift(40) + 1.01, 1e-3, sigma_min=0.02),
        lambda: cb.inverse(cb.encode(np.diag([1, 2, 0])), 1e-3, kappa=10),
        lambda: cb.inverse(cb.diagonal(np.linspace(0.01, 1, 2**14)), 1e-3, kappa=10),
        lambda: cb.inverse(cb.encode(np.diag([1, 2, 3])) - cb.encode(np.eye(3)), 1e-3, sigma_min=1),
        lambda: cb.inverse(cb.diagonal([1, 1e-5, 2]) ** 3, 1e-3, sigma_min=1),
        lambda: cb.sign(cb.kron(cb.diagonal([1, 0, 2]), cb.Identity(1)), 1e-3, gap=1),
        lambda: cb.inverse(oracle("M")[0] ** 2, 1e-3, kappa=1.01),
        lambda: cb.sign(cb.laplacian(30, dimensions=3) - 5.3, 1e-3, gap=0.01),
        lambda: cb.sign(cb.PauliSum({"X" * 10: 0.6, "Z" * 10: 0.5}), 1e-3, gap=0.2),
        lambda: cb.matrix_function(cb.laplacian(30), np.exp, 1e-3, domain=(0, 3.9)),
        lambda: cb.matrix_function(cb.laplacian(30), np.exp, 1e-3, domain=[(0, 1), (1.1, 4)]),
        lambda: cb.matrix_function(cb.encode(M + M.T), np.exp, 1e-1, domain=(4, 9)),
    ],
)
def test_false_promises(build):
    program, message = warned(build)
    assert message in cb.estimate(program).assumptions


@pytest.mark.parametrize(
    "build",
    [
        lambda: cb.inverse(cb.shift(40) + 1.01, 1e-3, sigma_min=0.01),
        lambda: cb.inverse(cb.encode(M[:2]), 1e-3, sigma_min=2),
        lambda: cb.inverse(cb.kron(cb.encode(M), cb.Basic("X")), 1e-3, sigma_min=1.5),
        lambda: cb.sign(cb.PauliSum({"XX": 0.6, "ZZ": 0.5}), 1e-3, gap=0.1),
        lambda: cb.matrix_function(cb.laplacian(30), np.exp, 1e-3, domain=(0, 4)),
    ],
)
def test_true_promises_are_no_assumptions(build):
    assert not any("romise" in sentence for sentence in cb.estimate(build()).assumptions)


def test_a_domain_is_promised_of_a_matrix_and_not_of_its_padding():
    root = cb.matrix_function(cb.encode(M + M.T), np.log, 1e-3, domain=(2.5, 9))
    values, vectors = np.linalg.eigh(M + M.T)
    assert distance(root.to_matrix()[:3, :3], vectors * np.log(values) @ vectors.T) < 1e-12
    assert root.verify() <= 1e-3


@pytest.mark.parametrize(
    ("program", "matrix"),
    [
        (cb.encode(M) + 0.01, M + 0.01 * np.eye(3)),
        (cb.encode(M[:2]).adjoint(), M[:2].T),
        (cb.encode(M[:2]) * cb.encode(M[:2]).adjoint(), M[:2] @ M[:2].T),
        (cb.direct_sum(*[cb.PauliSum({"X": 2})] * 3), np.kron(np.eye(3), [[0, 2], [2, 0]])),
    ],
)
def test_padding_is_no_part_of_the_spectrum(program, matrix):
    solver, wanted = cb.inverse(program, 1e-3), np.linalg.pinv(matrix)
    assert solver.gap == pytest.approx(1 / np.linalg.norm(wanted, 2))
    assert distance(solver.to_matrix()[: len(wanted), : len(matrix)], wanted) < 1e-12
    assert solver.verify() <= 1e-3


def test_what_is_out_of_reach_is_listed():
    for operand in (cb.Basic("A", 1), cb.PauliSum({"X" * 30: 0.6, "Z" * 30: 0.5})):
        assert "not checked" in cb.estimate(cb.sign(operand, 1e-3, gap=0.2)).assumptions[0]
        with pytest.raises(cb.CobbleError, match="Give kappa or sigma_min"):
            cb.inverse(operand, 1e-3)
    with pytest.raises(cb.CobbleError, match="singular"):
        cb.inverse(cb.laplacian(30), 1e-3)


@pytest.mark.parametrize("shape", [(2048, 2048), (300, 500)])
def test_the_bound_is_found_for_large_matrices(shape):
    values = np.random.default_rng(0).uniform(0.1, 1, min(shape))
    rows = np.arange(len(values))
    matrix = sparse.coo_array((values, (rows, rows ^ 1)), shape)
    solver = cb.inverse(cb.encode(matrix), 1e-3)
    assert solver.gap == pytest.approx(values.min(), rel=1e-9)
    (sentence,) = unchecked(cb.estimate(solver.optimize()))
    assert sentence.startswith("Found by iteration, not proved")


def test_a_sweep_warns_of_each_false_point_from_any_process():
    solver = cb.inverse(cb.laplacian(3, "dirichlet"), 1e-3, kappa=kappa)
    with ProcessPoolExecutor(1) as executor:
        for each in (None, executor):
            table, message = warned(lambda e=each: cb.sweep(solver, {kappa: [10, 100]}, e))
            assert "kappa: 10}" in message and [
                len(unchecked(each)) for each in table.assumptions
            ] == [1, 0]


def test_subs_and_sweep_make_the_checks_of_the_call():
    a, even = cb.Basic("A", 1), sympy.Symbol("kappa", even=True)
    for program, value, cause in [
        (cb.inverse(a, 1e-3, kappa=kappa), 0.1, "kappa"),
        (cb.sign(a, 1e-3, gap=kappa), 2, "Lower gap"),
        (cb.matrix_function(kappa * a, np.exp, 1e-3, domain=(5, 6)), 2, "outside"),
        (cb.diagonal([1, 1 / (kappa - 1)]), 1, "finite"),
        (cb.circulant(3, {1: 1, -1: 1 / (kappa - 1)}), 1, "finite"),
        (a**even, 3, "even"),
    ]:
        with pytest.raises(cb.CobbleError, match=cause):
            program.subs({"kappa": value})
        with pytest.raises(cb.CobbleError, match=cause):
            cb.sweep(program, {"kappa": [value]})

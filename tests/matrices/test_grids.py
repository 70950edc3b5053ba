"""Coordinates, the Fourier transform, mirrors and lookups, against their definitions."""

import pickle
from collections import Counter

import numpy as np
import pytest
import sympy
from scipy.linalg import expm

import cobble_bloqs as cb
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.lookup_diagonal import LookupDiagonal
from cobble_bloqs.matrices.grids.stencil import stencil_of
from cobble_bloqs.matrices.grids.stencil_spectrum import StencilSpectrum
from tests.support import assert_control_is_exact, distance, encoded, oracle


def fourier(size):
    return np.fft.ifft(np.eye(size), norm="ortho")


def wave_numbers(size):
    return fourier(size) * np.fft.fftfreq(size, 1 / size) @ fourier(size).conj().T


def neumann(size):
    differences = np.diff(np.eye(size), axis=0)
    return differences.T @ differences


CASES = {
    "position": (cb.position, lambda size: np.diag(np.arange(size) - size / 2)),
    "qft": (cb.qft, fourier),
    "momentum": (cb.momentum, wave_numbers),
    "neumann": (lambda n: cb.laplacian(n, "neumann"), neumann),
    "annihilation": (cb.annihilation, lambda size: np.diag(np.sqrt(np.arange(1, size)), 1)),
}


def assert_counted_as_listed(bloq):
    listed = Counter()
    for gate, _ in expand(bloq):
        listed.update(counts_of(gate).asdict())
    assert listed == Counter(bloq.resources.gates.asdict())


def assert_right_in_every_use(program, matrix):
    """A sum with the identity runs it under a control."""
    for each, wanted in (
        (program, matrix),
        (program.adjoint(), matrix.conj().T),
        (program + program.alpha * cb.Identity(program.system_bitsize), None),
    ):
        wanted = matrix + program.alpha * np.eye(len(matrix)) if wanted is None else wanted
        assert distance(each.to_matrix(), wanted) < 1e-12 * each.alpha
        assert each.verify() <= each.epsilon + 1e-9 * each.alpha
        assert_counted_as_listed(each)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_circuits_hold_their_definitions(name, n):
    build, matrix = CASES[name]
    assert_right_in_every_use(build(n), matrix(2**n))
    assert pickle.loads(pickle.dumps(build(n))) == build(n)


@pytest.mark.parametrize("name", CASES)
def test_cirq_agrees_and_the_whole_controlled_unitary_is_exact(name):
    build, matrix = CASES[name]
    assert distance(encoded(build(2)), matrix(4)) < 1e-9
    assert_control_is_exact(build(1 if name == "momentum" else 2))


@pytest.mark.parametrize("name", ["position", "qft", "momentum", "neumann"])
def test_symbols_agree_with_numbers(name):
    n, build = sympy.Symbol("n", positive=True, integer=True), CASES[name][0]

    def figures(program):
        counts = [
            getattr(bloq.resources.gates, kind)
            for bloq in (program, program.controlled())
            for kind in ("t", "and_bloq", "toffoli", "cswap", "rotation", "clifford")
        ]
        return [program.alpha, program.logical_qubits, *counts]

    formulas = figures(build(n))
    for size in (1, 2, 3, 4, 7, 20):
        assert [float(sympy.sympify(f).subs(n, size)) for f in formulas] == figures(build(size))


def test_formulas_are_short():
    n = sympy.Symbol("n", positive=True, integer=True)
    assert cb.estimate(cb.position(n)).toffolis == n - 1
    assert sympy.expand(cb.estimate(cb.qft(n)).toffolis - (n - 1) * (n + 4) / 2) == 0


def test_the_neumann_laplacian_has_a_spectrum_and_several_axes():
    spectrum = StencilSpectrum.of(stencil_of(cb.laplacian(3, "neumann")))
    values = np.linalg.eigvalsh(neumann(8))
    for point in np.linspace(-1, 5, 14):
        assert spectrum.nearest(point)[0] == pytest.approx(values[abs(values - point).argmin()])
    plane = np.kron(neumann(4), np.eye(4)) + np.kron(np.eye(4), neumann(4))
    assert_right_in_every_use(cb.laplacian(2, "neumann", 2), plane)


@pytest.mark.parametrize("block, one_hot", [(1, False), (1, True), (2, False), (4, True)])
@pytest.mark.parametrize("kind", ["positive", "real", "complex"])
def test_a_lookup_holds_its_rounded_values(kind, block, one_hot):
    real, imaginary = np.random.default_rng(1).normal(size=(2, 7))
    values = {"positive": abs(real), "real": real, "complex": real + 1j * imaginary}[kind]
    lookup = LookupDiagonal(7, values, 3, block, one_hot)
    assert_right_in_every_use(lookup, np.diag([*values, 0]))
    assert lookup.verify() == pytest.approx(lookup.epsilon)
    assert 0 < lookup.epsilon <= lookup.alpha / 8 * (1.3 if kind == "complex" else 1)
    assert pickle.loads(pickle.dumps(lookup)) == lookup


@pytest.mark.parametrize("scale", [1e-20, 1, 1e20j])
def test_optimize_chooses_a_lookup_within_its_limits(scale):
    program = cb.diagonal(scale * np.random.default_rng(0).normal(size=256))
    epsilon = 1e-3 * program.alpha
    free = program.optimize(objective="t", epsilon=epsilon)
    tight = program.optimize(objective="t", epsilon=epsilon, max_qubits=80)
    assert type(free) is type(tight) is LookupDiagonal
    assert max(free.epsilon, tight.epsilon) <= epsilon
    assert tight.logical_qubits <= 80 < free.logical_qubits
    assert cb.estimate(free).t_count < cb.estimate(tight).t_count < cb.estimate(program).t_count
    assert free.optimize(objective="t") == free
    assert type(program.optimize(objective="t")) is Diagonal


def test_only_the_middle_of_a_conjugation_is_controlled():
    (a, _), (b, _) = oracle("A", hermitian=False), oracle("B", self_inverse=True)
    for factors in ([a, b, a.adjoint()], [a, b, a.adjoint(), b], [a, b, a], [b, a, b, a]):
        assert_control_is_exact(cb.Product(factors))
    p = cb.momentum(20)
    assert p.is_self_inverse()
    assert p.controlled().resources.gates.and_bloq == p.resources.gates.and_bloq + 1


def test_functions_of_momentum_transform_once():
    p, matrix = cb.momentum(2), wave_numbers(4)
    for program, wanted in (
        (p * p, matrix @ matrix),
        (cb.evolve(p * p + p + 1, 0.1, 1e-3), expm(-0.1j * (matrix @ matrix + matrix + np.eye(4)))),
        (
            cb.Poly(p / 2, [0.1, 0.2, 0, 0.4]),
            np.eye(4) / 10 + matrix / 10 + matrix @ matrix @ matrix / 20,
        ),
        (cb.matrix_function(p / 2, np.cos, 1e-3), (expm(0.5j * matrix) + expm(-0.5j * matrix)) / 2),
    ):
        best = program.optimize(objective="t")
        assert best.queries(by_oracle=True)["qft"] == 2
        assert distance(best.to_matrix(), wanted) < 2e-3
        assert best.verify() <= best.epsilon + 1e-8 * best.alpha
    k = sympy.Symbol("k", positive=True, integer=True)
    assert (p**k).optimize().queries(by_oracle=True)["qft"] == 2


def divergence_form():
    gradient = cb.shift(10) - cb.Identity(10)
    weights = cb.diagonal(1 + np.sin(2 * np.pi * np.arange(1024) / 1024) / 2)
    return gradient.adjoint() * weights * gradient


X, P = cb.position(20) / 2**19, cb.momentum(20) / 2**19
TARGETS = {
    "x": (lambda: X, 1e-6, 90),
    "x²": (lambda: X * X, 1e-6, 265),
    "gaussian": (lambda: cb.matrix_function(X, lambda x: np.exp(-8 * x**2), 1e-6), 1e-6, 4100),
    "qft": (lambda: cb.qft(20), 1e-6, 1730),
    "oscillator": (lambda: (X * X + P * P) / 2, 1e-6, 4000),
    "neumann": (lambda: cb.laplacian(20, "neumann"), 1e-3, 360),
    "quadrature": (lambda: cb.annihilation(10) + cb.annihilation(10).adjoint(), 1e-3, 6.6e4),
    "divergence": (divergence_form, 1e-6, 8600),
}


@pytest.mark.parametrize("name", TARGETS)
def test_t_count_times_alpha(name):
    build, precision, most = TARGETS[name]
    program = build()
    best = program.optimize(objective="t", epsilon=precision * program.alpha)
    assert cb.estimate(best).t_count * best.alpha <= most
    assert best.epsilon <= program.epsilon + precision * program.alpha


@pytest.mark.parametrize(
    "build, message",
    [
        (lambda: cb.position(0), "qubits"),
        (lambda: cb.position(2000), "floating-point"),
        (lambda: cb.qft(1.5), "qubits"),
        (lambda: cb.momentum("3"), "qubits"),
        (lambda: cb.annihilation(sympy.Symbol("n")), "qubits"),
        (lambda: cb.annihilation(40), "limit"),
    ],
)
def test_bad_sizes_are_refused(build, message):
    with pytest.raises(cb.CobbleError, match=message):
        build()

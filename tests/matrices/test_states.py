"""States, their shapes and their unitary preparations."""

import pickle

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.core.shapes.extents import MOST_PLACED_QUBITS
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from cobble_bloqs.matrices.padding import own_block
from cobble_bloqs.matrices.states.lookup_state import MOST_ANGLE_BITS, LookupState
from cobble_bloqs.matrices.states.preparation import unitary_preparation
from tests.support import assert_encodes, encoded, exact_state

B2, B3, B4 = cb.state([1, -2j]), cb.state([1, 2, -3]), cb.state([1, 2, 3, 4j])
M = np.array([[2, 1, 0], [1, 3, 1], [0, 1, 1.0]])
A3 = cb.encode(M)


def as_column(vector, qubits):
    matrix = np.zeros((2**qubits,) * 2, complex)
    matrix[: len(vector), 0] = vector
    return matrix


def random_vector(length):
    return np.random.default_rng(0).normal(size=2 * length).view(complex)


def by_lookups(vector, bits, max_work=None):
    exact = exact_state(vector)
    fastest = LookupState(exact.length, exact.entries, bits)
    return fastest if max_work is None else fastest.laid_out(fastest.shapes_within(max_work))


@pytest.mark.parametrize("vector", [[-2], [1j], [1, 2, -3], [0, 0, -1, 0], [1j, 2, 0, 4, -5]])
def test_a_state_is_its_column(vector):
    b = cb.state(vector)
    matrix = as_column(vector, b.system_bitsize)
    assert_encodes(b, matrix)
    assert_encodes(b.adjoint(), matrix.conj().T)
    assert_encodes(cb.direct_sum(b, -b), np.kron(np.diag([1, -1]), matrix))
    assert (b.shape, b.queries(), b.epsilon) == ((len(vector), 1), 0, 0)
    assert b.alpha == pytest.approx(np.linalg.norm(vector))


@pytest.mark.parametrize("vector", [[1j], [1, -2, -3], [1j, 2, 0, 4, -5]])
def test_lookups_miss_by_their_stated_error(vector):
    b = by_lookups(vector, 4, max_work=0)
    error = np.linalg.norm(encoded(b) - as_column(vector, b.system_bitsize), 2)
    assert error == pytest.approx(b.epsilon, abs=1e-9)
    assert b.epsilon < 0.3 * b.alpha


@pytest.mark.parametrize("max_work", [None, 22, 0])
def test_counted_lookups_are_the_listed_ones(max_work):
    b = by_lookups(random_vector(45), 5, max_work)
    assert b.verify() == pytest.approx(b.epsilon)
    assert (b.adjoint() + b.adjoint()).verify() == pytest.approx(2 * b.epsilon)
    for form in (b, b.adjoint(), b.controlled()):
        gates = list(expand(form))
        assert sum((counts_of(gate) for gate, _ in gates), GateCounts()) == form.resources.gates
        assert max(max(wires, default=0) for _, wires in gates) < form.logical_qubits


def test_epsilon_buys_lookups_only_where_they_pay():
    vector = random_vector(2**12)
    epsilon = 1e-3 * np.linalg.norm(vector)
    b = cb.state(vector, epsilon)
    assert b.epsilon <= epsilon
    assert cb.estimate(b).t_count <= 7110
    assert pickle.loads(pickle.dumps(b)) == b
    assert cb.state([3, 4], 1e-3) == cb.state([3, 4])


def test_the_widest_gradient_has_all_its_rotations():
    b = by_lookups(random_vector(16), MOST_ANGLE_BITS)
    assert b.resources.gates.rotation == 2 * (MOST_ANGLE_BITS - 3)


def test_optimize_chooses_the_form():
    exact = cb.state(random_vector(256))
    free = exact.optimize(objective="t", epsilon=0.01)
    narrow = exact.optimize(objective="t", epsilon=0.01, max_qubits=60)
    costs = [cb.estimate(form).t_count for form in (free, narrow, exact)]
    assert costs[0] < costs[1] < costs[2]
    assert narrow.logical_qubits <= 60 < free.logical_qubits
    assert max(free.epsilon, narrow.epsilon) <= 0.01
    assert free.optimize(objective="t") == free
    assert free.optimize(objective="t", max_qubits=16) == exact == exact.optimize(objective="t")


@pytest.mark.parametrize(
    ("program", "shape", "hermitian"),
    [
        (A3 @ B3 + B3, (3, 1), False),
        (B3 - B3, (3, 1), False),
        (cb.kron(B2, B3), (6, 1), False),
        (B3.adjoint() @ A3 @ B3 + 2, (1, 1), True),
        (B3 @ B3.adjoint() - A3, (3, 3), True),
        (B3 @ B2.adjoint(), (3, 2), False),
        (cb.encode(np.ones((4, 2))) @ B2, (4, 1), False),
        (cb.SingularValuePoly(B3, [0, 0, 1]), (1, 1), True),
        (cb.direct_sum(A3, A3), (6, 6), True),
        (A3 - A3, (3, 3), True),
    ],
    ids=str,
)
def test_shapes_survive(program, shape, hermitian):
    optimized = program.optimize()
    for form in (program, optimized, pickle.loads(pickle.dumps(optimized))):
        assert (form.shape, form.adjoint().shape) == (shape, shape[::-1])
        assert form.is_hermitian() == hermitian
    np.testing.assert_allclose(optimized.to_matrix(), program.to_matrix(), atol=1e-9)
    assert optimized.verify() < 1e-6
    assert optimized.optimize() == optimized
    matrix = program.to_matrix()
    assert own_block(program, matrix).of(matrix).shape == shape


def test_symbolic_and_wide_shapes():
    n = sympy.Symbol("n", positive=True, integer=True)
    column = cb.laplacian(n) @ cb.basis_state(n, 5)
    assert column.optimize().shape == (2**n, 1)
    assert column.subs({n: 3}).shape == (8, 1)
    assert_encodes(cb.basis_state(n, 6).subs({n: 3}), as_column(np.eye(8)[6], 3))
    assert cb.kron(cb.basis_state(MOST_PLACED_QUBITS, 0), B3).shape == (3 << MOST_PLACED_QUBITS, 1)


def test_programs_without_states_are_not_refused():
    loose = A3 @ cb.encode(np.ones((4, 3)))
    assert pickle.loads(pickle.dumps(loose @ B3)).shape == (3, 1)
    whole = cb.kron(cb.Basic("X"), cb.Basic("Z"))
    assert ((A3 + whole - whole) @ B4).optimize().shape == (4, 1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: A3 @ B4, "shape 3×3.*shape 4×1"),
        (lambda: cb.Product([B4, B4]), "multiply"),
        (lambda: cb.Sum([B3, B4]), "add"),
        (lambda: B3 + 1, "constant"),
        (lambda: cb.Identity(3) @ B4, "widths"),
        (lambda: B3**2, "power"),
        (lambda: cb.Product([B3], hermitian=True), "Hermitian"),
        (lambda: cb.kron(B2, B3) + cb.kron(B3, B2), "padding"),
        (lambda: cb.state([0, 0]), "not zero"),
        (lambda: cb.state([]), "not zero"),
        (lambda: cb.state(np.eye(2)), "one column"),
        (lambda: cb.state(np.array([1, np.nan])), "finite"),
        (lambda: cb.state([sympy.Symbol("x")]), "numbers"),
        (lambda: cb.state([1], -1), "epsilon"),
        (lambda: cb.basis_state(2, 4), "does not fit"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(cb.CobbleError, match=message):
        build()


def test_unitary_preparations():
    column = -2j * cb.kron(by_lookups([1, 2], 3), cb.Basic("H") @ cb.basis_state(1, 1), B2)
    for form in (column, column.optimize()):
        unitary = unitary_preparation(form)
        assert (unitary.alpha, unitary.ancilla_bitsize) == (1, 0)
        error = np.linalg.norm((encoded(unitary) - column.to_matrix() / column.alpha)[:, 0])
        assert error == pytest.approx(unitary.epsilon, abs=1e-9)
    for other in (A3 @ B3, B3 + B3, B3.adjoint(), cb.Basic("X"), 0 * B3):
        assert unitary_preparation(other) is None


def test_load_reads_a_vector_as_a_state(tmp_path):
    np.save(tmp_path / "b.npy", [1, 2, -3])
    assert cb.load(tmp_path / "b.npy") == B3

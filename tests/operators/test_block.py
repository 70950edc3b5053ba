"""Block matrices."""

import pickle

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs.matrices.padding import own_block
from tests.support import assert_encodes, oracle

(A, a), (N, n) = oracle("A", 2.0), oracle("N", 0.7, hermitian=False)
O, ONE = np.zeros((2, 2)), np.eye(2)  # noqa: E741


@pytest.mark.parametrize(
    ("rows", "matrix", "alphas", "hermitian"),
    [
        ([[A, N], [N.adjoint(), None]], [[a, n], [n.conj().T, O]], [[2, 0.7], [0.7, 0]], True),
        ([[None, N], [-A, None]], [[O, n], [-a, O]], [[0, 0.7], [2, 0]], False),
        ([[A], [N], [cb.Identity()]], [[a], [n], [ONE]], [[2], [0.7], [1]], False),
        ([[None, N, A]], [[O, n, a]], [[0, 0.7, 2]], False),
        ([[A, 1e-20 * N], [0 * N, N]], [[a, O], [O, n]], [[2, 0], [0, 0.7]], False),
    ],
)
def test_blocks_are_their_matrices(rows, matrix, alphas, hermitian):
    program, matrix = cb.block(rows), np.block(matrix)
    padded = np.pad(matrix, [(0, 2**program.system_bitsize - size) for size in matrix.shape])
    assert program.alpha == pytest.approx(np.linalg.norm(alphas, 2))
    assert program.epsilon < 1e-9
    assert_encodes(program.adjoint(), padded.conj().T)
    assert_encodes(program + 1j * program, (1 + 1j) * padded)
    for form in (program, program.optimize(), pickle.loads(pickle.dumps(program))):
        assert (form.shape, form.is_hermitian()) == (matrix.shape, hermitian)
        assert_encodes(form, padded)


@pytest.mark.parametrize("weak", [1e-14, 1e-9, 1e-5])
@pytest.mark.parametrize("second", [0.5, 1 - 1e-12, 1])
def test_weak_coupling_adds_no_error(weak, second):
    program = cb.block([[A, weak * N], [None, second * A]])
    assert program.epsilon < 1e-9
    assert program.verify() < 1e-9


def test_a_bordered_matrix():
    m, v = np.diag([1.0, 2, 3]), np.array([[1], [2j], [2]])
    b = cb.state(v)
    program = cb.block([[cb.encode(m), b], [b.adjoint(), cb.state([5])]])
    whole = program.to_matrix()
    wanted = np.block([[m, v], [v.conj().T, np.array([[5]])]])
    np.testing.assert_allclose(own_block(program, whole).of(whole), wanted)
    assert program.is_hermitian()
    assert (program @ cb.block([[b], [cb.state([1])]])).shape == (4, 1)
    assert program.verify() < 1e-9


def test_symbols_agree_with_numbers():
    x, y = sympy.symbols("x y", positive=True)
    program = cb.block([[x * A, N], [y * N, A]])
    numeric = program.subs({x: 2, y: 3})
    assert float(program.alpha.subs({x: 2, y: 3})) == pytest.approx(numeric.alpha)
    assert program.logical_qubits == numeric.logical_qubits


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([A, N], "list of rows"),
        ([[A, N], [A]], "one length"),
        ([[None]], "not None"),
        ([[A, 0]], "encodings"),
        ([[A, cb.state([1, 2, 3])]], "one row of blocks"),
        ([[A], [cb.state([1, 2])]], "one column of blocks"),
        ([[A, cb.state([1, 2])], [cb.state([1, 2]).adjoint(), None], [A, cb.Identity()]], "square"),
    ],
)
def test_bad_input(rows, message):
    with pytest.raises(cb.CobbleError, match=message):
        cb.block(rows)

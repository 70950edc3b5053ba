import numpy as np
import pytest
from scipy import sparse

import cobble_bloqs as cb
from cobble_bloqs.matrices.states.sparse_column import sparse_column
from tests.support import assert_control_is_exact, assert_encodes


def test_two_amplitudes_on_twelve_qubits():
    vector = np.zeros(4096)
    vector[[77, 3001]] = 0.6, 0.8
    assert cb.estimate(cb.state(vector)).t_count <= 400


@pytest.mark.parametrize("seed", range(12))
def test_any_few_amplitudes_land_in_place(seed):
    random = np.random.default_rng(seed)
    length, count = int(random.integers(17, 33)), int(random.integers(1, 9))
    positions = np.sort(random.choice(length, count, replace=False))
    values = random.normal(size=count) * (np.exp(1j * random.normal(size=count)) if seed % 2 else 1)
    column, matrix = sparse_column(length, positions.tolist(), values), np.zeros((32, 32), complex)
    matrix[positions, 0] = values
    assert_encodes(column, matrix)


def test_its_control_is_exact():
    column = sparse_column(16, [1, 6, 11, 13], np.array([1, -2, 3, 4.0]))
    assert_control_is_exact(column)
    assert str(cb.state([0, 0, 0.5, 0, 0, 0, 0, 2])) == f"state({[0.0, 0.0, 0.5, *[0.0] * 4, 2.0]})"


def test_the_cost_follows_the_amplitudes_and_not_the_length():
    random = np.random.default_rng(0)
    vector = sparse.random_array((2**16, 1), density=500 / 2**16, rng=random)
    exact, rounded = cb.state(vector), cb.state(vector, 1e-2)
    assert cb.estimate(rounded).t_count < cb.estimate(exact).t_count < 60 * 500
    assert 0 < rounded.epsilon <= 1e-2


@pytest.mark.parametrize(
    "terms",
    [
        [0.025] * 3 + [-0.025] * 3,
        [0.1, 0.2, -0.3],
        [0.1j, 0.2j, -0.3j],
        [1e-20 * w for w in (0.1, 0.2, -0.3)],
    ],
)
def test_terms_that_cancel_leave_nothing(terms):
    H = cb.PauliSum([("ZI", 1e-30), *(("XY", weight) for weight in terms)])
    assert H.terms == {"ZI": 1e-30} and H.is_hermitian()
    places = [0] * len(terms) + [1], [1] * len(terms) + [1]
    assert cb.encode(sparse.coo_array(([*terms, 1e-30], places))).is_hermitian()


def test_a_small_term_among_large_ones_that_cancel_stays():
    assert cb.PauliSum([("X", 1e20), ("X", 1), ("X", -1e20)]).terms == {"X": 1}

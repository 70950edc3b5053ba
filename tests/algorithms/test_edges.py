"""Constants, padding and sizes that once gave a wrong cost, a wrong answer or a raw error."""

import pickle
from unittest import mock

import numpy as np
import pytest
import sympy
from scipy import sparse

import cobble_bloqs as cb
from tests.algorithms.support import errors_and_chances

M = np.array([[6.0, 3, 2], [3, 6, 1], [2, 1, 4]])
GROUND = np.linalg.eigh(M)[1][:, 0]
X, Z = cb.Basic("X"), cb.Basic("Z")
SPIN_Z = cb.diagonal([1, 0, -1])
ALGORITHMS = {
    "energy": lambda H, c: cb.energy(H, 1e-3),
    "expectation": lambda H, c: cb.expectation(H, GROUND, 1e-3),
    "ground_state": lambda H, c: cb.ground_state(
        H, 1e-3, state=[1, -1, -1], overlap=0.5, energy=np.linalg.eigvalsh(M)[0] + c, gap=0.5
    ),
}


def cost(algorithm):
    return cb.estimate(algorithm).total_t_count


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_constant_on_a_padded_matrix_is_free(name):
    plain = cost(ALGORITHMS[name](cb.encode(M), 0))
    for H in (cb.encode(M) + 1000, cb.encode(M + 1000 * np.eye(3)), 2 * cb.encode(M / 2) + 1000):
        assert cost(ALGORITHMS[name](H, 1000)) == pytest.approx(plain, rel=0.02)


@pytest.mark.parametrize(
    ("H", "own"),
    [
        (cb.encode(M + 100 * np.eye(3)), [0, 1, 2]),
        (cb.diagonal([100, 103, 101]) - 7, [0, 1, 2]),
        (cb.kron(cb.Identity(1), cb.diagonal([100, 103, 101])), [0, 1, 2, 4, 5, 6]),
        (cb.direct_sum(X + 50, Z + 50, X + 50), range(6)),
        (cb.lattice_sum(cb.diagonal([100, 103, 101]), 2, 1), [0, 1, 2, 4, 5, 6, 8, 9, 10]),
    ],
    ids=str,
)
def test_the_energy_of_a_padded_matrix_is_that_of_its_own_rows(H, own):
    values, vectors = np.linalg.eigh(H.to_matrix()[np.ix_(own, own)])
    state = np.zeros(2**H.system_bitsize, complex)
    state[own] = vectors[:, 0]
    algorithm = cb.energy(H, 1, state=state, confidence=0.9)
    hits = [p for k, p in algorithm.verify().items() if abs(algorithm.decode(k) - values[0]) <= 1]
    assert algorithm.operands[0].alpha < 10 and sum(hits) >= 0.9


def test_fifteen_rows_cost_what_sixteen_do():
    def chain(n):
        return cb.encode(1000 * np.eye(n) + np.eye(n, k=1) + np.eye(n, k=-1))

    assert cb.energy(chain(15), 1e-3).operands[0].alpha < 1.6 * chain(16).split_constant()[1].alpha


def test_a_lattice_of_three_level_sites_has_only_their_states():
    H = cb.lattice_sum(cb.kron(SPIN_Z, SPIN_Z) + 2 * cb.kron(SPIN_Z, cb.Identity(2)), 3, 2)
    assert H.shape == (27, 27)
    assert (H @ cb.basis_state(6, 0)).shape[1] == (H @ cb.kron(*[cb.state(GROUND)] * 3)).shape[1]
    with pytest.raises(cb.CobbleError, match="does not fit"):
        cb.energy(H, 0.1, state=cb.basis_state(6, "110000"))
    long = cb.energy(H.changed(shape=50), 0.1, state=cb.basis_state(100, 0), overlap=0.1)
    assert any("no weight in the padding" in each for each in cb.estimate(long).assumptions)


def test_a_term_whose_padding_is_not_by_site_is_named():
    H = cb.lattice_sum(cb.encode(M), 3, 2)
    assert H.shape == (8, 8) and "rows of zeros" in cb.estimate(H).assumptions[0]
    with pytest.raises(cb.CobbleError, match="2 sites of 3 levels"):
        cb.lattice_sum(cb.encode(np.kron(M, M)), 3, 2)


D, I2 = cb.diagonal([2, 1, 2]), cb.Identity(2)


@pytest.mark.parametrize(
    ("H", "rows", "lowest"),
    [
        (cb.kron(D, I2) + cb.kron(I2, D), 9, 2),
        (cb.kron(D, D) + cb.kron(D, I2) + cb.kron(I2, D), 9, 3),
        (cb.kron(D, I2) * cb.kron(I2, D), 9, 1),
        (cb.kron(D, D, I2) + cb.kron(I2, D, D), 27, 2),
        (cb.lattice_sum(D, 2, 1) + cb.kron(D, I2), 9, 3),
        (cb.kron(cb.lattice_sum(D, 2, 1), cb.Identity(1)) + cb.kron(cb.Identity(4), Z), 18, 1),
        (cb.kron(D + 5, cb.Identity(1)) + cb.kron(I2, Z), 6, 5),
    ],
    ids=str,
)
def test_an_identity_takes_the_levels_of_its_site(H, rows, lowest):
    algorithm = cb.energy(H, 0.4, confidence=0.8)
    chances = algorithm.verify()
    assert H.shape == (rows, rows)
    assert abs(algorithm.decode(max(chances, key=chances.get)) - lowest) <= 0.4


@pytest.mark.parametrize("size", [3, 4])
def test_a_constant_in_a_compound_matrix_is_free(size):
    m, one = (
        cb.encode(each[:size, :size]) for each in (np.eye(4, k=1) + np.eye(4, k=-1), np.eye(4))
    )
    for build in (
        lambda c: cb.kron(m + c, 2 * one) + cb.kron(one, m + c),
        lambda c: cb.block([[m + c, m], [m, m + c]]),
    ):
        algorithm, H = cb.energy(build(1000), 1e-2), build(1000)
        assert algorithm.operands[0].alpha <= 1.01 * build(0).alpha
        own = np.ix_(*[H.extent.rows.flags()] * 2)
        rest = (algorithm.operands[0] + algorithm.shift).to_matrix()
        np.testing.assert_allclose(rest[own], H.to_matrix()[own], atol=1e-9)


VECTOR = np.array([0.6, 0, 0.48, 0.64])
COLUMN = cb.state([0.8, 0.6j])


@pytest.mark.parametrize(
    "projector",
    [
        cb.projector(2, [3]),
        cb.projector(2, [0, 1, 2]),
        cb.kron(cb.projector(1, [1]), cb.projector(1, [0])),
        cb.kron(cb.Identity(1), cb.projector(1, [0])),
        cb.kron(COLUMN @ COLUMN.adjoint(), cb.Identity(1)),
        cb.Product([cb.kron(X, cb.Basic("H")), cb.projector(2, [3]), cb.kron(X, cb.Basic("H"))]),
    ],
    ids=str,
)
def test_a_projector_gives_up_its_half(projector):
    assert cb.expectation(projector, VECTOR, 1e-3).operands[0].alpha == pytest.approx(0.5)
    constant, rest = projector.split_constant()
    np.testing.assert_allclose((rest + constant).to_matrix(), projector.to_matrix(), atol=1e-12)
    assert rest.verify() < 1e-9 and rest.optimize().verify() < 1e-9
    algorithm = cb.expectation(projector, VECTOR, 0.2)
    errors, chances = errors_and_chances(algorithm, (VECTOR @ projector.to_matrix() @ VECTOR).real)
    assert chances[abs(errors) <= 0.2].sum() >= 0.95


def test_the_projector_on_a_column_whose_alpha_falls():
    column = (X + X - X) @ COLUMN
    projector = cb.Product([column, column.adjoint()])
    constant, rest = projector.split_constant()
    np.testing.assert_allclose(
        (rest.optimize() + constant).to_matrix(), projector.to_matrix(), atol=1e-12
    )


@pytest.mark.parametrize(
    "observable",
    [
        cb.state(GROUND) @ cb.state(GROUND).adjoint(),
        cb.block([[X, Z, None], [Z, X, Z], [None, Z, X]]),
    ],
    ids=["projector", "blocks"],
)
def test_the_expectation_of_a_matrix_with_a_shape(observable):
    size = observable.shape[0]
    vector = np.ones(size) / np.sqrt(size)
    algorithm = cb.expectation(observable, vector, 0.4 * observable.alpha)
    answer = (vector @ observable.to_matrix()[:size, :size] @ vector).real
    chances = algorithm.verify()
    near = [p for k, p in chances.items() if abs(algorithm.decode(k) - answer) <= algorithm.epsilon]
    assert sum(near) >= 0.95


def test_a_neel_state_of_twenty_thousand_spins():
    neel = cb.basis_state(20_000, "10" * 10_000)
    H = cb.lattice_sum(cb.PauliSum({"ZZ": 1, "XI": 0.5}), 20_000, 2)
    assert '"101010' in cb.estimate(cb.energy(H, 1, state=neel, overlap=0.1)).assumptions[0]
    with pytest.raises(cb.CobbleError, match=r"2\^20000"):
        cb.energy(H, 1, state=cb.basis_state(3, 0))


@pytest.mark.parametrize(
    ("A", "b", "bound"),
    [
        (cb.encode(M), 0 * cb.state(GROUND), {}),
        (0 * cb.encode(M), GROUND, {"sigma_min": 1}),
        (cb.encode(0 * M), GROUND, {"kappa": 3}),
    ],
)
def test_a_system_of_zeros_is_refused(A, b, bound):
    with pytest.raises(cb.CobbleError, match="zero"):
        cb.solve(A, b, 1e-2, **bound)


def test_errors_at_the_end_of_floating_point():
    A = cb.Basic("A", 1)
    assert cb.energy(A, 1e-20, confidence=None).queries() == pytest.approx(np.pi / 2e-20)
    assert cb.ground_state(A, 0.1, state=[1, 0], overlap=0.5, energy=0, gap=1e-20).queries() > 1e19
    with pytest.raises(cb.CobbleError, match="floating point"):
        cb.energy(A, 1e-200)


@pytest.mark.parametrize("name", ["energy", "expectation"])
def test_verify_does_not_trust_the_constant_that_was_taken_out(name):
    H = cb.PauliSum({"I": 2, "X": 0.5, "Z": 0.5})
    with mock.patch.object(cb.PauliSum, "split_constant", lambda _: (0, H.constant_split[1])):
        wrong = cb.energy(H, 0.2) if name == "energy" else cb.expectation(H, [1, 0], 0.2)
    for algorithm in (wrong, wrong.optimize(), pickle.loads(pickle.dumps(wrong))):
        with pytest.raises(cb.CobbleError, match="below the stated"):
            algorithm.verify()


def test_verify_takes_the_users_matrix_after_subs():
    w = sympy.Symbol("w", real=True)
    algorithm = cb.energy(X + w, 0.2).subs({w: 3})
    np.testing.assert_allclose(algorithm.written.program.to_matrix(), [[3, 1], [1, 3]])
    assert algorithm == cb.energy(X + 3, 0.2) and algorithm.verify()


def test_two_point_sources_cost_about_what_one_does():
    A, b = cb.laplacian(12, "dirichlet") + 0.04, np.zeros(4096)
    one = cost(cb.solve(A, cb.basis_state(12, 100), 1e-3, sigma_min=0.04))
    b[[100, 3001]] = 1, -0.5
    for two in (b, cb.basis_state(12, 100) - cb.basis_state(12, 3001) / 2):
        assert cost(cb.solve(A, two, 1e-3, sigma_min=0.04)) < 1.2 * one


def test_a_large_sparse_matrix_is_never_made_dense():
    line = sparse.diags([-1, 2, -1], [-1, 0, 1], (95, 95), dtype=float)
    A = cb.encode(sparse.kronsum(line, line) + sparse.diags(np.full(95**2, 0.01)))
    with mock.patch.object(cb.Encoding, "to_matrix", side_effect=AssertionError):
        solver = cb.solve(A, np.eye(1, 95**2)[0], 1e-2)
    assert solver.sigma_min == pytest.approx(0.01 + 8 * np.sin(np.pi / 192) ** 2, rel=1e-8)
    assert cb.estimate(solver).assumptions[0].startswith("Found by iteration, not proved")
    with pytest.warns(cb.PromiseWarning):
        cb.inverse(A, 1e-2, sigma_min=0.02)

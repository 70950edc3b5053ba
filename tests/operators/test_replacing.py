"""`subs` with a program for an oracle, against the same task written with that program."""

import pickle

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb

X, Y, Z = map(cb.Basic, "XYZ")
A = cb.Basic("A", 1, num_qubits=2)
B = cb.PauliSum({"XZ": 0.2, "YY": -0.1})
VECTOR = [0.5, 0.5, -0.5, 0.5]
# Each is Hermitian, with eigenvalues from 1 to 5.
PROGRAMS = [
    cb.PauliSum({"II": 3, "XX": 0.5, "ZI": -1}),
    cb.kron(X, Z) - 0.5 * cb.kron(Z, Z) + 3,
    2 * cb.diagonal([1, 2, 1.5, 0.75]),
]
TASKS = {
    "evolve": lambda M: cb.evolve(1 - 0.5 * M + B, 2, 1e-3),
    "inverse": lambda M: cb.inverse(M, 1e-2, kappa=8) @ cb.state(VECTOR),
    "inverse by sigma_min": lambda M: cb.inverse(M + B, 1e-2, sigma_min=0.5),
    "sign": lambda M: cb.sign(M, 1e-2, gap=0.5),
    "function": lambda M: cb.matrix_function(M, np.cos, 1e-3),
    "block": lambda M: cb.block([[M, B], [None, M.adjoint()]]),
    "walk": lambda M: cb.walk(M + B) ** 3,
    "energy": lambda M: cb.energy(2 * M + 1, 0.1, state=VECTOR, overlap=0.2, confidence=0.9),
    "solve": lambda M: cb.solve(M, VECTOR, 0.05, kappa=8),
    "norm": lambda M: cb.norm(M @ cb.state(VECTOR), 0.1),
    "magnitude": lambda M: cb.amplitude([1, 0, 0, 0], M, VECTOR, 0.1),
    "real": lambda M: cb.amplitude(VECTOR, M * B, VECTOR, 0.1, part="real"),
    "imag": lambda M: cb.amplitude([1, 0, 0, 0], M, VECTOR, 0.1, part="imag"),
    "pipeline": lambda M: cb.expectation(M, cb.solve(M, VECTOR, 0.05, kappa=8), 0.2),
}


@pytest.mark.parametrize("name", TASKS)
def test_a_task_costs_what_it_does_when_written_with_the_program(name):
    stored = pickle.loads(pickle.dumps(TASKS[name](A)))
    for program in PROGRAMS:
        assert cb.estimate(stored.subs({A: program})) == cb.estimate(TASKS[name](program))


def random_expression(seed, M, N, identity, depth=3):
    """The same expression of programs or of NumPy's matrices."""
    random = np.random.default_rng(seed)

    def grow(depth):
        if depth == 0:
            return [M, M, N][random.integers(3)]
        left, kind = grow(depth - 1), random.integers(6)
        if kind == 0:
            return [2, -0.5, 1j][random.integers(3)] * left
        if kind == 1:
            return left.conj().T if isinstance(left, np.ndarray) else left.adjoint()
        if kind == 2:
            return left + 0.25 * identity
        right = grow(depth - 1)
        return left @ right if kind == 3 else left + right if kind == 4 else left - right

    return grow(depth) + 0.3 * M  # So that M is there, and does not cancel.


@pytest.mark.parametrize("seed", range(40))
def test_random_programs(seed):
    program = [*PROGRAMS, -2 * (cb.kron(X, Z) * cb.kron(Z, X))][seed % 4]
    found = random_expression(seed, A, B, cb.Identity(2)).subs({"A": program})
    assert cb.estimate(found) == cb.estimate(random_expression(seed, program, B, cb.Identity(2)))
    matrix = random_expression(seed, program.to_matrix(), B.to_matrix(), np.eye(4))
    assert np.allclose(found.to_matrix(), matrix)


def test_symbols_and_a_symbolic_width():
    n, k, t = sympy.symbols("n k t", positive=True, integer=True)
    wide = cb.Basic("A", 1, num_qubits=n, alpha=sympy.Symbol("a", positive=True))

    def task(M, kappa, time):
        return cb.inverse(M, 1e-2, kappa=kappa) * cb.evolve(M + 1, time, 1e-3)

    design, wanted = cb.estimate(task(wide, k, t)), cb.estimate(task(PROGRAMS[0], 8, 2))
    assert design.subs({wide: PROGRAMS[0], k: 8, "t": 2}) == wanted
    assert design.subs({k: 8, t: 2}).subs({wide: PROGRAMS[0]}) == wanted
    assert design.subs({wide: PROGRAMS[0]}).subs({k: 8, t: 2}).queries == wanted.queries
    with pytest.raises(cb.CobbleError, match="acts on 3"):
        design.subs({wide: PROGRAMS[0], n: 3})


def test_kappa_is_no_part_of_identity_and_outlives_optimize():
    assert cb.inverse(A, 0.1, kappa=4) == cb.inverse(A, 0.1, sigma_min=0.25)
    optimized = cb.inverse(2 * A - A, 0.1, kappa=24).optimize()
    assert optimized.subs({A: PROGRAMS[0]}).gap == pytest.approx(3 * 4.5 / 24)


def test_promises_and_padding_are_checked():
    with pytest.warns(cb.PromiseWarning):
        cb.inverse(A, 0.1, kappa=1.5).subs({A: PROGRAMS[0]})
    padded = cb.diagonal([1, 2, 3])
    with pytest.raises(cb.CobbleError, match="rows"):
        cb.energy(A, 0.1, state=VECTOR).subs({A: padded})
    found = cb.ground_state(A, 0.1, state=[1, 0, 0, 0], overlap=0.9, energy=0.25, gap=0.25)
    direct = cb.ground_state(
        padded / 4, 0.1, state=[1, 0, 0, 0], overlap=0.9, energy=0.25, gap=0.25
    )
    assert cb.estimate(found.subs({A: padded / 4})) == cb.estimate(direct)


@pytest.mark.parametrize("name", ["evolve", "energy"])
def test_cheapest_chooses_afresh(name):
    found = cb.cheapest(TASKS[name](A)).subs({A: PROGRAMS[0]})
    assert cb.estimate(found) == cb.estimate(cb.cheapest(TASKS[name](PROGRAMS[0])))


@pytest.mark.parametrize(
    ("oracle", "program", "words"),
    [
        (A, X, "acts on 2"),
        (cb.Basic("A", 1), X + 1j * Z, "Hermitian"),
        (cb.Basic("A", 1), cb.Basic("N", 1, hermitian=False), "not known"),
        (cb.Basic("A", 1, self_inverse=True), cb.Basic("N", 1), "self-inverse"),
        (cb.Basic("A", 1), np.eye(2), "encode"),
        (X, Z, "is a gate"),
    ],
)
def test_a_broken_fact_is_refused(oracle, program, words):
    with pytest.raises(cb.CobbleError, match=words):
        (oracle * oracle + oracle).optimize().subs({oracle: program})


@pytest.mark.parametrize("key", ["C", cb.Basic("C"), cb.Basic("A", 2), A + A])
def test_a_key_that_is_not_there_is_refused(key):
    with pytest.raises(cb.CobbleError, match=r"no oracle here|neither"):
        (A + B).subs({key: B})


def test_a_constant_that_came_through_a_unitary():
    U, M = cb.Basic("U", hermitian=False), cb.Basic("M", 1)
    for task in (lambda H: cb.evolve(H, 1, 0.1), lambda H: cb.energy(H, 0.1)):
        design, other = task(U * (M + M + 2) * U.adjoint()), X + 0.5 * Z
        direct = task(other * (M + M + 2) * other.adjoint())
        assert cb.estimate(design.subs({U: other})) == cb.estimate(direct)
        with pytest.raises(cb.CobbleError, match="unitary"):
            design.optimize().subs({U: other})


@pytest.mark.parametrize("seed", range(12))
def test_an_optimized_program_keeps_its_matrix(seed):
    oracle, program = cb.Basic("A", seed % 2, num_qubits=2), PROGRAMS[seed % 3]
    design = random_expression(seed, oracle, B, cb.Identity(2)).optimize()
    matrix = random_expression(seed, program.to_matrix(), B.to_matrix(), np.eye(4))
    assert np.allclose(design.subs({oracle: program}).to_matrix(), matrix)


def test_commutation_is_checked_or_assumed():
    P, Q = cb.Basic("P", 1, commutes_with="Q"), cb.Basic("Q", 1)
    for task in ((P * Q + Q * P).optimize(), cb.energy(P * Q, 0.1), cb.evolve(P * Q, 1, 0.1)):
        with pytest.raises(cb.CobbleError, match="commute"):
            task.subs({P: X, Q: Z})
        for oracle in (P, Q):
            assert "commutes with" in " ".join(
                s for s in cb.estimate(task.subs({oracle: X})).assumptions if "in place of" in s
            )
        assert "commutes" not in str(cb.estimate(task.subs({P: Z + 2, Q: Z})).assumptions)

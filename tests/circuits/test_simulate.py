import cirq
import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from tests.marks import slow

H = cb.PauliSum({"XZ": 0.5, "YI": -0.3, "ZZ": 0.4})
Z = cb.PauliSum({"Z": 1})
V = np.array([1, 2j, -1, 0.5]) / 2.5


def by_cirq(task, start=(1,)):
    """Amplitudes by the state of the other qubits, and of the system."""
    initial = np.zeros(2**task.logical_qubits, complex)
    initial[: len(start)] = start
    run = cirq.Simulator(dtype=np.complex128).simulate(task.to_cirq(), initial_state=initial)
    return run.final_state_vector.reshape(-1, 2**task.system_bitsize)


def solver():
    return cb.solve(cb.diagonal([1, 2]), [1, 1j], 0.1)


@pytest.mark.parametrize("program", [1j * H, H * H + 0.3j, cb.evolve(H, 1, 1e-2)])
def test_a_program_agrees_with_cirq_in_phase_too(program):
    result = cb.simulate(program, 3 * V)
    assert np.allclose(result.state * result.probability**0.5, by_cirq(program, V)[0])
    assert np.allclose(result.density_matrix, np.outer(result.state, result.state.conj()))


def test_each_kind_of_state():
    expected = H.to_matrix()[:, 2] / np.linalg.norm(H.to_matrix()[:, 2])
    column = cb.diagonal([1, 1, 0.5, 1]) @ cb.basis_state(2, 2)
    for start in ([0, 0, 1, 0], "10", column, cirq.quantum_state(2, qid_shape=(2, 2))):
        assert np.allclose(cb.simulate(H, start).state, expected)
    assert np.allclose(cb.simulate(H @ column).state, expected)
    assert np.allclose(cb.simulate(H).state, cb.simulate(H, "00").state)


def test_padding():
    matrix = np.arange(6).reshape(2, 3) + 1j
    image = matrix @ [1, 2, 3]
    result = cb.simulate(cb.encode(matrix), [1, 2, 3])
    assert np.allclose(result.state, [*image / np.linalg.norm(image), 0, 0])
    scattered = cb.kron(cb.Basic("X"), cb.diagonal([1, 1, 1]))
    assert np.allclose(cb.simulate(scattered, np.eye(6)[3]).state, np.eye(8)[0])
    with pytest.raises(cb.CobbleError, match="6 or 8 entries"):
        cb.simulate(scattered, np.ones(5))


def test_a_solution_stays_entangled_with_its_guesses():
    task = cb.solve(cb.diagonal([1, 2]), [1, 1j], 0.1).changed(guess_bits=1)
    kept = by_cirq(task)[: 2 ** (task.logical_qubits - task.outcome_qubits - 1)]
    result = cb.simulate(task)
    assert np.allclose(result.density_matrix * result.probability, kept.T @ kept.conj())
    assert abs(np.vdot(result.state, [2, 1j])) ** 2 / 5 > 1 - task.epsilon**2
    draws = task.sample(4000, seed=0)
    assert draws.dtype == bool and draws.mean() == pytest.approx(result.probability, abs=0.03)


@pytest.mark.parametrize(
    "build",
    [
        lambda: cb.norm(cb.diagonal([1, 0.5]) @ cb.state([0.6, 0.8]), 0.2),
        lambda: cb.amplitude([1, 0], cb.Basic("Y"), [0.8, 0.6], 0.3, part="imag"),
        lambda: cb.expectation(Z, cb.prepare(cb.state([0.6, 0.8]), norm=1), 0.3),
        slow(lambda: cb.energy(H, 0.4, state=V, overlap=0.01)),
    ],
)
def test_a_number_agrees_with_cirq(build):
    task = build()
    final, result = by_cirq(task), cb.simulate(task)
    chances = (abs(final.reshape(2**task.outcome_qubits, -1)) ** 2).sum(axis=1)
    values = np.array([task.decode(k) for k in range(len(chances))])
    for value, chance in result.outcomes.items():
        assert chance == pytest.approx(chances[abs(values - value) < 1e-9].sum(), abs=1e-9)
    assert np.allclose(result.density_matrix, final.T @ final.conj())
    assert task.sample(20000, seed=1).mean() == pytest.approx(chances @ values, abs=0.02)


@pytest.mark.slow
def test_an_observable_of_a_solution():
    task = cb.expectation(Z, solver(), 0.3)
    assert np.mean(abs(task.sample(1000, seed=0) - 0.6) <= task.epsilon) > 0.93


def test_an_energy_whose_state_is_left_out():
    task, (levels, vectors) = cb.energy(H, 0.1), np.linalg.eigh(H.to_matrix())
    assert np.median(task.sample(99, seed=0)) == pytest.approx(levels[0], abs=0.1)
    result = cb.simulate(task, vectors[:, -1])
    assert max(result.outcomes, key=result.outcomes.get) == pytest.approx(levels[-1], abs=0.1)
    with pytest.raises(cb.CobbleError, match="Read density_matrix"):
        _ = cb.simulate(task, V).state
    with pytest.raises(cb.CobbleError, match="Give state="):
        cb.energy(H, 0.1, overlap=0.5).sample(1)


def test_a_folded_run():
    vector = np.random.default_rng(0).normal(size=256)
    column = cb.state(vector / np.linalg.norm(vector), 1e-3)
    assert column.gradient_bits
    assert np.linalg.norm(cb.simulate(column).state - vector / np.linalg.norm(vector)) < 1e-3


def test_a_ground_state():
    gapped = cb.PauliSum({"XZ": 0.5, "ZI": 0.7, "IX": 0.6})
    levels, vectors = np.linalg.eigh(gapped.to_matrix())
    start, gap = vectors[:, 0] + vectors[:, 3], levels[1] - levels[0]
    task = cb.ground_state(gapped, 0.1, state=start, overlap=0.5, gap=gap, energy=levels[0])
    assert abs(np.vdot(cb.simulate(task).state, vectors[:, 0])) ** 2 >= 1 - task.epsilon**2


def test_a_wide_sparse_system():
    result = cb.simulate(cb.PauliSum({"X" * 100: 3, "Z" * 100: 4}), "1" + "0" * 99)
    assert result.amplitudes == pytest.approx({2**99: -0.8, 2**99 - 1: 0.6})
    with pytest.raises(cb.CobbleError, match="Read amplitudes"):
        _ = result.state


def test_probability_zero():
    result = cb.simulate(cb.PauliSum({"I": 1, "X": 1}), [1, -1])
    assert result.probability == 0
    with pytest.raises(cb.CobbleError, match="probability 0"):
        _ = result.state


def test_seeds_touch_no_global_state():
    task, before = cb.expectation(Z, [0.8, 0.6], 0.3), np.random.get_state()  # noqa: NPY002
    assert np.array_equal(task.sample(50, seed=3), task.sample(50, seed=3))
    task.sample(5)
    assert all(map(np.array_equal, before, np.random.get_state()))  # noqa: NPY002


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cb.simulate(cb.Basic("A", 1)), "opaque oracle A"),
        (lambda: cb.simulate(sympy.Symbol("x") * H), "subs"),
        (lambda: cb.simulate(np.eye(2)), "encode"),
        (lambda: cb.simulate(cb.state([1, 1]), [1, 0]), "drop state"),
        (lambda: cb.simulate(solver(), [1, 0]), "drop state"),
        (lambda: cb.simulate(0 * H), "is zero"),
        (lambda: cb.simulate(H, H), "takes a column"),
        (lambda: cb.energy(H, 1e-8).sample(1), "would fit. Try an epsilon"),
        (lambda: solver().sample(1.5), "shots"),
        (lambda: solver().sample(1, seed=-1), "seed"),
        slow(lambda: cb.energy(H, 1e-4).sample(1), "To fit, it needs"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(cb.CobbleError, match=words):
        call()


def test_a_state_that_outgrows_memory(monkeypatch):
    monkeypatch.setattr("cobble_bloqs.circuits.sparse_state.MAX_AMPLITUDES", 2**12)
    with pytest.raises(cb.CobbleError, match="in superposition would fit"):
        cb.simulate(cb.qft(40))

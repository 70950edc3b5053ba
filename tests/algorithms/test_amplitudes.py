"""Norms and amplitudes, against NumPy and Cirq."""

import pickle

import cirq
import numpy as np
import pytest
import sympy
from qualtran.resource_counting import get_cost_value

import cobble_bloqs as cb
from tests.algorithms.sparse_simulator import outcome_chances
from tests.algorithms.support import assert_costs_are_the_circuits, chances_of
from tests.marks import slow_after

N = cb.Basic("N", 1, hermitian=False)
ZERO, ONE = cb.basis_state(1, 0), cb.basis_state(1, 1)
PARTS = {"magnitude": abs, "real": np.real, "imag": np.imag}


def complex_normal(random, *shape):
    return random.normal(size=shape) + 1j * random.normal(size=shape)


def assert_within(algorithm, answer, chances=None):
    chances = outcome_chances(algorithm) if chances is None else chances
    errors = np.array([algorithm.decode(k) for k in range(len(chances))]) - answer
    if algorithm.confidence is None:
        assert np.sqrt(chances @ errors**2) <= algorithm.epsilon * (1 + 1e-9)
    else:
        assert chances[abs(errors) <= algorithm.epsilon].sum() >= algorithm.confidence


def test_the_calls_at_unit_scale():
    assert cb.norm(N @ ZERO, 1e-4).queries() <= 26_500
    assert cb.amplitude(ONE, N, ZERO, 1e-4).queries() <= 26_500
    for bra in (ZERO, ONE):
        for part in ("real", "imag"):
            assert cb.amplitude(bra, N, ZERO, 1e-4, part=part).queries() <= 53_000


@pytest.mark.parametrize("confidence", [0.95, None])
@pytest.mark.parametrize("size", [0, 0.03, 0.5, 0.97, 1])
def test_a_norm_anywhere_up_to_alpha_on_cirqs_simulator(size, confidence):
    algorithm = cb.norm(cb.diagonal([size, 1]) @ ZERO, 0.15, confidence=confidence)
    assert_within(algorithm, size, chances_of(algorithm)[1])


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("seed", slow_after(2, range(12)))
def test_random_amplitudes(seed, part):
    random = np.random.default_rng(seed)
    rows, columns = random.integers(2, 5, 2) if seed % 3 else (3, 3)
    matrix, ket = complex_normal(random, rows, columns), complex_normal(random, columns)
    bra = complex_normal(random, rows) if seed % 3 else ket
    if seed % 4 == 1:  # An amplitude of zero.
        image = matrix @ ket
        bra = bra - image * (image.conj() @ bra) / (image.conj() @ image)
    A, column = cb.encode(matrix), cb.state(ket)
    if seed % 4 == 2:  # A post-selected ket.
        scales = random.uniform(0.5, 1, columns)
        column, ket = cb.diagonal(scales) @ column, scales * ket
    left = cb.state(bra)
    error = 0.2 * A.alpha * left.alpha * column.alpha
    confidence = None if seed % 5 == 4 else 0.9
    algorithm = cb.amplitude(left, A, column, error, part=part, confidence=confidence)
    assert_within(algorithm, PARTS[part](bra.conj() @ matrix @ ket))
    assert_costs_are_the_circuits(algorithm)
    algorithm.verify()


def test_an_inexact_column_adds_its_error():
    column = cb.inverse(cb.diagonal([1, 0.5]), 0.1) @ cb.state([0.6, 0.8j])
    algorithm = cb.norm(column, 0.5)
    assert algorithm.epsilon == pytest.approx(0.5 + column.epsilon) and column.epsilon > 0.01
    assert_within(algorithm, np.hypot(0.6, 1.6))


def builders(alpha, error):
    M = cb.Basic("M", 1, hermitian=False, alpha=alpha)
    yield cb.norm(M @ ZERO, error)
    yield cb.norm(M @ ZERO, error, confidence=None)
    yield from (cb.amplitude(ONE, M, ZERO, error, part=part) for part in PARTS)


def test_formulas_bound_the_numbers():
    alpha, error = sympy.symbols("alpha epsilon", positive=True)
    for values in ({alpha: 2, error: 1e-3}, {alpha: 0.3, error: 0.1}):
        for formula, number in zip(builders(alpha, error), builders(*values.values()), strict=True):
            cost, bound = cb.estimate(number), cb.estimate(formula)
            assert bound.subs(values) == cost
            assert cost.queries <= bound.queries.subs(values) <= 1.05 * cost.queries + 30
            assert cost.t_count <= bound.t_count.subs(values)
            assert pickle.loads(pickle.dumps(formula)) == formula
            assert get_cost_value(number, cb.QueryCount()) == {"M": cost.queries}
            assert cb.breakdown(number).own_t_count.sum() == cost.t_count


@pytest.mark.parametrize("part", [None, *PARTS])
def test_the_cheapest_keeps_the_promise(part):
    values, ket = np.array([0.9, -0.4j, 0.7]), np.array([1, 2j, -1])
    A = cb.inverse(cb.diagonal(values), 0.02)
    task = cb.amplitude([0, 1, 1], A, ket, 4, part=part) if part else cb.norm(A @ cb.state(ket), 3)
    best = cb.cheapest(task, max_qubits=task.logical_qubits)
    assert best.epsilon <= task.epsilon
    assert cb.estimate(best).total_t_count < cb.estimate(task).total_t_count
    solution = ket / values
    assert_within(best, PARTS[part](solution[1:].sum()) if part else np.linalg.norm(solution))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cb.norm(N, 0.1), "takes a column"),
        (lambda: cb.norm(cb.prepare(ZERO, norm=1), 0.1), "Only expectation"),
        (lambda: cb.amplitude(ZERO, N, ZERO, 0.1, part="phase"), "part"),
        (lambda: cb.amplitude([1, 1, 1], N, ZERO, 0.1), "does not fit"),
        (lambda: cb.amplitude(ZERO, N, cb.prepare(ONE, norm=1), 0.1, part="real"), "phase"),
        (lambda: cb.expectation(cb.Basic("Z"), cb.norm(ZERO, 0.1), 0.1), "gives a number"),
        (lambda: cb.solve(cb.Basic("Z"), cb.prepare(ZERO, norm=1), 0.1), "Only expectation"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(cb.CobbleError, match=words):
        call()


def test_a_circuit_that_is_not_hermitian_as_declared_is_warned_of():
    phase = cb.Basic("P", 0, circuit=cirq.Circuit(cirq.S(cirq.LineQubit(0))))
    with pytest.warns(cb.PromiseWarning, match="hermitian=False"):
        cb.amplitude([0.6, 0.8], phase, [0.6, 0.8], 0.1, part="real")
    phase = phase.changed(hermitian=False)
    assert_within(cb.amplitude([0.6, 0.8], phase, [0.6, 0.8], 0.1, part="real"), 0.36)


def test_a_number_in_place_of_an_oracle_is_refused():
    with pytest.raises(cb.CobbleError, match="encode"):
        cb.norm(N @ ZERO, 0.1).subs({"N": 2})

"""Ranked slots and repeated blocks."""

import pickle
import tracemalloc
from collections import defaultdict
from unittest import mock

import numpy as np
import pytest
from scipy import sparse

import cobble_bloqs as cb
from cobble_bloqs.gates.bloq import ControlledCircuit
from cobble_bloqs.gates.catalyst import WithGradient
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import matrix_of
from cobble_bloqs.matrices.general import ranked_slots
from cobble_bloqs.matrices.general.ranked_slots import RankedSlots
from cobble_bloqs.matrices.general.repeated_blocks import by_repeated_blocks
from tests import support
from tests.support import assert_costs_are_the_circuits, distance

random = np.random.default_rng(0)
COMPLEX = random.normal(size=(3, 6)).view(complex)
SMALL = {
    "dense": random.normal(size=(4, 4)),
    "complex": COMPLEX,
    "hermitian": COMPLEX + COMPLEX.conj().T,
    "wide": random.normal(size=(2, 7)) * (random.random((2, 7)) < 0.7),
    "tall": random.normal(size=(5, 1)),
    "signs": np.sign(random.normal(size=(6, 6))) * (random.random((6, 6)) < 0.4),
    "empty first row": np.array([[0, 0, 0], [1, 0, 1], [1, 1, 0]]),
    "empty first row and column": np.pad([[1, 1], [0, 1]], (1, 0)),
    "negligible first row and column": np.diag([1e-3, 1, -0.6]),
    "one entry": np.array([[2j]]),
    "tiny": 1e-20 * random.normal(size=(2, 2)),
}


@pytest.fixture(autouse=True)
def slots_are_a_query(monkeypatch):
    """A run is one swap of the slots. With a phase gradient, the steps are a level down."""
    others = support.listed_queries

    def listed_queries(bloq):
        while isinstance(bloq, WithGradient | ControlledCircuit | cb.Adjoint):
            bloq = bloq.operand if isinstance(bloq, cb.Adjoint) else bloq.subbloq
        inner = bloq._with_gradient if bloq.gradient_bits else bloq
        if isinstance(bloq, RankedSlots):
            _ = inner.resources
            with mock.patch.object(ranked_slots, "swap_slots") as spy:
                inner._steps()
            return {"slots": spy.call_count}
        return others(inner)

    monkeypatch.setattr(support, "listed_queries", listed_queries)


def padded(matrix, qubits):
    return np.pad(matrix, [(0, 2**qubits - size) for size in matrix.shape])


def slots(matrix, bits, narrow=False):
    whole, shapes = cb.encode(matrix), ((1, False),) * 2 if narrow else ()
    return RankedSlots(whole.system_bitsize, whole.entries, whole.hermitian, bits, shapes)


def listed_block(bloq, qubits):
    """The block on the first wires, by running the listed gates on a dict of amplitudes."""
    starts = [int(f"{j:0{qubits}b}"[::-1], 2) for j in range(2**qubits)]
    state = {(start, j): 1 for j, start in enumerate(starts)}
    for gate, wires in expand(bloq):
        masks = [0]
        for wire in wires:
            masks = [mask | bit << wire for mask in masks for bit in (0, 1)]
        moves = {
            old: [(old ^ new, value) for new, value in zip(masks, column, strict=True) if value]
            for old, column in zip(masks, matrix_of(gate).T.tolist(), strict=True)
        }
        after = defaultdict(complex)
        for (basis, j), amplitude in state.items():
            for flip, value in moves[basis & masks[-1]]:
                after[basis ^ flip, j] += amplitude * value
        state = {key: value for key, value in after.items() if abs(value) > 1e-13}
    return np.array([[state.get((end, j), 0) for j in range(len(starts))] for end in starts])


def assert_holds(program, matrix):
    """Plain, adjoint and controlled."""
    n, block = program.system_bitsize, matrix / program.alpha
    assert distance(listed_block(program, n), block) < 1e-9
    assert distance(listed_block(program.adjoint(), n), block.conj().T) < 1e-9
    controlled = sparse.block_diag([np.eye(2**n), block]).toarray()
    assert distance(listed_block(program.controlled(), n + 1), controlled) < 1e-9
    assert_costs_are_the_circuits(program)
    assert_costs_are_the_circuits(cb.DirectSum([program, program.adjoint()]))


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("name", SMALL)
def test_slots_hold_their_rounded_matrix(name, narrow):
    program = slots(SMALL[name], 1 if np.iscomplexobj(SMALL[name]) else 3, narrow)
    wanted = padded(SMALL[name], program.system_bitsize)
    rounded = program._rounded_matrix([]).toarray()
    assert_holds(program, rounded)
    assert distance(rounded, wanted) <= program.epsilon + 1e-12 * program.alpha
    assert program.epsilon <= program.alpha / 2**program.bits
    np.testing.assert_array_equal(program.to_matrix(), wanted)


def test_alpha_is_from_the_largest_magnitude_at_each_rank():
    matrix = SMALL["wide"]
    sums = [np.sort(abs(side), axis=0).max(axis=1).sum() for side in (matrix, matrix.T)]
    assert slots(matrix, 4).alpha == pytest.approx(np.sqrt(np.prod(sums)))


@pytest.mark.parametrize("bits", [0, 3, 10])
def test_a_hermitian_matrix_with_ties_is_rounded_to_a_hermitian_one(bits):
    half = np.random.default_rng(1).integers(-2, 3, (16, 32)).astype(float).view(complex)
    program = slots(half + half.conj().T, bits)
    rounded = program._rounded_matrix([]).toarray()
    assert program.is_hermitian() and not program.is_self_inverse()
    assert distance(rounded, rounded.conj().T) < 1e-14 * program.alpha


def test_a_polynomial_of_rounded_slots_is_within_its_epsilon():
    matrix = np.array([[1, 0.37], [0.37, -0.81]])
    program = cb.Poly(slots(matrix, 3), [0.2, -1, 0.5, 0.3])
    wanted = 0.2 * np.eye(2) - matrix + 0.5 * matrix @ matrix + 0.3 * matrix @ matrix @ matrix
    error = distance(program.alpha * listed_block(program, 1), wanted)
    assert 1e-3 < error <= program.epsilon < 0.5


def random_sparse(size, each):
    random = np.random.default_rng(0)
    columns = np.concatenate([random.choice(size, each, replace=False) for _ in range(size)])
    places = np.repeat(np.arange(size), each), columns
    return sparse.coo_array((random.normal(size=size * each), places), (size, size))


@pytest.mark.parametrize(("phase", "max_qubits"), [(1, 90), (0.6 + 0.8j, None)])
def test_optimize_keeps_to_epsilon_and_the_qubits(phase, max_qubits):
    half = phase * random_sparse(100, 2).toarray()
    matrix = half + half.conj().T
    best = cb.encode(matrix).optimize(objective="t", epsilon=0.02, max_qubits=max_qubits)
    assert isinstance(best.operand, RankedSlots) and best.is_hermitian()
    assert best.shape == (100, 100) and best.logical_qubits <= (max_qubits or np.inf)
    rounded = best.operand._rounded_matrix([]).toarray()
    assert distance(rounded, padded(matrix, 7)) <= best.epsilon <= 0.02
    assert best.optimize(objective="t", max_qubits=max_qubits) == best
    assert pickle.loads(pickle.dumps(best)) == best


def test_a_small_matrix_is_rounded_only_where_an_error_is_allowed():
    program = cb.encode(np.random.default_rng(0).normal(size=(32, 32)))
    assert not isinstance(program.optimize(objective="t").operand, RankedSlots)
    rounded = program.optimize(objective="t", epsilon=0.3)
    assert isinstance(rounded.operand, RankedSlots) and 0 < rounded.epsilon <= 0.3


def banded(side, count, offsets, cyclic=False):
    random = np.random.default_rng(side)
    shifts = [np.roll(np.eye(count), k, 1) if cyclic else np.eye(count, k=k) for k in offsets]
    blocks = random.normal(size=(len(offsets), side, side)) * (random.random((side, side)) < 0.7)
    return sum(np.kron(shift, block) for shift, block in zip(shifts, blocks, strict=True))


@pytest.mark.parametrize(
    "matrix",
    [
        banded(2, 3, [-1, 0, 1]),
        banded(2, 4, [-1, 0, 2]),
        banded(2, 4, [0, 1], cyclic=True) * (1 + 2j),
        banded(2, 4, [-2, 0, 1])[:7, :5],
        banded(4, 2, [0, 1]),
        banded(8, 2, [0]),
    ],
    ids=lambda matrix: str(matrix.shape),
)
def test_repeated_blocks(matrix):
    program = by_repeated_blocks(cb.encode(matrix))
    assert_holds(program, padded(matrix, program.system_bitsize))


@pytest.mark.parametrize("value", [0, 7])
def test_one_odd_entry_spoils_the_repetition(value):
    matrix = np.kron(np.eye(16), [[1, 2], [3, 4]])
    matrix[-1, -1] = value
    assert by_repeated_blocks(cb.encode(matrix)) is None


@pytest.mark.parametrize("side", [2, 4, 8])
def test_optimize_finds_repeated_blocks(side):
    matrix = banded(side, 100, [0, 1])
    best = cb.encode(matrix).optimize(objective="t")
    assert "shift" in best.queries(by_oracle=True) and best.shape == matrix.shape
    found = best.operand.to_matrix()
    np.testing.assert_allclose(found, padded(matrix, best.system_bitsize), atol=1e-12)


def assert_within(program, target):
    best = program.optimize(objective="t", epsilon=1e-3 * program.alpha)
    assert best.epsilon <= 1e-3 * program.alpha
    assert cb.estimate(best).t_count * best.alpha <= target


@pytest.mark.parametrize(("name", "target"), [("olm1000", 3.4e7), ("karate", 3.4e4)])
def test_the_cost_of_public_matrices(public_data, name, target):
    assert_within(cb.load(public_data / f"{name}.mtx"), target)


def test_the_cost_of_random_matrices():
    assert_within(cb.encode(random_sparse(1000, 5)), 1.08e5)
    assert_within(cb.encode(np.random.default_rng(0).normal(size=(64, 64))), 4.9e5)


def test_memory_follows_the_entries():
    matrix = random_sparse(30_000, 4)
    tracemalloc.start()
    try:
        assert_within(cb.encode(matrix), 7e5)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2000 * matrix.nnz


def test_a_large_matrix_with_a_full_row_is_refused():
    size = 2**15
    row = sparse.coo_array((np.arange(size) + 1, ([0] * size, np.arange(size))), (size, size))
    with pytest.raises(cb.CobbleError, match="fullest row or column"):
        cb.encode(row)

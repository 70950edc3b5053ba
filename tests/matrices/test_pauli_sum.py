import pickle
from collections import Counter

import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import given
from hypothesis import strategies as st
from qiskit.quantum_info import Pauli
from qualtran.resource_counting import GateCounts, QECGatesCost, get_cost_value
from qualtran.testing import assert_valid_bloq_decomposition

import cobble_bloqs as cb
from cobble_bloqs.circuits.simulation import apply_block
from cobble_bloqs.circuits.sparse_state import _List
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from cobble_bloqs.gates.tables.alias import alias_table, row_sizes
from cobble_bloqs.matrices.paulis.anticommuting_sum import AnticommutingSum
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import LookupPauliSum, buckets_of
from cobble_bloqs.matrices.paulis.pauli_sum import string_program
from tests.support import assert_control_is_exact, assert_encodes, distance, pauli_matrix


def random_terms(count, qubits, imaginary=0):
    random = np.random.default_rng(count)
    numbers = random.choice(4**qubits, count, replace=False)
    labels = ["".join("IXYZ"[n >> 2 * q & 3] for q in range(qubits)) for n in numbers]
    return list(zip(labels, random.normal(size=(count, 2)) @ [1, imaginary], strict=True))


def t_gates(program):
    return get_cost_value(program, QECGatesCost()).total_t_count()


def check_form(form, terms):
    """Matrix, counts and qubits, alone and under a control."""
    matrix = pauli_matrix(terms)
    for program, wanted in (
        (form, matrix),
        (form.adjoint() - 1, matrix.conj().T - np.eye(len(matrix))),
    ):
        block = program.alpha * apply_block(program, np.eye(len(matrix)), {})
        assert distance(block, wanted) <= program.epsilon + 1e-12
    for bloq in (form, form.controlled()):
        gates = list(expand(bloq))
        assert sum((counts_of(gate) for gate, _ in gates), GateCounts()) == bloq.resources.gates
        assert max(max(wires, default=0) for _, wires in gates) < bloq.logical_qubits
    assert pickle.loads(pickle.dumps(form)) == form
    if form.is_self_inverse() and form.ancilla_bitsize:
        # The block of U·U, with no flag between, is the identity only if U is self-inverse.
        walk = cb.Poly(form / form.alpha, [0, 0, 1], basis="chebyshev", method="gqet")
        once = apply_block(form, np.eye(len(matrix)), {})
        twice = walk.alpha * apply_block(walk, np.eye(len(matrix)), {})
        np.testing.assert_allclose(twice, 2 * once @ once - np.eye(len(matrix)), atol=1e-9)


@pytest.mark.parametrize("imaginary", [0, 1j])
@pytest.mark.parametrize("count", [1, 2, 3, 7, 16])
def test_the_exact_form(count, imaginary):
    terms = random_terms(count, 2, imaginary)
    program = cb.PauliSum(terms)
    assert_encodes(program, pauli_matrix(terms))
    check_form(program, terms)
    assert program.is_self_inverse() == program.is_hermitian() == (not imaginary)
    letters = Counter(
        gate.name[-1].upper() for gate, wires in expand(program) if wires and wires[-1] < 2
    )
    assert letters == program.queries(by_oracle=True)


@pytest.mark.parametrize("one_hot", [False, True])
@pytest.mark.parametrize("bits", [0, 1, 5])
@pytest.mark.parametrize(
    ("count", "block", "imaginary"), [(3, 1, 0), (11, 2, 0), (21, 4, 0), (5, 8, 1j)]
)
def test_the_lookup_forms(count, block, imaginary, bits, one_hot):
    terms = random_terms(count, 3, imaginary)
    form = LookupPauliSum(cb.PauliSum(terms).table, bits, block, one_hot)
    check_form(form, terms)
    assert form.epsilon <= form.alpha * (2.0**-bits if bits else 0)
    assert form.queries() == sum(len(label.replace("I", "")) for label, _ in terms)
    assert_valid_bloq_decomposition(form.controlled())


@given(
    st.lists(st.one_of(st.floats(1e-9, 1e3), st.sampled_from([1.0, 2.0])), min_size=1, max_size=70),
    st.sampled_from([1, 2, 8]),
)
def test_an_alias_table_gives_any_distribution(weights, block):
    weights = np.array(weights)
    table = alias_table(weights, -(-len(weights) // block), block)
    assert table.error(weights, 50) <= 1e-12 * weights.sum()
    assert table.error(weights, 6) <= 2**-6 * weights.sum()


def test_anticommuting_terms_cost_their_two_norm():
    terms = [("XI", -3.0), ("YI", 4.0), ("ZX", -12.0), ("ZZ", 84.0)]
    form = AnticommutingSum(cb.PauliSum(terms).table)
    check_form(form, terms)
    assert_control_is_exact(form)
    assert cb.PauliSum(terms).optimize(objective="t").subnormalization() == 85


def test_terms_merge_and_may_be_symbolic():
    assert cb.PauliSum([("xz", 1), (0.5, "XZ"), ("YY", 0)]).terms == {"XZ": 1.5}
    assert cb.PauliSum(iter([("X", 1), ("X", -1)])).optimize().verify() == 0
    w = sympy.Symbol("w", positive=True)
    assert cb.PauliSum({"XZ": w, "II": -2}).subnormalization() == w + 2
    for terms, cause in [({"XQ": 1}, "letters"), ({"X": 1, "ZZ": 1}, "widths"), ({}, "one term")]:
        with pytest.raises(cb.CobbleError, match=cause):
            cb.PauliSum(terms)


def test_a_hand_written_sum_becomes_a_cheap_pauli_sum():
    terms = random_terms(150, 4)
    written = sum(c * string_program(label) for label, c in terms)
    cheap = written.optimize(objective="t", epsilon=0.5)
    assert isinstance(cheap, cb.PauliSum) and cheap.is_self_inverse()
    assert cheap.verify() <= cheap.epsilon <= 0.5
    assert t_gates(cheap) < t_gates(written) / 5
    assert written.optimize(objective="t").epsilon == 0


def test_max_qubits_trades_space_for_time():
    program = cb.evolve(cb.PauliSum(random_terms(600, 6)), 0.1, 1e-3)
    costs = []
    for most in (None, 250, 120, 40):
        cost = cb.estimate(program.optimize(objective="t", epsilon=1e-3, max_qubits=most))
        assert cost.logical_qubits <= (most or 10**4) and cost.epsilon <= 2e-3
        costs.append(cost.t_count * cost.subnormalization)
    assert costs == sorted(set(costs))
    with pytest.raises(cb.CobbleError, match="Raise max_qubits"):
        program.optimize(objective="t", max_qubits=10)


def test_the_cheap_form_under_poly_and_evolve():
    terms = random_terms(30, 3)
    matrix, exact = pauli_matrix(terms), cb.PauliSum(terms)
    cheap = exact.optimize(objective="t", epsilon=0.2)
    assert cheap.logical_qubits > 64
    assert cb.Poly(cheap, [1, 0.1, -0.01]).verify() <= cb.Poly(cheap, [1, 0.1, -0.01]).epsilon < 0.2
    evolution = cb.evolve(cheap, 0.05, 1e-3)
    np.testing.assert_allclose(
        evolution.to_matrix(), scipy.linalg.expm(-0.05j * matrix), atol=1e-12
    )
    assert evolution.verify() <= evolution.epsilon < 0.02


def test_the_cheap_form_of_h2(public_data):
    cheap = cb.load(public_data / "h2_jw.data").optimize(objective="t", epsilon=1e-3)
    polynomial = cb.Poly(cheap, [0, 1, 0, -0.5])
    assert cheap.logical_qubits > 64
    assert 0 < cheap.verify() <= cheap.epsilon <= 1e-3
    assert polynomial.verify() <= polynomial.epsilon < 1e-2


@pytest.mark.parametrize(
    ("name", "most"),
    [("lih_paddle.txt", 3000), ("h2o_symmer.json", 4000), ("hooh_symmer.json", 18000)],
)
def test_molecules(public_data, name, most):
    exact = cb.load(public_data / name)
    cheap = exact.optimize(objective="t", epsilon=exact.alpha * 2**-16)
    assert cheap.epsilon <= exact.alpha * 2**-16
    assert t_gates(cheap) * cheap.alpha <= most * exact.alpha


def test_lihs_cheap_circuit_applies_the_right_string_at_every_index(public_data):
    """Its 25 ancillas fit no state vector, but between its Hadamards it is a classical circuit."""
    exact = cb.load(public_data / "lih_paddle.txt")
    cheap = exact.optimize(objective="t", epsilon=exact.alpha * 2**-16)
    gates = [(gate, wires) for gate, wires in expand(cheap) if gate.name != "h"]
    assert sum(counts_of(gate).total_t_count() for gate, _ in gates) == t_gates(cheap)

    buckets, size = buckets_of(cheap.table, cheap.block), cheap.threshold_bits
    rows = np.repeat(np.arange(cheap._rows), row_sizes(cheap._rows))
    bucket = (rows[:, None] * cheap.block + np.arange(cheap.block)).ravel().repeat(2)
    # For each index, the last uniform value that picks the first string and the one after it.
    uniform = (
        2**size - buckets.thresholds(size)[bucket] - 1 + np.arange(len(bucket)) % 2
    ) % 2**size
    second = uniform + buckets.thresholds(size)[bucket] >= 2**size
    term = np.where(second, buckets.second[bucket], buckets.first[bucket])
    system = np.random.default_rng(0).integers(2**12, size=len(bucket))
    ancilla = np.arange(len(bucket)) // 2 << size | uniform
    start, width = system << cheap.ancilla_bitsize | ancilla, 12 + cheap.ancilla_bitsize
    bits = np.zeros((cheap.logical_qubits, len(start)), np.uint8)
    bits[:width] = start >> np.arange(width)[::-1, None] & 1
    state = _List(np.packbits(bits, axis=1), np.ones((len(start), 1), complex))
    for gate, wires in gates:
        state.apply_classical(gate, wires)

    assert not state.bits[width:].any()
    assert (state.numbers(range(12, width)) == ancilla).all()
    terms = list(exact.terms.items())
    strings = [np.sign(c) * Pauli(label).to_matrix(sparse=True) for label, c in terms]
    after = state.numbers(range(12))
    for j, column, row, amplitude in zip(term, system, after, state.amplitudes[:, 0], strict=True):
        assert amplitude == strings[j][row, column]


@pytest.mark.parametrize("objective", ["queries", "t"])
def test_no_form_is_taken_for_the_meaning_of_a_query(objective):
    labels = [("I" * k + letters).ljust(200, "I") for k in range(199) for letters in ("ZZ", "X")]
    # The weights differ, because a lattice sum does run its letters only once.
    chain = cb.PauliSum({label: 1 + k / 1000 for k, label in enumerate(labels)})
    before, after = cb.estimate(chain), cb.estimate(chain.optimize(objective=objective))
    assert after.queries == before.queries
    cheaper = after.t_count * after.subnormalization < before.t_count * before.subnormalization
    assert cheaper or (after.t_count, after.logical_qubits) == (
        before.t_count,
        before.logical_qubits,
    )


def test_lih_keeps_its_queries_and_gets_no_dearer(public_data):
    written = cb.load(public_data / "lih_paddle.txt")
    before, after = cb.estimate(written), cb.estimate(written.optimize())
    assert after.queries == before.queries == 3888 and after.t_count <= before.t_count

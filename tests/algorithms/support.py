"""An algorithm's circuit on Cirq's simulator, and the checks that every algorithm must pass."""

import pickle

import cirq
import numpy as np
from qualtran.resource_counting import GateCounts, QECGatesCost, get_cost_value

import cobble_bloqs as cb
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from tests.support import listed_queries


def amplitudes(algorithm):
    """From all zeros, by outcome, other qubits and system."""
    circuit = algorithm.to_cirq()
    assert circuit.all_qubits() == set(cirq.LineQubit.range(algorithm.logical_qubits))
    qubits = sorted(circuit.all_qubits())
    arguments = cirq.ApplyUnitaryArgs.default(len(qubits))
    state = cirq.apply_unitaries(circuit.all_operations(), qubits, arguments)
    return state.reshape(2**algorithm.outcome_qubits, -1, 2**algorithm.system_bitsize)


def chances_of(algorithm):
    """By Cirq, once `verify` is seen to give the same."""
    state = amplitudes(algorithm)
    chances = (abs(state) ** 2).sum(axis=(1, 2))
    ours = algorithm.verify()
    np.testing.assert_allclose([ours.get(k, 0) for k in range(len(chances))], chances, atol=1e-9)
    assert_costs_are_the_circuits(algorithm)
    return state, chances


def errors_and_chances(algorithm, answer):
    _, chances = chances_of(algorithm)
    return np.array([algorithm.decode(k) for k in range(len(chances))]) - answer, chances


def assert_prepares(algorithm, vector):
    state, chances = chances_of(algorithm)
    assert [algorithm.decode(k) for k in range(len(chances))] == [
        k == 0 for k in range(len(chances))
    ]
    assert chances[0] >= algorithm.success_probability - 1e-9
    assert 1 - (1 - chances[0]) ** algorithm.repetitions >= algorithm.confidence - 1e-9
    unit = np.pad(vector, (0, state.shape[2] - len(vector))) / np.linalg.norm(vector)
    stray = state[0] - np.outer(state[0] @ unit.conj(), unit)
    assert np.linalg.norm(stray) / np.sqrt(chances[0]) <= algorithm.epsilon + 1e-9


def assert_costs_are_the_circuits(algorithm):
    gates = list(expand(algorithm))
    listed, counted = (
        sum((counts_of(gate) for gate, _ in gates), GateCounts()),
        algorithm.resources.gates,
    )
    cost = cb.estimate(algorithm)
    assert listed.toffoli + listed.and_bloq + listed.cswap == cost.toffolis
    # A solved phase is paid for as generic, and by symmetry a few turn out special.
    assert 0.9 * cost.rotations <= listed.rotation <= cost.rotations
    assert listed == counted or listed.rotation < counted.rotation
    assert get_cost_value(algorithm, QECGatesCost()) == counted
    assert max(max(wires, default=0) for _, wires in gates) < cost.logical_qubits
    assert +listed_queries(algorithm) == algorithm.queries(by_oracle=True)
    assert get_cost_value(algorithm, cb.QueryCount()) == algorithm.queries(by_oracle=True)
    assert pickle.loads(pickle.dumps(algorithm)) == algorithm

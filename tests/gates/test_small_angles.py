"""Angles next to a multiple of π/4 are moved onto it. What that adds up to is in `epsilon`."""

import cirq
import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Operator

import cobble_bloqs as cb
from cobble_bloqs.circuits.simulation import apply_block
from cobble_bloqs.matrices.paulis.pauli_sum import string_program
from tests.support import distance


def simulated_diagonal(program):
    ones = np.ones((2**program.system_bitsize, 1))
    return program.alpha * apply_block(program, ones, {})[:, 0]


@pytest.mark.parametrize("phase", [0, 3j])
def test_a_smooth_diagonal_states_its_error(phase):
    x = np.linspace(-1, 1, 2**11, endpoint=False)
    values = np.exp(-8 * x**2 + phase * np.sin(x))
    program = cb.diagonal(values)
    plain = abs(simulated_diagonal(program) - values).max()
    controlled = abs(simulated_diagonal(program + 1) - values - 1).max()
    assert 1e-12 < plain <= program.epsilon
    assert controlled <= program.epsilon <= 1.1 * max(plain, controlled) * (1 + bool(phase))


def test_the_gaussian_on_twenty_qubits():
    x = np.linspace(-1, 1, 2**20, endpoint=False)
    assert 2e-9 <= cb.diagonal(np.exp(-8 * x**2)).epsilon <= 1e-8


@pytest.mark.parametrize("written_out", [False, True])
def test_nearly_equal_weights_state_their_error(written_out):
    weights = 1 + 1e-11 * np.random.default_rng(0).normal(size=64)
    labels = [f"{k:06b}".replace("0", "I").replace("1", "Z") for k in range(64)]
    program = cb.PauliSum(zip(labels, weights, strict=True))
    if written_out:
        program = cb.Sum(list(map(string_program, labels)), weights)
    error = abs(simulated_diagonal(program) - program.to_matrix().diagonal()).max()
    assert 1e-11 < error <= program.epsilon < 1e-8


@pytest.mark.parametrize(
    "program",
    [
        cb.diagonal([1, 0.5, 0, -1]),
        cb.PauliSum(dict.fromkeys(["XX", "YY", "ZZ", "XI", "IX", "ZI"], 0.1)),
        0.1 * cb.laplacian(3) + (0.1 + 0.2) * cb.shift(3, 2),
    ],
    ids=str,
)
def test_rounding_alone_is_no_error(program):
    assert program.epsilon == 0


def test_solved_phases_are_not_moved():
    program = cb.inverse(cb.PauliSum({"I": 0.51, "Z": 0.49}), 1e-9, sigma_min=0.02)
    wanted = np.diag([1, 50])
    assert program.verify() <= program.epsilon < 1.2e-9
    for gateset in (None, "nam"):
        block = Operator(qasm2.loads(program.to_qasm(gateset)).reverse_bits()).data[:2, :2]
        assert distance(program.alpha * abs(block), wanted) <= program.epsilon


def test_a_supplied_circuit_states_the_angles_that_it_loses():
    circuit = cirq.Circuit([cirq.rz(3e-12).on(cirq.LineQubit(0))] * 1000)
    program = cb.encode(circuit)
    assert 1e-9 < distance(program.to_cirq().unitary(), circuit.unitary()) <= program.epsilon < 4e-9

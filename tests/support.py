"""Oracles with known matrices, and checks of a program by Cirq's simulator."""

import sys
from collections import Counter
from functools import cache
from unittest import mock

import cirq
import numpy as np
from qualtran.resource_counting import QECGatesCost, get_cost_value
from scipy.linalg import block_diag, sqrtm
from scipy.stats import unitary_group

import cobble_bloqs as cb
from cobble_bloqs.gates.bloq import ControlledCircuit
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import Gate, counts_of
from cobble_bloqs.matrices.arrays import Entries
from cobble_bloqs.matrices.grids.band import Band
from cobble_bloqs.matrices.grids.diagonal import Diagonal
from cobble_bloqs.matrices.grids.projector import Projector, ProjectorSigns
from cobble_bloqs.matrices.states.rotation_state import State

I2, X, Y, Z = (cirq.unitary(gate) for gate in (cirq.I, cirq.X, cirq.Y, cirq.Z))


# What one query of a structured matrix is: its name, and the circuit that it runs once.
QUERY_CIRCUITS = {
    Band: ("shift", "add_constant"),
    Diagonal: ("diagonal", "multiplexed_rotation"),
}


def dilation(block, random, self_inverse=False):
    """A unitary with one ancilla and the given top-left block."""
    one = np.eye(len(block))
    core = np.block(
        [
            [block, sqrtm(one - block @ block.conj().T)],
            [sqrtm(one - block.conj().T @ block), -block.conj().T],
        ]
    )
    if self_inverse:
        return core
    after, before = (unitary_group.rvs(len(block), random_state=random) for _ in range(2))
    return block_diag(one, after) @ core @ block_diag(one, before)


def oracle_for(name, matrix, alpha=1.0, self_inverse=False, **facts):
    unitary = dilation(matrix / alpha, np.random.default_rng(list(name.encode())), self_inverse)
    return cb.Basic(
        name,
        1,
        num_qubits=len(matrix).bit_length() - 1,
        alpha=alpha,
        self_inverse=self_inverse,
        circuit=cirq.MatrixGate(unitary, name=name),
        **{"hermitian": np.allclose(matrix, matrix.conj().T, 0, 1e-14 * alpha)} | facts,
    )


@cache
def oracle(name, alpha=1.0, hermitian=True, self_inverse=False, qubits=1, least=0.3):
    """An oracle with one ancilla and its matrix, whose singular values exceed `least` × α."""
    random = np.random.default_rng(list(name.encode()))
    size = 2**qubits
    left, right = (unitary_group.rvs(size, random_state=random) for _ in range(2))
    values = alpha * random.uniform(least, 0.98, size) * (-1) ** np.arange(size)
    matrix = (left * values) @ (left if hermitian else right).conj().T
    return oracle_for(name, matrix, alpha, self_inverse), matrix


def light_oracle(name, weight):
    """A Hermitian oracle that a control adds almost nothing to, and its matrix."""
    circuit = weight * cb.Basic("X") + (1 - weight) * cb.Basic("Z")
    return cb.Basic(name, 1, circuit=circuit), weight * X + (1 - weight) * Z


def pauli_matrix(terms):
    return sum(c * cirq.unitary(cirq.DensePauliString(label)) for label, c in terms)


def cirq_block(circuit, system_qubits):
    """The top-left block of a circuit on line qubits, by Cirq."""
    qubits = cirq.LineQubit.range(len(circuit.all_qubits()))
    assert circuit.all_qubits() == set(qubits)
    size = 2**system_qubits
    state = np.zeros((2 ** len(qubits), size), complex)
    state[:size] = np.eye(size)
    state = state.reshape((2,) * len(qubits) + (size,))
    arguments = cirq.ApplyUnitaryArgs(state, np.empty_like(state), range(len(qubits)))
    return cirq.apply_unitaries(circuit.all_operations(), qubits, arguments).reshape(-1, size)[
        :size
    ]


def encoded(program):
    return program.subnormalization() * cirq_block(program.to_cirq(), program.system_bitsize)


def distance(a, b):
    return np.linalg.norm(a - b, 2)


def assert_encodes(program, matrix, scale=0.0):
    """The circuit and `to_matrix` agree with the matrix, and the costs with the circuit."""
    slack = 1e-8 * program.subnormalization() + 1e-12 * scale
    assert distance(encoded(program), matrix) <= program.epsilon + slack
    assert distance(program.to_matrix(), matrix) <= slack
    assert_costs_are_the_circuits(program)


def calls_while_listing(bloq, function):
    """How often a bloq's module calls one of its circuit functions to list the steps."""
    module = sys.modules[type(bloq).__module__]
    _ = bloq.resources  # Listing counts first, to size the phase gradient.
    with mock.patch.object(module, function, wraps=getattr(module, function)) as spy:
        bloq._steps()
    return spy.call_count


def listed_queries(bloq):
    """Queries by name, from the steps that the exports follow and never from a stated count."""
    while isinstance(bloq, ControlledCircuit | cb.Adjoint):
        bloq = bloq.subbloq if isinstance(bloq, ControlledCircuit) else bloq.operand
    if isinstance(bloq, cb.Basic):
        return Counter([bloq.name] if bloq != cb.Basic("I") else [])
    if type(bloq) is cb.PauliSum:
        on_system = (g for g, wires in expand(bloq) if wires and wires[-1] < bloq.system_bitsize)
        return Counter(gate.name[-1].upper() for gate in on_system)
    if isinstance(bloq, cb.PauliSum):
        return listed_queries(cb.PauliSum(bloq.terms))
    if isinstance(bloq, ProjectorSigns):  # It negates all states once, and its own again.
        return Counter(projector=int(bloq._steps()[0].operation.name == "gphase"))
    if isinstance(bloq, Projector):  # It flips its ancilla once, and back on its states.
        return Counter(
            projector=sum(step == (Gate("x"), (bloq.n,), 0) for step in bloq._steps()[:1])
        )
    if type(bloq) in QUERY_CIRCUITS:
        name, function = QUERY_CIRCUITS[type(bloq)]
        return Counter({name: calls_while_listing(bloq, function)})
    total = Counter()
    operations = Counter(step.operation for step in bloq._steps())
    for operation, times in operations.items():
        if not isinstance(operation, Gate):
            total.update({name: times * n for name, n in listed_queries(operation).items()})
    return total


def assert_costs_are_the_circuits(program):
    assert listed_queries(program) == program.queries(by_oracle=True)
    assert sum(program.queries(by_oracle=True).values()) == program.queries()
    stated = cb.estimate(program)
    gates = list(expand(program))
    counts = [counts_of(gate) for gate, _ in gates if isinstance(gate, Gate)]
    assert sum(c.toffoli + c.and_bloq + c.cswap for c in counts) <= stated.toffolis
    rotations, t_gates = sum(c.rotation for c in counts), sum(c.t for c in counts)
    if rotations == stated.rotations:
        assert t_gates == stated.t_gates
        assert sum(c.toffoli + c.and_bloq + c.cswap for c in counts) == stated.toffolis
    else:  # A solved angle counts as generic, and may turn out special.
        assert rotations < stated.rotations
        assert t_gates - stated.t_gates <= 3 * (stated.rotations - rotations)
    assert max((max(wires, default=0) for _, wires in gates), default=0) < stated.logical_qubits
    assert get_cost_value(program, QECGatesCost()) == program.resources.gates


def assert_control_is_exact(program):
    """The whole controlled unitary, not only its block, by Qualtran's own contraction."""
    unitary = program.tensor_contract()
    np.testing.assert_allclose(unitary @ unitary.conj().T, np.eye(len(unitary)), atol=1e-9)
    wanted = block_diag(np.eye(len(unitary)), unitary)
    np.testing.assert_allclose(program.controlled().tensor_contract(), wanted, atol=1e-9)
    if program.is_self_inverse():
        np.testing.assert_allclose(unitary, unitary.conj().T, atol=1e-9)


def unchecked(cost):
    """An estimate's assumptions, but for the one that every circuit with a rotation has."""
    sentences = getattr(cost, "assumptions", cost)
    return tuple(each for each in sentences if not each.startswith("Rotations are synthesized"))


def exact_state(vector):
    """By one tree of rotations, however sparse it is."""
    values = np.array(vector) * 1.0
    return State(len(values), Entries(np.flatnonzero(values), values[values != 0]))

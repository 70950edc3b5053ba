"""Seeded tasks that are small enough to simulate, each as a function from its error."""

import numpy as np

import cobble_bloqs as cb


def label(qubits, *letters):
    placed = dict(letters)
    return "".join(placed.get(qubit, "I") for qubit in range(qubits))


def paulis(random, qubits, count):
    labels = ["".join(random.choice(list("IXYZ"), qubits)) for _ in range(count)]
    return cb.PauliSum(list(zip(labels, random.normal(size=count), strict=True)))


def symmetric(random, size):
    matrix = random.normal(size=(size, size))
    return matrix + matrix.T


def unit(random, size):
    vector = random.normal(size=size)
    return vector / np.linalg.norm(vector)


def chain(sites, boundary="open"):
    bonds = range(sites - (boundary == "open"))
    terms = [label(sites, (k, p), ((k + 1) % sites, p)) for k in bonds for p in "XYZ"]
    return cb.PauliSum(dict.fromkeys(terms, 1))


def operand(random, qubits):
    """A Hermitian one, of one leaf or of several."""
    size = 2**qubits
    leaves = [
        lambda: paulis(random, qubits, int(random.integers(4, 5 * qubits**2))),
        lambda: cb.diagonal(random.normal(size=size)),
        lambda: cb.encode(symmetric(random, size)),
        lambda: cb.laplacian(qubits) + cb.diagonal(random.uniform(size=size)),
    ]
    picks = random.choice(len(leaves), random.integers(1, 3))
    return cb.Sum([leaves[k]() for k in picks], random.uniform(0.2, 2, len(picks)))


def _evolution(random, H):
    time = random.uniform(1, 20) / H.alpha
    return lambda error: cb.evolve(H, time, error)


def _energy(random, H):
    confidence = [None, 0.9][random.integers(2)]
    return lambda error: cb.energy(H, error * H.alpha, confidence=confidence)


def _expectation(random, H):
    state = cb.state(unit(random, 2**H.system_bitsize))
    return lambda error: cb.expectation(H, state, error * H.alpha)


def _solution(random, H):
    b = cb.state(unit(random, 2**H.system_bitsize))
    return lambda error: cb.solve(H / H.alpha + 1.5, b, error, sigma_min=0.45)


def _inverse(random, H):
    return lambda error: cb.inverse(H / H.alpha + 1.5, error, sigma_min=0.45)


def _nested(random, H):
    evolution, zero = _evolution(random, H), cb.basis_state(H.system_bitsize, 0)

    def task(error):
        U = evolution(error / 4)
        return cb.expectation((U + U.adjoint()) / 2, zero, error * 3 / 4)

    return task


def _two_evolutions(random, H):
    first, second = _evolution(random, H), _evolution(random, operand(random, H.system_bitsize))
    return lambda error: first(error / 2) * second(error / 2)


KINDS = [_evolution, _energy, _expectation, _solution, _inverse, _nested, _two_evolutions]


def random_task(seed, qubits):
    random = np.random.default_rng(seed)
    return KINDS[seed % len(KINDS)](random, operand(random, qubits))


def cost_of(circuit, synthesis_error=None):
    cost = cb.estimate(circuit, synthesis_error=synthesis_error)
    return cost.total_t_count * cost.subnormalization


def is_number(task):
    return isinstance(task, cb.Algorithm) and hasattr(task, "_sampling")


def whole_error(circuit):
    cost = cb.estimate(circuit)
    return cost.epsilon + (0 if is_number(circuit) else cost.synthesis_error)

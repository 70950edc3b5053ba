"""A constant term is only a phase of `evolve`, however the operand holds it."""

import numpy as np
import pytest
import scipy.linalg

import cobble_bloqs as cb
from cobble_bloqs.gates.arithmetic import where_below
from cobble_bloqs.gates.builder import Recorder
from tests.support import assert_encodes


def band(size):
    return np.diag(np.arange(size) / 4) - np.eye(size, k=1) - np.eye(size, k=-1)


def dense(size):
    half = np.random.default_rng(size).normal(size=(size, size))
    return half + half.T


OPERANDS = {
    "band": lambda c: cb.encode(band(4) + c * np.eye(4)),
    "dense": lambda c: cb.encode(dense(4) + c * np.eye(4)),
    "padded": lambda c: cb.encode(band(3) + c * np.eye(3)),
    "scaled and padded": lambda c: 1 - cb.encode(band(5) + c * np.eye(5)) / 2,
    "diagonal": lambda c: cb.diagonal(np.array([1, -2, 0.5, 3]) + c),
    "padded diagonal": lambda c: cb.diagonal(np.array([1, -2, 0.5, 3, 0, 1]) + c),
    "tensor": lambda c: cb.kron(cb.Identity(1), cb.Basic("X") + c) + cb.PauliSum({"ZZ": 1}),
    "polynomial": lambda c: cb.Poly(cb.PauliSum({"X": 0.6, "Z": 0.4}), [c, 1, 1]),
    "direct sum": lambda c: cb.direct_sum(
        cb.diagonal([c + 1, c + 2]), cb.diagonal([c + 2, c]), pad=True
    ),
    "adjoint": lambda c: cb.Sum([(cb.Basic("X") + c).adjoint(), cb.Basic("Z")]),
}


@pytest.mark.parametrize("name", OPERANDS)
def test_a_constant_costs_next_to_nothing(name):
    plain, shifted = (cb.evolve(OPERANDS[name](c), 2, 1e-4) for c in (0, 100))
    assert cb.estimate(shifted).t_count <= 1.1 * cb.estimate(plain).t_count + 50
    wanted = scipy.linalg.expm(-2j * OPERANDS[name](100).to_matrix())
    assert_encodes(shifted, wanted)
    assert_encodes(shifted.optimize() + 1, wanted + np.eye(len(wanted)))


@pytest.mark.parametrize("name", OPERANDS)
def test_split_constant(name):
    program = OPERANDS[name](100)
    constant, rest = program.split_constant()
    matrix = program.to_matrix()
    assert_encodes(rest, matrix - constant * np.eye(len(matrix)), scale=100)
    assert rest.alpha < 0.6 * program.alpha and rest.is_hermitian()


@pytest.mark.parametrize("bound", range(1, 17))
def test_where_below(bound):
    c = Recorder({"number": 4, "flag": 1})
    with where_below(c, c.registers["number"], 4, bound):
        c.gate("x", c.registers["flag"][0])
    for number in range(16):
        bits = start = [*map(int, f"{number:04b}"), 0, 0, 0, 0]
        for _, (*controls, target), _ in c.steps:
            flip = all(bits[wire] for wire in controls)
            bits = [bit ^ (flip and wire == target) for wire, bit in enumerate(bits)]
        assert bits == [*start[:4], number < bound, 0, 0, 0]

import itertools
import math
import pickle
from collections import Counter

import numpy as np
import openfermion as of
import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from cobble_bloqs.matrices.lattices.folds import fold
from tests.support import assert_control_is_exact, assert_encodes, oracle, pauli_matrix

L = sympy.Symbol("L", positive=True, integer=True)
# Shape, window and qubits a site.
SMALL = [
    ((1,), (1,), 2),
    ((2,), (2,), 2),
    ((3,), (2,), 2),
    ((3,), (3,), 1),
    ((5,), (1,), 1),
    ((5,), (4,), 1),
    ((6,), (3,), 1),
    ((2, 3), (2, 2), 1),
    ((3, 2), (2, 1), 1),
    ((2, 3), (1, 2), 1),
    ((2, 1, 3), (2, 1, 2), 1),
]
kinds = pytest.mark.parametrize(
    ("boundary", "fermionic"), list(itertools.product(["periodic", "open"], [False, True]))
)


def random_terms(width, count=3):
    random = np.random.default_rng(width)
    labels = ["".join(random.choice([*"IXYZ"], width)) for _ in range(count)]
    return {label: complex(*random.normal(size=2)) for label in labels}


def by_openfermion(terms, shape, window, cell, boundary, fermionic):
    local = sum(
        of.QubitOperator([(q, p) for q, p in enumerate(label) if p != "I"], c)
        for label, c in terms.items()
    )
    local = of.reverse_jordan_wigner(local) if fermionic else local
    qubits = np.arange(math.prod(shape) * cell).reshape(*shape, cell)
    places = shape if boundary == "periodic" else np.subtract(shape, window) + 1
    whole = type(local)()
    for place in np.ndindex(*places):
        moved = np.roll(qubits, np.negative(place), range(len(shape)))
        at = moved[tuple(map(slice, window))].ravel().tolist()
        for factors, c in local.terms.items():
            whole += type(local)([(at[q], action) for q, action in factors], c)
    return of.get_sparse_operator(whole, qubits.size).toarray()


@kinds
@pytest.mark.parametrize(("shape", "window", "cell"), SMALL, ids=str)
def test_small_lattices(shape, window, cell, boundary, fermionic):
    terms = random_terms(math.prod(window) * cell, 2)
    program = cb.lattice_sum(
        cb.PauliSum(terms), shape, window, boundary=boundary, fermionic=fermionic
    )
    wanted = by_openfermion(terms, shape, window, cell, boundary, fermionic)
    np.testing.assert_allclose(program.to_matrix(), wanted, atol=1e-12)
    assert program.verify() < 1e-9


@kinds
def test_adjoint_and_control(boundary, fermionic):
    terms = {"XY": 1j, "ZI": 0.5}
    program = cb.lattice_sum(cb.PauliSum(terms), 3, 2, boundary=boundary, fermionic=fermionic)
    wanted = by_openfermion(terms, (3,), (2,), 1, boundary, fermionic)
    assert_encodes(program.adjoint(), wanted.conj().T)
    assert_encodes(cb.direct_sum(program, -program), np.kron(np.diag([1, -1]), wanted))


def test_a_self_inverse_term_stays_so():
    program = cb.lattice_sum(cb.PauliSum({"XX": -1}), 2, 2, fermionic=True)
    assert program.is_self_inverse()
    assert_control_is_exact(program)


def test_an_oracle_is_queried_once():
    term, matrix = oracle("N", alpha=0.6, hermitian=False)
    program = cb.lattice_sum(term, 2, 1)
    assert program.queries() == 1
    assert_encodes(program, np.kron(matrix, np.eye(2)) + np.kron(np.eye(2), matrix))


def test_a_constant_splits_off():
    constant, rest = cb.lattice_sum(cb.PauliSum({"II": 2, "ZZ": 1}), 3, 2).split_constant()
    assert constant == 6
    assert_encodes(rest, pauli_matrix([("ZZI", 1), ("IZZ", 1), ("ZIZ", 1)]))


def test_folds_bring_every_window_to_the_front():
    for length, width in itertools.product(range(1, 36), range(1, 8)):
        for places in (length, length - width + 1) if width <= length else ():
            for j in range(places):
                sites = list(range(length))
                for bit in reversed(range(j.bit_length())):
                    for nest in fold(length, places, width, bit) * ((j ^ j >> 1) >> bit & 1):
                        for x in range(nest.first, nest.last + 1):
                            sites[x], sites[nest.total - x] = sites[nest.total - x], sites[x]
                front = sites[:width][:: (-1) ** j]
                assert front == [(j + x) % length for x in range(width)]


@kinds
@pytest.mark.parametrize("window", [(1,), (2,), (5,), (3, 2), (2, 1, 2)], ids=str)
def test_counts_are_those_listed_and_those_of_the_formula(window, boundary, fermionic):
    term = cb.PauliSum({"XY" * math.prod(window): 1})
    formula = cb.lattice_sum(
        term, [L] * len(window), window, boundary=boundary, fermionic=fermionic
    )
    cost = cb.estimate(formula)
    for length in [max(window), *{1: (8, 11, 20, 37), 2: (4, 9), 3: (3,)}[len(window)]]:
        program = formula.subs({L: length})
        gates = list(expand(program))
        listed = [counts_of(g) * n for g, n in Counter(g for g, _ in gates).items()]
        assert sum(listed[1:], listed[0]) == program.resources.gates
        assert max(max(wires, default=0) for _, wires in gates) < program.logical_qubits
    assert cost.subs({L: length}) == cb.estimate(program)


def test_any_size_is_counted():
    cost = cb.estimate(cb.lattice_sum(cb.PauliSum({"ZZ": 1}), 10**9, 2))
    assert cost.t_count == pytest.approx(8e9, rel=1e-6)


def test_pickling():
    program = cb.lattice_sum(
        cb.PauliSum({"XX": 1}), (L, 3), (1, 2), boundary="open", fermionic=True
    )
    assert pickle.loads(pickle.dumps(program)) == program
    assert pickle.loads(pickle.dumps(cb.estimate(program))) == cb.estimate(program)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"term": "ZZ"}, "takes encodings"),
        ({"shape": 1}, "does not fit"),
        ({"shape": 2.5}, "whole number"),
        ({"shape": (3, 3)}, "same number of axes"),
        ({"window": 3}, "multiple of the 3"),
        ({"window": L}, "cannot be symbolic"),
        ({"boundary": "closed"}, "boundary must be"),
        ({"fermionic": "no"}, "True or False"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(cb.CobbleError, match=message):
        cb.lattice_sum(**{"term": cb.PauliSum({"ZZ": 1}), "shape": 4, "window": 2} | arguments)

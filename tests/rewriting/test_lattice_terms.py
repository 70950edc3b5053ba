import math

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs.choosing.forms.groups import group_anticommuting
from cobble_bloqs.matrices.lattices.lattice_sum import LatticeSum
from cobble_bloqs.matrices.lattices.terms import other_terms
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.objective import Objective
from cobble_bloqs.rewriting.rules.lattices import merge_lattice_sums
from tests.marks import slow
from tests.support import oracle

HOPS = ["XZXIIIII", "IXZXIIII", "XZZZXIII", "IXZZZXII"]
HUBBARD = {"ZZIIIIII": 1} | {hop.replace("X", p): -0.5 for hop in HOPS for p in "XY"}
ISING = {"ZZ": -1, "XI": -0.7}
CHAIN = {2 * p: 1 for p in "XYZ"}
SQUARE = {bond.replace("X", p): 1 for bond in ("XXII", "XIXI") for p in "XYZ"}


def random_sum(seed, shape, window, cell, **options):
    random = np.random.default_rng(seed)
    width = math.prod(window) * cell
    terms = [("".join(random.choice([*"IIXYZZ"], width)), random.normal()) for _ in range(5)]
    return cb.lattice_sum(cb.PauliSum(terms), shape, window, **options)


def merged(program):
    (result,) = merge_lattice_sums(program, Context.of(program, 2, Objective("t", program)))
    return result


@pytest.mark.parametrize(
    ("terms", "shape", "most"),
    [
        (HUBBARD, (4, 4), 2.3e4),
        slow(HUBBARD, (20, 20), 1.06e7),
        (ISING, (100,), 1.3e5),
        (ISING, (10_000,), 1.1e9),
        (CHAIN, (1000,), 2e7),
        slow(SQUARE, (10, 10), 5.3e5),
        slow(SQUARE, (100, 100), 3.9e9),
    ],
)
def test_costs_of_known_models(terms, shape, most):
    program = cb.lattice_sum(
        cb.PauliSum(terms), shape, [2] * len(shape), fermionic=terms is HUBBARD
    )
    best = program.optimize(objective="t")
    assert cb.estimate(best).t_count * best.alpha <= most
    assert best.is_self_inverse()
    assert best.optimize(objective="t") == best


@pytest.mark.parametrize("fermionic", [False, True])
@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize("sizes", [((3,), (2,), 2), ((4,), (3,), 1), ((2, 3), (2, 2), 1)], ids=str)
def test_every_proposal_is_the_same_matrix(sizes, boundary, fermionic):
    program = random_sum(0, *sizes, boundary=boundary, fermionic=fermionic)
    wanted, proposals = program.to_matrix(), list(other_terms(program))
    for proposal in proposals:
        np.testing.assert_allclose(proposal.to_matrix(), wanted, atol=1e-12)
    proposals += [p.changed(term=t) for p in proposals for t in group_anticommuting(p.term)]
    best = min(proposals, key=lambda proposal: proposal.alpha)
    np.testing.assert_allclose(best.to_matrix(), wanted, atol=1e-12)
    assert best.alpha < program.alpha
    assert best.verify() < 1e-9


@pytest.mark.parametrize("fermionic", [False, True])
def test_periodic_sums_merge_across_windows(fermionic):
    a, b = (random_sum(1, (2, 3), w, 1, fermionic=fermionic) for w in [(2, 1), (1, 3)])
    assert isinstance(result := merged(a - 2j * b), LatticeSum)
    np.testing.assert_allclose(result.to_matrix(), (a - 2j * b).to_matrix(), atol=1e-12)


def test_open_sums_merge_only_on_one_window():
    a, b = (cb.lattice_sum(oracle(name)[0], 3, 1, boundary="open") for name in "AB")
    program = a + 2 * b + random_sum(0, (3,), (2,), 1, boundary="open")
    assert len(merged(program).terms) == 2
    np.testing.assert_allclose(merged(program).to_matrix(), program.to_matrix(), atol=1e-12)


def test_strings_that_cancel_across_the_window():
    a, b = cb.lattice_sum(cb.PauliSum({"IZ": 1}), 3, 2), cb.lattice_sum(cb.PauliSum({"Z": 1}), 3, 1)
    assert (a - b).optimize(objective="t").alpha == 0


def test_sums_of_symbolic_length_merge():
    length = sympy.Symbol("L", positive=True, integer=True)
    a, b = (cb.lattice_sum(cb.PauliSum({s: 1}), length, len(s)) for s in ("ZZ", "X"))
    found = merged(a + b).subs({length: 3})
    np.testing.assert_allclose(found.to_matrix(), (a + b).subs({length: 3}).to_matrix())


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_scale_changes_only_alpha(scale):
    plain, scaled = (
        cb.lattice_sum(cb.PauliSum({s: k * c for s, c in SQUARE.items()}), (9, 9), (2, 2)).optimize(
            objective="t"
        )
        for k in (1, scale)
    )
    assert scaled.alpha / scale == pytest.approx(plain.alpha)
    assert cb.estimate(scaled).t_count == cb.estimate(plain).t_count

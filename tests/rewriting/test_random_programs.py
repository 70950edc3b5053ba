import itertools
import os
from functools import cache

import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.choosing.forms import CIRCUITS, STRUCTURES
from cobble_bloqs.rewriting.rules import RULES
from tests.choosing.tasks import paulis
from tests.marks import slow, slow_after
from tests.random_programs import (
    AlgebraGenerator,
    add,
    column_program,
    lattice_program,
    multiply,
    random_program,
    structured_programs,
)
from tests.support import assert_encodes

NORMALIZING = {
    "sum_fusion",
    "push_adjoint",
    "cancel_adjoints",
    "drop_hermitian_adjoint",
    "drop_identity",
    "multiply_gates",
    "merge_tensors",
    "commute_factors",
}
# COBBLE_SEEDS tries more of them.
SEEDS = range(int(os.environ.get("COBBLE_SEEDS", 160)))


def cases(quick, seeds=SEEDS):
    """Each seed with the most qubits that Cirq simulates. It takes seconds on the widest."""
    each = [*((seed, 12) for seed in range(quick)), *(slow(seed, 15) for seed in seeds)]
    return pytest.mark.parametrize(("seed", "widest"), each)


def cost(program, objective):
    count = program.queries() if objective == "queries" else cb.estimate(program).t_count
    return count * program.subnormalization()


def check(pair, level, objective, widest):
    program, matrix = pair
    optimized = program.optimize(level, objective)
    if optimized.logical_qubits <= widest:
        assert_encodes(optimized, matrix, scale=program.alpha)
    assert optimized.verify() <= 1e-8 * optimized.alpha
    assert cost(optimized, objective) <= cost(program, objective) * (1 + 1e-12)
    assert cb.breakdown(optimized).own_t_count.sum() == cb.estimate(optimized).t_count
    assert optimized.is_hermitian() or not program.is_hermitian()
    assert optimized.optimize(level, objective) == optimized
    return cost(optimized, objective)


@cache
def algebra_program(seed):
    return random_program(seed, AlgebraGenerator, most_qubits=16, most_queries=24)


@cases(30)
def test_level_1(seed, widest):
    pair = random_program(seed)
    assert_encodes(*pair)
    check(pair, 1, "queries", widest)


@pytest.mark.parametrize("objective", ["queries", "t"])
@cases(25)
def test_level_2(seed, widest, objective):
    pair = algebra_program(seed)
    at_level_1 = cost(pair.program.optimize(1, objective), objective)
    assert check(pair, 2, objective, widest) <= at_level_1 * (1 + 1e-9)


@pytest.mark.parametrize("seed", slow_after(10, range(1000, 1020)))
def test_no_more_error_is_added_than_epsilon_allows(seed):
    source = AlgebraGenerator(seed)
    leaves = [source.pauli_sum(3), source.matrix(3)]
    program, matrix = source.choose([add(leaves, [2, -1]), multiply(*leaves), *leaves])
    optimized = program.optimize(objective="t", epsilon=0.02 * program.alpha)
    np.testing.assert_allclose(optimized.to_matrix(), matrix, atol=1e-9)
    assert optimized.epsilon <= 0.02 * program.alpha
    assert optimized.verify() <= optimized.epsilon + 1e-9
    assert cost(optimized, "t") <= cost(program, "t")


@cases(6, range(6))
def test_columns_and_blocks(seed, widest):
    pair = column_program(seed)
    check(pair, 2, "queries", widest)
    assert pair.program.optimize().shape == pair.program.shape


@cases(6, range(6))
def test_lattices(seed, widest):
    check(lattice_program(seed), 2, "t", widest)


def test_every_rule_fires_on_those_programs():
    missing = {rule.name for rule in [*RULES, *CIRCUITS, *STRUCTURES]} | NORMALIZING
    for seed in range(6):
        missing -= {step.rule for step in column_program(seed).program.explain(2, "t", 0.5)}
        missing -= {step.rule for step in lattice_program(seed).program.explain(2, "t")}
    for program in structured_programs():
        missing -= {step.rule for step in program.explain(2, "t", 1e-3 * program.alpha)}
    narrow = paulis(np.random.default_rng(0), 8, 300)
    missing -= {step.rule for step in narrow.explain(2, "t", 0.01, max_qubits=70)}
    ring = cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), 20, 2)
    formula = cb.product_formula(ring, 1, order=2, steps=3)
    missing -= {step.rule for step in formula.explain(2, "t", max_qubits=25)}
    for settings, seed in itertools.product([("queries", 0), ("t", 0.05)], range(160)):
        if missing:
            missing -= {step.rule for step in algebra_program(seed).program.explain(2, *settings)}
    assert not missing

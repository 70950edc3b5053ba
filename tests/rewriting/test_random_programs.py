import itertools
from functools import cache

import pytest

import cobble_bloqs as cb
from cobble_bloqs.rewriting.rules import RULES
from tests.random_programs import AlgebraGenerator, random_program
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
SEEDS = range(160)


def cost(program, objective):
    count = program.queries() if objective == "queries" else cb.estimate(program).t_count
    return count * program.subnormalization()


def check(pair, level, objective):
    program, matrix = pair
    optimized = program.optimize(level, objective)
    if optimized._logical_qubits <= 15:
        assert_encodes(optimized, matrix, scale=program.alpha)
    assert optimized.verify() <= 1e-8 * optimized.alpha
    assert cost(optimized, objective) <= cost(program, objective) * (1 + 1e-12)
    assert optimized.is_hermitian() or not program.is_hermitian()
    assert optimized.optimize(level, objective) == optimized
    return cost(optimized, objective)


@cache
def algebra_program(seed):
    return random_program(seed, AlgebraGenerator, most_qubits=16, most_queries=24)


@pytest.mark.parametrize("seed", range(120))
def test_level_1(seed):
    pair = random_program(seed)
    assert_encodes(*pair)
    check(pair, 1, "queries")


@pytest.mark.parametrize("objective", ["queries", "t"])
@pytest.mark.parametrize("seed", SEEDS)
def test_level_2(seed, objective):
    pair = algebra_program(seed)
    at_level_1 = cost(pair.program.optimize(1, objective), objective)
    assert check(pair, 2, objective) <= at_level_1 * (1 + 1e-9)


def test_every_rule_fires_on_those_programs():
    missing = {rule.name for rule in RULES} | NORMALIZING
    for objective, seed in itertools.product(("queries", "t"), SEEDS):
        if missing:
            missing -= {step.rule for step in algebra_program(seed).program.explain(2, objective)}
    assert not missing

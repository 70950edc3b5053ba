import pytest

from tests.random_programs import random_program
from tests.support import assert_encodes


@pytest.mark.parametrize("seed", range(120))
def test_level_1_keeps_the_matrix_and_the_type_and_never_costs_more(seed):
    program, matrix = random_program(seed)
    assert_encodes(program, matrix)
    optimized = program.optimize(level=1)
    assert_encodes(optimized, matrix, scale=program.alpha)
    assert optimized.total_cost() <= program.total_cost() * (1 + 1e-12)
    assert optimized.is_hermitian() or not program.is_hermitian()
    assert optimized.optimize(level=1) == optimized

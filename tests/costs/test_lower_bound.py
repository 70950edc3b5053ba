import pytest

import cobble_bloqs as cb

A, B = cb.Basic("A", 1), cb.Basic("B", 1, alpha=2)


@pytest.mark.parametrize(
    ("program", "bound"),
    [
        (A, 1),
        (cb.Poly(A, [0, -3, 0, 4], method="lcu"), 3),
        (-2 * cb.Poly(A, [1, 1, -1]), 2 * 2 * 1.25),
        (cb.Poly(A - B, [0, 0, 1]), 4 * 9),
        (cb.kron(A + 1, B), 2 * 4),
    ],
)
def test_bounds_that_we_can_prove(program, bound):
    assert cb.estimate(program).lower_bound == pytest.approx(bound)
    assert program.optimize().total_cost() >= bound * (1 - 1e-9)


@pytest.mark.parametrize(
    "program",
    [
        A - A,
        cb.Poly(A + A, [0, 1, 1]),
        cb.Poly(A**2, [1, -2]),
        cb.Poly(cb.Basic("X"), [0, 0, 1]),
        cb.Poly(cb.Basic("U"), [0, 0, 1]),
        A**2 - 1,
    ],
)
def test_none_where_the_argument_fails(program):
    assert cb.estimate(program).lower_bound is None

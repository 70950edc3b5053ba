import pytest
import sympy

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
        (cb.kron(A, cb.Identity(1)) + cb.kron(0 * B, cb.Basic("C", 1)), 1),
        (A + cb.Poly(B, [0]) * cb.Basic("C", 1), 1),
        (cb.Poly(A, [1, 2, 3], method="horner"), 2 * 6),
    ],
)
def test_bounds_that_we_can_prove(program, bound):
    assert cb.estimate(program).lower_bound == pytest.approx(bound)
    assert program.optimize().total_cost() >= cb.estimate(program).lower_bound


@pytest.mark.parametrize(
    "program",
    [
        A - A,
        cb.Poly(A + A, [0, 1, 1]),
        cb.Poly(A**2, [1, -2]),
        cb.Poly(cb.Basic("X"), [0, 0, 1]),
        cb.Poly(cb.Basic("U"), [0, 0, 1]),
        A**2 - 1,
        cb.kron(1j * cb.Identity(1), A) + cb.kron(cb.Identity(1), B),
    ],
)
def test_none_where_the_argument_fails(program):
    assert cb.estimate(program).lower_bound is None


@pytest.mark.parametrize("value", [0, -2])
def test_a_formula_holds_where_a_symbol_is_zero(value):
    g, c = sympy.Symbol("g", real=True), cb.Basic("C", 1)
    for program in (A + g * B, A + (g * B) * c, cb.Poly(A, [0, 1, 0, g])):
        formula, number = cb.estimate(program).lower_bound, cb.estimate(program.subs({g: value}))
        assert float(formula.subs(g, value)) == pytest.approx(number.lower_bound)
        assert number.lower_bound <= program.subs({g: value}).optimize().total_cost()

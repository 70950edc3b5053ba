import io

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs import suite
from tests.random_programs import random_molecule, structured_programs

A, B = cb.Basic("A", 1, gates=GateCounts(toffoli=10)), cb.Basic("B", 1)
H = cb.PauliSum({"XXI": 0.5, "IYY": 0.3, "ZIZ": -1.2})


def assert_adds_up(program):
    table, cost = cb.breakdown(program), cb.estimate(program)
    assert table.own_t_count.sum() == table.t_count[0] == cost.t_count
    assert table.qubits[0] == cost.logical_qubits
    assert (table.own_t_count >= 0).all() and (table.runs > 0).all()
    return table


@pytest.mark.parametrize("name", [*suite.PROGRAMS, "chebyshev-7"])
def test_the_suite(name):
    program = suite.find(name)
    for form in (program, program.optimize(1)):
        assert_adds_up(form)


def test_structured_programs_and_algorithms():
    for program in structured_programs():
        assert_adds_up(program)
    b, M = cb.state([1, 2, 3, 4]), cb.laplacian(2, "dirichlet")
    assert_adds_up(cb.solve(M, b, 1e-2))
    assert_adds_up(cb.expectation(cb.position(2), b, 0.1))
    assert_adds_up(cb.evolve(cb.momentum(4) * cb.momentum(4), 0.1, 1e-3).adjoint())


def test_runs_and_gates_of_a_known_circuit():
    program = cb.Poly(A + B, [0, 0, 0, 0.1], method="qsvt")
    rows = assert_adds_up(program).set_index("part")
    assert rows.runs[["A", "B", "(A + B)"]].tolist() == [3, 3, 3]
    assert rows.t_count[["A", "B"]].tolist() == [3 * 40, 0]
    assert rows.path["A"] == "Poly(…, [0.0, 0.0, 0.0, 0.1]) › (A + B) › A"
    assert rows.runs["phases"] == cb.estimate(program).rotations


def test_the_parts_of_a_molecules_energy():
    H = random_molecule(3).encode(1e-3, method="double-factorized")
    algorithm = cb.energy(H, 0.1)
    rows = assert_adds_up(algorithm).groupby("part").sum()
    assert {"lookup", "sampling", "reflection", "window", "phase gradient"} <= set(rows.index)
    bits = H.split_constant()[1].operands[0].tables.angle_bits
    assert rows.runs["Givens rotations"] == 4 * (3 - 1) * algorithm.queries()
    assert rows.t_count["Givens rotations"] == algorithm.queries() * 4 * 8 * (3 - 1) * bits


def test_an_estimate_keeps_its_synthesis_error():
    cost = cb.estimate(cb.evolve(H, 3, 1e-3), synthesis_error=1e-12)
    assert cb.breakdown(cost).own_t_count.sum() == cost.t_count


@pytest.mark.parametrize("build", [lambda n: cb.laplacian(n) ** 3, lambda n: cb.evolve(A, n, 1e-3)])
def test_formulas(build):
    n = sympy.Symbol("n", positive=True, integer=True)
    table, cost = cb.breakdown(build(n)), cb.estimate(build(n))
    assert float(table.own_t_count.sum().subs(n, 9)) == pytest.approx(cost.t_count.subs(n, 9))
    with pytest.raises(cb.CobbleError, match="subs"):
        cb.plot_breakdown(table)


def test_work_follows_the_graph():
    wide = deep = A
    for _ in range(80):
        wide = cb.Sum([wide * B, B * wide])
    for _ in range(1100):
        deep = cb.Product([cb.Sum([deep, B])])
    assert len(assert_adds_up(wide)) < 3000 and len(assert_adds_up(deep)) < 200


def test_the_plot_has_each_share_and_keeps_names_as_text():
    name = r"$\frac{<b>$"
    table = cb.breakdown(cb.evolve(cb.Basic(name, 1, gates=GateCounts(t=500)), 2, 1e-3))
    figure = cb.plot_breakdown(table)
    figure.savefig(io.BytesIO(), format="png")
    (axes,) = figure.axes
    widths = [box.get_width() for box in axes.patches]
    shares = table.t_count / table.t_count[0]
    np.testing.assert_allclose(widths, shares[shares > 1e-3])
    assert any(text.get_text().startswith(name) for text in axes.texts)

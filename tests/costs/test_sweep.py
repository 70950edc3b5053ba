from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy

import cobble_bloqs as cb
from tests.random_programs import random_molecule

t, epsilon = sympy.symbols("t epsilon", positive=True)
PROGRAM = cb.evolve(cb.laplacian(3), t, epsilon)
GRID = {epsilon: [1e-2, 1e-6], "t": [1, 10, 100]}


def test_each_row_is_the_estimate_at_its_values():
    table = cb.sweep(PROGRAM, GRID)
    assert list(table.t) == [1, 10, 100] * 2
    for row in table.itertuples():
        wanted = cb.estimate(cb.evolve(cb.laplacian(3), row.t, row.epsilon_swept))
        assert (row.queries, row.t_count, row.epsilon) == (
            wanted.queries,
            wanted.t_count,
            wanted.epsilon,
        )


def test_threads_give_the_same_table():
    with ThreadPoolExecutor(4) as executor:
        assert cb.sweep(PROGRAM, GRID, executor).equals(cb.sweep(PROGRAM, GRID))


def test_the_plot_has_a_line_for_each_other_value():
    table = cb.sweep(PROGRAM, GRID)
    lines = cb.plot_sweep(table, y="queries").axes[0].lines
    assert [y for line in lines for y in line.get_ydata()] == list(table.queries)
    assert len(cb.plot_sweep(table, epsilon).axes[0].lines) == 3


def test_errors():
    for ask, cause in [
        (lambda: cb.sweep(PROGRAM, {"x": [1]}), "no symbol x.*epsilon, t"),
        (lambda: cb.sweep(PROGRAM, {t: 1}), "sequences"),
        (lambda: cb.sweep(PROGRAM, {t: [1e305], epsilon: [0.1]}), "At .*floating point"),
        (lambda: cb.plot_sweep(cb.sweep(PROGRAM, {t: [1]})), "Sweep every symbol"),
    ]:
        with pytest.raises(cb.CobbleError, match=cause):
            ask()


def test_each_point_may_be_optimized():
    a, w = cb.Basic("A", 1), sympy.Symbol("w", positive=True)
    program, values = w * a + a * a - a, {w: [1, 2]}
    assert cb.sweep(program, values).queries.tolist() == [4, 4]
    for optimize in (True, {"objective": "t", "level": 1}):
        assert cb.sweep(program, values, optimize=optimize).queries.tolist() == [2, 2]
    for wrong in ("t", {"goal": "t"}, {"level": 9}):
        with pytest.raises(cb.CobbleError, match="optimize|level"):
            cb.sweep(program, values, optimize=wrong)


@pytest.mark.slow
def test_algorithms_and_molecules_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    e, molecules = sympy.Symbol("e", positive=True), [random_molecule(n) for n in (2, 1)]
    factorized = molecules[0].encode(1e-3, method="double-factorized", shift="norm")
    sweeps = [
        (PROGRAM, GRID),
        (cb.energy(molecules[0], e), {e: [0.1]}),
        (cb.energy(factorized, e), {e: [0.1]}),
        (lambda molecule: cb.energy(molecule, 0.1), {"molecule": molecules[1:]}),
    ]
    local = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with distributed.Client(dashboard_address=None, **local) as client:
        tables = [cb.sweep(*each, client.get_executor(), optimize=True) for each in sweeps]
    for table, each in zip(tables, sweeps, strict=True):
        assert table.equals(cb.sweep(*each, optimize=True))
    assert tables[1].t_count[0] <= cb.estimate(cb.energy(molecules[0], 0.1)).t_count


def test_a_walk_is_optimized_by_its_operand():
    w, A = sympy.Symbol("w", positive=True), cb.Basic("A", 1, self_inverse=True)
    assert cb.sweep(cb.walk(A + w * A), {w: [1, 2]}, optimize=True).queries.tolist() == [1, 1]


@pytest.mark.parametrize("kind", [cb.CobbleError, ZeroDivisionError, KeyError, KeyboardInterrupt])
def test_a_point_that_fails_is_named_and_the_others_are_kept(kind):
    def build(n):
        if n == 4:
            raise kind("no")
        return cb.laplacian(n)

    with pytest.raises(kind, match="At {.*n.*: 4}") as caught:
        cb.sweep(build, {"n": [3, 4, 5]})
    assert caught.value.finished.n.tolist() == ([3] if kind is KeyboardInterrupt else [3, 5])

"""`largest` and `crossover`, against costing every size."""

import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb

n = sympy.Symbol("n", positive=True, integer=True)


def ring(length):
    ising = cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), length, 2)
    return cb.evolve(ising, 10, 1e-3)


def stated(toffolis):
    return cb.Basic("U", 1, gates=GateCounts(toffoli=toffolis))


@pytest.mark.parametrize("task", [ring(n), ring], ids=["symbol", "function"])
def test_the_longest_ring_within_a_billion_t_gates(task):
    found = cb.largest(task, total_t_count=1e9)
    assert cb.estimate(ring(found)).t_count <= 1e9 < cb.estimate(ring(found + 1)).t_count


def test_every_limit_holds():
    found = cb.largest(ring(n), hours=2, physical_qubits=1e6)
    fits, fails = (cb.estimate(ring(found + k)).physical() for k in (0, 1))
    assert fits.hours <= 2 and fits.physical_qubits <= 1e6 < fails.physical_qubits
    assert cb.largest(stated(n**2), toffolis=100) == 10
    assert cb.largest(stated(n**2), toffolis=99, low=9) == 9


def test_a_size_that_cannot_be_built_is_no_answer():
    def breaks_past_forty(size):
        return stated(size if size <= 40 else -1)

    assert cb.largest(breaks_past_forty, toffolis=35) == 35
    with pytest.raises(cb.CobbleError, match="At the size 41"):
        cb.largest(breaks_past_forty, toffolis=50)


def test_the_first_size_at_which_the_other_is_cheaper():
    assert cb.crossover(stated(n**2), stated(1000 * n)) == 1001
    assert cb.crossover(stated(1000 * n), lambda size: stated(size**2)) == 1001
    assert cb.crossover(stated(n**2), stated(1000 * n), high=1000) is None
    assert cb.crossover(stated(n**2), stated(1000 * n), low=1001) is None
    assert cb.crossover(stated(n), stated(n)) is None
    assert cb.crossover(cb.laplacian(n), cb.laplacian(7), field="logical_qubits") == 8


def test_gates_that_are_left_out_are_warned_of():
    with pytest.warns(UserWarning, match="leave out the opaque oracles A"):
        cb.largest(cb.evolve(cb.Basic("A", 1), n, 1e-3), t_count=1e5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cb.largest(ring(n)), "needs a limit"),
        (lambda: cb.largest(ring(n), gates=5), "gates is none of"),
        (lambda: cb.largest(ring(10), t_count=5), "symbols are: none"),
        (lambda: cb.largest(ring(n), t_count=5), "Not even the size 2"),
        (lambda: cb.largest(stated(n), logical_qubits=5), "Every size"),
        (lambda: cb.largest(lambda size: stated(n), t_count=5), "no number"),
        (lambda: cb.crossover(ring, ring, low=5, high=4), "above high"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(cb.CobbleError, match=words):
        call()

"""Each special case of the search, with a program that needs it. Work is counted in calls."""

import gc
import pickle
import random
from collections import Counter

import pytest
import sympy

import cobble_bloqs as cb
from cobble_bloqs import Poly, kron, suite
from cobble_bloqs.rewriting import passes, retuning, search
from cobble_bloqs.rewriting.limits import Limits
from cobble_bloqs.rewriting.search import Search
from tests.random_programs import AlgebraGenerator, random_program

P, Q, R = (cb.Basic(name, 1) for name in "PQR")
V = cb.Basic("V", 1, self_inverse=True)


@pytest.fixture
def limit(monkeypatch):
    """Lowers limits, so that a small program reaches them."""

    def lower(**limits):
        for module in (retuning, search):
            monkeypatch.setattr(module, "LIMITS", Limits(**limits))

    return lower


@pytest.fixture
def calls(monkeypatch):
    """Gives the number of calls of a function that a job makes."""

    def count(owner, name, job):
        made, function = Counter(), getattr(owner, name)

        def counted(*arguments):
            made[name] += 1
            return function(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(owner, name, counted)
            job()
        return made[name]

    return count


def products(count):
    draw, letters = random.Random(0), [cb.Basic(f"O{k}", 1) for k in range(9)]
    return sum(draw.uniform(-1, 1) * cb.Product(draw.choices(letters, k=3)) for _ in range(count))


def chain(length):
    program = P
    for _ in range(length):
        program = (program * Q + R) / 2
    return program


def evolution():
    draw = random.Random(0)
    terms = [("".join(draw.choices("IXYZ", k=5)), draw.uniform(-1, 1)) for _ in range(100)]
    return cb.evolve(cb.PauliSum(terms), 0.1, 1e-3)


def test_explain_names_the_limit_that_ended_the_search(limit):
    program = (P + Q) * (P - Q) + (P - Q) * (P + Q)
    assert program.explain().limits == ()
    assert "limit" not in str(program.explain())
    limit(steps=0, steps_per_operand=0)
    for explanation in (program.explain(), pickle.loads(pickle.dumps(program.explain()))):
        assert explanation.limits == ("steps",)
        assert str(explanation).splitlines()[-1] == "A limit ended the search: steps."
    assert program.explain(level=1).limits == ()


def test_slow_steps_have_their_own_budget(limit):
    limit(slow_steps=0, steps_per_operand=0)
    program = P * Q + Q * P
    assert program.explain().limits == ()
    assert program.explain(objective="t").limits == ("slow_steps",)
    assert (P * Q + sympy.Symbol("w") * Q * P).explain().limits == ("slow_steps",)


def test_a_large_program_is_not_explored_a_little_further_in_every_pass(limit, calls):
    limit(steps=100, large_program=50)
    assert calls(Search, "__call__", chain(40).optimize) <= 4


def test_level_2_leaves_the_factoring_of_a_long_sum_to_level_1(limit, calls):
    program = products(70)
    work = calls(Search, "_search", program.optimize)
    limit(long_sum=1000)
    assert calls(Search, "_search", program.optimize) > 1.25 * work


def test_level_2_is_never_dearer_than_level_1(limit):
    limit(long_sum=1)
    program = P * Q + P * R
    assert "factor_products" in [step.rule for step in program.explain()]


def test_a_polynomial_of_one_parity_settles_the_search(calls):
    assert calls(Search, "_search", suite.find("regression-example").optimize) <= 20


def test_the_confirming_round_repeats_no_search(calls):
    assert calls(Search, "__call__", (P + Q + P).optimize) == 2


def test_a_search_is_not_shared_between_programs_that_declare_different_facts():
    plain, declared = (2 * cb.Product([P, Q], hermitian=h) ** 2 - 1 for h in (False, True))
    run = passes.Passes("queries", None, tracing=False)
    assert [run.search(each, 1, "queries").program.alpha for each in (plain, declared)] == [3, 1]


def test_the_t_objective_gains_from_a_pass_under_queries():
    program = random_program(112, AlgebraGenerator, most_qubits=16, most_queries=24).program
    optimized = program.optimize(objective="t")
    assert cb.estimate(optimized).t_count * optimized.alpha < 2.5355e6


def test_an_operand_stays_self_inverse_where_a_walk_saves_gates():
    x, y, z = map(cb.Basic, "XYZ")
    program = cb.evolve(kron(V, x) + kron(x, V) + kron(V, V) + kron(z, z) + kron(y, y), 9, 1e-6)
    optimized = program.optimize(objective="t")
    assert cb.estimate(optimized).t_count * optimized.alpha < 15000


def test_retuning_stops_at_its_limit(limit, calls):
    program = Poly(V, [1, 1, -1]) * Q**100
    assert program.explain().limits == ()
    limit(retuning_work=1)
    assert calls(retuning, "_replaced", program.optimize) == 0
    assert program.explain().limits == ("retuning_work",)


def test_the_error_that_is_allowed_is_spent():
    assert 2e-3 < evolution().optimize(objective="t", epsilon=0.01).epsilon <= 0.011


def test_parts_get_less_room_until_the_whole_fits():
    assert random_program(93).program.optimize(level=1, max_qubits=11).logical_qubits <= 11


def test_rewrites_in_many_operands_share_a_row():
    letters = [cb.Basic(f"O{k}", 1) for k in range(60)]
    assert len(cb.Product([each * P + each * Q for each in letters]).explain(level=1)) <= 3


def test_the_collector_is_paused_only_during_the_search(monkeypatch):
    seen = []
    monkeypatch.setattr(passes, "retuned", lambda p, *_: seen.append(gc.isenabled()) or p)
    (P + Q).optimize()
    assert set(seen) == {False} and gc.isenabled()


def test_a_factor_in_front_is_spread_over_a_sum():
    assert (1j * P + 2j * Q + 1j * P).optimize().terms == (P, Q)

import json
import math
import re

import pytest
import sympy
from qualtran.resource_counting import GateCounts
from qualtran.surface_code import AlgorithmSummary, BeverlandEtAlRotationCost, PhysicalCostModel

import cobble_bloqs as cb
from tests.support import unchecked

ORACLE = cb.Basic("A", 1, gates=GateCounts(t=7, toffoli=100, and_bloq=20, cswap=3, rotation=50))


def test_the_t_count_charges_synthesis_from_the_budget():
    for budget in (1e-2, 1e-9):
        cost = cb.estimate(ORACLE, budget)
        each = BeverlandEtAlRotationCost.rotation_cost(budget / 3 / 50).t
        assert (cost.t_gates, cost.toffolis, cost.rotations) == (7, 123, 50)
        assert cost.t_count == 7 + 4 * 123 + 50 * each


def test_the_code_distance_is_the_least_that_meets_the_budget():
    cost = cb.estimate(ORACLE**1000)
    hardware = cost.physical()
    gates = GateCounts(t=cost.t_count - 4 * cost.toffolis, toffoli=cost.toffolis)
    summary = AlgorithmSummary(n_algo_qubits=cost.logical_qubits, n_logical_gates=gates)
    model, smaller = (
        PhysicalCostModel.make_gidney_fowler(hardware.code_distance - k) for k in (0, 2)
    )
    assert hardware.physical_qubits == model.n_phys_qubits(summary)
    assert hardware.hours == model.duration_hr(summary)
    assert hardware.error == pytest.approx(model.error(summary))
    assert hardware.error <= 2e-3 / 3 and smaller.error(summary) > 1e-3 / 3


def test_other_hardware():
    cost = cb.estimate(3 * ORACLE + cb.Basic("Q", 1))
    assert cost.physical().uncosted_oracles == ("Q",)
    assert cost.physical(physical_error=1e-4).code_distance < cost.physical().code_distance
    assert cost.physical(cycle_time_us=10).hours == pytest.approx(10 * cost.physical().hours)
    assert cost.physical("beverland").error < 1e-3
    assert cb.estimate(cb.Basic("X")).physical().hours == 0
    assert cb.estimate(ORACLE**100_000).physical().error < 1e-3


def test_errors():
    n = sympy.Symbol("n", positive=True, integer=True)
    for ask, cause in [
        (lambda: cb.estimate(ORACLE**n).physical(), "subs"),
        (lambda: cb.estimate(ORACLE).physical("magic"), "Unknown model"),
        (lambda: cb.estimate(ORACLE**10**18).physical(), "cannot run"),
        (lambda: cb.estimate(ORACLE, 2), "below 1"),
        (lambda: cb.estimate("A"), "encodings"),
    ]:
        with pytest.raises(cb.CobbleError, match=cause):
            ask()


def test_to_dict_is_json():
    fields = json.loads(
        json.dumps(cb.estimate(sympy.Symbol("w", positive=True) * ORACLE).to_dict())
    )
    assert (fields["queries"], fields["subnormalization"], fields["uncosted_oracles"]) == (
        1,
        "w",
        [],
    )


def test_repetitions_run_in_one_circuit_at_the_distance_that_they_need():
    plain = cb.Basic("U", gates=GateCounts(toffoli=100, rotation=50))
    once, many = cb.estimate(10**5 * plain), cb.estimate(plain**10**5).physical()
    assert once.physical().hours_with_repetitions == many.hours
    assert (
        once.physical(runs=10**5).code_distance
        == many.code_distance
        > once.physical().code_distance
    )
    assert once.physical(runs=10**5).physical_qubits == many.physical_qubits
    small = cb.estimate(0.01 * plain).physical()
    assert small.hours_with_repetitions == small.hours
    for alpha in (1e30, 1e300):
        beyond = cb.estimate(alpha * plain).physical()
        assert (beyond.hours, beyond.hours_with_repetitions) == (small.hours, math.inf)
    with pytest.raises(cb.CobbleError, match="at least 1"):
        once.physical(runs=0.5)


def test_the_synthesis_error_is_in_the_matrix():
    program = 4 * ORACLE
    assert cb.estimate(program).synthesis_error == pytest.approx(4e-3 / 3)
    cost = cb.estimate(program, synthesis_error=1e-9)
    each = BeverlandEtAlRotationCost.rotation_cost(1e-9 / 4 / 50).t
    assert (cost.synthesis_error, cost.t_count) == (1e-9, 7 + 4 * 123 + 50 * each)
    assert cost.physical().hours > cb.estimate(program).physical().hours
    assert cb.estimate(cb.laplacian(4), synthesis_error=1e-9).synthesis_error == 0
    error = sympy.Symbol("error", positive=True)
    assert cb.estimate(program, synthesis_error=error).subs({error: 1e-9}) == cost


def test_assumptions_name_each_unchecked_fact_once():
    a, b = cb.Basic("A", 1), cb.Basic("B", 1)
    program = cb.matrix_function(cb.Product([a * b], hermitian=True), math.exp, 1e-3) + a
    sampled, declared, *oracles = unchecked(cb.estimate(program))
    assert "samples" in sampled and "(A * B) is Hermitian" in declared
    assert sorted(sentence.split()[1] for sentence in oracles) == ["A", "B"]
    t = sympy.Symbol("t", positive=True)
    formula = cb.estimate(cb.evolve(cb.laplacian(3), t, 1e-3))
    assert "fitted" in formula.assumptions[0] and unchecked(formula.subs({t: 2})) == ()


def test_the_kind_of_the_synthesis_error_is_stated():
    (sentence,) = cb.estimate(cb.evolve(cb.PauliSum({"X": 1, "Z": 0.7}), 10, 1e-9)).assumptions
    assert "0.00033" in sentence and "not a spectral norm" in sentence
    assert not cb.estimate(cb.laplacian(4)).assumptions


def test_the_runs_of_one_number_share_the_synthesis_error():
    algorithm = cb.energy(cb.PauliSum({"X": 1, "Z": 0.7}), 1e-2, overlap=1e-3)
    cost = cb.estimate(algorithm)
    assert cost.synthesis_error * cost.repetitions == pytest.approx(1e-3 / 3)
    given = cb.estimate(algorithm, synthesis_error=1e-4)
    in_all = re.search(r"(\S+) over all runs", given.assumptions[-1])[1]
    assert float(in_all) == pytest.approx(1e-4 * cost.repetitions, rel=1e-3)


def test_an_estimate_is_built_with_the_arguments_of_each_release():
    program = cb.laplacian(4)
    cost = cb.estimate(program)
    first = {name: getattr(cost, name) for name in list(cost.to_dict())[:14]}
    assert cb.Estimate(**first, program=program) == cost
    assert cb.Estimate(*first.values(), program) == cost
    assert cb.Estimate(*first.values(), 0.0, (), program, None) == cost


def test_a_value_for_no_symbol_is_warned_of():
    size = sympy.Symbol("L", positive=True, integer=True)
    for thing in (cb.laplacian(size), cb.estimate(cb.laplacian(size))):
        with pytest.warns(UserWarning, match="l, which is no symbol here. The symbols are: L"):
            thing.subs({"l": 4})
        with pytest.warns(UserWarning, match="other assumptions"):
            thing.subs({sympy.Symbol("L"): 4})
        with pytest.raises(cb.CobbleError, match="two values"):
            thing.subs({"L": 4, size: 5})

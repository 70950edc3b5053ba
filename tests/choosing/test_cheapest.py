"""`cheapest` and `frontier` as a user calls them."""

import pickle
import re

import numpy as np
import pytest
import sympy

import cobble_bloqs as cb
from tests.choosing.tasks import cost_of, paulis, symmetric, whole_error
from tests.random_programs import random_molecule

H = paulis(np.random.default_rng(0), 5, 60)
EVOLUTION = cb.evolve(H, 10, 1e-3)


@pytest.fixture(scope="module")
def choices():
    return cb.frontier(EVOLUTION)


def test_the_table_has_the_figures_of_each_circuit(choices):
    table = choices.table
    assert list(table) == [
        "logical_qubits",
        "total_t_count",
        "subnormalization",
        "epsilon",
        "method",
    ]
    for row in table.to_dict("records"):
        cost = cb.estimate(choices.within(row["logical_qubits"]))
        assert all(getattr(cost, name) == row[name] for name in list(table)[:4])
        assert cost.epsilon + cost.synthesis_error <= 1e-3
    assert "alias sampling" in table["method"].iloc[-1]
    assert choices.within() == cb.cheapest(EVOLUTION)
    assert cost_of(choices.within()) < cost_of(EVOLUTION) / 4
    (line,) = choices.plot().axes[0].lines
    assert line.get_xdata().tolist() == table["logical_qubits"].tolist()


@pytest.mark.parametrize("model", ["gidney-fowler", "beverland"])
def test_circuit_and_factories_are_chosen_together(choices, model):
    joint = choices.physical(model)
    assert (
        joint["hours"].is_monotonic_decreasing and joint["physical_qubits"].is_monotonic_increasing
    )
    assert joint["logical_qubits"].nunique() > 1
    for circuit in choices.circuits:
        for own in cb.estimate(circuit).frontier(model).itertuples():
            fitting = joint[joint["physical_qubits"] <= own.physical_qubits]
            assert fitting["hours"].min() <= own.hours
    for row in joint.iloc[[0, -1]].itertuples():
        machine = cb.estimate(choices.within(row.logical_qubits)).physical(
            model, factories=row.factories
        )
        assert (machine.physical_qubits, machine.hours) == (row.physical_qubits, row.hours)


def test_a_refusal_states_the_fewest_qubits_that_succeed(choices):
    fewest = choices.circuits[0].logical_qubits
    for ask in (choices.within, lambda q: cb.cheapest(EVOLUTION, max_qubits=q)):
        with pytest.raises(cb.CobbleError, match=f"smallest takes {fewest} logical"):
            ask(fewest - 1)
        assert ask(fewest).logical_qubits == fewest


@pytest.mark.parametrize("call", [cb.cheapest, cb.frontier])
@pytest.mark.parametrize(
    "build", [lambda A: cb.evolve(A, 5, 1), lambda A: cb.energy(A, 1), lambda A: A]
)
def test_a_refusal_states_the_least_error_that_succeeds(call, build):
    task = build(cb.Basic("A", 1, epsilon=0.01, self_inverse=True) + 0.3 * cb.Basic("Z"))
    with pytest.raises(cb.CobbleError, match="Raise epsilon to") as refusal:
        call(task, 1e-4)
    least = float(re.search(r"epsilon to (\S+)\.$", str(refusal.value))[1])
    assert whole_error(cb.cheapest(task, least)) <= least
    with pytest.raises(cb.CobbleError):
        cb.cheapest(task, least / 1.02)


def test_written_errors_do_not_matter_beside_the_whole():
    def task(inner, outer):
        U = cb.evolve(H, 1, inner)
        return cb.prepare(U @ cb.basis_state(5, 0), norm=(0.9, 1.0)) if outer else U * U

    for outer in (False, True):
        costs = {cost_of(cb.cheapest(task(inner, outer), 1e-2)) for inner in (1e-9, 1e-2)}
        assert max(costs) <= min(costs) * (1 + 1e-9)


def test_a_chosen_circuit_remembers_its_task(choices):
    best, narrow = choices.within(), choices.circuits[0]
    assert best.optimize() is best and not best.explain()
    assert cb.cheapest(narrow) == best
    assert best.optimize(max_qubits=narrow.logical_qubits) == narrow
    assert cb.cheapest(best, 0.1) == cb.cheapest(EVOLUTION, 0.1)
    assert whole_error(best.adjoint()) <= 1e-3
    for stored in (pickle.loads(pickle.dumps(best)), pickle.loads(pickle.dumps(choices)).within()):
        assert cb.estimate(stored) == cb.estimate(best) and cb.cheapest(stored) == best


def test_a_molecules_energy_is_already_the_cheapest():
    energy = cb.energy(molecule := random_molecule(2), 1e-2)
    assert energy.optimize() == energy == cb.cheapest(energy) == cb.frontier(energy).within()
    assert cb.cheapest(energy, 0.1).total_queries() == cb.energy(molecule, 0.1).total_queries()
    swept = cb.sweep(lambda e: cb.energy(molecule, e), {"e": [1e-2]}, optimize=True)
    assert swept["total_t_count"][0] == cost_of(energy)


def test_an_exact_program_stays_exact_unless_it_is_given_an_error():
    assert cb.cheapest(H).epsilon < 1e-12
    rounded = cb.cheapest(H, 0.01)
    assert 1e-4 < whole_error(rounded) <= 0.01 and cost_of(rounded) < cost_of(cb.cheapest(H))
    assert cb.cheapest(cb.walk(H), 0.01).operand.epsilon > 1e-4


def test_the_shape_and_the_type_are_kept():
    matrix = symmetric(np.random.default_rng(0), 5)
    for task in (cb.encode(matrix), cb.encode(matrix[:3]), cb.state(matrix[0])):
        chosen = cb.cheapest(task, 0.1)
        assert (chosen.shape, chosen.is_hermitian()) == (task.shape, task.is_hermitian())
        assert (
            abs(chosen.to_matrix(rounded=True) - task.to_matrix()).max() <= chosen.epsilon + 1e-12
        )
    assert cb.prepare(chosen, norm=(0.5, 9)).epsilon == 2 * chosen.epsilon


def test_queries_to_an_opaque_oracle_come_first():
    task = cb.evolve(cb.kron(cb.Basic("A", 1), cb.Identity(4)) + H, 3, 1e-3)
    table = cb.frontier(task).table
    assert table["total_cost"].iloc[-1] <= cb.estimate(task).total_cost
    assert cb.estimate(cb.cheapest(task)).uncosted_oracles == ("A",)


def test_scaling_changes_nothing_but_alpha():
    plain = cb.estimate(cb.cheapest(H, 2**-8))
    for scale in (2.0**-70, 2.0**70):
        scaled = cb.estimate(cb.cheapest(scale * H, scale * 2**-8))
        assert (scaled.t_count, scaled.logical_qubits) == (plain.t_count, plain.logical_qubits)


@pytest.mark.parametrize("call", [cb.cheapest, cb.frontier])
@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((cb.evolve(H, sympy.Symbol("t", positive=True), 0.1),), {}, "Put them in for t"),
        ((H, sympy.Symbol("e")), {}, "a number for epsilon"),
        ((H, 0), {}, "epsilon"),
        ((H, -1), {}, "epsilon"),
        ((H,), {"heuristic": "yes"}, "True or False"),
        ((random_molecule(2),), {}, r"energy\(molecule"),
        (("H",), {}, "cheapest|frontier"),
    ],
)
def test_bad_arguments(call, arguments, options, words):
    with pytest.raises(cb.CobbleError, match=words):
        call(*arguments, **options)

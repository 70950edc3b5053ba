"""Product formulas against SciPy's evolution, and their counts against their circuits."""

import itertools
import pickle

import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts, QECGatesCost, get_cost_value
from scipy.linalg import block_diag, expm

import cobble_bloqs as cb
from cobble_bloqs.dynamics.formulas import schemes, splitting, system, tower
from cobble_bloqs.dynamics.formulas.lattice import Lattice
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from tests.dynamics.models import (
    HEISENBERG,
    HOPPING,
    evolved,
    in_random_fields,
    random_problem,
    ring,
    s,
    square,
)
from tests.marks import slow_after
from tests.support import cirq_block, distance


def listed_gates(bloq):
    return sum((counts_of(gate) for gate, _ in expand(bloq)), GateCounts())


@pytest.mark.parametrize("seed", slow_after(6, [*range(1, 96), 0]))
def test_the_true_error_is_within_epsilon(seed):
    H, time, matrix_at = random_problem(seed)
    random = np.random.default_rng([seed, 1])
    t = random.choice([-1, 1]) * random.uniform(0.1, 0.6)
    if seed % 5 < 2:
        program = cb.product_formula(H, t, error := 10 ** random.uniform(-3, -1), time=time)
        assert program.epsilon <= error
    else:  # Short steps, for which the bound is at its closest.
        t, order = t / 8, [1, 2, 4][seed % 5 - 2]
        program = cb.product_formula(H, t, order=order, steps=2, time=time)
    program, wanted = program.changed(batch=[None, 1, 3][seed % 7 % 3]), evolved(matrix_at, t)
    assert distance(program.to_matrix(rounded=True), wanted) <= program.epsilon + 1e-9
    assert distance(program.to_matrix(), wanted) <= 1e-8


def test_the_bound_is_nearly_reached():
    H, matrix = cb.PauliSum({"X": 1, "Z": 0.01}), np.array([[0.01, 1], [1, -0.01]])
    for order in (1, 2):
        program = cb.product_formula(H, 0.05, order=order, steps=1)
        error = distance(program.to_matrix(rounded=True), expm(-0.05j * matrix))
        assert 0.9 * program.epsilon <= error <= program.epsilon


def test_the_bound_is_nearly_reached_by_a_schedule():
    program = cb.product_formula(s**2 * cb.Basic("Z"), 0.5, order=2, steps=2, time=s)
    error = distance(program.to_matrix(rounded=True), expm(-1j * 0.5**3 / 3 * np.diag([1, -1])))
    assert 0.9 * program.epsilon <= error <= program.epsilon * (1 + 1e-9)


@pytest.mark.parametrize("steps", [1, 2])
@pytest.mark.parametrize(("order", "weight"), [(1, 1), (2, 1), (2, 1 + s)])
def test_adjoint_and_control_on_cirqs_simulator(order, weight, steps):
    H = weight * cb.lattice_sum(cb.PauliSum(HEISENBERG | {"XI": 0.4}), 3, 2) + 0.3
    program = cb.product_formula(H, 0.3, order=order, steps=steps, time=None if weight == 1 else s)
    unitary = cirq_block(program.to_cirq(), 3)
    assert distance(unitary, program.to_matrix()) <= program.epsilon
    assert distance(cirq_block(program.adjoint().to_cirq(), 3), unitary.conj().T) < 1e-9
    controlled = cb.direct_sum(cb.Identity(3), program)
    assert distance(cirq_block(controlled.to_cirq(), 4), block_diag(np.eye(8), unitary)) < 1e-9
    for bloq in (program, program.adjoint(), program.controlled()):
        assert listed_gates(bloq) == get_cost_value(bloq, QECGatesCost()) == bloq.resources.gates


def test_a_control_is_nearly_free():
    program = cb.product_formula(ring(100), 10, 1e-3)
    assert program.controlled().resources.gates.rotation < 1.01 * program.resources.gates.rotation


LONG = {
    "odd ring": lambda: cb.lattice_sum(cb.PauliSum(HEISENBERG | {"ZI": 0.3}), 41, 2),
    "even ring": lambda: cb.lattice_sum(cb.PauliSum(HEISENBERG), 40, 2),
    "open": lambda: cb.lattice_sum(cb.PauliSum({"XIZ": 1, "IYI": -0.6}), 77, 3, boundary="open"),
    "fermions": lambda: cb.lattice_sum(cb.PauliSum(HOPPING), 38, 2, fermionic=True),
    "odd fermions": lambda: cb.lattice_sum(cb.PauliSum(HOPPING), 37, 2, fermionic=True),
    "ladder": lambda: cb.lattice_sum(
        cb.PauliSum({"XXII": 1, "YZYI": 0.5}), (3, 34), (2, 2), fermionic=True
    ),
    "square": lambda: square(9),
}


@pytest.mark.parametrize("batch", [None, 1, 7])
@pytest.mark.parametrize("name", LONG)
def test_a_long_lattice_is_counted_as_it_is_listed(name, batch):
    program = cb.product_formula(LONG[name](), 0.123, order=2, steps=1).changed(batch=batch)
    assert listed_gates(program) == program.resources.gates
    assert max(max(wires, default=0) for _, wires in expand(program)) == program.logical_qubits - 1


@pytest.mark.parametrize("name", LONG)
def test_a_model_has_the_bound_of_the_whole_lattice(name, monkeypatch):
    def bound():
        splitting.splitting_of.cache_clear(), system.system_of.cache_clear()
        return cb.product_formula(LONG[name](), 0.2, order=4, steps=2).epsilon

    monkeypatch.setattr(tower, "MOST_DEPTH", 5)
    by_model = bound()
    monkeypatch.setattr(Lattice, "roomy_length", lambda self, axis: 10**6)
    monkeypatch.setattr(splitting.Splitting, "_period", lambda *_: None)
    assert 0 < by_model == pytest.approx(bound(), rel=1e-9) and by_model < 2
    splitting.splitting_of.cache_clear(), system.system_of.cache_clear()


@pytest.mark.parametrize("scheme", [*schemes.BEST_SCHEMES, *map(schemes.suzuki, range(4, 11, 2))])
def test_each_scheme_keeps_its_clock_within_the_step(scheme):
    reached = list(itertools.accumulate(scheme.sweeps))
    assert min(reached) >= 0 and max(reached) <= 1 and reached[-1] == pytest.approx(0.5)


def test_terms_that_commute_take_one_exact_step():
    program = cb.product_formula(cb.PauliSum({"ZZI": 1, "IZZ": 0.3, "III": 2}), 1e3, 1e-9)
    assert program.epsilon == 0 and cb.estimate(program).rotations == 2
    assert program.verify() < 1e-9
    assert cb.product_formula(2 * cb.Identity(2), 1, 1e-3).verify() < 1e-9


def test_scaling_changes_nothing():
    costs = [cb.estimate(cb.product_formula(k * ring(9), 3 / k, 1e-4)) for k in (1, 1e-20, 1e20)]
    assert len({cost.t_count for cost in costs}) == 1


def test_beverlands_count():
    program = cb.product_formula(square(10), 10, order=4, steps=20)
    one_each = cb.estimate(program.optimize(objective="t", max_qubits=100))
    assert (one_each.t_count, one_each.logical_qubits) == (602_000, 100)
    assert cb.estimate(program).t_count <= 1.5e5 and program.epsilon == 2


def test_formulas_are_upper_bounds():
    L, (t, error) = (
        sympy.Symbol("L", positive=True, integer=True),
        sympy.symbols("t e", positive=True),
    )
    formula = cb.estimate(cb.product_formula(ring(L), t, error))
    assert any("lengths of at least" in each for each in formula.assumptions)
    for point in itertools.product([14, 101, 1000, 10**6], [0.1, 10, 1000], [1e-2, 1e-3]):
        cost = formula.subs(values := dict(zip((L, t, error), point, strict=True)))
        assert cost == cb.estimate(cb.product_formula(ring(point[0]), *point[1:]))
        assert cost.logical_qubits <= formula.logical_qubits.subs(values)
        ratio = formula.t_count.subs(values) / cost.t_count
        assert ratio >= 1 and (ratio < 1.25 or point[1] < 10 or point[0] < 100)


def test_pickles_breakdowns_and_exports():
    program = cb.product_formula(sympy.sin(s) * ring(5) + in_random_fields(5), 0.2, 1e-2, time=s)
    assert pickle.loads(pickle.dumps(program)) == program and not program.symbols
    cost = cb.estimate(program)
    assert any("sampled and not proved" in each for each in cost.assumptions)
    assert cb.breakdown(cost).own_t_count.sum() == cost.t_count
    assert program.to_qasm().startswith(("OPENQASM", "//"))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: cb.product_formula(ring(4), 1), "either epsilon"),
        (lambda: cb.product_formula(ring(4), 1, steps=3), "either epsilon"),
        (lambda: cb.product_formula(ring(4), 1, order=3, steps=3), "1, or even"),
        (lambda: cb.product_formula(cb.Basic("A", 1), 1, 1e-3), "needs Pauli terms"),
        (lambda: cb.product_formula(cb.PauliSum({"X": 1j}), 1, 1e-3), "real weights"),
        (lambda: cb.product_formula(ring(4) + 1j, 1, 1e-3), "Hermitian"),
        (lambda: cb.product_formula(s * ring(4), 1, 1e-3), "time="),
        (lambda: cb.product_formula(ring(4), 1, 1e-3, time=s), "no symbol"),
        (lambda: cb.product_formula(sympy.Heaviside(s - 1) * ring(4), 2, 1e-4, time=s), "kink"),
        (lambda: cb.product_formula(sympy.log(s - 1) * ring(4), 2, 1e-4, time=s), "not finite"),
        (
            lambda: cb.product_formula(
                cb.lattice_sum(cb.PauliSum(HEISENBERG), sympy.Symbol("L", integer=True), 2), 1, 0.1
            ),
            "in numbers",
        ),
    ],
)
def test_refusals(call, words):
    with pytest.raises(cb.CobbleError, match=words):
        call()

"""The most that each whole answer may cost. For an evolution that is T count × α."""

import pytest

import cobble_bloqs as cb
from cobble_bloqs.algorithms.phases.phase_estimation import PhaseEstimation
from cobble_bloqs.suite.whole_answers import PROBLEMS, of_hamiltonian

pytestmark = pytest.mark.slow


def cheapest_cost(problem, max_qubits):
    chosen = cb.cheapest(problem.task(), problem.epsilon, max_qubits=max_qubits)
    cost = cb.estimate(chosen)
    is_program = isinstance(chosen, cb.Encoding)
    # In a number, synthesis moves the odds of an outcome and not its value.
    is_number = isinstance(chosen, PhaseEstimation)
    assert cost.epsilon + (0 if is_number else cost.synthesis_error) <= problem.epsilon
    assert max_qubits is None or cost.logical_qubits <= max_qubits
    return cost.total_t_count * (cost.subnormalization if is_program else 1)


@pytest.mark.parametrize(
    ("name", "max_qubits", "target"),
    [
        ("hubbard-energy", None, 1.16e8),
        ("random-field-ring", None, 1.0e7),
        ("j1-j2-cylinder", None, 5.15e7),
        ("observable", None, 1.2e8),
        ("schwinger", None, 6.2e11),
        ("poisson", None, 1.85e10),
        ("poisson", 2848, 2.1e10),
    ],
)
def test_models(name, max_qubits, target):
    assert cheapest_cost(PROBLEMS[name], max_qubits) <= target


@pytest.mark.parametrize(
    ("name", "max_qubits", "target"),
    [
        ("lih-evolution", None, 2.55e7),
        ("lih-evolution", 220, 7.3e7),
        ("lih-evolution", 100, 1.15e8),
        ("lih-energy", None, 3.55e7),
        ("lih-energy", 230, 7.35e7),
    ],
)
def test_lithium_hydride(public_data, name, max_qubits, target):
    problems = of_hamiltonian("lih", lambda: cb.load(public_data / "lih_paddle.txt"))
    assert cheapest_cost(problems[name], max_qubits) <= target


def test_hydrogen_is_no_dearer_than_within_98_qubits():
    problem = PROBLEMS["h2-energy"]
    assert cheapest_cost(problem, None) <= cheapest_cost(problem, 98) <= 233_530

"""Our walks and algorithms, inside `encode` and inside Qualtran's bloqs."""

import cirq
import numpy as np
import pytest
from qualtran import Adjoint, Controlled, CtrlSpec
from qualtran.bloqs.basic_gates import Power
from qualtran.bloqs.block_encoding import Unitary
from qualtran.bloqs.phase_estimation import QubitizationQPE, RectangularWindowState
from qualtran.resource_counting import get_cost_value

import cobble_bloqs as cb
from cobble_bloqs.core.run_counts import uncosted_queries
from tests.support import oracle

A, H = cb.Basic("A", 1), cb.PauliSum({"ZZ": 1, "XI": 0.7})
HOLDERS = {
    "itself": (lambda bloq: bloq, 1),
    "adjoint": (lambda bloq: bloq.adjoint(), 1),
    "controlled": (lambda bloq: bloq.controlled().adjoint(), 1),
    "Qualtran's": (lambda bloq: Controlled(Adjoint(bloq), CtrlSpec(cvs=[0, 1])), 1),
    "composite": (lambda bloq: bloq.as_composite_bloq(), 1),
    "unitary": (Unitary, 1),
    "power": (lambda bloq: Power(bloq, 10**9), 10**9),
    "twice": (lambda bloq: cb.encode(bloq).controlled(), 1),
}


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize(
    "inner",
    [cb.walk(A), cb.energy(A, 0.1, overlap=0.5), cb.prepare(A @ cb.basis_state(1, 0), norm=0.5)],
    ids=["walk", "energy", "prepare"],
)
def test_oracles_and_promises_stay_named(inner, holder):
    hold, runs = HOLDERS[holder]
    program = cb.encode(hold(inner))
    cost = cb.estimate(program)
    assert cost.uncosted_oracles == ("A",)
    assert uncosted_queries(program) == {"A": runs * inner.queries()}
    promised = {s for s in cb.estimate(inner).assumptions if "Oracle A" in s or "0.5" in s}
    assert promised and promised <= set(cost.assumptions)


def test_an_algorithm_with_a_circuit_names_its_promise_and_its_runs():
    algorithm = cb.energy(H, 0.3, overlap=0.5)
    qubits = cirq.LineQubit.range(algorithm.signature.n_qubits())
    for obj in (algorithm, cirq.Circuit(algorithm.on(*qubits))):
        text = " ".join(cb.estimate(cb.encode(obj)).assumptions)
        assert "overlap 0.5" in text and f"needs {algorithm.repetitions} run" in text


def test_a_long_algorithm_keeps_its_own_counts():
    algorithm = cb.energy(H, 1e-8)
    program = cb.encode(algorithm)
    assert program.resources.gates == algorithm.resources.gates
    assert program.controlled().resources.gates == algorithm.controlled().resources.gates


@pytest.mark.parametrize(
    "operand",
    [cb.Basic("Z"), cb.PauliSum({"Z": 1, "X": 0.7}), oracle("O")[0]],
    ids=["no ancilla", "self-inverse", "dilated"],
)
def test_a_walk_in_qubitization_qpe(operand):
    walk = cb.walk(operand)
    estimation = QubitizationQPE(walk, RectangularWindowState(2))
    assert get_cost_value(estimation, cb.QueryCount()) == (walk**3).queries(by_oracle=True)
    # Qualtran's circuit runs W on the low bit, and W² or, between two reflections, W⁻².
    W = walk.tensor_contract()
    powers = np.array([np.linalg.matrix_power(W, k) for k in (-2, -1, 2, 3)])
    wanted = np.fft.fft(powers, axis=0).reshape(-1, len(W)) / 4
    np.testing.assert_allclose(estimation.tensor_contract(), wanted, atol=1e-9)

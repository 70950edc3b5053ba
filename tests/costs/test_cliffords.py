"""Clifford gates and protocols of rotations, against the exported circuit and the papers' fits."""

import math
import pickle

import cirq
import numpy as np
import pytest
import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb
from cobble_bloqs.gates.expansion import expand
from cobble_bloqs.gates.primitives import counts_of
from tests.dynamics.models import in_random_fields
from tests.marks import slow_after
from tests.random_programs import random_molecule

RANDOM = np.random.default_rng(0)
VALUES, MATRIX = RANDOM.normal(size=(2, 24)).T @ [1, 1j], RANDOM.normal(size=(8, 8))
H, HOPS = in_random_fields(4), cb.PauliSum({"XX": 0.3, "YY": 0.3, "ZI": 0.7})
b = cb.state([0.3, 0.4, 0.1, 0.7])
FAMILIES = {
    "Pauli sum": lambda: in_random_fields(9),
    "diagonal": lambda: cb.diagonal(VALUES),
    "state": lambda: cb.state(np.tile(VALUES, 5) * np.arange(1, 121)),
    "matrix": lambda: cb.encode(MATRIX),
    "molecule": lambda: random_molecule(3).encode(1e-6, method="double-factorized"),
    "lattice": lambda: cb.lattice_sum(HOPS, 11, 2, fermionic=True),
    "open lattice": lambda: cb.lattice_sum(cb.kron(HOPS, HOPS), (3, 5), (2, 2), boundary="open"),
    "grids": lambda: (
        cb.laplacian(4, "neumann") + cb.position(4) @ cb.momentum(4) + cb.annihilation(4)
    ),
    "bands": lambda: cb.toeplitz(4, {3: 0.3, -5: 0.7j}) + cb.projector(4, [3, 9]) @ cb.qft(4),
    "sparse state": lambda: cb.state(np.eye(64)[5] * 0.3 + np.eye(64)[41] + np.eye(64)[60] * 0.7),
    "blocks": lambda: cb.block([[HOPS, 0.3 * HOPS], [None, cb.laplacian(2)]]),
    "formula": lambda: cb.product_formula(H, 0.3, 1e-2),
    "evolution": lambda: cb.evolve(H, 0.3, 1e-2),
    "inverse": lambda: cb.inverse(cb.laplacian(2, "dirichlet") + 3, 1e-2),
    "decay": lambda: cb.decay((HOPS + 1.3, cb.laplacian(2)), 0.2, 0.1),
    "energy": lambda: cb.energy(HOPS, 0.3),
    "RMS energy": lambda: cb.energy(HOPS, 0.3, confidence=None),
    "solve": lambda: cb.solve(HOPS + 3, b, 0.1),
    "norm": lambda: cb.norm(HOPS @ b, 0.3),
}


def assert_listed(program):
    listed, cost = (
        sum((counts_of(g) for g, _ in expand(program)), GateCounts()),
        cb.estimate(program),
    )
    # A solved angle is counted as a rotation, and may turn out to be Clifford gates or none.
    special = cost.rotations - listed.rotation
    assert abs(listed.clifford - cost.cliffords) <= 2 * special


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_as_it_is_written(name):
    assert_listed(program := FAMILIES[name]())
    if isinstance(program, cb.Encoding):
        assert_listed(cb.direct_sum(program, program.adjoint()))


@pytest.mark.parametrize("name", slow_after(2, list(FAMILIES)[:7]))
def test_every_circuit_of_a_frontier(name):
    program = FAMILIES[name]()
    for error in (0.1, 1e-4):
        choices = cb.frontier(program, error * program.alpha)
        for circuit in {*choices, *choices.physical("active-volume").circuit}:
            assert_listed(circuit)
            assert circuit.epsilon <= error * program.alpha


def test_against_cirqs_own_idea_of_a_clifford():
    program = cb.lattice_sum(HOPS, 5, 2, fermionic=True)
    operations = [op for op in program.to_cirq().all_operations() if op.qubits]
    cliffords = sum(map(cirq.has_stabilizer_effect, operations))
    # The export undoes an And by a Toffoli, where hardware takes a measurement and a CZ.
    assert cb.estimate(program).cliffords == cliffords + program.resources.gates.measurement


@pytest.mark.slow
def test_active_volume_prefers_circuits_off_the_frontier(public_data):
    molecule = cb.molecule(public_data.parent / "molecules" / "n2.fcidump")
    choices = cb.frontier(cb.energy(molecule, 1.6e-3))
    best = choices.physical("active-volume")
    assert len(set(best.circuit) - set(choices)) > 1
    assert best.total_t_count.iloc[0] > 2 * choices.table.total_t_count.min()
    for circuit in choices:
        for machine in cb.estimate(circuit).frontier("active-volume").itertuples():
            is_as_good = (best.physical_qubits <= machine.physical_qubits) & (
                best.hours <= machine.hours
            )
            assert is_as_good.any()


@pytest.mark.parametrize(
    ("synthesis", "slope", "overhead"), [("fallback", 1.03, 5.75), ("unitary", 3.02, 1.77)]
)
def test_the_protocols_that_keep_a_spectral_norm(synthesis, slope, overhead):
    n = sympy.Symbol("n", positive=True, integer=True)
    oracle = cb.Basic("U", 1, gates=GateCounts(rotation=n))
    formula = cb.estimate(oracle, synthesis_error=1e-3, synthesis=synthesis)
    cost = formula.subs({n: 100})
    assert cost.t_count == 100 * math.ceil(slope * math.log2(1 / 2e-5) + overhead)
    assert formula.t_count.subs(n, 100) == cost.t_count == cb.breakdown(cost).own_t_count.sum()
    assert "in the spectral norm" in cost.assumptions[-1] and "diamond" not in cost.assumptions[-1]
    assert pickle.loads(pickle.dumps(cost)).physical() == cost.physical()
    assert (
        cost.physical().hours
        > cb.estimate(oracle.subs({n: 100}), synthesis_error=1e-3).physical().hours
    )
    with pytest.raises(cb.CobbleError, match="mixed-fallback"):
        cb.estimate(oracle, synthesis="gridsynth")

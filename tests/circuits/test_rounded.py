"""The matrix that a circuit with rounded numbers holds."""

import attrs
import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.circuits.simulation import apply_block
from cobble_bloqs.matrices.paulis.lookup_pauli_sum import LookupPauliSum
from cobble_bloqs.matrices.states.lookup_state import LookupState
from tests.support import exact_state

TERMS = {"XY": 0.3 - 1j, "ZI": -0.7, "IX": 0.2j, "YY": 0.11}
SAMPLED = LookupPauliSum(cb.PauliSum(TERMS).table, 3, 2, True)


def looked_up_state(values, bits):
    exact = exact_state(values)
    return LookupState(exact.length, exact.entries, bits)


@pytest.mark.parametrize(
    "program",
    [
        SAMPLED,
        2 * SAMPLED.adjoint() + cb.shift(2, 1),
        looked_up_state([0.3, -1, 0, 0, 0.45], 4),
        looked_up_state([0.3j, -1, 0.2 - 0.7j], 4),
        looked_up_state([0, 0, 0, 0, 0.6, 0.1j], 2),
        cb.evolve(cb.PauliSum({"X": 0.3, "Z": 0.5}), 1, 0.05),
    ],
)
def test_the_rounded_matrix_is_the_block(program):
    rounded = program.to_matrix(rounded=True)
    block = program.alpha * apply_block(program, np.eye(len(rounded)), {})
    np.testing.assert_allclose(rounded, block, atol=1e-12)
    error = np.linalg.norm(rounded - program.to_matrix(), 2)
    assert 1e-6 < error <= program.epsilon + 1e-12
    assert program.verify() == pytest.approx(error)


@attrs.frozen(eq=False, repr=False, slots=False)
class SlightlyTurned(LookupPauliSum):
    def _describe(self, c):
        super()._describe(c)
        c.rotate("gphase", 1e-5)


@pytest.mark.parametrize("idle", [0, 40])
def test_a_fault_within_epsilon_is_found(idle):
    table = cb.PauliSum({label + "I" * idle: c for label, c in TERMS.items()}).table
    assert LookupPauliSum(table, 3, 2, True).verify() > 1e-3
    with pytest.raises(cb.CobbleError, match="misses its rounded matrix"):
        SlightlyTurned(table, 3, 2, True).verify()

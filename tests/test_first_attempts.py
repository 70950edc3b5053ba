"""What a newcomer tries first either works or names the mend."""

import pytest
from pyscf import gto

import cobble_bloqs as cb


def test_a_string_of_bits_is_a_state():
    Z = cb.PauliSum({"ZI": 1, "XX": 0.5})
    by_bits = cb.expectation(Z, "10", 0.1)
    assert by_bits == cb.expectation(Z, cb.basis_state(2, 2), 0.1)
    with pytest.raises(cb.CobbleError):
        cb.expectation(Z, "up", 0.1)


@pytest.mark.parametrize(
    ("attempt", "mend"),
    [
        (lambda: cb.Basic("X") @ "0", "basis_state"),
        (lambda: cb.expectation(cb.Basic("Z"), [0.5, 0.5, 0.5, 0.5], 0.1), "kron"),
        (lambda: cb.molecule(gto.M(atom="He", verbose=0)), "ao2mo.kernel"),
    ],
)
def test_a_refusal_names_the_mend(attempt, mend):
    with pytest.raises(cb.CobbleError, match=mend):
        attempt()


def test_a_comparison_shows_an_alpha_just_above_one():
    task = cb.evolve(cb.PauliSum({"ZI": 1, "XX": 0.5}), 10, 1e-3)
    assert 1 < task.alpha < 1.005
    assert f"{task.alpha:.5g}" in cb.compare({"task": task}).to_markdown()

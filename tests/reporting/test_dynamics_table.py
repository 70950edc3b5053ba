import numpy as np
import pytest
from scipy.linalg import expm

import cobble_bloqs as cb
from cobble_bloqs.reporting.dynamics_table import beside_beverland, beside_qualtran, both_methods
from cobble_bloqs.suite import lattices


def test_a_rotation_a_string_gives_the_published_count():
    published, single, counted = beside_beverland()
    assert single[2:5] == published[2:5] and counted[2] < single[2] / 4


def test_qualtran_does_the_same_work():
    theirs, single, _ = beside_qualtran(12)
    assert theirs[2:5] == single[2:5]


def test_qualtrans_formula_evolves_our_ring_at_order_four():
    exact = expm(-1j * lattices.ising_ring(3).to_matrix())
    coarse, fine = (
        np.linalg.norm(lattices.trotterized_ring(3, 1, 4, steps).tensor_contract() - exact, 2)
        for steps in (2, 4)
    )
    assert fine < coarse / 12 and fine < 1e-3


def test_both_methods_have_the_same_whole_error():
    processed, best = both_methods("ring", lattices.ising_ring(30), 1)
    assert [processed[5], best[5]] == pytest.approx([1e-3, 1e-3]) and best[2] <= processed[2]


def test_random_fields_are_on_a_ring():
    fields = np.random.default_rng(0).uniform(-1, 1, 3)
    disorder = cb.PauliSum(dict(zip(["ZII", "IZI", "IIZ"], fields, strict=True)))
    expected = (lattices.heisenberg_ring(3) + disorder).to_matrix()
    assert np.allclose(lattices.in_random_fields(3).to_matrix(), expected)

"""α does not hang on the basis that an eigensolver picks."""

import numpy as np
import pytest

import cobble_bloqs as cb
from cobble_bloqs.chemistry.degenerate_factors import with_least_norms
from cobble_bloqs.chemistry.squares import Squares
from tests.chemistry.support import hubbard, in_orbitals


def bases(model):
    random = np.random.default_rng(0).normal(size=model[0].shape)
    return np.eye(len(random)), np.linalg.eigh(model[0])[1], np.linalg.qr(random)[0]


@pytest.mark.parametrize("digits", [16, 6])
@pytest.mark.parametrize("basis", range(3))
def test_a_hubbard_chain_has_the_alpha_of_its_sites(basis, digits):
    """Each site gives U/4 as a square, and U/2 to the one-body part, which hides the hopping."""
    h, g = in_orbitals(model := hubbard(8), bases(model)[basis])
    H = cb.molecule((h, g.round(digits))).encode(1e-2, method="double-factorized")
    assert H.split_constant()[1].alpha == pytest.approx(24, abs=0.01)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("sites", [6, 8])
def test_a_ring_with_degenerate_pairs(sites, sign):
    model, alphas = hubbard(sites, ring=True, neighbours=1), []
    for c in bases(model):
        h, g = in_orbitals(model, c)
        squares = Squares.of(cb.molecule((h, sign * g)).integrals)
        np.testing.assert_allclose(squares.expanded.integrals().g, sign * g, atol=1e-12)
        alphas.append(squares.alpha)
    assert max(alphas) < 1.01 * min(alphas)


@pytest.mark.parametrize(
    ("strengths", "is_mixed"), [([1, 1 + 5e-5], True), ([1, 1.01], False), ([1, -1], False)]
)
def test_only_close_eigenvalues_of_one_sign_mix(strengths, is_mixed):
    factors = np.array([np.diag([1.0, 1]), np.diag([1.0, -1])])
    found = with_least_norms(np.array(strengths, float), factors)
    assert abs(np.linalg.eigvalsh(found)).sum() == pytest.approx(8**0.5 if is_mixed else 4)


def test_factors_that_gain_nothing_stay():
    factors = np.array([[[1.0, 0], [0, -1]], [[0, 1], [1, 0]]])
    assert (with_least_norms(np.ones(2), factors) == factors).all()

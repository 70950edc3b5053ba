import subprocess
import sys

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval, poly2cheb

import cobble_bloqs as cb
from cobble_bloqs.polynomials.norms import sup_norm
from cobble_bloqs.polynomials.phases import qsp
from cobble_bloqs.polynomials.phases.gqsp import gqsp_angles

FLAT = [[0, 0, 0, 1], [1, *[0] * 19, -1], [0, 15 / 8, 0, -10 / 8, 0, 3 / 8]]


def miss(phases, coeffs):
    """By multiplying out the definition, in extended precision where the machine has it."""
    x = np.cos(np.linspace(0, np.pi, 23, dtype=np.longdouble))
    s = 1j * np.sqrt((1 - x) * (1 + x))
    first, *turns = np.exp(1j * phases.astype(np.longdouble))
    up, down = first + 0 * s, 0 * s
    for turn in turns:
        up, down = (up * x + down * s) * turn, (up * s + down * x) / turn
    return abs(up.real - np.cos(np.outer(np.arccos(x), np.arange(len(coeffs)))) @ coeffs).max()


def random_series(degree, norm):
    coeffs = np.random.default_rng(degree).normal(size=degree + 1)
    coeffs[-2::-2] = 0
    return coeffs * norm / sup_norm(coeffs)


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 100, 1000, 10**4, 10**4 + 1, 10**5])
def test_phases_at_any_degree(degree):
    coeffs = random_series(degree, 0.9)
    phases = cb.qsp_phases(coeffs)
    assert len(phases) == degree + 1
    assert miss(phases, coeffs) <= 1e-10


@pytest.mark.parametrize("n", [0, 1, 2, 7, 100, 5000])
@pytest.mark.parametrize("sign", [1, -1])
def test_chebyshev_polynomials_themselves(n, sign):
    coeffs = np.append(np.zeros(n), sign)
    assert miss(cb.qsp_phases(coeffs), coeffs) <= 1e-10


@pytest.mark.parametrize("margin", [1e-6, 0])
@pytest.mark.parametrize("monomials", FLAT)
def test_flat_maxima_close_to_one(monomials, margin):
    coeffs = poly2cheb(monomials) * (1 - margin)
    assert miss(cb.qsp_phases(coeffs), coeffs) <= 1e-10


@pytest.mark.parametrize("solver", ["pyqsp", "pennylane"])
@pytest.mark.parametrize("degree", [3, 4])
def test_other_solvers_agree_and_stay_silent(solver, degree, capsys):
    coeffs = random_series(degree, 0.8)
    assert miss(cb.qsp_phases(coeffs, solver), coeffs) <= 1e-10
    assert cb.Poly(cb.Basic("A", 1), coeffs, basis="chebyshev", solver=solver).verify() < 1e-9
    assert capsys.readouterr() == ("", "")


def test_ours_and_pyqsps_phases_are_the_same():
    coeffs = random_series(21, 0.7)
    np.testing.assert_allclose(cb.qsp_phases(coeffs), cb.qsp_phases(coeffs, "pyqsp"), atol=1e-10)


def test_a_wrong_answer_raises(monkeypatch):
    monkeypatch.setitem(qsp.SOLVERS, "off", lambda _: [lambda c: cb.qsp_phases(c) + 1e-8])
    with pytest.raises(cb.CobbleError, match="off solver missed"):
        cb.qsp_phases([0, 0.3, 0, 0.2], "off")


@pytest.mark.parametrize(
    ("coeffs", "cause"),
    [([0.1, 0.2], "parities"), ([0, 1.1], "sup-norm"), ([0, 1j], "real"), ([], "one or more")],
)
def test_polynomials_without_phases(coeffs, cause):
    with pytest.raises(cb.CobbleError, match=cause):
        cb.qsp_phases(coeffs)


def test_gqsp_angles_give_the_polynomial():
    p = np.random.default_rng(1).normal(size=(200, 2)) @ [1, 1j] / 100
    z, state = np.exp(0.7j), np.array([0, 1], complex)
    for k, (tilt, twist) in enumerate(zip(*(a[::-1] for a in gqsp_angles(p, 1e-10)), strict=True)):
        cos, sin = np.cos(tilt / 2), np.sin(tilt / 2) * np.exp(1j * twist)
        state = np.array([[cos, -sin.conj()], [sin, cos]]) @ (state * [z if k else 1, 1])
    assert state[0] == pytest.approx(np.polyval(p[::-1], z), abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_a_norm_is_never_low_and_hardly_high(seed):
    random = np.random.default_rng(seed)
    coeffs = random.normal(size=(random.integers(2, 60), 2)) @ [1, 1j * (seed % 2)]
    sampled = abs(chebval(np.cos(np.linspace(0, np.pi, 200001)), coeffs)).max()
    assert sampled <= sup_norm(coeffs) <= sampled * (1 + 1e-6)


def test_the_numerics_import_no_circuit_library():
    code = (
        "import sys, pkgutil, importlib, cobble_bloqs.polynomials as p\n"
        "for m in pkgutil.walk_packages(p.__path__, p.__name__ + '.'):\n"
        "    importlib.import_module(m.name)\n"
        "print({'qualtran', 'cirq'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

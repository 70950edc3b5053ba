"""The programs of the paper's evaluation, written as it writes them."""

import math
from typing import Any

import numpy as np
from scipy.special import jv

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.operators.basic import Basic
from cobble_bloqs.operators.poly import Poly
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import kron
from cobble_bloqs.polynomials import exact
from cobble_bloqs.polynomials.approximations.reciprocal import reciprocal_series
from cobble_bloqs.suite.oracles import Oracles, opaque


def simulation_example(oracle: Oracles = opaque) -> Encoding:
    x, y = Basic("X"), Basic("Y")
    return (kron(x, x) + kron(y, y)) + 0.3 * (kron(x, x) - kron(y, y))


def regression_example(oracle: Oracles = opaque) -> Encoding:
    error = oracle("A") - oracle("B")
    return (error + error**2 / 2) * (error - error**2 / 2)


def penalized_coupler(oracle: Oracles = opaque) -> Encoding:
    z, i = Basic("Z"), Basic("I")
    coupler = 2 * kron(z, i) + 2 * kron(i, z) + 1.2 * kron(z, z)
    return coupler - (kron(z, i) - kron(i, z) + kron(i, i))


def laplacian_filter(oracle: Oracles = opaque) -> Encoding:
    f, g = (Poly(oracle("A"), coeffs) for coeffs in ([1, 0.5], [-2.9, 3.4]))
    p, q = (Poly(oracle("B"), coeffs) for coeffs in ([1.1, 0.4], [-5.8, -0.3]))
    return kron(f, p) + kron(g, p) + kron(f, q) + kron(g, q)


def ols_ridge(oracle: Oracles = opaque) -> Encoding:
    a = oracle("A")
    gram = a.adjoint() * a
    ols, ridge = (Sum([step**k for k in range(9)]) for step in (1 - gram / 2, -2 * gram))
    return a * ols * a.adjoint() / 4 + a * ridge * a.adjoint()


def matrix_inversion(oracle: Oracles = opaque) -> Encoding:
    return Poly(oracle("A"), reciprocal_series(1 / 6, 7), basis="chebyshev")


def hamiltonian_simulation(oracle: Oracles = opaque) -> Encoding:
    """cos(7x) + sin(7x), which is the series behind the published costs."""
    series = [(2 - (j == 0)) * (-1) ** (j // 2) * jv(j, 7) for j in range(16)]
    return Poly(oracle("A"), series, basis="chebyshev")


def complex_hamiltonian_simulation(oracle: Oracles = opaque) -> Encoding:
    """cos(7x) + i·sin(7x), which is the series behind the published gate counts."""
    series = [(2 - (j == 0)) * 1j**j * jv(j, 7) for j in range(16)]
    return Poly(oracle("A"), series, basis="chebyshev")


def spectral_thresholding(oracle: Oracles = opaque) -> Encoding:
    """The published series, which lacks the factor (−1)ᵏ that would make it sign(x)."""
    return odd_harmonics(oracle("A"), 1)


def odd_harmonics(operand: Encoding, sign: int) -> Encoding:
    series = np.zeros(20)
    series[1::2] = [4 / math.pi * sign**k / (2 * k + 1) for k in range(10)]
    return Poly(operand, series, basis="chebyshev")


def chebyshev(n: int, oracle: Oracles = opaque) -> Encoding:
    """Tₙ(A) as a sum of monomials."""
    a = oracle("A")
    terms = [(a**j, c) for j, c in enumerate(exact.from_chebyshev([0] * n + [1])) if c]
    return Sum(*zip(*terms, strict=True))


EXPRESSIONS: dict[str, Any] = {
    "simulation-example": simulation_example,
    "regression-example": regression_example,
    "penalized-coupler": penalized_coupler,
    "laplacian-filter": laplacian_filter,
    "ols-ridge": ols_ridge,
}
ALGORITHMS: dict[str, Any] = {
    "matrix-inversion": matrix_inversion,
    "hamiltonian-simulation": hamiltonian_simulation,
    "spectral-thresholding": spectral_thresholding,
}

"""Benchmark programs that the paper's optimizer leaves as they are, or cannot express."""

from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.functions.evolution import evolve
from cobble_bloqs.functions.inverse import inverse
from cobble_bloqs.suite import paper
from cobble_bloqs.suite.oracles import Oracles, non_hermitian, opaque, self_inverse


def anticommutator(oracle: Oracles = opaque) -> Encoding:
    a, b = map(oracle, "AB")
    return a * b + b * a


def double_commutator(oracle: Oracles = opaque) -> Encoding:
    a, b = map(oracle, "AB")
    return a * (a * b - b * a) - (a * b - b * a) * a


def staircase(oracle: Oracles = opaque) -> Encoding:
    a, b, c = map(oracle, "ABC")
    return a + a * b + a * b * c


def difference_of_squares(oracle: Oracles = opaque) -> Encoding:
    a, b = map(oracle, "AB")
    return (a + b) * (a - b) + (a - b) * (a + b)


def gram(oracle: Oracles = non_hermitian) -> Encoding:
    n = oracle("N")
    return 2 * n.adjoint() * n - 1


def ols_ridge_general(oracle: Oracles = non_hermitian) -> Encoding:
    return paper.ols_ridge(lambda _: oracle("N"))


def self_inverse_hamiltonian_simulation(oracle: Oracles = self_inverse) -> Encoding:
    return paper.hamiltonian_simulation(oracle)


def sign_series(oracle: Oracles = opaque) -> Encoding:
    return paper.odd_harmonics(oracle("A"), -1)


def time_evolution(oracle: Oracles = self_inverse) -> Encoding:
    return evolve(oracle("A"), 7, 1e-4)


def long_evolution(oracle: Oracles = self_inverse) -> Encoding:
    return evolve(oracle("A"), 1000, 1e-6)


def linear_solve(oracle: Oracles = opaque) -> Encoding:
    return inverse(oracle("A"), 1e-3, kappa=100)


EXPRESSIONS: dict[str, Any] = {
    "anticommutator": anticommutator,
    "double-commutator": double_commutator,
    "staircase": staircase,
    "difference-of-squares": difference_of_squares,
    "gram": gram,
    "ols-ridge-general": ols_ridge_general,
}
FUNCTIONS: dict[str, Any] = {
    "hamiltonian-simulation-self-inverse": self_inverse_hamiltonian_simulation,
    "sign-series": sign_series,
    "time-evolution": time_evolution,
    "long-evolution": long_evolution,
    "linear-solve": linear_solve,
}

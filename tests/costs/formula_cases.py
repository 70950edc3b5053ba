"""Tasks with symbols, some of whose names sympy takes for its own."""

from functools import cache

import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb

t, e, alpha, kappa, S = sympy.symbols("t epsilon alpha kappa S", positive=True)
N, G = sympy.symbols("N G", positive=True, integer=True)
gamma = sympy.Symbol("gamma", real=True)
VALUES = {t: 30.5, e: 1e-4, alpha: 1.7, kappa: 50.0, S: 0.3, N: 24, G: 100, gamma: -1.3}


def oracle(self_inverse=True):
    gates = GateCounts(toffoli=G)
    return cb.Basic("A", 3, num_qubits=4, alpha=alpha, self_inverse=self_inverse, gates=gates)


RING = cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": -0.7}), N, 2)
SQUARE = cb.lattice_sum(cb.PauliSum({"ZZII": -1, "ZIZI": -1, "XIII": -0.7}), (N, N), (2, 2))
TASKS = {
    "evolve": lambda: cb.evolve(oracle(), t, e),
    "plain evolve": lambda: cb.evolve(oracle(False), t, e),
    "solve": lambda: cb.solve(oracle(), cb.basis_state(4, 0), e, kappa=kappa),
    "plain solve": lambda: cb.solve(oracle(False), cb.basis_state(4, 0), e, kappa=kappa),
    "energy": lambda: cb.energy(oracle(), e, overlap=S),
    "plain energy": lambda: cb.energy(oracle(False), e),
    "ring": lambda: cb.evolve(RING, t, e),
    "square": lambda: cb.energy(SQUARE, e),
    "polynomial": lambda: cb.Poly(oracle(), [1, gamma, 0.5, -2]),
}


@cache
def cost_of(name):
    return cb.estimate(TASKS[name]())

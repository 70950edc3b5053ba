"""Writes version_1_2.pickle.gz, with version 1.2.0 on the path.

It stores each class that 1.1.0 lacks, beside what was true of it.
"""

import gzip
import pickle
from pathlib import Path

import numpy as np
import sympy

import cobble_bloqs as cb


def ring(length, weight=-0.7):
    return cb.lattice_sum(cb.PauliSum({"ZZ": -1, "XI": weight}), length, 2)


def things():
    random, s = np.random.default_rng(0), sympy.Symbol("s", real=True)
    h2 = cb.molecule((np.diag([-1.26, -0.47]), [0.68, 0, 0.18, 0.66, 0, 0.7], 0.72), electrons=2)
    h, b = cb.PauliSum({"XZ": 0.6, "ZI": 0.4}), cb.state([1, 2j, 3, 4])
    m, e = cb.laplacian(2, "dirichlet"), sympy.Symbol("e", positive=True)
    solver = cb.solve(m, b, 0.1)
    yield from (cb.norm(h @ b, 0.1), cb.expectation(h, solver, 0.1), cb.energy(h2, e))
    yield from (cb.amplitude([1, 0, 0, 0], h, b, 0.1, part=p) for p in ("magnitude", "imag"))
    yield from (cb.decay(m, 1, 0.1), cb.decay((m, h), 1, 0.1), cb.solve_ode(m, b, 1, 0.1, source=b))
    yield cb.product_formula(ring(4), 1, order=2, steps=3)
    yield cb.product_formula(ring(4, s), 1, 1e-2, time=s)
    quench = cb.evolve(ring(30), 0.2, 1e-3) @ cb.basis_state(30, 0)
    yield cb.cheapest(cb.expectation(cb.kron(cb.Basic("Z"), cb.Identity(29)), quench, 0.1))
    yield from (fitted := h2.fitted(3e-4), cb.energy(fitted, 1e-2), fitted.encode())
    yield cb.state(np.eye(64)[5] + np.eye(64)[40])
    yield cb.cheapest(cb.walk(h))
    labels = ["".join(each) for each in random.choice(list("IXYZ"), (120, 5))]
    yield cb.frontier(cb.PauliSum(zip(labels, random.normal(size=120), strict=True)), 1e-2)
    yield cb.estimate(cb.evolve(h, 1, 1e-2), synthesis="unitary")
    yield cb.estimate(cb.evolve(ring(sympy.Symbol("n", positive=True, integer=True)), 1, e))
    yield cb.estimate(m).physical("cultivation")
    yield from (cb.simulate(h @ b), cb.compare({"h": h, "m": m}))


def facts(thing):
    """Its text, and its T count if it has one in numbers."""
    is_costed = isinstance(thing, cb.Encoding | cb.Algorithm) and not thing.symbols
    return type(thing).__name__, str(thing), cb.estimate(thing).t_count if is_costed else None


if __name__ == "__main__":
    stored = pickle.dumps([(thing, *facts(thing)) for thing in things()])
    Path(__file__).with_name("version_1_2.pickle.gz").write_bytes(gzip.compress(stored, mtime=0))

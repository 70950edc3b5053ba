"""Costs as formulas: a weighted commutator of two black boxes, and its time evolution."""

import sympy
from qualtran.resource_counting import GateCounts

import cobble_bloqs as cb

n = sympy.Symbol("n", positive=True, integer=True)
alpha, w, t, epsilon = sympy.symbols("alpha w t epsilon", positive=True)

A = cb.Basic("A", 1, num_qubits=n, alpha=alpha, gates=GateCounts(toffoli=2 * n))
B = cb.Basic("B", 1, num_qubits=n, gates=GateCounts(toffoli=n))
H = A + w * sympy.I * (A * B - B * A)

for name, program in {"as written": H, "optimized": H.optimize()}.items():
    cost = cb.estimate(program)
    print(
        f"H {name}: {cost.queries} queries, α = {cost.subnormalization}, {cost.toffolis} Toffolis"
    )

evolution = cb.estimate(cb.evolve(H.optimize(), t, epsilon))
print("exp(-iHt), queries at most:", evolution.queries)
point = evolution.subs({n: 20, alpha: 2, w: 0.1, t: 50, epsilon: 1e-6})
print(f"at n = 20, α = 2, w = 0.1, t = 50, ε = 1e-6: {point.queries} queries, {point.t_count} T")

"""The cost of inverting a two-dimensional Dirichlet Laplacian, against grid size and κ.

Give a file name to save a plot.
"""

import math
import sys

import sympy

import cobble_bloqs as cb

n = sympy.Symbol("n", positive=True, integer=True)
kappa = sympy.Symbol("kappa", positive=True)
solver = cb.inverse(cb.laplacian(n, "dirichlet", dimensions=2), 1e-3, kappa=kappa)

print("Each grid at its own κ:")
for qubits in range(2, 8):
    # α is 8, and the least eigenvalue is 8·sin²(π/(2N + 2)) on N points an axis.
    own_kappa = math.sin(math.pi / (2 * 2**qubits + 2)) ** -2
    cost = cb.estimate(solver.subs({n: qubits, kappa: own_kappa}))
    grid = f"{2**qubits:3}² points  κ = {own_kappa:5.0f}"
    print(f"  {grid}  {cost.t_count:>11,} T  {cost.logical_qubits} qubits")

print("Grid size and κ apart, as when only the modes above α/κ are wanted:")
table = cb.sweep(solver, {n: [4, 8, 16], kappa: [10, 100, 1000]})
print(table[["n", "kappa", "queries", "subnormalization", "t_count", "logical_qubits"]])
if len(sys.argv) > 1:
    cb.plot_sweep(table, kappa, "t_count").savefig(sys.argv[1])

"""The cost of inverting a two-dimensional Dirichlet Laplacian, against grid size and screening.

Give a file name to save a plot.
"""

import sys

import sympy

import cobble_bloqs as cb

print("Poisson's equation, with the least eigenvalue found for each grid:")
for qubits in range(2, 8):
    cost = cb.estimate(cb.inverse(cb.laplacian(qubits, "dirichlet", dimensions=2), 1e-3))
    print(f"  {2**qubits:3}² points  {cost.t_count:>11,} T  {cost.logical_qubits} qubits")

print("The screened equation, whose eigenvalues lie above mu on any grid:")
n = sympy.Symbol("n", positive=True, integer=True)
mu = sympy.Symbol("mu", positive=True)
solver = cb.inverse(cb.laplacian(n, "dirichlet", dimensions=2) + mu, 1e-3, sigma_min=mu)
table = cb.sweep(solver, {n: [4, 8, 16], mu: [1, 0.1, 0.01]})
print(table[["n", "mu", "queries", "subnormalization", "t_count", "logical_qubits"]])
if len(sys.argv) > 1:
    cb.plot_sweep(table, mu, "t_count").savefig(sys.argv[1])
